"""Interpretations with unknown coefficients: linear, with maxima, with subtraction, and over vectors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from cacrepl.provers.budget import Budget, Exhausted
from cacrepl.provers.formulas import ONE, Formulas, Model, Number, add, evaluate
from cacrepl.provers.orientation import orient
from cacrepl.provers.solver import TRUE
from cacrepl.recheck.first_order.certificate import Interpretation, Step
from cacrepl.recheck.first_order.graph import MARK, Cycle
from cacrepl.recheck.first_order.terms import FoTerm, arities

_Polynomial = dict[tuple[int, int] | None, Number]
_Linear = list[Number]

_MOST_ALTERNATIVES = 24
_MOST_DIGITS = 12


@dataclass(frozen=True)
class Shape:
    """A family of interpretations, by the greatest coefficient and constant that it tries."""

    coefficient: int = 1
    call_coefficient: int = 1
    constant: int = 3
    dimension: int = 1
    monotone: bool = False
    subtracts: bool = False
    maxima: bool = False

    def __call__(self, cycle: Cycle, budget: Budget) -> Step | None:
        arity = arities([*cycle.pairs, *cycle.rules.usable(cycle.pairs)])
        # Only a symbol with rules, such as a predecessor, has anything to take away.
        subtracting = {name for name in arity if self.subtracts and arity[name] and name in cycle.rules.by_head}
        if (self.maxima and max(arity.values()) < 2) or (self.subtracts and not subtracting):
            return None
        return orient(cycle, _UnknownAlgebra(self, arity, subtracting, budget), self.monotone)


class _UnknownAlgebra:
    """Mirrors the checker's `Algebra`, with numbers that the solver is to find."""

    def __init__(self, shape: Shape, arity: Mapping[str, int], subtracting: set[str], budget: Budget) -> None:
        self.formulas = Formulas(budget)
        self.shape = shape
        self._values: dict[FoTerm, list[list[_Polynomial]]] = {}
        self._regarded: dict[tuple[str, int], int] = {}
        self._meanings = {
            name: [
                self._template(name, arity[name], component, name in subtracting)
                for component in range(1 if name.endswith(MARK) else shape.dimension)
            ]
            for name in sorted(arity)
        }

    def _template(self, name: str, arity: int, component: int, subtracts: bool) -> list[_Linear]:
        shape, formulas = self.shape, self.formulas

        def constant() -> Number:
            natural = formulas.unknown(shape.constant)
            return add(natural, {formulas.fresh(): -2}) if subtracts else natural

        most = max(shape.coefficient, shape.call_coefficient if name.endswith(MARK) else 0)
        factors = [
            add(ONE, formulas.unknown(most - 1))
            if shape.monotone and component == entry == 0
            else formulas.unknown(most)
            for _ in range(arity)
            for entry in range(shape.dimension)
        ]
        if shape.maxima and arity > 1:
            indices = range(len(factors))
            linears = [[constant(), *[factors[i] if i == only else {} for i in indices]] for only in indices]
        else:
            linears = [[constant(), *factors]]
        return [*linears, [{} for _ in linears[0]]] if subtracts else linears

    def regards(self, name: str, index: int) -> int:
        if (name, index) not in self._regarded:
            start = 1 + (index - 1) * self.shape.dimension
            unregarded = TRUE
            for maximum in self._meanings[name]:
                for linear in maximum:
                    for factor in linear[start : start + self.shape.dimension]:
                        for digit in factor:
                            unregarded = self.formulas.both(unregarded, digit ^ 1)
            self._regarded[name, index] = unregarded ^ 1
        return self._regarded[name, index]

    def weakly(self, left: FoTerm, right: FoTerm) -> int:
        components = zip(self._value(left), self._value(right), strict=True)
        return self.formulas.every([self._covers(highs, lows, 0) for highs, lows in components])

    def strictly(self, left: FoTerm, right: FoTerm) -> int:
        """Only asked together with `weakly`, so the first component is enough."""
        return self._covers(self._value(left)[0], self._value(right)[0], 1)

    def _covers(self, highs: list[_Polynomial], lows: list[_Polynomial], margin: int) -> int:
        formulas = self.formulas

        def dominates(high: _Polynomial, low: _Polynomial) -> int:
            return formulas.every(
                [formulas.at_least(high.get(key, {}), low[key], margin if key is None else 0) for key in low]
            )

        return formulas.every([formulas.some([dominates(high, low) for high in highs]) for low in lows])

    def _value(self, term: FoTerm) -> list[list[_Polynomial]]:
        if isinstance(term, int):
            return [[{None: {}, (term, component): ONE}] for component in range(self.shape.dimension)]
        if term not in self._values:
            inputs = [maximum for argument in term[1:] for maximum in self._operand(argument)]
            self._values[term] = [
                [result for linear in maximum for result in self._apply(linear, inputs)]
                for maximum in self._meanings[term[0]]
            ]
        return self._values[term]

    def _operand(self, term: FoTerm) -> list[list[_Polynomial]]:
        """The value of an argument, with long sums shortened so that products of them stay small."""
        value = self._value(term)
        for maximum in value:
            for polynomial in maximum:
                for key, number in polynomial.items():
                    if len(number) > _MOST_DIGITS:
                        polynomial[key] = self.formulas.shorten(number, 31 if key is None else 7)
        return value

    def _apply(self, linear: _Linear, inputs: list[list[_Polynomial]]) -> list[_Polynomial]:
        totals: list[_Polynomial] = [{None: linear[0]}]
        for factor, maximum in zip(linear[1:], inputs, strict=True):
            if not factor:
                continue
            if len(totals) * len(maximum) > _MOST_ALTERNATIVES:
                raise Exhausted
            scaled = [{key: self.formulas.times(factor, number) for key, number in each.items()} for each in maximum]
            totals = [
                total | {key: add(total.get(key, {}), number) for key, number in polynomial.items()}
                for total in totals
                for polynomial in scaled
            ]
        return totals

    def decode(self, model: Model) -> Interpretation:
        meanings = []
        for name, meaning in self._meanings.items():
            known = [tuple(tuple(evaluate(number, model) for number in each) for each in part) for part in meaning]
            meanings.append((name, (*known, *[()] * (self.shape.dimension - len(known)))))
        return Interpretation(self.shape.dimension, tuple(meanings))
