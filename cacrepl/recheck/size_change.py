"""The size-change principle: every endless chain of calls would make some argument shrink for ever."""

from __future__ import annotations

from collections.abc import Sequence

Graph = frozenset[tuple[int, int, bool]]  # (pattern, argument of the call, whether strictly smaller)
Step = tuple[str, str, Graph]  # a call: its caller, its callee, and how their arguments compare


def unproved_chain(steps: Sequence[Step], most_chains: int) -> tuple[int, ...] | None:
    """The indices of a cycle that is not shown to shrink anything, or of the chain where the search gave up."""
    leaving: dict[str, list[int]] = {}
    chains: dict[Step, tuple[int, ...]] = {}
    for index, (caller, callee, graph) in enumerate(steps):
        if (key := (caller, callee, strongest(graph))) not in chains:
            chains[key] = (index,)
            leaving.setdefault(caller, []).append(index)
    pending = list(chains)
    for key in pending:
        start, end, graph = key
        if start == end and _compose(graph, graph) == graph and not any(a == b and strict for a, b, strict in graph):
            return chains[key]
        if len(chains) > most_chains:
            return chains[key]
        for index in leaving.get(end, ()):
            _, callee, step = steps[index]
            if (longer := (start, callee, _compose(graph, step))) not in chains:
                chains[longer] = (*chains[key], index)
                pending.append(longer)
    return None


def _compose(first: Graph, second: Graph) -> Graph:
    return strongest(frozenset((a, d, one or two) for a, b, one in first for c, d, two in second if b == c))


def strongest(graph: Graph) -> Graph:
    return frozenset((a, b, strict) for a, b, strict in graph if strict or (a, b, True) not in graph)
