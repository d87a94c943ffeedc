"""Chooses what to measure, so that the calls among some symbols pass size-change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from cacrepl.admission.graphs import components
from cacrepl.admission.size_change import Graph, unproved_chain
from cacrepl.admission.termination.sizes.marks import CAP
from cacrepl.admission.types.inductives import anatomy
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.signature import Role
from cacrepl.provers.sizes.flows import Flow, Use
from cacrepl.provers.sizes.results import Results
from cacrepl.provers.sizes.templates import Place
from cacrepl.provers.sizes.values import Bounded, Value, greatest

_MOST_CHAINS = 1500
_MOST_SHARINGS = 6
_MOST_VARIABLES_TO_PRUNE = 24


class Variable(NamedTuple):
    """A size variable of a symbol, by the places that share it."""

    symbol: str
    places: tuple[int, ...]


@dataclass(frozen=True, slots=True, eq=False)
class SizedCall:
    flow: Flow
    use: Use
    sizes: Mapping[int, Value]  # by the places of the callee

    @property
    def caller(self) -> str:
        return self.flow.rule.head

    @property
    def callee(self) -> str:
        return self.use.call.callee

    def size_of(self, variable: Variable) -> Value:
        return greatest([self.sizes[place] for place in variable.places])


class Growth(NamedTuple):
    """In one call, the size given for `target` is at most `source + amount`."""

    source: Variable
    target: Variable
    amount: int
    is_constant: bool  # whether the size does not depend on the source at all


@dataclass(frozen=True, slots=True)
class Measures:
    constants: Mapping[Variable, int]
    needed: Mapping[Use, list[Variable]]  # the variables that each call relates to a measure of its caller


@dataclass(frozen=True, slots=True)
class Cycle:
    """Calls that are not shown to shrink anything."""

    calls: tuple[SizedCall, ...]


def find_measures(results: Results, names: Sequence[str]) -> Measures | Cycle:
    """The outermost places are tried first: they are enough for most groups, and make the plainest proof."""
    flows = [flow for name in names for flow in results.flows(name)]
    templates = {name: results.setting.template(name) for name in names}
    everywhere = [
        Variable(name, (place,))
        for name, template in templates.items()
        for place in template.in_arguments()
        if _may_shrink(results, template.places[place])
    ]
    outermost = [it for it in everywhere if templates[it.symbol].places[it.places[0]].is_outermost]
    for variables in [outermost, everywhere] if outermost != everywhere else [everywhere]:
        chooser = _Chooser(results, [call for flow in flows for call in _calls(results, flow, names, variables)])
        for sharing in chooser.sharings(variables):
            if chooser.constants(sharing) is not None:
                return chooser.pruned(sharing)
    return chooser.blamed_cycle(everywhere)


def _may_shrink(results: Results, place: Place) -> bool:
    """A type such as `bool` has no layers to lose."""
    setting, declarations = results.setting, results.setting.survey.declarations
    if place.type_name == CAP or setting.survey.signature[place.type_name].role is not Role.INDUCTIVE:
        return True
    if any(declarations.target(layer) == place.type_name for layer in setting.table):
        return True
    inductive = anatomy(declarations, place.type_name)
    held = symbols(*[variable.type for constructor in inductive.constructors for variable in constructor.variables])
    return not set(held).isdisjoint(inductive.block.types)


def _calls(results: Results, flow: Flow, names: Sequence[str], variables: list[Variable]) -> list[SizedCall]:
    uses = [use for use in flow.uses if use.call.callee in names]
    places = {use: [it.places[0] for it in variables if it.symbol == use.call.callee] for use in uses}
    values = results.values(flow, [use.first + place for use in uses for place in places[use]])
    return [SizedCall(flow, use, {place: values[use.first + place] for place in places[use]}) for use in uses]


def growths(call: SizedCall, variables: Sequence[Variable]) -> Iterator[Growth]:
    sources = [variable for variable in variables if variable.symbol == call.caller]
    for target in variables:
        size = call.size_of(target) if target.symbol == call.callee else None
        for source in sources:
            if isinstance(size, Bounded) and all(place in source.places for place in size.offsets):
                depth = max(call.flow.left.depths[place] for place in source.places)
                yield Growth(source, target, max([size.least - depth, *size.offsets.values()]), not size.offsets)


class _Chooser:
    def __init__(self, results: Results, calls: list[SizedCall]) -> None:
        self._setting = results.setting
        self._calls = calls

    def sharings(self, variables: list[Variable]) -> Iterator[list[Variable]]:
        """Each place for itself; then places share a variable where one size depends on several of them."""
        yield variables
        mixtures = list(dict.fromkeys(self._mixtures(variables, variables)))
        seeds = [[mixture] for mixture in mixtures[:_MOST_SHARINGS]] + [mixtures] * (len(mixtures) > 1)
        for seed in seeds:
            shared, pending = variables, seed
            while pending:
                shared = reduce(_merged, pending, shared)
                pending = list(self._mixtures([it for it in shared if len(it.places) > 1], shared))
            yield shared

    def _mixtures(self, targets: list[Variable], variables: list[Variable]) -> Iterator[Variable]:
        for call in self._calls:
            own = [variable for variable in variables if variable.symbol == call.caller]
            for size in (call.size_of(target) for target in targets if target.symbol == call.callee):
                places = sorted(size.offsets) if isinstance(size, Bounded) else []
                holders = [next((it for it in own if place in it.places), None) for place in places]
                if None not in holders and len(set(holders)) > 1:
                    yield Variable(call.caller, tuple(places))

    def constants(self, variables: list[Variable]) -> dict[Variable, int] | None:
        """Constants with which these variables pass, if any are found."""
        found = [list(growths(call, variables)) for call in self._calls]
        zeros = dict.fromkeys(variables, 0)
        if self._chain(self._calls, found, zeros) is None:
            return zeros
        balanced = self._balanced(variables, [growth for it in found for growth in it])
        return balanced if balanced != zeros and self._chain(self._calls, found, balanced) is None else None

    def _balanced(self, variables: list[Variable], found: list[Growth]) -> dict[Variable, int]:
        """The least constants under which no call grows, leaving out each growth that a cycle does not make up for."""
        targets: dict[Variable, list[Variable]] = {variable: [] for variable in variables}
        for growth in found:
            targets[growth.source].append(growth.target)
        names = {str(index): variable for index, variable in enumerate(variables)}
        numbers = {variable: name for name, variable in names.items()}
        parts = components(names, lambda name: [numbers[target] for target in targets[names[name]]])
        part_of = {names[name]: index for index, part in enumerate(parts) for name in part}
        on_cycles = [
            it for it in dict.fromkeys(found) if it.source != it.target and part_of[it.source] == part_of[it.target]
        ]
        constants = dict.fromkeys(variables, 0)
        kept: list[Growth] = []
        for growth in sorted(on_cycles, key=lambda it: (it.is_constant, it.amount)):
            if (raised := self._respecting([*kept, growth], constants)) is not None:
                constants, kept = raised, [*kept, growth]
        return constants

    def _respecting(self, kept: list[Growth], start: dict[Variable, int]) -> dict[Variable, int] | None:
        constants = dict(start)
        for _ in range(len(constants) + 1):
            self._setting.budget.spend(len(kept))
            before = dict(constants)
            for source, target, amount, _ in kept:
                constants[source] = max(constants[source], constants[target] + amount)
            if constants == before:
                return constants
        return None

    def _chain(
        self, calls: list[SizedCall], found: list[list[Growth]], constants: dict[Variable, int]
    ) -> tuple[SizedCall, ...] | None:
        numbers = {variable: number for number, variable in enumerate(constants)}

        def graph(of_call: list[Growth]) -> Graph:
            changes = [(it, it.amount + constants[it.target] - constants[it.source]) for it in of_call]
            return frozenset((numbers[it.source], numbers[it.target], by < 0) for it, by in changes if by <= 0)

        steps = [(call.caller, call.callee, graph(it)) for call, it in zip(calls, found, strict=True)]
        self._setting.budget.spend(20 * len(calls) * (1 + sum(len(step[2]) for step in steps)) // 4)
        chain = unproved_chain(steps, _MOST_CHAINS)
        return None if chain is None else tuple(calls[index] for index in chain)

    def pruned(self, variables: list[Variable]) -> Measures:
        """Without the variables that the proof can do without, so that it says no more than it needs."""
        for variable in reversed(variables) if len(variables) <= _MOST_VARIABLES_TO_PRUNE else ():
            rest = [other for other in variables if other != variable]
            if rest and self.constants(rest) is not None:
                variables = rest
        constants = self.constants(variables) or {}
        needed = {
            call.use: [
                it.target for it in growths(call, variables) if it.amount + constants[it.target] <= constants[it.source]
            ]
            for call in self._calls
        }
        return Measures(constants, needed)

    def blamed_cycle(self, variables: list[Variable]) -> Cycle:
        """One among the new rules alone, if there is one."""
        earlier = self._setting.problem.earlier
        for calls in ([call for call in self._calls if call.flow.rule not in earlier], self._calls):
            found = [list(growths(call, variables)) for call in calls]
            if chain := self._chain(calls, found, self._balanced(variables, [it for each in found for it in each])):
                return Cycle(tuple(dict.fromkeys(chain)))
        return Cycle(())


def _merged(variables: list[Variable], mixture: Variable) -> list[Variable]:
    mixed = [it for it in variables if it.symbol == mixture.symbol and not set(it.places).isdisjoint(mixture.places)]
    union = Variable(mixture.symbol, tuple(sorted(place for it in mixed for place in it.places)))
    return [union if it == mixed[0] else it for it in variables if it not in mixed[1:]]
