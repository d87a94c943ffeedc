"""Searches for a proof that first-order rules terminate, or for a loop. The checker has the last word."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from cacrepl.provers.budget import Budget, Exhausted
from cacrepl.provers.case_splits import find_instantiation, find_narrowing, find_specialisation
from cacrepl.provers.interpretations import Shape
from cacrepl.provers.loops import Loop, find_loop
from cacrepl.provers.orientation import find_projection
from cacrepl.provers.path_orders import find_path_order
from cacrepl.recheck.first_order.certificate import (
    Certificate,
    Interpretation,
    PathOrder,
    Problem,
    SizeChange,
    Step,
)
from cacrepl.recheck.first_order.graph import Cycle, cycles
from cacrepl.recheck.first_order.terms import applications, arities, canonical
from cacrepl.recheck.first_order.verify import advance, first_cycles, is_well_formed, size_change_holds

_Method = Callable[[Cycle, Budget], Step | None]

_BASE_STEPS = 1_600_000
_STEPS_PER_RULE = 120_000
_MOST_STEPS = 7_000_000
_FIRST_LOOP_STEPS = 15_000
_LOOP_STEPS = 300_000
_TRIAL_STEPS = 600_000
_MOST_NARROWINGS = 4
_MANY_PAIRS = 8


def _find_size_change(cycle: Cycle, budget: Budget) -> Step | None:
    budget.spend(100 * len(cycle.pairs))
    return SizeChange() if size_change_holds(cycle.pairs) else None


_Plan = tuple[tuple[_Method, int], ...]
"""Methods in the order they are tried, each with the percentage of the steps left that it may spend."""

_STRUCTURAL: _Plan = ((find_projection, 10), (_find_size_change, 10))
_SUMS: _Plan = ((Shape(constant=1), 20),)
_QUICK: _Plan = (*_SUMS, (Shape(coefficient=2, monotone=True), 8))
_DIFFERENCES: _Plan = ((Shape(constant=1, subtracts=True), 10), (Shape(constant=1, maxima=True, subtracts=True), 30))
_USUAL: _Plan = ((Shape(constant=1, maxima=True), 25), (Shape(call_coefficient=2), 10), *_DIFFERENCES)
_THOROUGH: _Plan = (
    (Shape(constant=1, dimension=2), 25),
    (Shape(maxima=True), 15),
    (find_path_order, 45),
    (Shape(coefficient=4, constant=15, monotone=True), 15),
    (Shape(constant=1, dimension=2, monotone=True), 10),
    (Shape(coefficient=2), 25),
    (Shape(maxima=True, subtracts=True), 25),
    (Shape(constant=1, dimension=3), 80),
)


def prove(problem: Problem) -> Certificate | Loop | None:
    """None if neither is found within a number of steps that depends on the number of rules alone."""
    if not is_well_formed(problem):
        return None
    problem = Problem(canonical(problem.rules), problem.group)
    budget = Budget(min(_BASE_STEPS + _STEPS_PER_RULE * len(problem.rules), _MOST_STEPS))
    attempt = _Attempt(first_cycles(problem, None) or [], budget)
    if attempt.settle(_QUICK):
        return Certificate(tuple(attempt.steps))
    if (loop := find_loop(problem, budget.share(_FIRST_LOOP_STEPS))) is not None:
        return loop
    if (apply := _application_symbol(problem)) is not None and (pending := first_cycles(problem, apply)) is not None:
        uncurried = _Attempt(pending, budget.share(budget.left // 2))
        if uncurried.finish():
            return Certificate(tuple(uncurried.steps), apply)
    if attempt.finish():
        return Certificate(tuple(attempt.steps))
    return find_loop(problem, Budget(_LOOP_STEPS))


def _application_symbol(problem: Problem) -> str | None:
    """The symbol that heads most rules, if it is the group's and left sides use it to apply named functions."""
    lefts = [left for left, _ in problem.rules if not isinstance(left, int)]
    apply: str = Counter(left[0] for left in lefts).most_common(1)[0][0]
    if apply not in problem.group or arities(problem.rules)[apply] != 2:
        return None
    functions = [term[1] for left in lefts for term in applications(left) if term[0] == apply]
    named = all(not isinstance(term, int) and (len(term) == 1 or term[0] == apply) for term in functions)
    return apply if named else None


class _Attempt:
    """A proof under way: the steps taken, and the cycles that they leave open."""

    def __init__(self, pending: list[Cycle], budget: Budget) -> None:
        self.pending = pending
        self.budget = budget
        self.steps: list[Step] = []
        self._failed: set[tuple[_Method, Cycle]] = set()
        self._last_helpful: _Plan = ()

    def finish(self) -> bool:
        while not self.settle(_QUICK):
            if not (
                self._close_by_cases()
                or self._take_step(_USUAL)
                or self._close_by_narrowing()
                or self._take_step(_THOROUGH)
            ):
                return False
        return True

    def settle(self, plan: _Plan) -> bool:
        """Works off the open cycles until none is left, or no method helps with the first."""
        while self.pending:
            if not self._take_step(_STRUCTURAL + self._last_helpful + plan):
                return False
        return True

    def _take_step(self, plan: _Plan) -> bool:
        cycle = self.pending[0]
        for method, percentage in plan:
            if (method, cycle) in self._failed:
                continue
            with suppress(Exhausted):
                step = method(cycle, self.budget.share(self.budget.left * percentage // 100))
                if step is not None and (rest := advance(cycle, step)) is not None:
                    self.steps.append(step)
                    self.pending[:1] = cycles(*rest)
                    # In a large system the order that helped once tends to help again, and failures are dear.
                    if isinstance(step, Interpretation | PathOrder) and len(cycle.pairs) > _MANY_PAIRS:
                        self._last_helpful = ((method, percentage),)
                    return True
            self._failed.add((method, cycle))
        return False

    def _trial(self) -> _Attempt:
        """A side attempt at the first cycle. Transformed pairs are kept only if they lead to a proof."""
        return _Attempt(self.pending[:1], self.budget.share(min(_TRIAL_STEPS, self.budget.left // 4)))

    def _adopt(self, trial: _Attempt) -> bool:
        if not trial.settle(_SUMS + _DIFFERENCES):
            return False
        self.steps += trial.steps
        del self.pending[0]
        return True

    def _close_by_cases(self) -> bool:
        if len(self.pending[0].pairs) > _MANY_PAIRS:
            return False
        trial = self._trial()
        trial._take_step(((find_instantiation, 100),))
        return (not trial.pending or trial._take_step(((find_specialisation, 100),))) and self._adopt(trial)

    def _close_by_narrowing(self) -> bool:
        trial = self._trial()
        for _ in range(_MOST_NARROWINGS):
            if not trial._take_step(((find_instantiation, 100), (find_narrowing, 100))):
                return False
            if self._adopt(trial):
                return True
        return False
