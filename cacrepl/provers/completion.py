"""Knuth-Bendix completion. Its result is only a suggestion: the rules are checked again when they are declared."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from cacrepl.provers.budget import Exhausted
from cacrepl.provers.completion_orders import Greater, candidate_orders
from cacrepl.provers.matching import match
from cacrepl.provers.termination import prove
from cacrepl.recheck.first_order.certificate import Certificate, Problem
from cacrepl.recheck.first_order.terms import (
    FoRule,
    FoTerm,
    Rewrite,
    applications,
    arities,
    canonical,
    positions,
    renumber,
    replace,
    substitute,
    subterms,
    unify,
    unused_variable,
)

_ROUNDS = ((100_000, 12), (200_000, 6), (500_000, 3))
"""The steps that each order gets in a round, and how many orders take part."""
_MOST_STEPS = 1_000_000
_MOST_PROOF_ATTEMPTS = 2
_LARGEST_TERM = 400
_DEEPEST = 300


@dataclass(frozen=True)
class Completed:
    """With the existing rules, which are not repeated here, `rules` are confluent and decide the equations."""

    rules: tuple[FoRule, ...]


@dataclass(frozen=True)
class Unorientable:
    """`left == right` follows, and no order tried makes a rule of it. `rules` are those found until then."""

    left: FoTerm
    right: FoTerm
    rules: tuple[FoRule, ...]


@dataclass(frozen=True)
class Unfinished:
    """The steps ran out while new rules kept coming. `rules` are those found until then, smallest first."""

    rules: tuple[FoRule, ...]


def complete(
    equations: Iterable[FoRule], existing_rules: Iterable[FoRule] = ()
) -> Completed | Unorientable | Unfinished:
    """`existing_rules` must terminate and be confluent. They stay as they are."""
    given, existing = canonical(equations), canonical(existing_rules)
    if not given:
        return Completed(())
    runs = [_Run(given, existing, greater) for greater in candidate_orders(given, existing)]
    unproved: list[tuple[FoRule, ...]] = []
    # The orders take turns, so that one that diverges does not use up the steps of one that would succeed.
    for allowance, width in _ROUNDS:
        for run in [run for run in runs if run.waiting and not run.abandoned][:width]:
            run.proceed(allowance)
            if run.waiting or run.postponed or run.abandoned or run.found() in unproved:
                continue
            if len(unproved) < _MOST_PROOF_ATTEMPTS and _provably_terminates(run.found(), existing):
                return Completed(run.found())
            unproved.append(run.found())
    if unproved:
        return Completed(unproved[0])
    for run in runs:
        if not run.postponed:
            return Unfinished(run.found())
    return Unorientable(*min(runs[0].postponed, key=_size), runs[0].found())


def _provably_terminates(rules: tuple[FoRule, ...], existing: tuple[FoRule, ...]) -> bool:
    every = rules + existing
    return not rules or isinstance(prove(Problem(every, frozenset(arities(every)))), Certificate)


def _size(rule: FoRule) -> int:
    return len(subterms(rule[0])) + len(subterms(rule[1]))


class _Run:
    """Completion under one order: the smallest waiting equation is simplified and becomes a rule."""

    def __init__(self, equations: Sequence[FoRule], existing: Sequence[Rewrite], greater: Greater) -> None:
        self.greater = greater
        self.existing = existing
        self.rules: list[Rewrite] = []
        self.waiting: list[tuple[int, int, FoRule]] = []
        self.postponed: list[FoRule] = []
        self.abandoned = False
        self._arrivals = count()
        self._steps = 0
        self._index()
        for equation in equations:
            self._wait(equation)

    def found(self) -> tuple[FoRule, ...]:
        return tuple(sorted(canonical(self.rules), key=_size))

    def proceed(self, allowance: int) -> None:
        """Stops between equations, so that it can be resumed."""
        self._steps = 0
        try:
            while self.waiting and self._steps < allowance:
                self._consider(heappop(self.waiting)[2])
        except Exhausted:
            self.abandoned = True

    def _wait(self, equation: FoRule) -> None:
        size = _size(equation)
        self._steps += 4 * size
        heappush(self.waiting, (size, next(self._arrivals), equation))

    def _index(self) -> None:
        self._normal_forms: dict[FoTerm, FoTerm] = {}
        self._by_head: dict[str, list[Rewrite]] = {}
        for rule in [*self.existing, *self.rules]:
            self._by_head.setdefault(rule[0][0], []).append(rule)

    def _normalise(self, term: FoTerm, depth: int = 0) -> FoTerm:
        """Bounded, since the order need not agree with the existing rules."""
        if isinstance(term, int):
            return term
        if term not in self._normal_forms:
            result: FoTerm = (term[0], *[self._normalise(argument, depth + 1) for argument in term[1:]])
            size = len(subterms(result))
            self._steps += 10 + size
            if depth > _DEEPEST or size > _LARGEST_TERM or self._steps > _MOST_STEPS:
                raise Exhausted
            for left, right in self._by_head.get(term[0], ()):
                self._steps += 5
                if (found := match(left, result)) is not None:
                    result = self._normalise(substitute(right, found), depth + 1)
                    break
            self._normal_forms[term] = result
        return self._normal_forms[term]

    def _consider(self, equation: FoRule) -> None:
        left, right = renumber([self._normalise(side) for side in equation])
        self._steps += 40
        if left == right:
            return
        if self.greater(left, right):
            self._add((left, right))
        elif self.greater(right, left):
            self._add(renumber([right, left]))
        elif (left, right) not in self.postponed:
            self.postponed.append((left, right))

    def _add(self, new: Rewrite) -> None:
        def is_reducible(term: FoTerm) -> bool:
            return any(match(new[0], subterm) is not None for subterm in applications(term))

        stale = [rule for rule in self.rules if is_reducible(rule[0])]
        hopeful = [sides for sides in self.postponed if is_reducible(sides[0]) or is_reducible(sides[1])]
        for equation in [*stale, *hopeful]:
            self._wait(equation)
        self.postponed = [equation for equation in self.postponed if equation not in hopeful]
        self.rules = [*[rule for rule in self.rules if rule not in stale], new]
        self._index()
        self.rules = [(left, self._normalise(right)) for left, right in self.rules]
        self._index()
        new = self.rules[-1]
        for rule in [*self.existing, *self.rules]:
            self._steps += 25 * (_size(rule) + _size(new))
            for pair in [*_critical_pairs(rule, new), *(_critical_pairs(new, rule) if rule != new else ())]:
                self._wait(pair)


def _critical_pairs(outer: Rewrite, inner: Rewrite) -> Iterator[FoRule]:
    left, right = renumber(inner, unused_variable(outer))
    for position, subterm in positions(outer[0]):
        if subterm[0] == left[0] and (unifier := unify(subterm, left)) is not None:
            yield substitute(outer[1], unifier), substitute(replace(outer[0], position, right), unifier)
