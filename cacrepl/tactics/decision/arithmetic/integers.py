"""Linear inequalities over the natural numbers, by branch and bound.

Branching on the unknowns need not end: `2x = 2y + 1` has rational solutions however far one goes. So the integer
points get new coordinates, of which the first few are bounded and determine every bounded form, and only those are
branched on. Once they are integers, the solutions that remain widen without limit, and hold an integer point.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor

from cacrepl.tactics.decision.arithmetic.simplex import (
    ONE,
    Combination,
    Form,
    Inequality,
    Point,
    Tableau,
    added,
    negation,
    slope,
    value,
)

_BRANCH_COST = 150  # in the steps of the simplex method; it also bounds the size of a refutation


@dataclass(frozen=True, slots=True)
class Split:
    """A refutation by cases: at an integer point, `first` or its negation `second` holds."""

    first: Inequality
    second: Inequality
    if_first: Certificate
    if_second: Certificate
    used: frozenset[Inequality]  # by the two cases, apart from `first` and `second`


Certificate = Combination | Split


def premises(certificate: Certificate) -> frozenset[Inequality]:
    return certificate.used if isinstance(certificate, Split) else frozenset(certificate.multipliers)


def solve(tableau: Tableau) -> Point | Certificate:
    """An integer solution, or why there is none."""
    point = tableau.point()
    if all(number.denominator == 1 for number in point.values()):
        return point
    return _Search(tableau).branch(tableau)


class _Search:
    def __init__(self, tableau: Tableau) -> None:
        self._forms = tableau.forms()
        self._outward: dict[int, Fraction | int] = {}  # a direction in which every unbounded form grows
        widths: list[tuple[Fraction, Form]] = []
        for form in self._forms:
            if slope(form, self._outward) > 0:
                continue
            found = tableau.maximum(form)
            if isinstance(found, Fraction):
                widths.append((found, form))
            else:
                self._outward.update({unknown: rate + self._outward.get(unknown, 0) for unknown, rate in found.items()})
        self._lattice = _Lattice(sorted({column for form in self._forms for column in form} - {ONE}))
        for _, form in sorted(widths, key=lambda entry: entry[0]):  # a thin direction has few cases
            self._lattice.determine(form)

    def branch(self, tableau: Tableau) -> Point | Certificate:
        point = tableau.point()
        for coordinate in self._lattice.bounded():
            position = slope(coordinate, point)
            if position.denominator != 1:
                above = added(coordinate, {ONE: -floor(position) - 1})
                return self._split(tableau, above if 2 * (position % 1) > 1 else negation(above))
        return self._rounded(point)

    def _split(self, tableau: Tableau, nearer: Form) -> Point | Certificate:
        tableau.budget.spend(_BRANCH_COST)
        first, second = Inequality(nearer), Inequality(negation(nearer))
        refutations: list[Certificate] = []
        for case in (first, second):
            narrowed = tableau.assume(case)
            outcome = self.branch(narrowed) if isinstance(narrowed, Tableau) else narrowed
            if not isinstance(outcome, Certificate) or case not in premises(outcome):
                return outcome
            refutations.append(outcome)
        if_first, if_second = refutations
        return Split(first, second, if_first, if_second, (premises(if_first) | premises(if_second)) - {first, second})

    def _rounded(self, point: Point) -> Point:
        """Moves outward until rounding the unbounded coordinates no longer leaves the solutions."""
        distance = 0
        while True:
            moved = {key: point.get(key, 0) + distance * self._outward.get(key, 0) for key in (*point, *self._outward)}
            candidate = self._lattice.nearest(moved)
            if all(value(form, candidate) >= 0 for form in self._forms):
                return candidate
            distance = 2 * distance or 1


class _Lattice:
    """A basis of the integer points, with the coordinate along each of its vectors."""

    def __init__(self, unknowns: Sequence[int]) -> None:
        self._vectors: list[Form] = [{unknown: 1} for unknown in unknowns]
        self._coordinates = list(self._vectors)
        self._rank = 0

    def bounded(self) -> list[Form]:
        return self._coordinates[: self._rank]

    def determine(self, form: Form) -> None:
        """Makes `form` depend on the bounded coordinates only, of which there may be one more: a step of Hermite's."""
        while moving := [index for index in range(self._rank, len(self._vectors)) if self._weight(form, index)]:
            least = min(moving, key=lambda index: abs(self._weight(form, index)))
            others = [index for index in moving if index != least]
            for index in others or range(self._rank):
                self._reduce(form, index, least)
            if not others:
                for row in (self._vectors, self._coordinates):
                    row[self._rank], row[least] = row[least], row[self._rank]
                self._rank += 1

    def nearest(self, point: Point) -> Point:
        result: Form = {}
        for coordinate, vector in zip(self._coordinates, self._vectors, strict=True):
            result = added(result, vector, round(slope(coordinate, point)))
        return result

    def _weight(self, form: Form, index: int) -> int:
        return int(slope(form, self._vectors[index]))

    def _reduce(self, form: Form, index: int, by: int) -> None:
        """A step of Euclid's on the weights of `form` along two vectors."""
        quotient = round(Fraction(self._weight(form, index), self._weight(form, by)))
        self._vectors[index] = added(self._vectors[index], self._vectors[by], -quotient)
        self._coordinates[by] = added(self._coordinates[by], self._coordinates[index], quotient)
