"""Connectives and arithmetic on unknowns, translated for the solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cacrepl.provers.budget import Budget
from cacrepl.provers.solver import FALSE, TRUE, Solver

Number = dict[int, int]
"""The sum of the weights of those literals that are true. Never changed once built."""
Model = Sequence[bool | None]

ONE: Number = {TRUE: 1}


def add(first: Number, second: Number, factor: int = 1) -> Number:
    total = dict(first)
    for literal, weight in second.items():
        total[literal] = total.get(literal, 0) + factor * weight
    return total


def evaluate(number: Number, model: Model) -> int:
    return sum([weight for literal, weight in number.items() if model[literal]])


class Formulas(Solver):
    """`every`, `some` and `at_least` give a literal that implies the formula, so it must not be used negated."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._gates: dict[tuple[object, ...], int] = {}
        self._factors: dict[int, frozenset[int]] = {}
        self._products: dict[frozenset[int], int] = {}

    def every(self, literals: Iterable[int]) -> int:
        return self._gate(literals, TRUE)

    def some(self, literals: Iterable[int]) -> int:
        return self._gate(literals, FALSE)

    def _gate(self, literals: Iterable[int], neutral: int) -> int:
        parts = sorted(set(literals) - {neutral})
        self.budget.spend(5)
        if len(parts) < 2 or parts[0] == neutral ^ 1:
            return parts[0] if parts else neutral
        key = (neutral, *parts)
        if key not in self._gates:
            gate = self._gates[key] = self.fresh()
            for clause in [[part] for part in parts] if neutral == TRUE else [parts]:
                self.require(gate ^ 1, *clause)
        return self._gates[key]

    def both(self, first: int, second: int) -> int:
        """A literal equivalent to the conjunction, and the same one however that is bracketed."""
        if first <= FALSE or second <= FALSE:
            return FALSE if FALSE in (first, second) else max(first, second)
        factors = self._factors
        parts = (factors.get(first) or frozenset([first])) | (factors.get(second) or frozenset([second]))
        if len(parts) == 1:
            return first
        if parts not in self._products:
            gate = self._products[parts] = self.fresh()
            factors[gate] = parts
            self.require(gate ^ 1, first)
            self.require(gate ^ 1, second)
            self.require(gate, first ^ 1, second ^ 1)
        return self._products[parts]

    def at_most_one(self, literals: Sequence[int]) -> None:
        self.require_at_least([(1, literal ^ 1) for literal in literals], len(literals) - 1)

    def unknown(self, most: int) -> Number:
        """A number from 0 to `most`, in binary but for a last digit that may weigh less."""
        number: Number = {}
        reached = 0
        while reached < most:
            weight = number[self.fresh()] = min(reached + 1, most - reached)
            reached += weight
        return number

    def times(self, first: Number, second: Number) -> Number:
        product: Number = {}
        for left, left_weight in first.items():
            for right, right_weight in second.items():
                literal = self.both(left, right)
                product[literal] = product.get(literal, 0) + left_weight * right_weight
        self.budget.spend(2 + 4 * len(first) * len(second))
        return product

    def shorten(self, number: Number, most: int) -> Number:
        """The same number in few digits, at the price of confining it to `most` above its least value."""
        least = sum([weight for literal, weight in number.items() if weight < 0 or literal == TRUE])
        span = sum([abs(weight) for literal, weight in number.items() if literal != TRUE])
        short = add(self.unknown(min(span, most)), ONE, least)
        self.require(self.at_least(short, number))
        self.require(self.at_least(number, short))
        return short

    def at_least(self, high: Number, low: Number, margin: int = 0) -> int:
        """Implies `high >= low + margin`. The numbers must not hold both a literal and its negation."""
        difference = add(high, low, -1)
        bound = margin - difference.pop(TRUE, 0)
        terms = []
        total = 0
        for literal, weight in difference.items():
            if weight > 0:
                terms.append((weight, literal))
                total += weight
            elif weight < 0:
                terms.append((-weight, literal ^ 1))
                total -= weight
                bound -= weight
        self.budget.spend(6 + len(difference))
        if bound <= 0 or bound > total:
            return TRUE if bound <= 0 else FALSE
        if len(terms) == 1:
            return terms[0][1]
        key = (bound, *sorted(terms))
        if key not in self._gates:
            gate = self._gates[key] = self.fresh()
            self.require_at_least([*terms, (bound, gate ^ 1)], bound)
        return self._gates[key]
