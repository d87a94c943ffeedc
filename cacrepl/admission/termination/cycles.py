"""The cycles among a group's calls, and how a call is described."""

from __future__ import annotations

from cacrepl.admission.size_change import Graph, strongest, unproved_chain
from cacrepl.admission.termination.calls import Call
from cacrepl.kernel.refusal import Message

_MOST_CHAINS = 20_000


def unbounded_cycle(calls: list[Call], graphs: list[Graph]) -> tuple[Call, ...] | None:
    """A cycle of calls that is not shown to shrink anything, if there is one."""
    steps = [(call.rule.head, call.callee, graph) for call, graph in zip(calls, graphs, strict=True)]
    chain = unproved_chain(steps, _MOST_CHAINS)
    return None if chain is None else tuple(calls[index] for index in chain)


def describe_call(call: Call, graph: Graph) -> Message:
    remarks = [
        Message("`{}` is smaller than `{}`", call.args[arg], call.rule.patterns[pattern])
        if strict
        else Message("`{}` does not grow", call.args[arg])
        for pattern, arg, strict in sorted(strongest(graph))
        if strict or pattern == arg or call.callee != call.rule.head
    ]
    if not any(strict for _, _, strict in graph):
        return call.described("no argument is shown to shrink")
    return call.described(Message.join(", ", remarks))
