"""Proves a goal of linear arithmetic.

The logic is constructive, but a formula of arithmetic without quantifiers is decidable, so it is enough to refute its
negation. Around a proposition that is not arithmetic, the goal is taken apart by the constructive rules.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cacrepl.elaboration.redexes import call
from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.substitution import bind, open_binder
from cacrepl.kernel.terms import Bound, Lam, Pi, Term, Var, apply, is_kind, spine
from cacrepl.tactics.decision.arithmetic.claims import Claim
from cacrepl.tactics.decision.arithmetic.library import library_head, use
from cacrepl.tactics.decision.arithmetic.refutation import Refutation, refute
from cacrepl.tactics.decision.arithmetic.simplex import Point
from cacrepl.tactics.decision.arithmetic.statements import (
    AtMost,
    Both,
    Compound,
    Either,
    Implies,
    Opaque,
    Restated,
    Statement,
    StatementReader,
    Truth,
)
from cacrepl.tactics.decision.budget import Budget

_USE_COST = 1000  # in the steps of the simplex method
_CONNECTIVES: dict[type[Statement], str] = {Both: "and", Either: "or", Implies: "implies"}


@dataclass(eq=False)
class Satisfiable(Exception):
    """The hypotheses hold at `point`. `goal` is what they had to contradict, if it could not be negated."""

    reader: StatementReader
    point: Point
    hypotheses: Sequence[Var]
    goal: Statement | None = None


class Prover:
    def __init__(self, solver: Unifier, budget: Budget) -> None:
        self._solver = solver
        self._budget = budget
        self._reader = StatementReader(solver.signature, budget)

    def read(self, term: Term) -> Statement:
        return self._reader.read(self._solver.resolve(term))

    def prove(self, hypotheses: Sequence[Var], goal: Statement) -> Term:
        if isinstance(goal, Implies):
            return self._assuming(hypotheses, Var("h", goal.first.term), goal.second)
        if isinstance(goal, Opaque) and type(goal.reduced) is Pi:
            variable, body = open_binder(goal.reduced)
            return self._assuming(hypotheses, variable, self.read(body))
        if isinstance(goal, Both):
            halves = [self.prove(hypotheses, half) for half in (goal.first, goal.second)]
            return use("conj", goal.first.term, goal.second.term, *halves)
        if isinstance(goal, Truth):
            return use("trivial") if goal.holds else self._refute(hypotheses)
        if decision := decidability(goal):
            denial = Var("h", use("not", goal.term))
            refutation = bind(Lam, (denial,), self._refute([*hypotheses, denial]))
            return use("decidable_not_not", goal.term, decision, refutation)
        if isinstance(goal, Either):
            return self._either(hypotheses, goal)
        return self._opaque(hypotheses, goal)

    def _assuming(self, hypotheses: Sequence[Var], variable: Var, goal: Statement) -> Term:
        return bind(Lam, (variable,), self.prove([*hypotheses, variable], goal))

    def _either(self, hypotheses: Sequence[Var], goal: Either) -> Term:
        """Where one side is decidable, the other is proved in the case that it fails."""
        left, right = [use(name, goal.first.term, goal.second.term) for name in ("or_inl", "or_inr")]
        for side, chosen, other, otherwise in (
            (goal.first, left, goal.second, right),
            (goal.second, right, goal.first, left),
        ):
            if decision := decidability(side):
                denial = Var("h", use("not", side.term))
                rest = bind(Lam, (denial,), apply(otherwise, (self.prove([*hypotheses, denial], other),)))
                return use("or_elim", side.term, denial.type, goal.term, decision, chosen, rest)
        try:
            return apply(left, (self.prove(hypotheses, goal.first),))
        except Satisfiable:
            return apply(right, (self.prove(hypotheses, goal.second),))

    def _opaque(self, hypotheses: Sequence[Var], goal: Statement) -> Term:
        """From a hypothesis that offers it, which is then not used again, or from a contradiction."""
        for hypothesis in hypotheses:
            others = [other for other in hypotheses if other is not hypothesis]
            with suppress(Satisfiable):
                if not is_kind(hypothesis.type) and _offers(statement := self.read(hypothesis.type), goal):
                    return self._using(others, statement, hypothesis, goal)
        return use("False_elim", goal.term, self._refute(hypotheses, goal))

    def _using(self, hypotheses: Sequence[Var], statement: Statement, proof: Term, goal: Statement) -> Term:
        self._budget.spend(_USE_COST)
        if not isinstance(statement, Compound):
            return proof
        first, second = Var("h", statement.first.term), Var("h", statement.second.term)
        if isinstance(statement, Implies):
            conclusion = apply(proof, (self.prove(hypotheses, statement.first),))
            return call(self._assuming(hypotheses, second, goal), (conclusion,))
        if isinstance(statement, Both):
            rest = bind(Lam, (first, second), self.prove([*hypotheses, first, second], goal))
            return use("and_elim", first.type, second.type, goal.term, proof, rest)
        cases = [self._assuming(hypotheses, case, goal) for case in (first, second)]
        return use("or_elim", first.type, second.type, goal.term, proof, *cases)

    def _refute(self, hypotheses: Sequence[Var], goal: Statement | None = None) -> Term:
        """An `exists` is opened only where that is needed, since it may also clash with its own negation."""
        try:
            return self._refute_as_stated(hypotheses, goal)
        except Satisfiable:
            if self._with_witness(hypotheses) is None:
                raise
        return self._refute_opened(hypotheses, goal)

    def _with_witness(self, hypotheses: Sequence[Var]) -> Var | None:
        return next((it for it in hypotheses if not is_kind(it.type) and _has_witness(self.read(it.type))), None)

    def _refute_opened(self, hypotheses: Sequence[Var], goal: Statement | None) -> Term:
        opened = self._with_witness(hypotheses)
        if opened is None:
            return self._refute_as_stated(hypotheses, goal)
        self._budget.spend(_USE_COST)
        statement, others = self.read(opened.type), [other for other in hypotheses if other is not opened]

        def given(*parts: Var) -> Term:
            return bind(Lam, parts, self._refute_opened([*others, *parts], goal))

        if isinstance(statement, Compound):
            first, second = Var(opened.name, statement.first.term), Var(opened.name, statement.second.term)
            if isinstance(statement, Both):
                return use("and_elim", first.type, second.type, use("False"), opened, given(first, second))
            return use("or_elim", first.type, second.type, use("False"), opened, given(first), given(second))
        carrier, predicate = spine(self._solver.whnf(opened.type))[1]
        witness = Var(predicate.name if type(predicate) is Lam else "x", carrier)
        rest = given(witness, Var(opened.name, call(predicate, (witness,))))
        return use("ex_elim", carrier, use("False"), predicate, opened, rest)

    def _refute_as_stated(self, hypotheses: Sequence[Var], goal: Statement | None) -> Term:
        """With a reader of its own, which knows no atom of a variable that is out of scope here."""
        reader = StatementReader(self._solver.signature, self._budget)
        usable = [hypothesis for hypothesis in hypotheses if not is_kind(hypothesis.type)]
        claims = [Claim(reader.read(self._solver.resolve(each.type)), True, each) for each in usable]
        definitions = [Claim(statement, True, proof) for statement, proof in reader.definitions()]
        outcome = refute(reader, [*definitions, *claims], self._budget)
        if not isinstance(outcome, Refutation):
            raise Satisfiable(reader, outcome, usable, goal)
        return outcome.proof()


def _has_witness(statement: Statement) -> bool:
    if isinstance(statement, Both | Either):
        return _has_witness(statement.first) or _has_witness(statement.second)
    return isinstance(statement, Opaque) and library_head(statement.reduced) == "ex"


def _offers(statement: Statement, goal: Statement) -> bool:
    """Whether the opaque `goal` stands in `statement` outside every premise."""
    if isinstance(statement, Compound):
        return _offers(statement.second, goal) or (type(statement) is not Implies and _offers(statement.first, goal))
    return isinstance(statement, Opaque) and isinstance(goal, Opaque) and statement.key == goal.key


def decidability(statement: Statement) -> Term | None:
    """A proof that the statement holds or fails, unless something in it is opaque."""
    if isinstance(statement, AtMost):
        return use("le_dec", statement.left.term, statement.right.term)
    if isinstance(statement, Truth):
        side, proof = ("or_inl", use("trivial")) if statement.holds else ("or_inr", Lam("h", use("False"), Bound(0)))
        return use(side, statement.term, use("not", statement.term), proof)
    if isinstance(statement, Restated) and (meaning := decidability(statement.meaning)):
        return use("arith_iff_dec", statement.term, statement.meaning.term, statement.proof, meaning)
    if isinstance(statement, Compound):
        first, second = decidability(statement.first), decidability(statement.second)
        lemma = f"decidable_{_CONNECTIVES[type(statement)]}"
        return use(lemma, statement.first.term, statement.second.term, first, second) if first and second else None
    return None
