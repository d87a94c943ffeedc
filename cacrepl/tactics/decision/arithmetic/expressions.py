"""Terms of type `nat` read as sums and products of constants and atoms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from functools import reduce

from cacrepl.elaboration.redexes import unfold_head
from cacrepl.kernel.normaliser import is_rigid
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import Reason, root_redexes
from cacrepl.kernel.terms import Term, spine
from cacrepl.tactics.decision.arithmetic import polynomials
from cacrepl.tactics.decision.arithmetic.library import (
    DIVISIONS,
    binary,
    lemmas_about,
    library_head,
    number,
    use,
    written_number,
)
from cacrepl.tactics.decision.arithmetic.polynomials import Polynomial
from cacrepl.tactics.decision.budget import Budget
from cacrepl.tactics.decision.nearby import nearby_normal_form

_MOST_HEAD_STEPS = 200  # for all the terms of one reader


class Shape(Enum):
    CONSTANT = "constant"
    ATOM = "atom"
    SUCC = "succ"
    PLUS = "plus"
    MULT = "mult"
    POW = "pow"


@dataclass(frozen=True, slots=True, eq=False)
class Expression:
    term: Term  # as the goal spells it, which is convertible to the shape applied to the parts
    shape: Shape
    parts: tuple[Expression, ...]
    polynomial: Polynomial
    value: int = 0  # of a constant, the number of an atom, or an exponent


def constant(value: int) -> Expression:
    """Spelled in binary, so that a large coefficient is never counted out."""
    term = use("arith_number", binary(value)) if value else use("zero")
    return Expression(term, Shape.CONSTANT, (), polynomials.constant(value), value)


def successor(part: Expression) -> Expression:
    polynomial = polynomials.plus(part.polynomial, polynomials.constant(1))
    return Expression(use("succ", part.term), Shape.SUCC, (part,), polynomial)


def plus(left: Expression, right: Expression) -> Expression:
    polynomial = polynomials.plus(left.polynomial, right.polynomial)
    return Expression(use("plus", left.term, right.term), Shape.PLUS, (left, right), polynomial)


class ExpressionReader:
    """Atoms are told apart up to conversion, where their normal forms are near."""

    def __init__(self, signature: Signature, budget: Budget) -> None:
        self.atoms: list[Expression] = []
        self._signature = signature
        self._budget = budget
        self._read: dict[Term, Expression] = {}
        self._by_normal_form: dict[Term, Expression] = {}
        self._head_steps = 0

    def read(self, term: Term) -> Expression:
        if term not in self._read:
            self._read[term] = self._arithmetic(term) or self._computed(term)
        return self._read[term]

    def times(self, left: Expression, right: Expression) -> Expression:
        polynomial = polynomials.times(left.polynomial, right.polynomial, self._budget)
        return Expression(use("mult", left.term, right.term), Shape.MULT, (left, right), polynomial)

    def spell(self, polynomial: Polynomial, coefficient: Callable[[int], Expression] = constant) -> Expression:
        """A sum of products, the highest degrees first."""
        summands = []
        for monomial in sorted(polynomial, key=lambda monomial: (-len(monomial), monomial)):
            factors = [self.atoms[atom] for atom in monomial]
            if polynomial[monomial] > 1 or not factors:
                factors.insert(0, coefficient(polynomial[monomial]))
            summands.append(reduce(self.times, factors))
        return reduce(plus, summands) if summands else coefficient(0)

    def shown(self, polynomial: Polynomial) -> Term:
        return self.spell(polynomial, lambda value: self.read(number(value))).term

    def _arithmetic(self, term: Term) -> Expression | None:
        if (value := written_number(term)) is not None:
            return Expression(term, Shape.CONSTANT, (), polynomials.constant(value), value)
        name, args = library_head(term), spine(term)[1]
        if name == "succ":
            return successor(self.read(args[0]))
        if name == "plus":
            return plus(self.read(args[0]), self.read(args[1]))
        if name == "mult":
            return self.times(self.read(args[0]), self.read(args[1]))
        if name == "pow" and (exponent := self._exponent(args[1])) is not None:
            base = self.read(args[0])
            return Expression(
                term, Shape.POW, (base,), polynomials.power(base.polynomial, exponent, self._budget), exponent
            )
        return None

    def _exponent(self, term: Term) -> int | None:
        return written_number(nearby_normal_form(self._signature, term))

    def _computed(self, term: Term) -> Expression:
        """What is not arithmetic as written may compute to something that is, as `length (x :: l)` does."""
        if is_rigid(self._signature, term):
            return self._atom(term, term)
        normal = nearby_normal_form(self._signature, term)
        if not term.newest and written_number(normal) is not None:
            return self._respelled(normal, term)
        if lemmas_about(self._signature, term):
            return self._operation(term, normal)
        if reduct := self._exposed(term):
            return self._respelled(reduct, term)
        if normal != term and self._is_arithmetic(normal):
            return self._respelled(normal, term)
        return self._atom(term, normal)

    def _operation(self, term: Term, normal: Term) -> Expression:
        """One that has lemmas is an atom as it is spelled, since they are stated once for each atom."""
        # A division computes to a helper without lemmas.
        stays = library_head(term) in (library_head(normal), *DIVISIONS)
        return self._atom(term, term) if stays else self._respelled(normal, term)

    def _respelled(self, reduct: Term, term: Term) -> Expression:
        return replace(self.read(reduct), term=term)

    def _is_arithmetic(self, term: Term) -> bool:
        return library_head(term) in ("zero", "succ", "plus", "mult") or bool(lemmas_about(self._signature, term))

    def _exposed(self, term: Term) -> Term | None:
        """A reduct that starts with arithmetic, by steps at the head only: they leave `1000 * x` as it is."""
        steps = self._head_steps
        while steps < _MOST_HEAD_STEPS and (reduct := unfold_head(self._signature, term) or self._rewritten(term)):
            term, steps = reduct, steps + 1
            if self._is_arithmetic(term) or library_head(term) == "pow":
                self._head_steps = steps
                return term
        return None

    def _rewritten(self, term: Term) -> Term | None:
        return next(
            (redex.reduct for redex in root_redexes(self._signature, term) if redex.reason is Reason.RULE), None
        )

    def _atom(self, term: Term, normal: Term) -> Expression:
        if normal not in self._by_normal_form:
            index = len(self.atoms)
            self.atoms.append(Expression(term, Shape.ATOM, (), {(index,): 1}, index))
            self._by_normal_form[normal] = self.atoms[-1]
        return replace(self._by_normal_form[normal], term=term)
