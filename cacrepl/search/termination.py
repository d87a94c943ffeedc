"""Searches for a proof that first-order rules terminate, or for a loop. The checker has the last word on both."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from cacrepl.admission.first_order.certificate import (
    Certificate,
    Instantiation,
    Loop,
    Narrowing,
    Problem,
    SizeChange,
    Step,
)
from cacrepl.admission.first_order.graph import Cycle, cycles
from cacrepl.admission.first_order.subterm import size_change_holds
from cacrepl.admission.first_order.terms import applications, canonical, subterms
from cacrepl.admission.first_order.transformations import narrowings
from cacrepl.admission.first_order.verify import advance, first_cycles, is_well_formed
from cacrepl.search.budget import Budget, Exhausted
from cacrepl.search.interpretations import Shape
from cacrepl.search.loops import find_loop
from cacrepl.search.orientation import find_projection
from cacrepl.search.path_orders import find_path_order

_Method = Callable[[Cycle, Budget], Step | None]

_BASE_STEPS = 2_000_000
_STEPS_PER_RULE = 80_000
_MOST_STEPS = 7_000_000
_FIRST_LOOP_STEPS = 15_000
_LOOP_STEPS = 300_000
_MOST_TRANSFORMATIONS = 4
_MOST_NEW_PAIRS = 12


def _find_size_change(cycle: Cycle, budget: Budget) -> Step | None:
    budget.spend(100 * len(cycle.pairs))
    return SizeChange() if size_change_holds(cycle.pairs) else None


# Each with the percentage of the steps left that it may spend.
_QUICK: tuple[tuple[_Method, int], ...] = (
    (find_projection, 10),
    (_find_size_change, 10),
    (Shape(), 25),
    (Shape(coefficient=2, monotone=True), 10),
)
_THOROUGH: tuple[tuple[_Method, int], ...] = (
    (Shape(maxima="all"), 25),
    (Shape(maxima="some"), 15),
    (Shape(subtracts=True), 10),
    (find_path_order, 35),
    (Shape(dimension=2, constant=1, monotone=True), 10),
    (Shape(dimension=2, constant=1), 35),
    (Shape(maxima="all", subtracts=True), 25),
    (Shape(coefficient=2), 25),
)
_LAST: tuple[tuple[_Method, int], ...] = (
    (Shape(dimension=2, constant=3, coefficient=2), 40),
    (Shape(dimension=3, constant=1), 100),
)


def prove(problem: Problem) -> Certificate | Loop | None:
    """None if neither is found within a number of steps that depends on the number of rules alone."""
    if not is_well_formed(problem):
        return None
    problem = Problem(canonical(problem.rules), problem.group)
    budget = Budget(min(_BASE_STEPS + _STEPS_PER_RULE * len(problem.rules), _MOST_STEPS))
    pending = first_cycles(problem, None) or []
    steps: list[Step] = []
    if _settle(pending, steps, _QUICK, budget):
        return Certificate(tuple(steps))
    if (loop := find_loop(problem, budget.share(_FIRST_LOOP_STEPS))) is not None:
        return loop
    for apply in _application_symbols(problem):
        uncurried, attempt = first_cycles(problem, apply), list[Step]()
        if uncurried is not None and _finish(uncurried, attempt, budget.share(budget.left // 2)):
            return Certificate(tuple(attempt), apply)
    if _finish(pending, steps, budget):
        return Certificate(tuple(steps))
    return find_loop(problem, Budget(_LOOP_STEPS))


def _application_symbols(problem: Problem) -> list[str]:
    """The binary symbol that heads most rules, if it is the group's and is applied like a curried function."""
    heads = [left[0] for left, _ in problem.rules if not isinstance(left, int)]
    head = max(heads, key=heads.count)
    lefts = [term for left, _ in problem.rules for term in applications(left) if term[0] == head]
    return [head] if head in problem.group and all(len(term) == 3 for term in lefts) else []


def _settle(pending: list[Cycle], steps: list[Step], methods: tuple[tuple[_Method, int], ...], budget: Budget) -> bool:
    """Works off the open cycles, recording the steps, until none is left or no method helps with the first."""
    while pending:
        if not _take_step(pending, steps, methods, budget):
            return False
    return True


def _take_step(
    pending: list[Cycle], steps: list[Step], methods: tuple[tuple[_Method, int], ...], budget: Budget
) -> bool:
    for method, percentage in methods:
        with suppress(Exhausted):
            step = method(pending[0], budget.share(budget.left * percentage // 100))
            if step is not None and (rest := advance(pending[0], step)) is not None:
                steps.append(step)
                pending[:1] = cycles(*rest)
                return True
    return False


def _finish(pending: list[Cycle], steps: list[Step], budget: Budget) -> bool:
    while not _settle(pending, steps, _QUICK + _THOROUGH, budget):
        if (found := _by_transformation(pending[0], budget.share(budget.left // 2))) is not None:
            steps += found
            del pending[0]
        elif not _take_step(pending, steps, _LAST, budget):
            return False
    return True


def _by_transformation(cycle: Cycle, budget: Budget) -> list[Step] | None:
    pending = [cycle]
    steps: list[Step] = []
    for _ in range(_MOST_TRANSFORMATIONS):
        if not _take_step(pending, steps, ((_transform, 100),), budget):
            return None
        if _settle(pending, steps, _QUICK + _THOROUGH[:3], budget):
            return steps
    return None


def _transform(cycle: Cycle, budget: Budget) -> Step | None:
    """A narrowing or instantiation that changes the pairs without adding too many."""
    for step in _transformations(cycle):
        budget.spend(10 * len(cycle.pairs) * sum([len(subterms(call)) for _, call in cycle.pairs]))
        rest = advance(cycle, step)
        if rest is not None and rest.pairs != cycle.pairs and len(rest.pairs) <= len(cycle.pairs) + _MOST_NEW_PAIRS:
            return step
    return None


def _transformations(cycle: Cycle) -> Iterator[Step]:
    yield Instantiation()
    cases = {pair: canonical(narrowings(pair, cycle) or [pair]) for pair in cycle.pairs}
    narrowable = sorted([pair for pair in cases if cases[pair] != (pair,)], key=lambda pair: len(cases[pair]))
    if len(narrowable) > 1:
        yield Narrowing(tuple(narrowable))
    yield Narrowing(tuple(narrowable[:1]))
