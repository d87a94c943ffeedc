"""Reachability and strongly connected components over names."""

from __future__ import annotations

from collections.abc import Callable, Iterable

Successors = Callable[[str], Iterable[str]]


def reachable(starts: Iterable[str], successors: Successors) -> list[str]:
    """The starts included, breadth first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for name in found:
        for successor in successors(name):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)
    return found


def components(names: Iterable[str], successors: Successors) -> list[list[str]]:
    """Tarjan's algorithm on the graph restricted to `names`. A component comes after those it reaches."""
    nodes = dict.fromkeys(names)
    low: dict[str, int] = {}
    stack: list[str] = []
    found: list[list[str]] = []

    def visit(name: str) -> None:
        low[name] = height = len(stack)
        stack.append(name)
        for successor in successors(name):
            if successor in nodes:
                if successor not in low:
                    visit(successor)
                low[name] = min(low[name], low[successor])
        if low[name] == height:
            found.append(sorted(stack[height:]))
            low.update(dict.fromkeys(stack[height:], len(nodes)))
            del stack[height:]

    for name in nodes:
        if name not in low:
            visit(name)
    return found
