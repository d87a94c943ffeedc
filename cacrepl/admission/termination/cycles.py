"""The cycles among a group's calls."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.admission.size_change import Graph, unproved_chain
from cacrepl.admission.termination.calls import Call

_MOST_CHAINS = 20_000


def unbounded_cycle(calls: Sequence[Call], graphs: Sequence[Graph]) -> tuple[Call, ...] | None:
    """A cycle of calls that is not shown to shrink anything, if there is one."""
    steps = [(call.rule.head, call.callee, graph) for call, graph in zip(calls, graphs, strict=True)]
    chain = unproved_chain(steps, _MOST_CHAINS)
    return None if chain is None else tuple(calls[index] for index in chain)
