"""The reduction orders that completion tries: path orders and Knuth-Bendix orders, over several precedences."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import permutations
from random import Random

from cacrepl.recheck.first_order.certificate import PathOrder
from cacrepl.recheck.first_order.graph import Rules
from cacrepl.recheck.first_order.orders import Decrease, Paths
from cacrepl.recheck.first_order.terms import FoRule, FoTerm, arities, subterms, variables

Greater = Callable[[FoTerm, FoTerm], bool]

_MOST_SYMBOLS_TO_PERMUTE = 4
_SHUFFLES = 24
_MOST_ORDERS = 12


def candidate_orders(equations: Sequence[FoRule], existing: Sequence[FoRule]) -> list[Greater]:
    """Those first that orient the existing rules, then most equations, then most of them as they were written."""
    arity = arities([*equations, *existing])
    orders = []
    for precedence in _precedences(arity, [*equations, *existing]):
        ranks = {name: rank for rank, name in enumerate(precedence)}
        backwards = {name: tuple(range(arity[name], 0, -1)) for name in precedence}
        orders += [_path_order(ranks, {}), _knuth_bendix_order(ranks, arity), _path_order(ranks, backwards)]

    def disagreement(greater: Greater) -> tuple[int, int, int]:
        against = [(left, right) for left, right in equations if not greater(left, right)]
        unoriented = [left for left, right in against if not greater(right, left)]
        return sum(not greater(*rule) for rule in existing), len(unoriented), len(against)

    return sorted(orders, key=disagreement)[:_MOST_ORDERS]


def _precedences(arity: Mapping[str, int], rules: Sequence[FoRule]) -> list[tuple[str, ...]]:
    """Lowest symbol first. Algebra wants inverses on top, and programs want each function above those it calls."""
    algebraic = sorted(arity, key=lambda name: (arity[name] == 1, arity[name], name))
    definitions = Rules((left, right) for left, right in rules if not isinstance(left, int))

    def reach(name: str) -> int:
        call = (name, *range(arity[name]))
        return len(definitions.usable([(call, call)]))

    found = [tuple(algebraic), tuple(sorted(algebraic, key=reach))]
    if len(arity) <= _MOST_SYMBOLS_TO_PERMUTE:
        found += permutations(algebraic)
    else:
        random = Random(0)
        found += [tuple(sorted(algebraic, key=lambda _: random.random())) for _ in range(_SHUFFLES)]
    return list(dict.fromkeys(found))


def _path_order(ranks: Mapping[str, int], statuses: Mapping[str, tuple[int, ...]]) -> Greater:
    order = Paths(PathOrder(tuple(ranks.items()), tuple(statuses.items())))
    return lambda left, right: order.compare(left, right) is Decrease.STRICT


def _knuth_bendix_order(ranks: Mapping[str, int], arity: Mapping[str, int]) -> Greater:
    """Everything weighs 1, but for the highest symbol if it is unary."""
    weightless = {name for name in ranks if ranks[name] == len(ranks) - 1 and arity[name] == 1}

    def weight(term: FoTerm) -> int:
        return sum(isinstance(part, int) or part[0] not in weightless for part in subterms(term))

    def greater(left: FoTerm, right: FoTerm) -> bool:
        if isinstance(left, int) or left == right or Counter(variables(right)) - Counter(variables(left)):
            return False
        if isinstance(right, int):
            return True
        high, low = (weight(left), ranks[left[0]]), (weight(right), ranks[right[0]])
        if high != low:
            return high > low
        return greater(*next(pair for pair in zip(left[1:], right[1:], strict=True) if pair[0] != pair[1]))

    return greater
