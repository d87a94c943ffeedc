"""Looks for a contradiction among claims of linear arithmetic.

The inequalities known so far have a solution, or the search is over. Only a choice that this solution violates is
split, and a case that its refutation does not need is left out of the proof.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Term, Var, apply
from cacrepl.tactics.decision.arithmetic.certificates import contradiction
from cacrepl.tactics.decision.arithmetic.claims import Choice, Claim, Fact, parts
from cacrepl.tactics.decision.arithmetic.integers import Certificate, premises, solve
from cacrepl.tactics.decision.arithmetic.simplex import Inequality, Point, Tableau, value
from cacrepl.tactics.decision.arithmetic.statements import (
    AtMost,
    Both,
    Compound,
    Implies,
    Opaque,
    Restated,
    Statement,
    StatementReader,
    Truth,
)
from cacrepl.tactics.decision.budget import Budget

_CASE_COST = 100  # in the steps of the simplex method

_Source = Var | None  # the case that something was learnt in; None for the hypotheses


@dataclass(frozen=True, slots=True)
class Refutation:
    needs: frozenset[_Source]
    proof: Callable[[], Term]  # most refutations are dropped, so the term is made last


@dataclass(frozen=True, slots=True)
class _Knowledge:
    tableau: Tableau
    facts: dict[Inequality, Fact]
    opaque: dict[Term, Claim]  # by key
    choices: tuple[Choice, ...]  # not yet split


_Outcome = _Knowledge | Refutation


def refute(reader: StatementReader, claims: Iterable[Claim], budget: Budget) -> Refutation | Point:
    """A refutation, or values of the unknowns that satisfy every claim."""
    search = _Search(reader, budget)
    return search.finish(search.learn(_Knowledge(Tableau(budget, {}, {}), {}, {}, ()), claims, None))


class _Search:
    def __init__(self, reader: StatementReader, budget: Budget) -> None:
        self._reader = reader
        self._budget = budget
        self._sources: dict[Inequality | Choice | Claim, _Source] = {}

    def learn(self, known: _Knowledge, claims: Iterable[Claim], source: _Source) -> _Outcome:
        self._budget.spend(_CASE_COST)
        for claim in claims:
            for part in parts(claim):
                self._sources[part.inequality if isinstance(part, Fact) else part] = source
                outcome = self._with(known, part)
                if isinstance(outcome, Refutation):
                    return outcome
                known = outcome
        return known

    def finish(self, known: _Outcome) -> Refutation | Point:
        if isinstance(known, Refutation):
            return known
        violated = self._violated(known, known.tableau.point())
        if not violated:
            found = solve(known.tableau)
            if isinstance(found, Certificate):
                return self._by_arithmetic(known.facts, found)
            violated = self._violated(known, found)
            if not violated:
                return found
        return self._split(*self._narrowest(known, violated))

    def _with(self, known: _Knowledge, part: Fact | Choice | Claim) -> _Outcome:
        if isinstance(part, Choice):
            return replace(known, choices=(part, *known.choices)) if part.cases else self._closed(part, [])
        if isinstance(part, Claim):
            return self._with_opaque(known, part)
        facts, narrowed = {**known.facts, part.inequality: part}, known.tableau.assume(part.inequality)
        if isinstance(narrowed, Tableau):
            return replace(known, tableau=narrowed, facts=facts)
        return self._by_arithmetic(facts, narrowed)

    def _with_opaque(self, known: _Knowledge, claim: Claim) -> _Outcome:
        key = claim.statement.key if isinstance(claim.statement, Opaque) else claim.statement.term
        earlier = known.opaque.get(key)
        if earlier is None:
            return replace(known, opaque={**known.opaque, key: claim})
        if earlier.affirmed == claim.affirmed:
            return known
        denied, affirmed = (earlier, claim) if claim.affirmed else (claim, earlier)
        needs = frozenset([self._sources[denied], self._sources[affirmed]])
        return Refutation(needs, lambda: apply(denied.proof, (affirmed.proof,)))

    def _by_arithmetic(self, facts: dict[Inequality, Fact], certificate: Certificate) -> Refutation:
        needs = frozenset([self._sources[inequality] for inequality in premises(certificate)])
        return Refutation(needs, lambda: contradiction(self._reader, facts, certificate))

    def _violated(self, known: _Knowledge, point: Point) -> list[Choice]:
        def satisfies(statement: Statement, affirmed: bool) -> bool:
            self._budget.spend(3)
            if isinstance(statement, AtMost):
                margin = value(statement.form, point)
                return margin >= 0 if affirmed else margin <= -1
            if isinstance(statement, Restated):
                return satisfies(statement.meaning, affirmed)
            if isinstance(statement, Compound):
                first = satisfies(statement.first, affirmed != isinstance(statement, Implies))
                needs_both = affirmed == isinstance(statement, Both)
                return satisfies(statement.second, affirmed) if first == needs_both else first
            if isinstance(statement, Opaque):  # taken as false until it is claimed
                return affirmed == (statement.key in known.opaque and known.opaque[statement.key].affirmed)
            return isinstance(statement, Truth) and affirmed == statement.holds

        return [
            choice
            for choice in known.choices
            if not any(satisfies(claim.statement, claim.affirmed) for _, claim in choice.cases)
        ]

    def _narrowest(self, known: _Knowledge, violated: Sequence[Choice]) -> tuple[Choice, list[_Outcome]]:
        """The choice with the fewest cases that are not refuted at once, and what each of its cases gives."""
        candidates = []
        for choice in violated:
            rest = replace(known, choices=tuple([other for other in known.choices if other is not choice]))
            outcomes = [self.learn(rest, (claim,), variable) for variable, claim in choice.cases]
            open_cases = sum(isinstance(outcome, _Knowledge) for outcome in outcomes)
            candidates.append((open_cases, choice, outcomes))
            if not open_cases:
                break
        return min(candidates, key=lambda candidate: candidate[0])[1:]

    def _split(self, choice: Choice, outcomes: Sequence[_Outcome]) -> Refutation | Point:
        refutations = []
        for (variable, _), outcome in zip(choice.cases, outcomes, strict=True):
            result = self.finish(outcome)
            if not isinstance(result, Refutation) or variable not in result.needs:
                return result
            refutations.append(result)
        return self._closed(choice, refutations)

    def _closed(self, choice: Choice, refutations: Sequence[Refutation]) -> Refutation:
        variables = [variable for variable, _ in choice.cases]

        def proof() -> Term:
            cases = zip(variables, refutations, strict=True)
            return apply(choice.eliminator, [bind(Lam, (variable,), case.proof()) for variable, case in cases])

        needs = frozenset([self._sources[choice]]).union(*[refutation.needs for refutation in refutations])
        return Refutation(needs.difference(variables), proof)
