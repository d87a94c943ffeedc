"""The working state of one tactic. It is thrown away if the tactic fails, so a failure changes nothing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cacrepl.admission.theory import Theory
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.elaboration.holes import Meta, Origin, holes_in
from cacrepl.elaboration.mistakes import UnknownName, readable, unsolved
from cacrepl.kernel.occurrences import needed_variables, occurs, uses_index
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply, head_name, is_kind
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Expr, Name
from cacrepl.tactics.engine.auxiliaries import Auxiliaries
from cacrepl.tactics.engine.contexts import Names, dependents, in_dependency_order, without
from cacrepl.tactics.engine.equations import Equality, general_equality
from cacrepl.tactics.engine.outcome import Outcome, goal_name, outcome
from cacrepl.tactics.engine.proof import Goal, Proof, goal_hole
from cacrepl.tactics.engine.trail import Mark, Trail


class Step:
    """`goal` is the goal being worked on: at first the proof's first one."""

    def __init__(self, theory: Theory, notation: Notation, proof: Proof) -> None:
        self.proof = proof
        self.signature = theory.signature
        self.notation = notation
        self.goal = proof.goals[0]
        self.elaborator = Elaborator(self.signature, notation, self.goal.context, self.goal.names(self.signature))
        self.solver = self.elaborator.solver
        self.auxiliaries = Auxiliaries(theory, proof.name, proof.auxiliaries, proof.recursors, proof.environment)
        self.keep_order = False  # otherwise the goals that others mention come last
        self.admitted = proof.admitted
        self.returned = proof.returned
        self._warnings = proof.warnings
        self._subgoals: list[Goal] = []

    def subgoal(
        self, goal_type: Term, context: Sequence[Var] | None = None, case: str | None = None, trail: Trail | None = None
    ) -> Goal:
        """A new goal, for the constructor `case` if there is one. Goals are shown in the order they were made."""
        variables = self.goal.context if context is None else tuple(context)
        trail = trail or self.goal.trail.passed_on(self.goal.context, variables)
        if case is not None:
            trail = replace(trail, marks=(*trail.marks, Mark(case)))
        hole = goal_hole(self.solver.close(Pi, variables, goal_type), len(variables))
        self._subgoals.append(Goal(hole, variables, goal_type, trail))
        return self._subgoals[-1]

    def amend(self, goal: Goal) -> None:
        """Puts `goal` in place of the subgoal with its hole."""
        self._subgoals = [goal if other.hole is goal.hole else other for other in self._subgoals]

    def solve(self, term: Term) -> None:
        """The holes left in `term` become goals."""
        self.solver.settle()
        solution = self.solver.close(Lam, self.goal.context, term)
        if self.goal.hole in self.solver.solutions:  # only a goal that its own proof's type mentions
            raise self.failure("this would make the goal part of its own solution")
        self.solver.solutions[self.goal.hole] = solution

    def move_on(self, goal: Goal, term: Term) -> None:
        """Solves the present goal by `term`, and goes on with `goal`, which it mentions."""
        self.solve(term)
        self.goal = goal

    def replace_hypothesis(self, old: Var, new_type: Term, proof: Term) -> None:
        """The old hypothesis stays, under another name, if something depends on it."""
        context = list(self.goal.context)
        others = without(context, [old, *dependents(context, [old])])
        new = Var(old.name, self._confined(new_type, others))
        position = context.index(old)
        is_needed = dependents(context, [old]) or occurs(old, self.goal.type) or old in needed_variables(new.type)
        context[position : position + 1] = [old, new] if is_needed else [new]
        context = in_dependency_order(context)
        goal = self.subgoal(self.goal.type, context)
        self.solve(apply(goal.hole, [proof if variable is new else variable for variable in context]))

    def _confined(self, term: Term, variables: Sequence[Var]) -> Term:
        """`term` with a goal over `variables` for each argument that is still unknown."""
        for hole in holes_in(self.solver.resolve(term)):
            if hole.horizon and hole not in self.solver.solutions:
                hole_type = self._confined(hole.type, variables)
                closed = goal_hole(self.solver.close(Pi, variables, hole_type), len(variables), goal_name(hole))
                self.solver.solutions[hole] = apply(closed, variables)
        return self.solver.resolve(term)

    def argument(self, product: Pi, span: Span | None) -> Meta:
        """A hole for the argument of a lemma."""
        name = f"?{product.name}" if product.name != "_" and uses_index(product.body) else "_"
        return Meta(name, product.domain, Origin(span, Message("the argument `{}`", product.name)))

    def complete(self, term: Term) -> Term:
        """`term`, which must have no hole but the proof's goals."""
        self.solver.settle()
        term = self.solver.resolve(term)
        for hole in holes_in(term):
            if hole.horizon:
                refusal = unsolved(self.solver, hole)
                refusal.hint = Message("write it out, or use `refine`, which makes a goal of each hole")
                raise refusal
        return term

    def infer(self, expr: Expr) -> tuple[Term, Term]:
        term, term_type = self.elaborator.infer(expr)
        self.solver.guess()
        return self.solver.resolve(term), self.solver.resolve(term_type)

    def send_back(self, hypotheses: Iterable[Var]) -> None:
        """Notes that these go into a goal although the user did not ask for it."""
        self.returned |= {hypothesis.name for hypothesis in hypotheses}

    def has(self, name: str) -> bool:
        return any(variable.name == name for variable in self.goal.context)

    def variable(self, name: Name) -> Var:
        for variable in self.goal.context:
            if variable.name == name.text:
                return variable
        if definition := self.definition(name.text):
            hint = f"`unfold {name.text}` shows its value in its place"
            template = "`{}` is only a name for `{}`"
            raise self.failure(template, name.text, definition.value or definition, hint=hint, span=name.span)
        if name.text in self.signature:
            raise self.failure("`{}` is a symbol, not a variable of the context", name.text, span=name.span)
        raise UnknownName(name.text, name.span, [variable.name for variable in self.goal.context])

    def definition(self, name: str) -> Var | None:
        return next((definition for definition in self.goal.trail.definitions if definition.name == name), None)

    def knows(self, name: str) -> bool:
        """Whether a term could use this name."""
        return name in self.names()

    def names(self) -> Names:
        return Names([variable.name for variable in self.goal.variables], self.signature)

    def new_name(self, name: Name | None, default: str) -> str:
        return self.names().like(default) if name is None or name.text == "_" else name.text

    def is_constructed(self, term: Term) -> bool:
        """Whether `term` reduces to a constructor that no rule can change."""
        name = head_name(self.solver.whnf(term))
        return name is not None and self.signature[name].role is Role.CONSTRUCTOR and not self.signature.rules(name)

    def equality_on(self, carrier: Term) -> Equality:
        shape = general_equality(self.signature, carrier)
        if shape is None:
            hint = None if is_kind(carrier) else "`import eq;` before the theorem"
            raise self.failure("no equality is declared that compares terms of type `{}`", carrier, hint=hint)
        return shape

    def warn(self, warning: Message) -> None:
        if all(other.template != warning.template for other in self._warnings):
            self._warnings += (warning,)

    def require_proposition(self, word: str) -> None:
        if is_kind(self.goal.type):
            hint = "a type computed by cases needs a `recursor`"
            raise self.failure("`{}` proves propositions, and the goal `{}` is a kind", word, self.goal.type, hint=hint)

    def failure(
        self,
        template: str,
        *parts: str | int | Term,
        notes: Iterable[Message | str] = (),
        hint: Message | str | None = None,
        span: Span | None = None,
    ) -> Refusal:
        return Refusal(Code.TACTIC, self.say(template, *parts), notes=notes, hint=hint, span=span)

    def say(self, template: str, *parts: str | int | Term) -> Message:
        return Message(template, *[readable(self.solver, part) if isinstance(part, Term) else part for part in parts])

    def result(self) -> Outcome:
        proof = replace(
            self.proof,
            auxiliaries=self.auxiliaries.made,
            recursors=self.auxiliaries.recursors,
            admitted=self.admitted,
            returned=self.returned,
            warnings=self._warnings,
        )
        return outcome(proof, self.solver, self.goal, self._subgoals, keep_order=self.keep_order)
