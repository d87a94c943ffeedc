"""Strongly connected components, by Tarjan's algorithm."""

from collections.abc import Callable, Iterable
from typing import TypeVar

Node = TypeVar("Node")


def components(nodes: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[list[Node]]:
    """Each component comes after all that it leads to. Only edges between the given nodes count."""
    unvisited = dict.fromkeys(nodes)
    place: dict[Node, int] = {}  # the stack, with each node's place on it
    found: list[list[Node]] = []

    def visit(node: Node) -> int:
        """Returns the lowest place on the stack that the node leads to."""
        del unvisited[node]
        lowest = own = place[node] = len(place)
        for successor in successors(node):
            lowest = min(lowest, visit(successor) if successor in unvisited else place.get(successor, own))
        if lowest == own:
            found.append([place.popitem()[0] for _ in range(own, len(place))][::-1])
        return lowest

    for node in list(unvisited):
        if node in unvisited:
            visit(node)
    return found
