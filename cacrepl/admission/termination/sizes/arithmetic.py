"""Sizes, which stand for ordinals, and what is sure to hold of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class Bound(NamedTuple):
    """`variable↓depth + plus`, or just the number `plus`. Each step of depth is strictly below the one before."""

    variable: int | None
    depth: int = 0
    plus: int = 0


Size: TypeAlias = tuple[Bound, ...] | None  # the greatest of the bounds
INFINITY: Size = None


def plus(size: Size, number: int) -> Size:
    return None if size is None else tuple(Bound(it.variable, it.depth, it.plus + number) for it in size)


def filled(size: Size, values: Sequence[Size]) -> Size:
    """A size of a sized type, with `values` for its variables."""
    if size is None:
        return INFINITY
    found: list[Bound] = []
    for bound in size:
        value = (bound,) if bound.variable is None else plus(values[bound.variable], bound.plus)
        if value is None:
            return INFINITY
        found += value
    return tuple(dict.fromkeys(found))


def below(size: Size, layers: int) -> Size:
    """P2: the size that is left when that many layers are taken off."""
    if size is None or len(size) != 1 or size[0].variable is None:
        return INFINITY
    variable, depth, spare = size[0]
    return (Bound(variable, depth + max(layers - spare, 0), max(spare - layers, 0)),)


def at_most(lower: Size, upper: Size, depths: Sequence[int], *, are_whole: bool = False) -> bool:
    """`depths` says, for each variable, how far down the patterns have shown it to go.

    If the variables `are_whole` numbers, each step of depth is exactly 1.
    """
    if lower is None or upper is None:
        return upper is None
    return all(any(_bound_at_most(low, high, depths, are_whole) for high in upper) for low in lower)


def _bound_at_most(low: Bound, high: Bound, depths: Sequence[int], are_whole: bool) -> bool:
    if low.variable is None:
        room = 0 if high.variable is None else depths[high.variable] - high.depth
        return low.plus <= high.plus + room
    room = low.depth - high.depth
    return low.variable == high.variable and (room >= 0 or are_whole) and low.plus <= high.plus + room
