"""`congruence`: what follows from ground equations, with constructors injective and distinct."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.substitution import open_binder
from cacrepl.kernel.terms import STAR, Bound, Lam, Pi, Term, apply, is_kind
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.decision.budget import Budget, OutOfSteps
from cacrepl.tactics.decision.closure import Closure
from cacrepl.tactics.engine.datatypes import datatype
from cacrepl.tactics.engine.equations import equality
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import refute
from cacrepl.tactics.logic.lemmas import components

_MOST_STEPS = 20_000

_Hypothesis = tuple[Term, Term]  # a proof and its type


def congruence(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    variables, goal = [], step.solver.resolve(step.goal.type)
    while type(product := step.solver.whnf(goal)) is Pi:
        variable, goal = open_binder(product)
        variables.append(variable)
    hypotheses = [part for each in (*step.goal.context, *variables) for part in _conjuncts(step, each, each.type)]
    try:
        proof = _Prover(step, hypotheses).prove(goal)
    except OutOfSteps:
        hint = "`clear` the hypotheses that do not matter"
        raise step.failure("`congruence` gives up: there are too many terms", hint=hint) from None
    if proof is None:
        raise step.failure(
            "`congruence` finds no proof of `{}`",
            step.goal.type,
            notes=["it does not follow by putting equals for equals and comparing constructors"],
            hint="`congruence` does not instantiate a `forall` or take cases, and knows no arithmetic",
        )
    step.solve(step.solver.close(Lam, variables, proof))


def _conjuncts(step: Step, proof: Term, statement: Term) -> Iterator[_Hypothesis]:
    if not is_kind(statement):
        statement = step.solver.resolve(statement)
        yield proof, statement
        for part, part_type in components(step, proof, statement):
            yield from _conjuncts(step, part, part_type)


class _Prover:
    def __init__(self, step: Step, hypotheses: Sequence[_Hypothesis]) -> None:
        self._step = step
        self._closure = Closure(step, Budget(_MOST_STEPS))
        self._facts: list[_Hypothesis] = []
        self._implications: list[tuple[Term, Term, Term]] = []  # each proof with its premise and its conclusion
        for proof, statement in hypotheses:
            self._assume(proof, statement)

    def prove(self, goal: Term) -> Term | None:
        """An implication, such as a negation, is used as soon as its premise follows."""
        self._mention(goal)
        while True:
            if clash := self._closure.saturate():
                return self._derived(goal) or refute(self._step, clash, goal)
            proof = self._derived(goal) or self._absurd(goal)
            if proof or not self._use_an_implication():
                return proof

    def _assume(self, proof: Term, statement: Term) -> None:
        reduced = self._step.solver.whnf(statement)
        if type(reduced) is Pi:
            if not uses_index(reduced.body) and not is_kind(reduced.domain):
                self._implications.append((proof, reduced.domain, reduced.body))
                self._mention(reduced.domain)
        elif found := equality(self._step.solver, reduced, proof):
            self._closure.assume(found[1])
        else:
            self._facts.append((proof, statement))
            self._mention(statement)

    def _mention(self, statement: Term) -> None:
        found = equality(self._step.solver, statement, statement)
        for term in (found[1].left, found[1].right) if found else (statement,):
            self._closure.add(term)

    def _use_an_implication(self) -> bool:
        for index, (proof, premise, conclusion) in enumerate(self._implications):
            if given := self._derived(premise):
                del self._implications[index]
                for part in _conjuncts(self._step, apply(proof, (given,)), conclusion):
                    self._assume(*part)
                return True
        return False

    def _derived(self, statement: Term) -> Term | None:
        if found := equality(self._step.solver, statement, statement):
            shape, wanted = found
            equation = self._closure.explain(wanted.left, wanted.right)
            return shape.proof(equation) if equation else None
        for proof, fact in self._facts:
            if equation := self._closure.explain(fact, statement):
                return equation.transport(Lam("A", STAR, Bound(0)), proof)
        return None

    def _absurd(self, goal: Term) -> Term | None:
        for proof, fact in self._facts:
            data = datatype(self._step.solver, fact)
            if data is not None and not data.cases:
                return data.match(proof, goal, lambda _case, _fields: goal)  # there is no case to prove
        return None
