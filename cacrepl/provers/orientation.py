"""What every search for an order asks: no pair or usable rule increases, and something decreases."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from cacrepl.provers.budget import Budget, Exhausted
from cacrepl.provers.formulas import Formulas, Model
from cacrepl.provers.solver import TRUE
from cacrepl.recheck.first_order.certificate import Projection, Step
from cacrepl.recheck.first_order.graph import Cycle
from cacrepl.recheck.first_order.terms import FoTerm, applications, arities
from cacrepl.recheck.first_order.verify import descents


class UnknownOrder(Protocol):
    """A family of orders. The methods give literals of its `formulas`."""

    formulas: Formulas

    def regards(self, name: str, index: int) -> int: ...

    def weakly(self, left: FoTerm, right: FoTerm) -> int: ...

    def strictly(self, left: FoTerm, right: FoTerm) -> int: ...

    def decode(self, model: Model) -> Step: ...


def orient(cycle: Cycle, order: UnknownOrder, removes_rules: bool = False) -> Step | None:
    formulas = order.formulas
    rules = cycle.rules.usable(cycle.pairs)
    usable = {rule: TRUE if removes_rules else formulas.fresh() for rule in rules}

    def use(term: FoTerm, regarded: int) -> None:
        if not isinstance(term, int):
            for rule in cycle.rules.applicable(term):
                formulas.require(regarded ^ 1, usable[rule])
            for index in range(1, len(term)):
                if sets_off_rules(term[index]):
                    use(term[index], formulas.both(regarded, order.regards(term[0], index)))

    def sets_off_rules(term: FoTerm) -> bool:
        return not isinstance(term, int) and any(cycle.rules.applicable(part) for part in applications(term))

    for (left, right), needed in [*[(pair, TRUE) for pair in cycle.pairs], *usable.items()]:
        formulas.require(needed ^ 1, order.weakly(left, right))
        use(right, needed)
    candidates = [*cycle.pairs, *rules] if removes_rules else cycle.pairs
    model = _satisfy_many(formulas, [order.strictly(left, right) for left, right in candidates])
    return None if model is None else order.decode(model)


def find_projection(cycle: Cycle, budget: Budget) -> Projection | None:
    formulas = Formulas(budget)
    arity = arities(cycle.pairs)
    heads = dict.fromkeys(left[0] for left, _ in cycle.pairs)
    chosen = {name: [formulas.fresh() for _ in range(arity[name])] for name in heads}
    for choices in chosen.values():
        formulas.at_most_one(choices)
    shrinking = []
    for pair in cycle.pairs:
        sources, targets = chosen[pair[0][0]], chosen[pair[1][0]]
        ways = [(formulas.both(sources[i - 1], targets[j - 1]), strictly) for i, j, strictly in sorted(descents(pair))]
        formulas.require(*[way for way, _ in ways])
        shrinking.append(formulas.some(way for way, strictly in ways if strictly))
    model = _satisfy_many(formulas, shrinking)
    if model is None:
        return None
    return Projection(
        tuple((name, index) for name in chosen for index, choice in enumerate(chosen[name], 1) if model[choice])
    )


def _satisfy_many(formulas: Formulas, goals: Sequence[int]) -> Model | None:
    """A solution with one of the goals, and with more if they come cheaper than starting afresh would."""
    best = None
    with suppress(Exhausted):
        formulas.require(*goals)
        while (model := formulas.solve()) is not None:
            if best is None:
                formulas.budget = formulas.budget.share(formulas.budget.spent // 2)
            best = model
            for goal in goals:
                if model[goal]:
                    formulas.require(goal)
            formulas.require(*[goal for goal in goals if not model[goal]])
    return best
