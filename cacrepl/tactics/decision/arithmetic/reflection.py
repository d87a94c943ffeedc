"""The proof that two expressions with one polynomial are equal.

It describes both as an `arith_term`, and a checker computes their polynomials. Each type in it is spelled as the goal
spells it, so that a checker has no reason to run `1000 * x`.
"""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.kernel.terms import Lam, Term
from cacrepl.tactics.decision.arithmetic.expressions import Expression, Shape
from cacrepl.tactics.decision.arithmetic.library import binary, number, use
from cacrepl.tactics.decision.arithmetic.polynomials import Polynomial


def equal_polynomials(left: Expression, right: Expression) -> Term:
    describer = _Describer(_atoms(left, right))
    normal = describer.horner(left.polynomial)
    computed = use("refl", use("arith_polynomial"), normal)
    descriptions = describer.describe(left), describer.describe(right)
    return use("arith_equal", describer.row, left.term, right.term, *descriptions, normal, computed, computed)


def _atoms(*expressions: Expression) -> list[Expression]:
    found: dict[int, Expression] = {}
    seen: set[Expression] = set()
    pending = list(reversed(expressions))
    while pending:
        expression = pending.pop()
        if expression not in seen:
            seen.add(expression)
            pending += expression.parts[::-1]
            if expression.shape is Shape.ATOM:
                found.setdefault(expression.value, expression)
    return list(found.values())


class _Describer:
    def __init__(self, atoms: Sequence[Expression]) -> None:
        self._places = {atom.value: place for place, atom in enumerate(atoms)}
        self._described: dict[Expression, Term] = {}
        self.row: Term = Lam("_", use("nat"), use("zero"))
        for atom in reversed(atoms):
            self.row = use("arith_row", atom.term, self.row)

    def describe(self, expression: Expression) -> Term:
        if expression not in self._described:
            self._described[expression] = self._description(expression)
        return self._described[expression]

    def _description(self, expression: Expression) -> Term:
        if expression.shape is Shape.ATOM:
            return use("arith_atom", self.row, number(self._places[expression.value]))
        if expression.shape is Shape.CONSTANT and expression.value:
            return use("arith_numeral", self.row, binary(expression.value))
        if expression.shape is Shape.CONSTANT:
            return use("arith_zero", self.row)
        terms = [part.term for part in expression.parts]
        descriptions = [self.describe(part) for part in expression.parts]
        exponent = [number(expression.value)] if expression.shape is Shape.POW else []
        return use(f"arith_{expression.shape.value}", self.row, *terms, *descriptions, *exponent)

    def horner(self, polynomial: Polynomial) -> Term:
        placed = {tuple(sorted([self._places[atom] for atom in key])): factor for key, factor in polynomial.items()}
        return _horner(placed, 0)


def _horner(polynomial: Polynomial, place: int) -> Term:
    """The `arith_polynomial` that the library computes, in the atoms from `place` on."""
    if not any(polynomial):
        return use("arith_constant", binary(polynomial[()])) if polynomial else use("arith_null")
    without = {monomial: factor for monomial, factor in polynomial.items() if monomial[:1] != (place,)}
    divided = {monomial[1:]: factor for monomial, factor in polynomial.items() if monomial[:1] == (place,)}
    return use("arith_horner", _horner(without, place + 1), _horner(divided, place))
