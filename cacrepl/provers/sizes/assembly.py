"""Writes out a proof: the sizes that the measures depend on, with ∞ everywhere else."""

from __future__ import annotations

from collections.abc import Mapping

from cacrepl.admission.graphs import components
from cacrepl.admission.termination.sizes.arithmetic import INFINITY, Bound, Size
from cacrepl.admission.termination.sizes.check import is_closed_and_complete
from cacrepl.admission.termination.sizes.marks import Instance, Mark, Sized, remarked, sized, symbol_and_size
from cacrepl.admission.termination.sizes.proof import Claim, SizedRule, SizedSymbol, SizeProof
from cacrepl.kernel.terms import Sym, Term, spine
from cacrepl.provers.sizes.flows import Flow, Use
from cacrepl.provers.sizes.measures import Measures, find_measures
from cacrepl.provers.sizes.results import Results
from cacrepl.provers.sizes.values import Bounded, Shared, Unbounded, Value, greatest, shifted, solve


class _Scheme:
    """Which variable each place of a symbol's type has."""

    def __init__(self, measured: Mapping[tuple[int, ...], int], bounds: Mapping[int, Bounded]) -> None:
        self.bounds = bounds
        needed = [place for bound in bounds.values() for place in bound.offsets]
        others = [(place,) for place in sorted(set(needed)) if not any(place in places for places in measured)]
        self.variables = [Shared(number, it, self._offset(it)) for number, it in enumerate([*measured, *others])]
        if not all(bound.offsets for bound in bounds.values()):  # a size in a sized type has to have a variable
            self.variables.append(Shared(len(self.variables), (), 0))
        self.constants = tuple(measured.get(it.places, 0) + it.offset for it in self.variables)
        self.by_place = {place: shared for shared in self.variables for place in shared.places}

    def _offset(self, places: tuple[int, ...]) -> int:
        """A result that is smaller than an argument is written by adding to the argument."""
        found = [(bound.least, bound.offsets.get(place, 0)) for bound in self.bounds.values() for place in places]
        return max([0, *[least - offset for least, offset in found if offset < 0]])

    def size_at(self, place: int) -> Size:
        if shared := self.by_place.get(place):
            return (Bound(shared.variable, 0, shared.offset),)
        if place not in self.bounds:
            return INFINITY
        least, offsets = self.bounds[place].least, self.bounds[place].offsets
        found = [
            Bound(self.by_place[it].variable, 0, self.by_place[it].offset + by) for it, by in sorted(offsets.items())
        ]
        if not found:
            return (Bound(len(self.variables) - 1, 0, least),)
        return (*dict.fromkeys(found), *[Bound(None, 0, least)] * all(it.plus < least for it in found))


