"""Contradictions by truth tables. To prove falsity, excluded middle is free (Glivenko), and the proofs are smaller."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import App, Lam, Term, Var, arrow
from cacrepl.tactics.datatypes import Case
from cacrepl.tactics.formulas import Connective, Formula, Implication


class _Value(NamedTuple):
    truth: bool
    proof: Term  # of the formula if it is true, and otherwise of its negation


def contradiction(facts: Mapping[Formula, Term], absurd: Connective) -> Term | None:
    """A proof of `absurd`, which has no constructor, if no valuation of the atoms makes all the facts true."""
    atoms = {
        fact: _Value(True, proof) for fact, proof in facts.items() if not isinstance(fact, Implication | Connective)
    }
    return _refute(facts, absurd, atoms)


def _refute(facts: Mapping[Formula, Term], absurd: Connective, atoms: dict[Formula, _Value]) -> Term | None:
    valuation = _Valuation(atoms, absurd)
    undecided = None
    for fact, proof in facts.items():
        value = valuation.of(fact)
        if isinstance(value, Formula):
            undecided = undecided or value
        elif not value.truth:
            return call(value.proof, (proof,))
    if undecided is None:
        return None
    holds = Var("h", undecided.term)
    if_true = _refute(facts, absurd, atoms | {undecided: _Value(True, holds)})
    if if_true is None or not occurs(holds, if_true):
        return if_true
    fails = Var("n", arrow(undecided.term, absurd.term))
    if_false = _refute(facts, absurd, atoms | {undecided: _Value(False, fails)})
    if if_false is None or not occurs(fails, if_false):
        return if_false
    return App(bind(Lam, (fails,), if_false), (bind(Lam, (holds,), if_true),))


class _Valuation:
    def __init__(self, atoms: Mapping[Formula, _Value], absurd: Connective) -> None:
        self._values: dict[Formula, _Value | Formula] = dict(atoms)
        self._absurd = absurd

    def of(self, formula: Formula) -> _Value | Formula:
        """Its value, or an atom that must be decided first."""
        if formula not in self._values:
            if type(formula) is Implication:
                self._values[formula] = self._implication(formula)
            elif type(formula) is Connective:
                self._values[formula] = self._connective(formula)
            else:
                self._values[formula] = formula if formula.proof is None else _Value(True, formula.proof)
        return self._values[formula]

    def _implication(self, formula: Implication) -> _Value | Formula:
        premise, conclusion = self.of(formula.premise), self.of(formula.conclusion)
        if isinstance(conclusion, _Value) and conclusion.truth:
            return _Value(True, Lam("_", formula.premise.term, conclusion.proof))
        if isinstance(premise, Formula):
            return premise
        if not premise.truth:
            given = Var("h", formula.premise.term)
            proof = call(premise.proof, (given,))
            if formula.conclusion is not self._absurd:
                proof = self._absurd.data.match(proof, formula.conclusion.term, lambda _case, fields: fields[0])
            return _Value(True, bind(Lam, (given,), proof))
        if isinstance(conclusion, Formula):
            return conclusion
        function = Var("f", formula.term)
        return _Value(False, bind(Lam, (function,), call(conclusion.proof, (App(function, (premise.proof,)),))))

    def _connective(self, formula: Connective) -> _Value | Formula:
        refutations: dict[Case, tuple[int, Term]] = {}
        undecided = None
        for case, parts in zip(formula.data.cases, formula.alternatives, strict=True):
            values = [self.of(part) for part in parts]
            known = {index: value for index, value in enumerate(values) if isinstance(value, _Value)}
            if false := [(index, value.proof) for index, value in known.items() if not value.truth]:
                refutations[case] = false[0]
            elif len(known) == len(parts):
                return _Value(True, case.built([value.proof for value in known.values()]))
            else:
                undecided = undecided or next(value for value in values if isinstance(value, Formula))
        if undecided is not None:
            return undecided

        def branch(case: Case, fields: list[Var]) -> Term:
            index, refutation = refutations[case]
            return call(refutation, (fields[index],))

        given = Var("h", formula.term)
        proof = given if formula is self._absurd else formula.data.match(given, self._absurd.term, branch)
        return _Value(False, bind(Lam, (given,), proof))
