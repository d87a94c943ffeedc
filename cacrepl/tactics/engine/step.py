"""The working state of one tactic. It is thrown away if the tactic fails, so a failure changes nothing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cacrepl.admission.theory import Theory
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.elaboration.holes import Meta, Origin, holes_in
from cacrepl.elaboration.mistakes import UnknownName, readable, unsolved
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.terms import Lam, Pi, Term, Var, is_kind
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Expr, Name
from cacrepl.tactics.engine.auxiliaries import Auxiliaries
from cacrepl.tactics.engine.contexts import fresh_name
from cacrepl.tactics.engine.proof import Goal, Proof, Solved, goal_hole


class Step:
    """`goal` is the goal being worked on: at first the proof's first one."""

    def __init__(self, theory: Theory, notation: Notation, proof: Proof) -> None:
        self.proof = proof
        self.signature = theory.signature
        self.goal = proof.goals[0]
        self.elaborator = Elaborator(self.signature, notation, self.goal.context)
        self.solver = self.elaborator.solver
        self.auxiliaries = Auxiliaries(theory, proof.name, proof.auxiliaries, [v.name for v in proof.environment])
        self.keep_order = False  # otherwise the goals that others mention come last
        self.admitted = proof.admitted
        self.returned = proof.returned
        self._subgoals: list[Goal] = []

    def subgoal(self, goal_type: Term, context: Sequence[Var] | None = None) -> Goal:
        """A new goal. Goals are shown in the order they were made."""
        variables = self.goal.context if context is None else tuple(context)
        goal = Goal(goal_hole(self.solver.close(Pi, variables, goal_type), len(variables)), variables, goal_type)
        self._subgoals.append(goal)
        return goal

    def solve(self, term: Term) -> None:
        """The holes left in `term` become goals."""
        self.solver.settle()
        solution = self.solver.close(Lam, self.goal.context, term)
        if self.goal.hole in self.solver.solutions:  # only a goal that its own proof's type mentions
            raise self.failure("this would make the goal part of its own solution")
        self.solver.solutions[self.goal.hole] = solution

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
        if name.text in self.signature:
            raise self.failure("`{}` is a symbol, not a variable of the context", name.text, span=name.span)
        raise UnknownName(name.text, name.span, [variable.name for variable in self.goal.context])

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

    def result(self) -> Proof:
        """The proof after the tactic. Unification may have solved other goals than the first."""
        known = {goal.hole: goal for goal in (*self.proof.goals, *self._subgoals)}
        adopted: dict[Meta, Goal] = {}
        mentioned: set[Goal] = set()

        def adopt(hole: Meta) -> None:
            if hole in adopted or hole in self.solver.solutions:
                return
            for inner in holes_in(self.solver.resolve(hole.type)):
                adopt(inner)
                mentioned.add(adopted[inner])
            closed_type, goal = self.solver.resolve(hole.type), known.get(hole)
            if (
                goal is None
                or (hole.type.holes and (closed_type is not hole.type or hole not in old))
                or _clashes(goal)
            ):
                name = f"?{hole.origin.parameter}" if hole.origin.parameter else hole.name
                if name != "_" and hole not in old:
                    others = [*[it.hole for it in adopted.values()], *old]
                    name = fresh_name(name, {other.name for other in others if other not in self.solver.solutions})
                goal = Goal.of(closed_type, hole.raised, name)
                self.solver.solutions[hole] = goal.hole
            adopted[hole] = adopted[goal.hole] = goal

        old = dict.fromkeys([goal.hole for goal in self.proof.goals])
        reached = holes_in(*[self.solver.resolve(hole) for hole in old])
        for hole in reached:
            adopt(hole)
        made = [goal.hole for goal in self._subgoals if goal.hole in adopted]
        found = [hole for hole in reached if hole not in known]
        if not self.keep_order:
            found = [hole for hole in found if adopted[hole] not in mentioned]
        waiting = [hole for hole in old if hole in adopted]
        goals = dict.fromkeys([adopted[hole] for hole in (*made, *found, *waiting, *adopted)])
        solved = self.proof.solved
        for hole in old:
            if hole in self.solver.solutions:
                solved = Solved(hole, self.solver.resolve(hole), solved)
        return replace(
            self.proof,
            goals=tuple(goals),
            solved=solved,
            auxiliaries=self.auxiliaries.made,
            admitted=self.admitted,
            returned=self.returned,
        )


def _clashes(goal: Goal) -> bool:
    names = {variable.name for variable in goal.context}
    return len(names) < len(goal.context) or "_" in names
