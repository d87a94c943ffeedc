"""The criteria that compare arguments as subterms, and so need no rule to be oriented."""

from collections.abc import Sequence

from ..size_change import Graph, every_cycle_shrinks
from .certificate import Pair, Projection
from .terms import subterms

MOST_COMPOSITIONS = 3000


def descents(pair: Pair) -> Graph:
    """(i, j, strictly): argument j of the call is a subterm of argument i of the left side."""
    left, call = pair
    return frozenset(
        (i, j, left[i] != call[j])
        for i in range(1, len(left))
        for j in range(1, len(call))
        if call[j] in subterms(left[i])
    )


def left_by_projection(pairs: Sequence[Pair], projection: Projection) -> list[Pair] | None:
    """The pairs that keep the chosen argument as it is, provided that all the others shrink it."""
    chosen = dict(projection.arguments)
    kept = []
    for pair in pairs:
        i, j = chosen.get(pair[0][0]), chosen.get(pair[1][0])
        found = descents(pair)
        if (i, j, False) in found:
            kept.append(pair)
        elif (i, j, True) not in found:
            return None
    return kept


def size_change_holds(pairs: Sequence[Pair]) -> bool:
    """Whether each path from a head to itself that equals its own square shrinks an argument into itself."""
    calls = list(dict.fromkeys((pair[0][0], pair[1][0], descents(pair)) for pair in pairs))
    return not calls or every_cycle_shrinks(calls, MOST_COMPOSITIONS // len(calls))
