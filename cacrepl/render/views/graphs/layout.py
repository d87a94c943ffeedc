"""A layered drawing of a directed graph, by Sugiyama's method. It knows sizes only, and nothing of terms.

Boxes stand on the even layers. An arrow takes a slot on each layer that it crosses, and its label takes the slot next
to its source, so no arrow passes through a box and no label covers another.
"""

from __future__ import annotations

from bisect import bisect_right, insort
from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

_GAP_ACROSS, _LEAST_GAP_DOWN, _MOST_GAP_DOWN = 16, 24, 160
_FLATTEST = 7  # how far an arrow may run across for each unit down, until the gap is at its most
_ORDERING_SWEEPS, _PLACING_SWEEPS = 8, 12
_PORT_SPACING = 14


class Size(NamedTuple):
    width: float
    height: float


class Point(NamedTuple):
    x: float
    y: float


class Arrow(NamedTuple):
    """Between two different boxes, by their numbers."""

    source: int
    target: int
    label: Size


class Route(NamedTuple):
    points: list[Point]  # from the border of the source to that of the target, to be passed vertically
    label: Point


class Layout(NamedTuple):
    size: Size
    centres: list[Point]
    routes: list[Route]


@dataclass(eq=False, slots=True)
class _Slot:
    size: Size
    layer: int
    x: float = 0  # its place in the layer, until the order is settled
    above: list[_Slot] = field(default_factory=list)
    below: list[_Slot] = field(default_factory=list)


def layout(boxes: Sequence[Size], arrows: Sequence[Arrow]) -> Layout:
    """Arrows point down, but for those that close a cycle. There must be a box."""
    depths = _depths(len(boxes), arrows)
    slots = [_Slot(size, 2 * depth) for size, depth in zip(boxes, depths, strict=True)]
    chains = [_chain(slots[arrow.source], slots[arrow.target], arrow.label) for arrow in arrows]
    layers: list[list[_Slot]] = [[] for _ in range(2 * max(depths) + 1)]
    for slot in [*slots, *[slot for chain in chains for slot in chain[1:-1]]]:
        layers[slot.layer].append(slot)
    layers = _untangled(layers)
    width = _place(layers)
    heights = [max([slot.size.height for slot in layer]) for layer in layers]
    tops = list(
        accumulate([height + _gap_below(layer) for height, layer in zip(heights, layers, strict=True)], initial=0.0)
    )
    bands = [(top, top + height) for top, height in zip(tops, heights, strict=False)]
    return Layout(
        Size(width, bands[-1][1]),
        [Point(slot.x, fmean(bands[slot.layer])) for slot in slots],
        [_route(chain, bands) for chain in chains],
    )


def _depths(count: int, arrows: Sequence[Arrow]) -> list[int]:
    """The longest path to each box, once the arrows that close a cycle are turned round."""
    successors: list[list[int]] = [[] for _ in range(count)]
    for arrow in arrows:
        successors[arrow.source].append(arrow.target)
    finish = _finishing_times(successors)
    earlier: dict[int, list[int]] = {box: [] for box in range(count)}
    for arrow in arrows:
        lower, upper = sorted((arrow.source, arrow.target), key=finish.__getitem__)
        earlier[lower].append(upper)
    depths = [0] * count
    for box in TopologicalSorter(earlier).static_order():
        depths[box] = max([depths[upper] + 1 for upper in earlier[box]], default=0)
    return depths


def _finishing_times(successors: list[list[int]]) -> dict[int, int]:
    """In a depth-first search, only an arrow that closes a cycle leads to a box that is finished later."""
    finish: dict[int, int] = {}
    seen: set[int] = set()
    pending = [(box, False) for box in reversed(range(len(successors)))]
    while pending:
        box, is_done = pending.pop()
        if is_done:
            finish[box] = len(finish)
        elif box not in seen:
            seen.add(box)
            pending += [(box, True), *[(target, False) for target in reversed(successors[box])]]
    return finish


def _chain(source: _Slot, target: _Slot, label: Size) -> list[_Slot]:
    direction = 1 if source.layer < target.layer else -1
    first, *others = range(source.layer + direction, target.layer, direction)
    chain = [source, _Slot(label, first), *[_Slot(Size(0, 0), layer) for layer in others], target]
    for upper, lower in pairwise(chain[::direction]):
        upper.below.append(lower)
        lower.above.append(upper)
    return chain


