"""Bounds on the results of functions, in terms of their arguments.

A bound is looked for when a size first depends on it. It starts at 0, and rises until every rule respects it.
"""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.admission.termination.sizes import scope
from cacrepl.admission.termination.sizes.check import is_closed_and_complete
from cacrepl.admission.termination.sizes.marks import marks_in
from cacrepl.admission.termination.sizes.proof import Unproved
from cacrepl.kernel.rules import Rule
from cacrepl.provers.sizes.choices import Choices
from cacrepl.provers.sizes.flows import Flow
from cacrepl.provers.sizes.setting import Setting
from cacrepl.provers.sizes.values import Bounded, Shared, Unbounded, Value, joined, solve

_MOST_RAISES = 8

Result = tuple[str, int]  # a symbol, and a place in its result


class Results:
    """A `Reading` in which each place has a variable of its own, and sizes are whole numbers."""

    def __init__(self, setting: Setting, flows: dict[Rule, Flow], choices: Choices) -> None:
        self.setting = setting
        self._flows = flows
        self._choices = choices
        self._connected: dict[str, list[Flow]] = {}
        self.bounds: dict[Result, Value] = {}
        self.unbounded_by: dict[str, Rule] = {}  # a rule that respects no bound
        self._raises: dict[Result, int] = {}
        self._readers: dict[Result, dict[Result, None]] = {}
        self._pending: list[Result] = []
        self._current: Result | None = None

    def flows(self, name: str) -> list[Flow]:
        if name not in self._connected:
            self._connected[name] = [self._flow(rule) for rule in self.setting.problem.rules(name)]
        return self._connected[name]

    def _flow(self, rule: Rule) -> Flow:
        if rule not in self._flows:
            self._flows[rule] = Flow(self.setting, rule)
        flow, repeats = self._flows[rule], {}
        for variable, types in flow.left.occurrences.items():
            if len(types) > 1 and (options := [index for index, it in enumerate(types) if marks_in(it)]):
                repeats[variable] = self._choices.pick(variable, options)
        flow.connect(repeats)
        return flow

    def values(self, flow: Flow, targets: Iterable[int]) -> dict[int, Value]:
        """With the bounds that they depend on settled."""
        targets = list(targets)
        while True:
            values = solve(flow, targets, self, self.setting.budget)
            if not self._pending:
                return values
            self._settle()

    def settled_result(self, name: str, place: int) -> Value:
        self.result(name, place)
        self._settle()
        return self.bounds[name, place]

    def given(self, name: str, place: int, depth: int) -> Value:
        return Bounded(0, {place: -depth})

    def shared(self, name: str, place: int) -> Shared:
        return Shared(place, (place,), 0)

    def result(self, name: str, place: int) -> Value:
        key = name, place
        if key not in self.bounds:
            self.bounds[key] = Bounded() if self._may_have_sizes(name) else Unbounded(name)
            self._pending.append(key)
        if self._current:
            self._readers.setdefault(key, {})[self._current] = None
        return self.bounds[key]

    def _may_have_sizes(self, name: str) -> bool:
        problem = self.setting.problem
        if name in problem.group.heads:
            return True
        is_open_to_sizes = self.setting.is_plain or scope.needs_no_waiver(problem.survey, name)
        return is_open_to_sizes and scope.is_known_to_terminate(problem, name)

    def _settle(self) -> None:
        while self._pending:
            self._current = key = self._pending.pop()
            old = self.bounds[key]
            new = self._raised(*key, old) if isinstance(old, Bounded) else old
            if new != old:
                self._raises[key] = self._raises.get(key, 0) + 1
                self.bounds[key] = new if self._raises[key] <= _MOST_RAISES else Unbounded(key[0])
                waiting = [it for it in self._readers.get(key, ()) if it != key and it not in self._pending]
                self._pending = waiting + self._pending + [key] * (key in self._readers.get(key, ()))
        self._current = None

    def _raised(self, name: str, place: int, old: Bounded) -> Value:
        try:
            flows = self.flows(name)
        except Unproved:
            return Unbounded(name)
        bound, constants = old, []
        for flow in flows:
            value = solve(flow, [place], self, self.setting.budget)[place]
            if isinstance(value, Unbounded):
                self.unbounded_by[name] = flow.rule
                return Unbounded(name)
            bound = self._with_offsets(name, bound, dict(value.offsets))
            constants.append(value.least)
        for flow, constant in zip(flows, constants, strict=True):
            bound = self._covering(flow, place, bound, constant)
        return bound

    def _with_offsets(self, name: str, bound: Bounded, offsets: dict[int, int]) -> Bounded:
        """A negative offset moves to the argument, `nat^(i+1) -> nat^i`, where it would use up what a pattern takes."""
        if min(offsets.values(), default=0) < 0 and not self._may_shrink_result(name):
            offsets = {place: max(offset, 0) for place, offset in offsets.items()}
        raised = joined(bound, Bounded(0, offsets))
        return raised if isinstance(raised, Bounded) else bound

    def _may_shrink_result(self, name: str) -> bool:
        """Not for a symbol that needs measures. With several sizes in the result, it may cost the others."""
        problem = self.setting.problem
        calls = [use.call for flow in self.flows(name) for use in flow.uses if use.call.callee == name]
        if name in problem.group.heads or not all(is_closed_and_complete(problem, call) for call in calls):
            return False
        return self._choices.pick(name, [True, False])

    def _covering(self, flow: Flow, place: int, bound: Bounded, constant: int) -> Bounded:
        """Constructors on the right are charged to a pattern, as they usually replace its own."""
        name, places, depths = flow.rule.head, flow.template.places, flow.left.depths
        if constant <= max([bound.least, *[depths[it] + offset for it, offset in bound.offsets.items()]]):
            return bound

        def preference(it: int) -> tuple[bool, bool, int]:
            return it not in bound.offsets, places[it].type_name != places[place].type_name, -depths[it]

        patterns = sorted([it for it in flow.template.in_arguments() if depths[it]], key=preference)
        charged = self._choices.pick((name, place), [*patterns, None])
        if charged is None:
            return Bounded(constant, bound.offsets)
        return self._with_offsets(name, bound, {charged: constant - depths[charged]})
