"""Takes apart what is known in a refutation. The goal there is `False`, so the classical laws are all provable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Term, Var, apply
from cacrepl.tactics.decision.arithmetic.expressions import Expression, successor
from cacrepl.tactics.decision.arithmetic.library import use
from cacrepl.tactics.decision.arithmetic.simplex import Inequality, negation
from cacrepl.tactics.decision.arithmetic.statements import (
    AtMost,
    Both,
    Compound,
    Either,
    Implies,
    Restated,
    Statement,
    Truth,
)


@dataclass(frozen=True, slots=True, eq=False)
class Claim:
    """`proof` proves the statement if it is `affirmed`, and otherwise its negation."""

    statement: Statement
    affirmed: bool
    proof: Term


@dataclass(frozen=True, slots=True, eq=False)
class Fact:
    """`proof` proves `left <= right`."""

    inequality: Inequality
    left: Expression
    right: Expression
    proof: Term


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """One of the cases holds. `eliminator` proves `False` from a refutation of each, abstracted over its variable."""

    eliminator: Term
    cases: tuple[tuple[Var, Claim], ...] = ()


def parts(claim: Claim) -> Iterator[Fact | Choice | Claim]:
    """What `claim` says, all of it at once. A claim that is left is about something opaque."""
    pending = [claim]
    while pending:
        claim = pending.pop()
        statement = claim.statement
        if isinstance(statement, AtMost):
            yield _fact(statement, claim)
        elif isinstance(statement, Restated):
            pending.append(_restated(statement, claim))
        elif isinstance(statement, Truth):
            if statement.holds != claim.affirmed:
                yield Choice(claim.proof if claim.affirmed else apply(claim.proof, (use("trivial"),)))
        elif isinstance(statement, Compound):
            consequences, choice = _affirmed(statement, claim.proof) if claim.affirmed else _denied(statement, claim)
            pending += consequences[::-1]
            yield from [choice] if choice else []
        else:
            yield claim


def _fact(statement: AtMost, claim: Claim) -> Fact:
    left, right = statement.left, statement.right
    if claim.affirmed:
        return Fact(Inequality(statement.form), left, right, claim.proof)
    proof = use("arith_not_le", left.term, right.term, claim.proof)
    return Fact(Inequality(negation(statement.form)), successor(right), left, proof)


def _restated(statement: Restated, claim: Claim) -> Claim:
    equivalence = statement.term, statement.meaning.term, statement.proof
    if claim.affirmed:
        return Claim(statement.meaning, True, use("iff_forward", *equivalence, claim.proof))
    return _denial(statement.meaning, claim, use("iff_backward", *equivalence))


def _affirmed(statement: Compound, proof: Term) -> tuple[list[Claim], Choice | None]:
    first, second = statement.first, statement.second
    sides = first.term, second.term
    if isinstance(statement, Both):
        halves = (first, "and_left"), (second, "and_right")
        return [Claim(half, True, use(lemma, *sides, proof)) for half, lemma in halves], None
    if isinstance(statement, Either):
        return [], _choice(use("or_elim", *sides, use("False"), proof), _case(first, True), _case(second, True))
    if isinstance(second, Truth) and not second.holds:
        return [Claim(first, False, proof)], None
    return [], _choice(use("arith_implies", *sides, proof), _case(first, False), _case(second, True))


def _denied(statement: Compound, claim: Claim) -> tuple[list[Claim], Choice | None]:
    first, second = statement.first, statement.second
    sides = first.term, second.term
    if isinstance(statement, Either):
        return [_denial(first, claim, use("or_inl", *sides)), _denial(second, claim, use("or_inr", *sides))], None
    if not isinstance(statement, Implies):
        return [], _choice(use("arith_not_and", *sides, claim.proof), _case(first, False), _case(second, False))
    conclusion = Var("h", second.term)
    weakening = bind(Lam, (conclusion, Var("_", first.term)), conclusion)
    return [_denial(second, claim, weakening)], _choice(
        use("arith_not_implies", *sides, claim.proof), _case(first, True)
    )


def _denial(stronger: Statement, denied: Claim, implication: Term) -> Claim:
    """What implies something denied is denied too."""
    return Claim(
        stronger, False, use("not_contrapose", stronger.term, denied.statement.term, implication, denied.proof)
    )


def _case(statement: Statement, affirmed: bool) -> tuple[Var, Claim]:
    variable = Var("h", statement.term if affirmed else use("not", statement.term))
    return variable, Claim(statement, affirmed, variable)


def _choice(eliminator: Term, *cases: tuple[Var, Claim]) -> Choice:
    return Choice(eliminator, cases)