def _untangled(layers: list[list[_Slot]]) -> list[list[_Slot]]:
    """The order with the fewest crossings that sorting each layer by its neighbours' mean place finds."""
    orders = []
    for sweep in range(_ORDERING_SWEEPS):
        downward = sweep % 2 == 0
        for layer in layers if downward else layers[::-1]:
            layer.sort(key=lambda slot: _mean_place(slot, slot.above if downward else slot.below))
            for place, slot in enumerate(layer):
                slot.x = place
        orders.append((sum([_crossings(layer) for layer in layers]), [list(layer) for layer in layers]))
    return min(orders, key=lambda order: order[0])[1]


def _mean_place(slot: _Slot, neighbours: list[_Slot]) -> float:
    return sum([other.x for other in neighbours]) / len(neighbours) if neighbours else slot.x


def _crossings(layer: list[_Slot]) -> int:
    count = 0
    ends: list[float] = []
    for slot in layer:
        for end in sorted([lower.x for lower in slot.below]):
            count += len(ends) - bisect_right(ends, end)
            insort(ends, end)
    return count


def _place(layers: list[list[_Slot]]) -> float:
    """Pulls each slot towards its neighbours, and gives the width of the whole."""
    for layer in layers:
        _spread(layer, [0.0] * len(layer))
    for sweep in range(_PLACING_SWEEPS):
        for layer in layers[:: 1 if sweep % 2 == 0 else -1]:
            _spread(layer, [_mean_place(slot, slot.above + slot.below) for slot in layer])
    left = min([layer[0].x - layer[0].size.width / 2 for layer in layers])
    for layer in layers:
        for slot in layer:
            slot.x -= left
    return max([layer[-1].x + layer[-1].size.width / 2 for layer in layers])


def _spread(layer: list[_Slot], wanted: list[float]) -> None:
    """The places nearest to those wanted that keep the slots apart: slots that collide move as one pool."""
    distances = [(left.size.width + right.size.width) / 2 + _GAP_ACROSS for left, right in pairwise(layer)]
    offsets = list(accumulate(distances, initial=0.0))
    pools: list[tuple[float, int]] = []  # the mean shift, and how many slots share it
    for place, offset in zip(wanted, offsets, strict=True):
        shift, count = place - offset, 1
        while pools and pools[-1][0] > shift:
            other_shift, others = pools.pop()
            shift, count = (shift * count + other_shift * others) / (count + others), count + others
        pools.append((shift, count))
    shifts = [shift for shift, count in pools for _ in range(count)]
    for slot, shift, offset in zip(layer, shifts, offsets, strict=True):
        slot.x = shift + offset


def _gap_below(layer: list[_Slot]) -> float:
    run = max([abs(slot.x - lower.x) for slot in layer for lower in slot.below], default=0)
    return min(max(run / _FLATTEST, _LEAST_GAP_DOWN), _MOST_GAP_DOWN)


def _route(chain: list[_Slot], bands: list[tuple[float, float]]) -> Route:
    direction = 1 if chain[0].layer < chain[-1].layer else -1
    upper, *between, lower = chain[::direction]
    start, end = _port(upper, upper.below, between[0]), _port(lower, lower.above, between[-1])
    points = [
        Point(start, fmean(bands[upper.layer]) + upper.size.height / 2),
        Point(start, bands[upper.layer][1]),
        *[Point(slot.x, y) for slot in between for y in _passage(slot, bands)],
        Point(end, bands[lower.layer][0]),
        Point(end, fmean(bands[lower.layer]) - lower.size.height / 2),
    ]
    return Route(list(dict.fromkeys(points[::direction])), Point(chain[1].x, fmean(bands[chain[1].layer])))


def _passage(slot: _Slot, bands: list[tuple[float, float]]) -> Sequence[float]:
    """Between boxes an arrow runs straight down; between labels it may bend."""
    return [fmean(bands[slot.layer])] if slot.layer % 2 else bands[slot.layer]


def _port(box: _Slot, neighbours: list[_Slot], neighbour: _Slot) -> float:
    """Where on a side of `box` the arrow to `neighbour` is attached: they are in the order of where they lead."""
    rank = len([other for other in neighbours if other.x < neighbour.x])
    spacing = min(_PORT_SPACING, box.size.width / (len(neighbours) + 1))
    return box.x + (rank - (len(neighbours) - 1) / 2) * spacing
