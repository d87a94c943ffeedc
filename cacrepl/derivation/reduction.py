"""Reduction under a strategy, and the graph of all reductions. Both are bounded, since a trusted rule may loop."""

from __future__ import annotations

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import islice

from cacrepl.derivation.meeting import OutOfWork, Search
from cacrepl.derivation.tree import Reduction
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import Redex, contract, redexes, redexes_at
from cacrepl.kernel.terms import Term

STRATEGIES = {
    "normal": "normal order",
    "applicative": "applicative order",
    "name": "call by name",
    "value": "call by value",
}
_EDGES_PER_TERM = 5


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    reduction: Reduction
    strategy: str
    cut: bool  # the strategy has a next step
    normal: bool  # the last term has no redex at all
    repeats: int | None = None  # after how many steps the last term had been reached before


def next_redex(signature: Signature, term: Term, strategy: str) -> Redex | None:
    if strategy != "name":
        return next(redexes(signature, term, innermost=strategy != "normal", weak=strategy == "value"), None)
    try:
        move = Search(signature, 0).head_move(term)
    except OutOfWork:
        raise Refusal(
            Code.LIMIT,
            "call by name cannot tell whether two arguments that a rule needs equal will meet",
            hint="try `set strategy normal;`",
        ) from None
    return move and next(redex for redex in redexes_at(signature, term, move[0]) if redex.rule is move[1])


def reduce(signature: Signature, term: Term, strategy: str, limit: int) -> Run:
    """Stops after `limit` steps, or on coming back to an earlier term."""
    terms, steps, places = [term], list[Redex](), {term: 0}
    repeats = None
    while (redex := next_redex(signature, term, strategy)) and len(steps) < limit and repeats is None:
        term = contract(term, redex)
        terms.append(term)
        steps.append(redex)
        if places.setdefault(term, len(steps)) != len(steps):
            repeats = places[term]
    normal = redex is None and next(redexes(signature, term), None) is None
    return Run(Reduction(tuple(terms), tuple(steps)), strategy, redex is not None, normal, repeats)


@dataclass(frozen=True, slots=True, eq=False)
class Graph:
    """`edges[i]` are the steps from `terms[i]`, each with the number of its result."""

    terms: list[Term]
    edges: list[list[tuple[Redex, int]]]
    unfinished: frozenset[int]  # the terms that have more steps than are listed

    @property
    def normal_forms(self) -> list[int]:
        return [number for number, steps in enumerate(self.edges) if not steps and number not in self.unfinished]

    @property
    def loops(self) -> bool:
        successors = {number: [target for _, target in steps] for number, steps in enumerate(self.edges)}
        try:
            TopologicalSorter(successors).prepare()
        except CycleError:
            return True
        return False


def explore(signature: Signature, term: Term, limit: int) -> Graph:
    """The `limit` terms nearest to `term`, and the steps between them."""
    terms, numbers = [term], {term: 0}
    edges: list[list[tuple[Redex, int]]] = []
    unfinished = set()
    allowance = _EDGES_PER_TERM * limit
    for number, source in enumerate(terms):
        edges.append([])
        for redex in islice(redexes(signature, source), allowance + 1):
            if allowance and (target := contract(source, redex)) not in numbers and len(terms) < limit:
                numbers[target] = len(terms)
                terms.append(target)
            if allowance and target in numbers:
                edges[-1].append((redex, numbers[target]))
            else:
                unfinished.add(number)
            allowance = max(allowance - 1, 0)
    return Graph(terms, edges, frozenset(unfinished))
