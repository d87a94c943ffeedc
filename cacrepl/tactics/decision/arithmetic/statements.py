"""Types read as formulas of linear arithmetic. Each product of atoms is one unknown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cacrepl.elaboration.redexes import unfold_head
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Pi, Term, is_kind, spine
from cacrepl.tactics.decision.arithmetic.expressions import Expression, ExpressionReader
from cacrepl.tactics.decision.arithmetic.library import lemmas_about, library_head, stated_by, use
from cacrepl.tactics.decision.arithmetic.polynomials import Monomial, Polynomial
from cacrepl.tactics.decision.arithmetic.simplex import ONE, Form, added
from cacrepl.tactics.decision.budget import Budget
from cacrepl.tactics.decision.nearby import nearby_normal_form


@dataclass(frozen=True, slots=True, eq=False)
class Statement:
    term: Term


@dataclass(frozen=True, slots=True, eq=False)
class AtMost(Statement):
    left: Expression
    right: Expression
    form: Form  # right - left


@dataclass(frozen=True, slots=True, eq=False)
class Truth(Statement):
    holds: bool


@dataclass(frozen=True, slots=True, eq=False)
class Compound(Statement):
    first: Statement
    second: Statement


class Both(Compound):
    __slots__ = ()


class Either(Compound):
    __slots__ = ()


class Implies(Compound):
    __slots__ = ()


@dataclass(frozen=True, slots=True, eq=False)
class Restated(Statement):
    """`proof` shows that it is equivalent to `meaning`."""

    meaning: Statement
    proof: Term


@dataclass(frozen=True, slots=True, eq=False)
class Opaque(Statement):
    reduced: Term  # at its head
    key: Term  # the same for most convertible statements


class StatementReader:
    def __init__(self, signature: Signature, budget: Budget) -> None:
        self.expressions = ExpressionReader(signature, budget)
        self.unknowns: dict[Monomial, int] = {(): ONE}
        self._signature = signature
        self._read: dict[Term, Statement] = {}

    def read(self, term: Term) -> Statement:
        if term not in self._read:
            self._read[term] = self._statement(term, self._reduced(term))
        return self._read[term]

    def definitions(self) -> Iterator[tuple[Statement, Term]]:
        """What the library proves of the atoms read so far, and of those that this brings in."""
        for atom in self.expressions.atoms:
            for proof, stated in lemmas_about(self._signature, atom.term):
                yield self.read(stated), proof

    def polynomial(self, form: Form) -> Polynomial:
        """The part of `form` with positive coefficients."""
        return {monomial: form[unknown] for monomial, unknown in self.unknowns.items() if form.get(unknown, 0) > 0}

    def _reduced(self, term: Term) -> Term:
        while unfolded := unfold_head(self._signature, term):
            term = unfolded
        return whnf(self._signature, term)

    def _statement(self, term: Term, reduced: Term) -> Statement:
        name, args = library_head(reduced), spine(reduced)[1]
        if type(reduced) is Pi and not uses_index(reduced.body) and not is_kind(reduced.domain):
            return Implies(term, self.read(reduced.domain), self.read(reduced.body))
        if name in ("and", "or"):
            return (Both if name == "and" else Either)(term, self.read(args[0]), self.read(args[1]))
        if name in ("True", "False"):
            return Truth(term, name == "True")
        if name == "le":
            left, right = self.expressions.read(args[0]), self.expressions.read(args[1])
            smaller, larger = self._form(left.polynomial), self._form(right.polynomial)
            return AtMost(term, left, right, added(larger, smaller, -1))
        if name == "eq" and (restatement := self._restatement(*args)):
            lemma, operands = restatement
            meaning = spine(stated_by(self._signature, lemma, operands))[1][1]
            return Restated(term, self.read(meaning), use(lemma, *operands))
        return Opaque(term, reduced, nearby_normal_form(self._signature, reduced))

    def _restatement(self, carrier: Term, left: Term, right: Term) -> tuple[str, tuple[Term, ...]] | None:
        """The equivalence that explains an equation between numbers, or the answer of a test, with its arguments."""
        if self._reduced(carrier) == use("nat"):
            return "arith_eq_iff", (left, right)
        while unfolded := unfold_head(self._signature, left):
            left = unfolded
        test, answer = library_head(left), library_head(right)
        if test in ("leb", "eqb") and answer in ("true", "false"):
            return f"arith_{test}_{answer}", spine(left)[1]
        return None

    def _form(self, polynomial: Polynomial) -> Form:
        for monomial in polynomial:
            self.unknowns.setdefault(monomial, len(self.unknowns) - 1)
        return {self.unknowns[monomial]: coefficient for monomial, coefficient in polynomial.items()}
