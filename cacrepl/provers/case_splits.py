"""Chooses transformations that split the pairs into cases, which an order may then tell apart."""

from __future__ import annotations

from cacrepl.provers.budget import Budget
from cacrepl.recheck.first_order.certificate import Instantiation, Narrowing, Specialisation, Step
from cacrepl.recheck.first_order.graph import Cycle
from cacrepl.recheck.first_order.terms import applications, canonical, subterms
from cacrepl.recheck.first_order.transformations import narrowings
from cacrepl.recheck.first_order.verify import advance

_MOST_NEW_PAIRS = 12
_MOST_CASES_IN_A_LEFT_SIDE = 4


def find_instantiation(cycle: Cycle, budget: Budget) -> Step | None:
    return _if_useful(Instantiation(), cycle, budget)


def find_narrowing(cycle: Cycle, budget: Budget) -> Step | None:
    """Of all pairs if that does not make too many, or else of the one with the fewest cases."""
    _charge(cycle, budget)
    cases = {pair: found for pair in cycle.pairs if (found := narrowings(pair, cycle)) is not None}
    pairs = sorted([pair for pair in cases if pair not in canonical(cases[pair])], key=lambda pair: len(cases[pair]))
    return _if_useful(Narrowing(tuple(pairs)), cycle, budget) or _if_useful(Narrowing(tuple(pairs[:1])), cycle, budget)


def find_specialisation(cycle: Cycle, budget: Budget) -> Step | None:
    """Singles out the helpers that a call gives a constructor in an argument which their rules inspect."""
    _charge(cycle, budget)
    defined = cycle.rules.by_head
    cases: dict[str, tuple[str | None, ...]] = {}
    for term in [term for _, call in cycle.pairs for term in applications(call) if term[0] in defined]:
        inspected = [any(not isinstance(left[i], int) for left, _ in defined[term[0]]) for i in range(1, len(term))]
        heads = tuple(
            argument[0] if matters and not isinstance(argument, int) and argument[0] not in defined else None
            for argument, matters in zip(term[1:], inspected, strict=True)
        )
        if any(heads):
            cases.setdefault(term[0], heads)
    # Each occurrence in a left side can double the rule.
    lefts = [left for left, _ in [*cycle.pairs, *cycle.rules.all]]
    most = max(sum(term[0] in cases for term in applications(left)) for left in lefts)
    return Specialisation(tuple(cases.items())) if cases and most <= _MOST_CASES_IN_A_LEFT_SIDE else None


def _if_useful(step: Step, cycle: Cycle, budget: Budget) -> Step | None:
    _charge(cycle, budget)
    rest = advance(cycle, step)
    useful = rest is not None and rest.pairs != cycle.pairs and len(rest.pairs) <= len(cycle.pairs) + _MOST_NEW_PAIRS
    return step if useful else None


def _charge(cycle: Cycle, budget: Budget) -> None:
    size = sum(len(subterms(side)) for pair in cycle.pairs for side in pair)
    budget.spend(size * (size // 8 + 10 * len(cycle.pairs) + len(cycle.rules.all)))
