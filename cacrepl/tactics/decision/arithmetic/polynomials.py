"""Polynomials with natural coefficients, over numbered atoms."""

from __future__ import annotations

from cacrepl.tactics.decision.budget import Budget

Monomial = tuple[int, ...]  # its atoms in order, each as often as its exponent says
Polynomial = dict[Monomial, int]  # no coefficient is 0


def constant(value: int) -> Polynomial:
    return {(): value} if value else {}


def as_constant(polynomial: Polynomial) -> int | None:
    return None if any(polynomial) else polynomial.get((), 0)


def plus(left: Polynomial, right: Polynomial) -> Polynomial:
    return left | {monomial: left.get(monomial, 0) + coefficient for monomial, coefficient in right.items()}


def times(left: Polynomial, right: Polynomial, budget: Budget) -> Polynomial:
    """The cost is about what a checker pays to do the same."""
    product: Polynomial = {}
    budget.spend()
    for first, a in left.items():
        for second, b in right.items():
            monomial = tuple(sorted(first + second))
            budget.spend(len(monomial) + a.bit_length() + b.bit_length())
            product[monomial] = product.get(monomial, 0) + a * b
    return product


def power(base: Polynomial, exponent: int, budget: Budget) -> Polynomial:
    result = constant(1)
    for _ in range(exponent):
        result = times(base, result, budget)
    return result
