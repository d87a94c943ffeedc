"""The least sizes that meet a rule's inequalities, found only for the unknowns that some targets depend on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

from cacrepl.provers.budget import Budget
from cacrepl.provers.sizes.flows import Flow, Inequality, Use

_MOST_RAISES = 12  # an unknown that keeps rising is on a cycle that adds a layer each time round


@dataclass(frozen=True, slots=True)
class Unbounded:
    helper: str | None = None  # the symbol whose result has no bound, if that is the cause


@dataclass(frozen=True, slots=True)
class Bounded:
    """The greatest of `least`, and of each variable plus its offset, which may be negative."""

    least: int = 0
    offsets: Mapping[int, int] = field(default_factory=dict)
    depths: Mapping[int, int] = field(default_factory=dict)  # how far below each variable the size is sure to exist


Value: TypeAlias = Bounded | Unbounded


def joined(one: Value, other: Value) -> Value:
    if isinstance(one, Unbounded):
        return one
    if isinstance(other, Unbounded):
        return other
    offsets, depths = dict(one.offsets), dict(one.depths)
    for variable, offset in other.offsets.items():
        offsets[variable] = max(offset, offsets.get(variable, offset))
    for variable, depth in other.depths.items():
        depths[variable] = min(depth, depths.get(variable, depth))
    return Bounded(max(one.least, other.least), offsets, depths)


def greatest(values: Iterable[Value]) -> Value:
    found: Value = Bounded()
    for value in values:
        found = joined(found, value)
    return found


def shifted(value: Value, amount: int) -> Value:
    """An offset cannot go below the depth of its variable, where that is kept."""
    if not amount or isinstance(value, Unbounded):
        return value
    offsets = {variable: offset + amount for variable, offset in value.offsets.items()}
    offsets |= {variable: max(offsets[variable], -depth) for variable, depth in value.depths.items()}
    return Bounded(max(value.least + amount, 0), offsets, value.depths)


class Shared(NamedTuple):
    """The places in a symbol's arguments whose size is one variable plus `offset`."""

    variable: int
    places: tuple[int, ...]
    offset: int


class Reading(Protocol):
    """What the places of the templates stand for."""

    def given(self, name: str, place: int, depth: int) -> Value:
        """The size found `depth` layers down in a place of the symbol's own arguments."""

    def shared(self, name: str, place: int) -> Shared: ...

    def result(self, name: str, place: int) -> Value:
        """A bound on a place of the result, whose offsets are by the places of the arguments."""


class _Edge(NamedTuple):
    source: int | Value  # an unknown, or a size
    down: int = 0
    up: int = 0


def solve(flow: Flow, targets: Iterable[int], reading: Reading, budget: Budget) -> dict[int, Value]:
    edges = _edges_behind(flow, targets, reading)
    values: dict[int, Value] = dict.fromkeys(edges, Bounded())
    raises = dict.fromkeys(edges, 0)
    changed = True
    while changed:
        changed = False
        for unknown, incoming in edges.items():
            budget.spend(1 + 2 * len(incoming))
            value = values[unknown]
            for source, down, up in incoming:
                value = joined(
                    value, shifted(shifted(values[source] if isinstance(source, int) else source, -down), up)
                )
            if value != values[unknown]:
                raises[unknown] += 1
                values[unknown] = value if raises[unknown] <= _MOST_RAISES else Unbounded()
                changed = True
    return values


def _edges_behind(flow: Flow, targets: Iterable[int], reading: Reading) -> dict[int, list[_Edge]]:
    """Each unknown comes after those it depends on, but for cycles."""
    edges: dict[int, list[_Edge]] = {}
    started: set[int] = set()

    def visit(unknown: int) -> None:
        if unknown in started:
            return
        started.add(unknown)
        if use := flow.results.get(unknown):
            incoming = _result_edges(use, unknown - use.first, reading)
        else:
            incoming = [_edge(flow, inequality, reading) for inequality in flow.lower_bounds.get(unknown, ())]
        for edge in incoming:
            if isinstance(edge.source, int):
                visit(edge.source)
        edges[unknown] = incoming

    for target in targets:
        visit(target)
    return edges


def _edge(flow: Flow, inequality: Inequality, reading: Reading) -> _Edge:
    lower, shift = inequality
    if lower is None:
        return _Edge(Unbounded())
    if lower.variable is None:
        return _Edge(Bounded(), up=lower.plus + shift)
    places = flow.template.places
    if lower.variable < len(places) and places[lower.variable].argument is not None:
        # A whole number can be counted up from the deepest pattern, which leaves a helper room to take layers off.
        depth = flow.left.depths[lower.variable] if flow.is_plain else lower.depth
        return _Edge(reading.given(flow.rule.head, lower.variable, depth), up=lower.plus + shift + depth - lower.depth)
    return _Edge(lower.variable, up=lower.plus + shift)


def _result_edges(use: Use, place: int, reading: Reading) -> list[_Edge]:
    bound = reading.result(use.call.callee, place)
    if isinstance(bound, Unbounded):
        return [_Edge(bound)]
    edges = [_Edge(Bounded(bound.least))]
    for argument_place, offset in bound.offsets.items():
        shared = reading.shared(use.call.callee, argument_place)
        edges += [_Edge(use.first + it, shared.offset, shared.offset + offset) for it in shared.places]
    return edges
