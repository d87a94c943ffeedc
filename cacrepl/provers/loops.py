"""Looks for a looping reduction by narrowing short ones forwards and backwards."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import pairwise

from cacrepl.provers.budget import Budget, Exhausted
from cacrepl.provers.matching import match
from cacrepl.recheck.first_order.certificate import Problem
from cacrepl.recheck.first_order.graph import Rules
from cacrepl.recheck.first_order.terms import (
    FoTerm,
    applications,
    canonical,
    positions,
    renumber,
    replace,
    substitute,
    subterms,
    unify,
    unused_variable,
)

_Reduction = tuple[FoTerm, ...]


@dataclass(frozen=True)
class Loop:
    """Each term rewrites to the next in one step, and the last contains an instance of the first."""

    terms: tuple[FoTerm, ...]


def verify_loop(problem: Problem, loop: Loop) -> bool:
    def rewrites(term: FoTerm, reduct: FoTerm) -> bool:
        return any(
            replace(term, position, substitute(right, found)) == reduct
            for position, subterm in positions(term)
            for left, right in problem.rules
            if (found := match(left, subterm)) is not None
        )

    return (
        len(loop.terms) > 1
        and all(rewrites(term, reduct) for term, reduct in pairwise(loop.terms))
        and any(match(loop.terms[0], subterm) is not None for subterm in applications(loop.terms[-1]))
    )


def find_loop(problem: Problem, budget: Budget) -> Loop | None:
    """Tries small reductions first. Variables are never narrowed, so a loop is as well typed as the rules."""
    rules = Rules(canonical(problem.rules))
    seen: set[tuple[FoTerm, ...]] = set()
    queue: list[tuple[int, int, _Reduction]] = []
    new: Iterator[_Reduction] = iter([rule for rule in rules.all if rule[0][0] in problem.group])
    try:
        while True:
            for reduction in new:
                ends = renumber([reduction[0], reduction[-1]])
                size = len(subterms(ends[0])) + len(subterms(ends[1]))
                budget.spend(4 * size * (2 + len(reduction)))
                calls = [call for call in applications(reduction[-1]) if call[0] in problem.group]
                if ends in seen or not calls:
                    continue
                seen.add(ends)
                if (loop := _close(reduction, calls, budget)) is not None:
                    return loop
                heappush(queue, (size + 2 * len(reduction), len(seen), reduction))
            if not queue:
                return None
            new = _extensions(heappop(queue)[2], rules, budget)
    except Exhausted:
        return None


def _close(reduction: _Reduction, calls: Sequence[FoTerm], budget: Budget) -> Loop | None:
    """The reduction, or an instance of it, if one of the calls at its end repeats its start."""
    start = reduction[0]
    for call in calls:
        budget.spend(30)
        if match(start, call) is not None:
            return Loop(renumber(reduction))
        if (unifier := unify(start, call)) is not None:
            return Loop(renumber([substitute(term, unifier) for term in reduction]))
    return None


def _extensions(reduction: _Reduction, rules: Rules, budget: Budget) -> Iterator[_Reduction]:
    fresh = unused_variable(reduction)
    first, last = reduction[0], reduction[-1]
    for position, subterm in positions(last):
        for rule in rules.by_head.get(subterm[0], ()):
            budget.spend(40)
            left, right = renumber(rule, fresh)
            if (unifier := unify(left, subterm)) is not None:
                yield tuple(substitute(term, unifier) for term in (*reduction, replace(last, position, right)))
    for position, subterm in positions(first):
        budget.spend(len(rules.all))
        for rule in rules.all:
            if not isinstance(rule[1], int) and rule[1][0] == subterm[0]:
                budget.spend(40)
                left, right = renumber(rule, fresh)
                if (unifier := unify(right, subterm)) is not None:
                    yield tuple(substitute(term, unifier) for term in (replace(first, position, left), *reduction))
