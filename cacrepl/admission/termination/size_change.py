"""The size-change principle: every endless chain of calls would make some argument shrink for ever."""

from __future__ import annotations

from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.orders import Graph
from cacrepl.kernel.refusal import Message

_MOST_CHAINS = 20_000


def unbounded_cycle(calls: list[Call], graphs: list[Graph]) -> tuple[Call, ...] | None:
    """A cycle of calls that is not shown to shrink anything, if there is one."""
    leaving: dict[str, list[tuple[Call, Graph]]] = {}
    chains: dict[tuple[str, str, Graph], tuple[Call, ...]] = {}
    for call, graph in zip(calls, graphs, strict=True):
        key = call.rule.head, call.callee, _strongest(graph)
        if key not in chains:
            chains[key] = (call,)
            leaving.setdefault(call.rule.head, []).append((call, graph))
    pending = list(chains)
    for key in pending:
        start, end, graph = key
        if start == end and _compose(graph, graph) == graph and not any(a == b and strict for a, b, strict in graph):
            return chains[key]
        if len(chains) > _MOST_CHAINS:
            return chains[key]
        for call, step in leaving.get(end, ()):
            longer = start, call.callee, _compose(graph, step)
            if longer not in chains:
                chains[longer] = (*chains[key], call)
                pending.append(longer)
    return None


def _compose(first: Graph, second: Graph) -> Graph:
    return _strongest(frozenset((a, d, one or two) for a, b, one in first for c, d, two in second if b == c))


def _strongest(graph: Graph) -> Graph:
    return frozenset((a, b, strict) for a, b, strict in graph if strict or (a, b, True) not in graph)


def describe_call(call: Call, graph: Graph) -> Message:
    remarks = [
        Message("`{}` is smaller than `{}`", call.args[arg], call.rule.patterns[pattern])
        if strict
        else Message("`{}` does not grow", call.args[arg])
        for pattern, arg, strict in sorted(_strongest(graph))
        if strict or pattern == arg or call.callee != call.rule.head
    ]
    if not any(strict for _, _, strict in graph):
        return call.described("no argument is shown to shrink")
    return call.described(Message.join(", ", remarks))
