"""The size-change principle of Lee, Jones and Ben-Amram.

Suppose that each chain of calls from a symbol to itself whose graph equals its own square takes some measure
strictly below itself. By Ramsey's theorem an endless chain would then lower one measure for ever.
"""

from collections.abc import Hashable, Iterable

Graph = frozenset[tuple[int, int, bool]]
"""(i, j, strictly): measure j of the callee is at most measure i of the caller, or strictly below it."""
Call = tuple[Hashable, Hashable, Graph]


def _compose(first: Graph, second: Graph) -> Graph:
    edges = {(i, k, one or other) for i, j, one in first for middle, k, other in second if middle == j}
    return frozenset((i, k, strictly) for i, k, strictly in edges if strictly or (i, k, True) not in edges)


def every_cycle_shrinks(calls: Iterable[Call], most_chains: int | None = None) -> bool:
    """Also False if there are more than `most_chains` different chains."""
    steps = list(dict.fromkeys(calls))
    chains, known = list(steps), set(steps)
    for caller, callee, graph in chains:
        shrinks = any(i == j and strictly for i, j, strictly in graph)
        if caller == callee and not shrinks and _compose(graph, graph) == graph:
            return False
        longer = {(caller, end, _compose(graph, step)) for start, end, step in steps if start == callee}
        chains += longer - known
        known |= longer
        if most_chains is not None and len(chains) > most_chains:
            return False
    return True


def is_lexicographic(calls: list[Call]) -> bool:
    """Whether the paper's status would do: some measures, compared in a fixed order, go down at every call."""
    for i in {i for _, _, graph in calls for i, j, strictly in graph if i == j and strictly}:
        if all(graph & {(i, i, True), (i, i, False)} for _, _, graph in calls):
            return is_lexicographic([call for call in calls if (i, i, True) not in call[2]])
    return not calls
