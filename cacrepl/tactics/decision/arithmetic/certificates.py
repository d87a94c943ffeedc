"""Turns the solver's refutation of some inequalities into a proof of `False`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Term, Var
from cacrepl.tactics.decision.arithmetic.claims import Fact
from cacrepl.tactics.decision.arithmetic.expressions import Expression, constant, plus, successor
from cacrepl.tactics.decision.arithmetic.integers import Certificate, Split
from cacrepl.tactics.decision.arithmetic.library import use
from cacrepl.tactics.decision.arithmetic.reflection import equal_polynomials
from cacrepl.tactics.decision.arithmetic.simplex import Combination, Inequality, added
from cacrepl.tactics.decision.arithmetic.statements import StatementReader

_Proved = tuple[Expression, Expression, Term]  # the two sides of an inequality, and its proof


def contradiction(reader: StatementReader, facts: Mapping[Inequality, Fact], certificate: Certificate) -> Term:
    if isinstance(certificate, Split):
        return _by_cases(reader, facts, certificate)
    return _by_adding(reader, facts, certificate)


def _by_cases(reader: StatementReader, facts: Mapping[Inequality, Fact], split: Split) -> Term:
    left = reader.expressions.spell(reader.polynomial(added({}, split.first.form, -1)))
    right = reader.expressions.spell(reader.polynomial(split.first.form))
    at_most, above = Var("h", use("le", left.term, right.term)), Var("h", use("lt", right.term, left.term))
    first, second = Fact(split.first, left, right, at_most), Fact(split.second, successor(right), left, above)
    cases = [
        bind(Lam, (at_most,), contradiction(reader, {**facts, split.first: first}, split.if_first)),
        bind(Lam, (above,), contradiction(reader, {**facts, split.second: second}, split.if_second)),
    ]
    return use("or_elim", at_most.type, above.type, use("False"), use("le_or_lt", left.term, right.term), *cases)


def _by_adding(reader: StatementReader, facts: Mapping[Inequality, Fact], combination: Combination) -> Term:
    summands = [_multiple(reader, facts[inequality], factor) for inequality, factor in combination.multipliers.items()]
    left, right, proof = _total(summands)
    rest = reader.expressions.spell(reader.polynomial(combination.rest))
    too_large = equal_polynomials(left, successor(plus(right, rest)))
    return use("arith_absurd", left.term, right.term, rest.term, proof, too_large)


def _multiple(reader: StatementReader, fact: Fact, factor: int) -> _Proved:
    if factor == 1:
        return fact.left, fact.right, fact.proof
    multiplier, times = constant(factor), reader.expressions.times
    proof = use("arith_times", multiplier.term, fact.left.term, fact.right.term, fact.proof)
    return times(multiplier, fact.left), times(multiplier, fact.right), proof


def _total(summands: Sequence[_Proved]) -> _Proved:
    """Added by halves: each lemma repeats the sums below it, and this keeps those short."""
    if len(summands) == 1:
        return summands[0]
    half = len(summands) // 2
    (a, b, first), (c, d, second) = _total(summands[:half]), _total(summands[half:])
    return plus(a, c), plus(b, d), use("plus_le_mono", a.term, b.term, c.term, d.term, first, second)
