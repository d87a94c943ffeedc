"""The criteria that compare arguments as subterms, and so need no rule to be oriented."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.admission.first_order.certificate import Pair, Projection
from cacrepl.admission.first_order.terms import subterms

Descents = frozenset[tuple[int, int, bool]]
"""(i, j, strictly): argument j of the call is a subterm of argument i of the left side."""

MOST_COMPOSITIONS = 3000


def descents(pair: Pair) -> Descents:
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
    paths, seen = list(calls), set(calls)
    for source, middle, first in paths:
        if len(paths) * len(calls) > MOST_COMPOSITIONS:
            return False
        repeats = source == middle and _compose(first, first) == first
        if repeats and not any(i == j and strictly for i, j, strictly in first):
            return False
        for start, target, second in calls:
            if start == middle and (path := (source, target, _compose(first, second))) not in seen:
                seen.add(path)
                paths.append(path)
    return True


def _compose(first: Descents, second: Descents) -> Descents:
    arcs = {(i, k, early or late) for i, j, early in first for start, k, late in second if start == j}
    return frozenset((i, k, strictly) for i, k, strictly in arcs if strictly or (i, k, True) not in arcs)
