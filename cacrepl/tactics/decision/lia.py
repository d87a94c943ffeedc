"""`lia`: linear arithmetic on the natural numbers.

The logic is constructive, but a formula of arithmetic without quantifiers is decidable. So it is enough to refute
its negation, which `arithmetic/refutation.py` does.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Message, Refusal
from cacrepl.kernel.substitution import bind, open_binder
from cacrepl.kernel.terms import Bound, Lam, Pi, Sym, Term, Var, apply, is_kind
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.decision.arithmetic.claims import Claim
from cacrepl.tactics.decision.arithmetic.library import FALSE, is_determined, number, require_arith, use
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
from cacrepl.tactics.decision.budget import Budget, OutOfSteps
from cacrepl.tactics.engine.step import Step

_MOST_STEPS = 600_000
_CONNECTIVES: dict[type[Statement], str] = {Both: "and", Either: "or", Implies: "implies"}


@dataclass(eq=False)
class _Satisfiable(Exception):
    """The hypotheses hold at `point`. `goal` is what they had to contradict, if it could not be negated."""

    reader: StatementReader
    point: Point
    hypotheses: Sequence[Var]
    goal: Statement | None = None


def lia(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    require_arith(step, tactic.word)
    try:
        prover = _Prover(step)
        proof = prover.prove(step.goal.context, prover.read(step.goal.type))
    except _Satisfiable as found:
        raise _no_proof(step, found) from None
    except OutOfSteps:
        raise step.failure(
            "`lia` gives up on `{}`: the problem takes more steps than it allows itself",
            step.goal.type,
            hint="`clear` the hypotheses that do not matter, or split the problem with `cases` or `have`",
        ) from None
    step.solve(proof)


class _Prover:
    def __init__(self, step: Step) -> None:
        self._solver = step.solver
        self._budget = Budget(_MOST_STEPS)
        self._reader = StatementReader(step.signature, self._budget)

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
            return Sym("trivial") if goal.holds else self._refute(hypotheses)
        if decision := _decision(goal):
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
            if decision := _decision(side):
                denial = Var("h", use("not", side.term))
                rest = bind(Lam, (denial,), apply(otherwise, (self.prove([*hypotheses, denial], other),)))
                return use("or_elim", side.term, denial.type, goal.term, decision, chosen, rest)
        try:
            return apply(left, (self.prove(hypotheses, goal.first),))
        except _Satisfiable:
            return apply(right, (self.prove(hypotheses, goal.second),))

    def _opaque(self, hypotheses: Sequence[Var], goal: Statement) -> Term:
        for hypothesis in hypotheses:
            if hypothesis.type == goal.term:
                return hypothesis
        return use("False_elim", goal.term, self._refute(hypotheses, goal))

    def _refute(self, hypotheses: Sequence[Var], goal: Statement | None = None) -> Term:
        """With a reader of its own, which knows no atom of a variable that is out of scope here."""
        reader = StatementReader(self._solver.signature, self._budget)
        usable = [hypothesis for hypothesis in hypotheses if not is_kind(hypothesis.type)]
        claims = [Claim(reader.read(self._solver.resolve(each.type)), True, each) for each in usable]
        definitions = [Claim(statement, True, proof) for statement, proof in reader.definitions()]
        outcome = refute(reader, [*definitions, *claims], self._budget)
        if not isinstance(outcome, Refutation):
            raise _Satisfiable(reader, outcome, usable, goal)
        return outcome.proof()


def _decision(statement: Statement) -> Term | None:
    """A proof that the statement holds or fails, unless something in it is opaque."""
    if isinstance(statement, AtMost):
        return use("le_dec", statement.left.term, statement.right.term)
    if isinstance(statement, Truth):
        side, proof = ("or_inl", Sym("trivial")) if statement.holds else ("or_inr", Lam("h", FALSE, Bound(0)))
        return use(side, statement.term, use("not", statement.term), proof)
    if isinstance(statement, Restated) and (meaning := _decision(statement.meaning)):
        return use("arith_iff_dec", statement.term, statement.meaning.term, statement.proof, meaning)
    if isinstance(statement, Compound):
        first, second = _decision(statement.first), _decision(statement.second)
        lemma = f"decidable_{_CONNECTIVES[type(statement)]}"
        return use(lemma, statement.first.term, statement.second.term, first, second) if first and second else None
    return None


def _no_proof(step: Step, found: _Satisfiable) -> Refusal:
    values = _values(step, found)
    mysterious = [term for term in values if not isinstance(term, Var)]
    ignored = _ignored(found)
    shown = Message.join(", ", [step.say("{} = {}", term, number(amount)) for term, amount in values.items()])
    notes: list[Message] = []
    if found.goal is not None:
        notes.append(
            step.say("`{}` is not arithmetic, and the hypotheses do not contradict each other", found.goal.term)
        )
    elif mysterious or ignored:
        notes.append(Message("as far as it can tell, this may be so: {}", shown))
    else:
        notes.append(Message("a counterexample: {}", shown) if values else Message("it is false"))
    notes += [step.say("it takes `{}` for an unknown number", term) for term in mysterious]
    notes += [step.say("it does not look into `{} : {}`", hypothesis, hypothesis.type) for hypothesis in ignored]
    hint = (
        "state what is known about these with `have`, or `specialize` a hypothesis" if mysterious or ignored else None
    )
    return step.failure("`lia` finds no proof of `{}`", step.goal.type, notes=notes, hint=hint)


def _values(step: Step, found: _Satisfiable) -> dict[Term, int]:
    """Of the variables in the order of the context, then of what else is not determined by them."""
    reader, values = found.reader, {}
    for monomial, unknown in reader.unknowns.items():
        term = reader.expressions.shown({monomial: 1})
        if monomial and not is_determined(step.signature, term):
            values[term] = int(found.point.get(unknown, 0))
    variables: dict[Term, int] = {each: values[each] for each in found.hypotheses if each in values}
    return variables | values


def _ignored(found: _Satisfiable) -> list[Var]:
    """The hypotheses that are about the atoms, but are not arithmetic."""
    variables = set(free_variables(*[atom.term for atom in found.reader.expressions.atoms]))
    return [
        hypothesis
        for hypothesis in found.hypotheses
        if not variables.isdisjoint(free_variables(hypothesis.type))
        and not _decision(found.reader.read(hypothesis.type))
    ]