class Assembly:
    """A `Reading` by the sized types of the proof. They grow until they hold all that the right sides rely on."""

    def __init__(self, results: Results, measures: Measures) -> None:
        self._results = results
        self._setting = results.setting
        self._heads = results.setting.problem.group.heads
        self._measures: dict[str, Measures] = dict.fromkeys(self._heads, measures)
        self._wanted: dict[str, dict[int, Bounded]] = {name: {} for name in self._heads}
        self._schemes: dict[str, _Scheme] = {}
        self._values: dict[Flow, dict[int, Value]] = {}
        self._is_complete = False

    def proof(self) -> SizeProof | None:
        while not self._is_complete:
            self._is_complete = True
            self._schemes = {name: self._scheme(name) for name in self._wanted}
            self._values = {flow: self._solved(flow) for name in self._schemes for flow in self._results.flows(name)}
            if self._is_complete and not all(map(self._measure_helpers, self._helper_groups())):
                return None
        names = {name for flow in self._values for name in flow.names}
        layers = {name: taking for name, taking in sorted(self._setting.table.items()) if name in names}
        helpers = tuple(self._claim(group) for group in self._helper_groups())
        return SizeProof(self._setting.counting, layers, helpers, self._claim(list(self._heads)))

    def given(self, name: str, place: int, depth: int) -> Value:
        shared = self._schemes[name].by_place.get(place)
        if shared is None:
            return Unbounded()
        return Bounded(0, {shared.variable: shared.offset - depth}, {shared.variable: max(depth - shared.offset, 0)})

    def shared(self, name: str, place: int) -> Shared:
        return self._schemes[name].by_place[place]

    def result(self, name: str, place: int) -> Value:
        bound = self._results.settled_result(name, place)
        if isinstance(bound, Unbounded) or (name in self._schemes and place in self._schemes[name].bounds):
            return bound
        self._wanted.setdefault(name, {})[place] = bound
        self._is_complete = False
        return Unbounded()

    def _scheme(self, name: str) -> _Scheme:
        constants = self._measures[name].constants if name in self._measures else {}
        measured = {variable.places: constant for variable, constant in constants.items() if variable.symbol == name}
        return _Scheme(measured, dict(sorted(self._wanted[name].items())))

    def _solved(self, flow: Flow) -> dict[int, Value]:
        name = flow.rule.head
        needed = self._measures[name].needed if name in self._measures else {}
        targets = [use.first + place for use in flow.uses for it in needed.get(use, ()) for place in it.places]
        return solve(flow, [*self._schemes[name].bounds, *targets], self, self._setting.budget)

    def _is_marked(self, flow: Flow, use: Use) -> bool:
        scheme, values = self._schemes.get(use.call.callee), self._values[flow]
        return scheme is not None and any(use.first + place in values for place in [*scheme.bounds, *scheme.by_place])

    def _marked_uses(self, name: str) -> list[Use]:
        return [use for flow in self._results.flows(name) for use in flow.uses if self._is_marked(flow, use)]

    def _helper_groups(self) -> list[list[str]]:
        helpers = [name for name in self._schemes if name not in self._heads]
        return components(helpers, lambda name: [use.call.callee for use in self._marked_uses(name)])

    def _measure_helpers(self, names: list[str]) -> bool:
        """Helpers whose calls are under binders or partly applied must pass size-change as well."""
        calls = [use.call for name in names for use in self._marked_uses(name) if use.call.callee in names]
        if all(is_closed_and_complete(self._setting.problem, call) for call in calls):
            return True
        if all(name in self._measures and self._measures[name] is self._measures.get(names[0]) for name in names):
            return True
        measures = find_measures(self._results, names)
        if isinstance(measures, Measures):
            self._measures |= dict.fromkeys(names, measures)
            self._is_complete = False
        return isinstance(measures, Measures)

    def _claim(self, names: list[str]) -> Claim:
        return {name: self._sized_symbol(name) for name in names}

    def _sized_symbol(self, name: str) -> SizedSymbol:
        scheme = self._schemes[name]
        type_ = remarked(self._setting.template(name).type, lambda it: sized(it.name, scheme.size_at(_unknown(it))))
        rules = {flow.rule: self._sized_rule(flow) for flow in self._results.flows(name)}
        return SizedSymbol(scheme.constants, type_, rules)

    def _sized_rule(self, flow: Flow) -> SizedRule:
        values, uses = self._values[flow], {spine(use.call.term)[0]: use for use in flow.uses}
        depths = [
            max([0, *[flow.left.depths[place] - shared.offset for place in shared.places]])
            for shared in self._schemes[flow.rule.head].variables
        ]

        def size(unknowns: list[int], offset: int = 0) -> Size:
            value = greatest([values.get(unknown, Unbounded()) for unknown in unknowns])
            return _as_size(shifted(value, -offset), depths)

        def filled_in(mark: Mark) -> Term:
            if isinstance(mark, Sized):
                return sized(mark.name, size([_unknown(mark)]))
            if mark not in uses:
                found = size([_unknown(mark)])
                return Sym(mark.name) if found is INFINITY else Instance(mark.name, (found,))
            if not self._is_marked(flow, uses[mark]):
                return Sym(mark.name)
            first, variables = uses[mark].first, self._schemes[mark.name].variables
            return Instance(
                mark.name, tuple(size([first + place for place in it.places], it.offset) for it in variables)
            )

        return SizedRule(flow.unfolded, remarked(flow.rhs, filled_in), flow.repeats or {})


def _unknown(mark: Mark) -> int:
    """The one that a type or a constructor was given."""
    size = mark.sizes[0] if isinstance(mark, Instance) else symbol_and_size(mark)[1]
    return (size[0].variable or 0) if size else 0


def _as_size(value: Value, depths: list[int]) -> Size:
    if isinstance(value, Unbounded):
        return INFINITY
    bounds = [Bound(it, value.depths[it], offset + value.depths[it]) for it, offset in sorted(value.offsets.items())]
    is_implied = any(value.least <= offset + depths[it] for it, offset in value.offsets.items())
    return tuple(bounds if is_implied else [*bounds, Bound(None, 0, value.least)])
