"""`auto`: intuitionistic propositional logic.

A short search in Dyckhoff's contraction-free sequent calculus gives the proof that a person would write. Where that
takes too many steps or the proof grows large, a satisfiability solver decides.
"""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.occurrences import children, occurs
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Term, Var, is_kind
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.decision.formulas import Connective, Formula, Implication, Reader, Universal
from cacrepl.tactics.engine.datatypes import Case
from cacrepl.tactics.engine.step import Step

Facts = dict[Formula, Term]  # what is known, each with its proof
News = Sequence[tuple[Formula, Term]]

_MOST_SEQUENTS = 400
_LARGEST_PROOF = 3000  # parts, written out: using a proof twice copies it


class _TooLong(Exception):
    pass


def auto(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    reader = Reader(step.solver)
    goal = reader.read(step.goal.type)
    hypotheses = [
        (reader.read(variable.type), variable) for variable in step.goal.context if not is_kind(variable.type)
    ]
    try:
        proof = _Search(reader).prove({}, hypotheses, goal, frozenset())
    except _TooLong:
        proof = _by_clauses(hypotheses, goal)
    if proof is None:
        raise step.failure(
            "`auto` finds no proof of `{}`",
            step.goal.type,
            notes=["it does not follow from the hypotheses in intuitionistic propositional logic"],
            hint="`auto` does not use excluded middle, instantiate a `forall`, rewrite or do induction: try `eauto`",
        )
    step.solve(proof)


def _by_clauses(hypotheses: News, goal: Formula) -> Term | None:
    """Introduces the quantifiers that stand outside any disjunction or premise, since the solver does not."""
    from cacrepl.tactics.decision.clauses import decide

    if type(goal) is Implication:
        variable = Var("h", goal.premise.term)
        body = _by_clauses([*hypotheses, (goal.premise, variable)], goal.conclusion)
        return body and bind(Lam, (variable,), body)
    if type(goal) is Universal:
        given = [] if is_kind(goal.variable.type) else [(goal.domain, goal.variable)]
        if body := _by_clauses([*hypotheses, *given], goal.body):
            return bind(Lam, (goal.variable,), body)
    if type(goal) is Connective and len(goal.alternatives) == 1:
        proofs = []
        for part in goal.alternatives[0]:
            if (proof := _by_clauses(hypotheses, part)) is None:
                return None
            proofs.append(proof)
        return goal.data.cases[0].built(proofs)
    return decide(hypotheses, goal)


class _Search:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._sequents = 0
        self._failed: set[tuple[frozenset[Formula], Formula, frozenset[Formula]]] = set()

    def prove(self, facts: Facts, news: News, goal: Formula, opened: frozenset[Formula]) -> Term | None:
        """`opened` has the quantifiers whose variable is in scope, which must not be bound a second time."""
        self._sequents += 1
        if self._sequents > _MOST_SEQUENTS:
            raise _TooLong
        facts, pending = dict(facts), list(news)
        while pending:
            formula, proof = pending.pop()
            _require_small(proof)
            if formula is goal:
                return proof
            if formula in facts or formula.proof is not None:
                continue
            if type(formula) is Connective and len(formula.alternatives) <= 1:
                return self._split(facts, pending, formula, proof, goal, opened)
            if type(formula) is Implication and (simpler := self._simpler(facts, formula, proof)) is not None:
                pending += simpler
                continue
            facts[formula] = proof
            for waiting in [fact for fact in facts if type(fact) is Implication and fact.premise is formula]:
                pending.append((waiting, facts.pop(waiting)))
        if direct := facts.get(goal) or goal.proof:
            return direct
        sequent = frozenset(facts), goal, opened
        if sequent in self._failed:
            return None
        result = self._introduce(facts, goal, opened)
        if result is None:
            self._failed.add(sequent)
        return result

    def _simpler(self, facts: Facts, formula: Implication, proof: Term) -> News | None:
        """What says the same as an implication whose premise is known or is a connective."""
        premise = formula.premise
        if known := facts.get(premise) or premise.proof:
            return [(formula.conclusion, call(proof, (known,)))]
        if type(premise) is not Connective:
            return None
        simpler = []
        for case, parts in zip(premise.data.cases, premise.alternatives, strict=True):
            curried = formula.conclusion
            for part in reversed(parts):
                curried = self._reader.implies(part, curried)
            variables = [Var("h", part.term) for part in parts]
            simpler.append((curried, bind(Lam, variables, call(proof, (case.built(variables),)))))
        return simpler

    def _split(
        self, facts: Facts, news: News, formula: Connective, proof: Term, goal: Formula, opened: frozenset[Formula]
    ) -> Term | None:
        branches: dict[Case, Term] = {}
        for case, parts in zip(formula.data.cases, formula.alternatives, strict=True):
            variables = [Var("h", part.term) for part in parts]
            branch = self.prove(facts, [*news, *zip(parts, variables, strict=True)], goal, opened)
            if branch is None or not any(occurs(variable, branch) for variable in variables):
                return branch  # a proof that ignores the hypothesis serves for every case
            branches[case] = bind(Lam, variables, branch)
        return formula.data.match(proof, goal.term, lambda case, fields: call(branches[case], fields))

    def _introduce(self, facts: Facts, goal: Formula, opened: frozenset[Formula]) -> Term | None:
        """The rules that lose nothing come first; only `_choose` backtracks."""
        if type(goal) is Implication:
            variable = Var("h", goal.premise.term)
            body = self.prove(facts, [(goal.premise, variable)], goal.conclusion, opened)
            return body and bind(Lam, (variable,), body)
        if type(goal) is Connective and len(goal.alternatives) == 1:
            return self._construct(facts, goal, 0, opened)
        for fact, proof in facts.items():
            if type(fact) is Connective:
                others = {other: known for other, known in facts.items() if other is not fact}
                return self._split(others, (), fact, proof, goal, opened)
        return self._choose(facts, goal, opened)

    def _construct(self, facts: Facts, goal: Connective, index: int, opened: frozenset[Formula]) -> Term | None:
        proofs = []
        for part in goal.alternatives[index]:
            proof = self.prove(facts, (), part, opened)
            if proof is None:
                return None
            proofs.append(proof)
        return goal.data.cases[index].built(proofs)

    def _choose(self, facts: Facts, goal: Formula, opened: frozenset[Formula]) -> Term | None:
        if type(goal) is Connective:
            for index in range(len(goal.alternatives)):
                if proof := self._construct(facts, goal, index, opened):
                    return proof
        if type(goal) is Universal and goal not in opened:
            body = self.prove(facts, [(goal.domain, goal.variable)], goal.body, opened | {goal})
            if body is not None:
                return bind(Lam, (goal.variable,), body)
        for fact, proof in facts.items():
            if type(fact) is Implication and isinstance(fact.premise, Implication | Universal):
                others = {other: known for other, known in facts.items() if other is not fact}
                premise = self.prove(others, self._weakened(fact, proof), fact.premise, opened)
                if premise is not None:  # with the conclusion known, the implication has nothing more to give
                    return self.prove(others, [(fact.conclusion, call(proof, (premise,)))], goal, opened)
        return None

    def _weakened(self, fact: Implication, proof: Term) -> News:
        """`D -> B`, which is all of `(C -> D) -> B` that a proof of `C -> D` can use."""
        if type(fact.premise) is not Implication:
            return ()
        given = Var("h", fact.premise.conclusion.term)
        weaker = bind(Lam, (given,), call(proof, (Lam("_", fact.premise.premise.term, given),)))
        return [(self._reader.implies(fact.premise.conclusion, fact.conclusion), weaker)]


def _require_small(proof: Term) -> None:
    parts = [proof]
    for part in parts:
        parts += children(part)
        if len(parts) > _LARGEST_PROOF:
            raise _TooLong
