"""Searches for a proof that first-order rules terminate, or for a loop. The checker has the last word on both."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from cacrepl.admission.first_order.certificate import (
    Certificate,
    Loop,
    Problem,
    SizeChange,
    Step,
)
from cacrepl.admission.first_order.graph import Cycle, cycles
from cacrepl.admission.first_order.subterm import size_change_holds
from cacrepl.admission.first_order.verify import advance, first_cycles
from cacrepl.search.budget import Budget, Exhausted
from cacrepl.search.interpretations import Shape
from cacrepl.search.loops import find_loop
from cacrepl.search.orientation import find_projection
from cacrepl.search.path_orders import find_path_order

STEPS = 4_000_000


def _find_size_change(cycle: Cycle, budget: Budget) -> Step | None:
    return SizeChange() if size_change_holds(cycle.pairs) else None


METHODS: list[tuple[Callable[[Cycle, Budget], Step | None], int]] = [
    (find_projection, 100_000),
    (_find_size_change, 100_000),
    (Shape(), 500_000),
    (Shape(coefficient=2, monotone=True), 300_000),
    (find_path_order, 500_000),
    (Shape(subtracts=True), 300_000),
    (Shape(maxima="some"), 300_000),
    (Shape(coefficient=2), 300_000),
    (Shape(dimension=2, constant=1), 800_000),
]


def prove(problem: Problem) -> Certificate | Loop | None:
    budget = Budget(STEPS)
    pending = first_cycles(problem, None)
    if pending is None:
        return None
    steps = []
    while pending:
        step = None
        for method, allowance in METHODS:
            with suppress(Exhausted):
                step = method(pending[0], budget.share(allowance))
            if step is not None:
                break
        if step is None:
            return find_loop(problem, Budget(200_000))
        steps.append(step)
        rest = advance(pending[0], step)
        if rest is None:
            raise ValueError(step)
        pending[:1] = cycles(*rest)
    return Certificate(tuple(steps))
