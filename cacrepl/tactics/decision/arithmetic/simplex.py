"""Linear inequalities over the non-negative rationals, by the simplex method with Bland's rule.

Each inequality gets a slack, which stands for the value of its form. Unknowns and slacks are all non-negative, and
are called columns: an unknown is a number from 0 up, and a slack is one below `ONE`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import gcd

from cacrepl.tactics.decision.budget import Budget

ONE = -1  # the column of the constant

Form = dict[int, int]  # the coefficient of each column, where it is not 0
Point = Mapping[int, Fraction | int]  # an unknown that is left out is 0


@dataclass(frozen=True, slots=True, eq=False)
class Inequality:
    """`form >= 0`."""

    form: Form


@dataclass(frozen=True, slots=True)
class Combination:
    """A refutation: the forms times their multipliers, plus `rest`, add up to -1. No number here is negative."""

    multipliers: dict[Inequality, int]
    rest: Form


def added(form: Form, other: Form, factor: int = 1) -> Form:
    """`form + factor * other`."""
    result = dict(form)
    for column, coefficient in other.items():
        if total := result.get(column, 0) + factor * coefficient:
            result[column] = total
        else:
            result.pop(column, None)
    return result


def negation(form: Form) -> Form:
    """The form that is non-negative at exactly the integer points where `form` is negative."""
    return added({ONE: -1}, form, -1)


def slope(form: Form, direction: Point) -> Fraction | int:
    return sum([coefficient * direction[column] for column, coefficient in form.items() if column in direction])


def value(form: Form, point: Point) -> Fraction | int:
    return form.get(ONE, 0) + slope(form, point)


@dataclass(frozen=True, slots=True, eq=False)
class Tableau:
    """Inequalities that have a solution.

    A row is a form that equals 0. Its own column has a negative coefficient there and is in no other row. Setting
    the columns without a row to 0 gives the solution.
    """

    budget: Budget
    slacks: dict[int, Inequality]
    rows: dict[int, Form]

    def assume(self, inequality: Inequality) -> Tableau | Combination:
        slack = ONE - 1 - len(self.slacks)
        rows = {**self.rows, slack: self._row(slack, inequality.form)}
        tableau = Tableau(self.budget, {**self.slacks, slack: inequality}, rows)
        while negative := [column for column, row in rows.items() if row.get(ONE, 0) < 0]:
            leaving = max(negative)
            helpful = _increasing(rows[leaving])
            if not helpful:
                return tableau._combination(rows[leaving])
            self._pivot(rows, leaving, max(helpful))
        return tableau

    def point(self) -> Point:
        return _rates(self.rows, ONE)

    def forms(self) -> list[Form]:
        """All that is known to be non-negative: the unknowns, then the inequalities."""
        forms = [inequality.form for inequality in self.slacks.values()]
        unknowns = sorted({column for form in forms for column in form} - {ONE})
        return [*[{unknown: 1} for unknown in unknowns], *forms]

    def maximum(self, form: Form) -> Fraction | Point:
        """The greatest value of `form`, or a direction in which the solutions go on for ever and it grows."""
        objective = ONE - 1 - len(self.slacks)
        rows = {**self.rows, objective: self._row(objective, form)}
        while helpful := _increasing(rows[objective]):
            entering = max(helpful)
            limits = [
                (Fraction(row.get(ONE, 0), -row[entering]), -column)
                for column, row in rows.items()
                if row.get(entering, 0) < 0
            ]
            if not limits:
                return {**_rates(rows, entering), **({entering: 1} if entering > ONE else {})}
            self._pivot(rows, -min(limits)[1], entering)
        return Fraction(rows[objective].get(ONE, 0), -rows[objective][objective])

    def _row(self, slack: int, form: Form) -> Form:
        row = {**form, slack: -1}
        for column in form:
            if column in self.rows:
                row = self._without(row, column, self.rows[column])
        return row

    def _pivot(self, rows: dict[int, Form], leaving: int, entering: int) -> None:
        pivot = rows.pop(leaving)
        if pivot[entering] > 0:
            pivot = added({}, pivot, -1)
        for column, row in rows.items():
            if entering in row:
                rows[column] = self._without(row, entering, pivot)
        rows[entering] = pivot

    def _without(self, row: Form, column: int, pivot: Form) -> Form:
        """`row` with `column` eliminated by its own row `pivot`."""
        self.budget.spend(len(row) + len(pivot))
        scale = -pivot[column]
        scaled = row if scale == 1 else {other: scale * coefficient for other, coefficient in row.items()}
        result = added(scaled, pivot, row[column])
        common = gcd(*result.values())
        return result if common == 1 else {other: coefficient // common for other, coefficient in result.items()}

    def _combination(self, row: Form) -> Combination:
        multipliers = {self.slacks[column]: -coefficient for column, coefficient in row.items() if column < ONE}
        return Combination(multipliers, negation({column: row[column] for column in row if column >= ONE}))


def _increasing(row: Form) -> list[int]:
    """The columns that raise the row's own when they grow."""
    return [column for column, coefficient in row.items() if coefficient > 0 and column != ONE]


def _rates(rows: dict[int, Form], source: int) -> dict[int, Fraction | int]:
    """How much each unknown with a row gets from one unit of the column `source`."""
    rates: dict[int, Fraction | int] = {}
    for unknown, row in rows.items():
        if unknown > ONE and source in row:
            whole, remainder = divmod(row[source], -row[unknown])
            rates[unknown] = Fraction(row[source], -row[unknown]) if remainder else whole
    return rates
