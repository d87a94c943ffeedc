"""The orders of a certificate. Each is well founded, stable under substitution and weakly monotone.

Each also extends to a new symbol `pick` with `pick x y` at or above `x` and `y`, which is what lets a proof
ignore the rules that are not usable.
"""

from collections.abc import Mapping
from enum import IntEnum

from .certificate import Interpretation, Linear, Maximum, PathOrder
from .terms import Application, FoTerm, variables


class Decrease(IntEnum):
    UNKNOWN = 0
    WEAK = 1
    STRICT = 2


Polynomial = dict[tuple[int, int] | None, int]
"""The coefficient of each (variable, component), and the constant under None."""


class Algebra:
    """Compares vectors: weakly in every component, and strictly in the first for a strict decrease."""

    def __init__(self, interpretation: Interpretation) -> None:
        self.dimension = interpretation.dimension
        self.meanings = dict(interpretation.meanings)
        self._values: dict[FoTerm, list[list[Polynomial]]] = {}

    def fits(self, arities: Mapping[str, int]) -> bool:
        """Each meaning has a maximum for each component, and natural coefficients for all its arguments."""
        used = {name: meaning for name, meaning in self.meanings.items() if name in arities}
        linears = [(name, linear) for name, meaning in used.items() for maximum in meaning for linear in maximum]
        if self.dimension < 1 or any(len(meaning) != self.dimension for meaning in used.values()):
            return False
        if any(len(linear) != 1 + arities[name] * self.dimension for name, linear in linears):
            return False
        return all(isinstance(n, int) and (n >= 0 or at == 0) for _, linear in linears for at, n in enumerate(linear))

    def regards(self, name: str, index: int) -> bool:
        if name not in self.meanings:
            return True
        start = 1 + (index - 1) * self.dimension
        return any(any(linear[start : start + self.dimension]) for maximum in self.meanings[name] for linear in maximum)

    def is_strictly_monotone(self) -> bool:
        """Whether a strict decrease in any argument makes a strict decrease of the whole."""
        firsts = [meaning[0] for meaning in self.meanings.values() if meaning]
        return all(len(first) == 1 and first[0] >= (0,) and all(first[0][1 :: self.dimension]) for first in firsts)

    def compare(self, left: FoTerm, right: FoTerm) -> Decrease:
        above, below = self._value(left), self._value(right)
        if not all(_covers(high, low, 0) for high, low in zip(above, below, strict=True)):
            return Decrease.UNKNOWN
        return Decrease.STRICT if _covers(above[0], below[0], 1) else Decrease.WEAK

    def _value(self, term: FoTerm) -> list[list[Polynomial]]:
        """For each component, polynomials whose maximum is exactly its value."""
        components = range(self.dimension)
        if isinstance(term, int):
            return [[{None: 0, (term, component): 1}] for component in components]
        if term not in self._values:
            inputs = [maximum for argument in term[1:] for maximum in self._value(argument)]
            meaning: tuple[Maximum, ...] = self.meanings.get(term[0]) or tuple(
                ((0, *[int(index % self.dimension == component) for index in range(len(inputs))]),)
                for component in components
            )
            self._values[term] = [
                _greatest([{None: 0}, *[result for linear in maximum for result in _apply(linear, inputs)]])
                for maximum in meaning
            ]
        return self._values[term]


def _apply(linear: Linear, inputs: list[list[Polynomial]]) -> list[Polynomial]:
    """Sums and natural multiples distribute over maxima."""
    totals: list[Polynomial] = [{None: linear[0]}]
    for factor, maximum in zip(linear[1:], inputs, strict=True):
        if factor:
            totals = [
                total | {key: total.get(key, 0) + factor * number for key, number in polynomial.items()}
                for total in totals
                for polynomial in maximum
            ]
    return totals


def _dominates(high: Polynomial, low: Polynomial, margin: int) -> bool:
    return high[None] >= low[None] + margin and all(high.get(key, 0) >= number for key, number in low.items())


def _covers(highs: list[Polynomial], lows: list[Polynomial], margin: int) -> bool:
    return all(any(_dominates(high, low, margin) for high in highs) for low in lows)


def _greatest(polynomials: list[Polynomial]) -> list[Polynomial]:
    kept: list[Polynomial] = []
    for new in polynomials:
        if not _covers(kept, [new], 0):
            kept = [*[old for old in kept if not _dominates(new, old, 0)], new]
    return kept


class Paths:
    """The lexicographic path order on filtered terms. Symbols of equal rank are equivalent."""

    def __init__(self, order: PathOrder) -> None:
        self.ranks = dict(order.ranks)
        self.statuses = dict(order.statuses)
        self._kept = {name: (status,) if isinstance(status, int) else status for name, status in self.statuses.items()}
        self._known: dict[tuple[Application, Application], Decrease] = {}

    def fits(self, arities: Mapping[str, int]) -> bool:
        return all(1 <= index <= arity for name, arity in arities.items() for index in self._kept.get(name, ()))

    def regards(self, name: str, index: int) -> bool:
        return name not in self._kept or index in self._kept[name]

    def compare(self, left: FoTerm, right: FoTerm) -> Decrease:
        return self._compare(self._filter(left), self._filter(right))

    def _filter(self, term: FoTerm) -> FoTerm:
        """Keeps the arguments of the status, and puts its rank in place of each symbol."""
        if isinstance(term, int):
            return term
        status = self.statuses.get(term[0], range(1, len(term)))
        if isinstance(status, int):
            return self._filter(term[status])
        return (self.ranks.get(term[0], 0), *[self._filter(term[index]) for index in status])

    def _compare(self, left: FoTerm, right: FoTerm) -> Decrease:
        if left == right:
            return Decrease.WEAK
        if isinstance(left, int):
            return Decrease.UNKNOWN
        if isinstance(right, int):
            return Decrease.STRICT if right in variables(left) else Decrease.UNKNOWN
        if (left, right) not in self._known:
            self._known[left, right] = Decrease.STRICT if self._greater(left, right) else Decrease.UNKNOWN
        return self._known[left, right]

    def _greater(self, left: Application, right: Application) -> bool:
        if self._leads(left, right) and all([self._compare(left, part) is Decrease.STRICT for part in right[1:]]):
            return True
        return any([self._compare(part, right) for part in left[1:]])

    def _leads(self, left: Application, right: Application) -> bool:
        """Whether the rank is higher, or it is the same and the first arguments that differ decrease."""
        if left[0] != right[0]:
            return bool(left[0] > right[0])
        for high, low in zip(left[1:], right[1:], strict=False):
            if high != low:
                return self._compare(high, low) is Decrease.STRICT
        return len(left) > len(right)
