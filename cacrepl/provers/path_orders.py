"""A path order whose precedence, statuses and argument filtering are unknown."""

from __future__ import annotations

from collections.abc import Mapping

from cacrepl.provers.budget import Budget
from cacrepl.provers.formulas import Formulas, Model, evaluate
from cacrepl.provers.orientation import orient
from cacrepl.provers.solver import FALSE, TRUE
from cacrepl.recheck.first_order.certificate import PathOrder, Step
from cacrepl.recheck.first_order.graph import Cycle
from cacrepl.recheck.first_order.terms import Application, FoTerm, arities

_HIGHEST_RANK = 15


def find_path_order(cycle: Cycle, budget: Budget) -> Step | None:
    return orient(cycle, _UnknownPaths(arities([*cycle.pairs, *cycle.rules.usable(cycle.pairs)]), budget))


class _UnknownSymbol:
    """`places[k][i]` says that argument i + 1 is compared k-th. A symbol that `collapses` keeps exactly one."""

    def __init__(self, formulas: Formulas, arity: int, highest_rank: int) -> None:
        self.rank = formulas.unknown(highest_rank)
        self.collapses = formulas.fresh() if arity else FALSE
        self.keeps = [formulas.fresh() for _ in range(arity)]
        self.fills = self.keeps if arity == 1 else [formulas.fresh() for _ in range(arity)]
        self.places = [self.keeps] if arity == 1 else [[formulas.fresh() for _ in self.keeps] for _ in self.keeps]
        if arity:
            formulas.require(self.collapses ^ 1, self.fills[0])
        if arity < 2:
            return
        formulas.require(self.collapses ^ 1, self.fills[1] ^ 1)
        columns = [list(column) for column in zip(*self.places, strict=True)]
        for used, choices in zip(self.fills + self.keeps, self.places + columns, strict=True):
            formulas.at_most_one(choices)
            formulas.require(used ^ 1, *choices)
            for choice in choices:
                formulas.require(choice ^ 1, used)
        for place in range(1, arity):
            formulas.require(self.fills[place] ^ 1, self.fills[place - 1])

    def filled(self, place: int) -> int:
        return self.fills[place] if place < len(self.fills) else FALSE

    def status(self, model: Model) -> int | tuple[int, ...]:
        kept = tuple(index for place in self.places for index, choice in enumerate(place, 1) if model[choice])
        return kept[0] if model[self.collapses] else kept


class _UnknownPaths:
    def __init__(self, arity: Mapping[str, int], budget: Budget) -> None:
        self.formulas = Formulas(budget)
        highest = min(len(arity), _HIGHEST_RANK)
        self._symbols = {name: _UnknownSymbol(self.formulas, arity[name], highest) for name in sorted(arity)}
        self._known: dict[tuple[FoTerm, FoTerm, bool], int] = {}
        self._ranks: dict[tuple[str, str, int], int] = {}

    def regards(self, name: str, index: int) -> int:
        return self._symbols[name].keeps[index - 1]

    def weakly(self, left: FoTerm, right: FoTerm) -> int:
        return self._above(left, right, False)

    def strictly(self, left: FoTerm, right: FoTerm) -> int:
        return self._above(left, right, True)

    def _above(self, left: FoTerm, right: FoTerm, strictly: bool) -> int:
        if left == right:
            return FALSE if strictly else TRUE
        if isinstance(left, int) and (strictly or isinstance(right, int)):
            return FALSE
        key = (left, right, strictly)
        if key not in self._known:
            self.formulas.budget.spend(10)
            self._known[key] = self.formulas.some(self._ways(left, right, strictly))
        return self._known[key]

    def _ways(self, left: FoTerm, right: FoTerm, strictly: bool) -> list[int]:
        every = self.formulas.every
        ways = []
        if not isinstance(left, int):
            high = self._symbols[left[0]]
            for keeps, argument in zip(high.keeps, left[1:], strict=True):
                ways.append(every([keeps, self.weakly(argument, right), high.collapses ^ 1 if strictly else TRUE]))
                if strictly:
                    ways.append(every([keeps, self.strictly(argument, right)]))
        if isinstance(right, int):
            return ways
        low = self._symbols[right[0]]
        for keeps, argument in zip(low.keeps, right[1:], strict=True):
            ways.append(every([low.collapses, keeps, self._above(left, argument, strictly)]))
        if not isinstance(left, int):
            below = [
                self.formulas.some([keeps ^ 1, self.strictly(left, argument)])
                for keeps, argument in zip(low.keeps, right[1:], strict=True)
            ]
            ways.append(every([high.collapses ^ 1, low.collapses ^ 1, *below, self._leads(left, right, strictly)]))
        return ways

    def _outranks(self, high: str, low: str, margin: int) -> int:
        key = (high, low, margin)
        if key not in self._ranks:
            self._ranks[key] = self.formulas.at_least(self._symbols[high].rank, self._symbols[low].rank, margin)
        return self._ranks[key]

    def _leads(self, left: Application, right: Application, strictly: bool) -> int:
        formulas = self.formulas
        high, low = self._symbols[left[0]], self._symbols[right[0]]

        def at(place: int, strict: bool) -> int:
            return formulas.some(
                [
                    formulas.every([first, second, self._above(left[i], right[j], strict)])
                    for i, first in enumerate(high.places[place], 1)
                    for j, second in enumerate(low.places[place], 1)
                    if high is not low or i == j
                ]
            )

        def ends(place: int) -> int:
            return formulas.every([low.filled(place) ^ 1, high.filled(place) if strictly else TRUE])

        shared = min(len(left), len(right)) - 1
        rest = ends(shared)
        for place in reversed(range(shared)):
            rest = formulas.some([ends(place), at(place, True), formulas.every([at(place, False), rest])])
        level = formulas.every([self._outranks(left[0], right[0], 0), rest])
        return formulas.some([self._outranks(left[0], right[0], 1), level])

    def decode(self, model: Model) -> PathOrder:
        symbols = self._symbols.items()
        return PathOrder(
            tuple((name, evaluate(symbol.rank, model)) for name, symbol in symbols),
            tuple((name, symbol.status(model)) for name, symbol in symbols),
        )
