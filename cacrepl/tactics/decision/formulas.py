"""Types read as propositional formulas. Equal formulas are one object."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import occurs, symbols, uses_index
from cacrepl.kernel.substitution import open_binder, open_binders
from cacrepl.kernel.terms import Pi, Term, Var, arrow, is_kind
from cacrepl.tactics.decision.evident import by_constructors
from cacrepl.tactics.engine.datatypes import Datatype, datatype
from cacrepl.tactics.engine.equations import equality


@dataclass(eq=False, slots=True)
class Formula:
    """An atom, unless it is of a subclass."""

    term: Term
    proof: Term | None = field(default=None, kw_only=True)  # where computing or constructors give one


@dataclass(eq=False, slots=True)
class Implication(Formula):
    premise: Formula
    conclusion: Formula


@dataclass(eq=False, slots=True)
class Universal(Formula):
    """It can be proved by introducing `variable`; as a hypothesis it is an atom."""

    variable: Var
    domain: Formula
    body: Formula


@dataclass(eq=False, slots=True)
class Connective(Formula):
    """A disjunction of conjunctions, one for each constructor: `and`, `or`, `True`, `False` and their like."""

    data: Datatype
    alternatives: list[list[Formula]]


class Reader:
    def __init__(self, unifier: Unifier) -> None:
        self._unifier = unifier
        self._read: dict[Term, Formula] = {}
        self._atoms: list[Formula] = []
        self._implications: dict[tuple[Formula, Formula], Implication] = {}
        self._connectives: dict[tuple[str, tuple[Formula, ...]], list[Connective]] = {}

    def read(self, term: Term) -> Formula:
        formula = self._read.get(term)
        if formula is None:
            formula = self._read[term] = self._formula(term)
        return formula

    def implies(self, premise: Formula, conclusion: Formula) -> Implication:
        if (premise, conclusion) not in self._implications:
            term = arrow(premise.term, conclusion.term)
            self._implications[premise, conclusion] = Implication(term, premise, conclusion)
        return self._implications[premise, conclusion]

    def _formula(self, term: Term) -> Formula:
        reduced = self._unifier.whnf(term)
        if type(reduced) is Pi and not uses_index(reduced.body):
            return self.implies(self.read(reduced.domain), self.read(reduced.body))
        data = datatype(self._unifier, reduced)
        if data is not None and self._is_connective(data):
            return self._connective(term, data)
        if known := self._find(self._atoms, term):
            return known
        formula = self._atom(term, reduced)
        self._atoms.append(formula)
        return formula

    def _find(self, formulas: Sequence[Formula], term: Term) -> Formula | None:
        return next((known for known in formulas if convertible(self._unifier.signature, known.term, term)), None)

    def _atom(self, term: Term, reduced: Term) -> Formula:
        if type(reduced) is Pi:
            variable, opened = open_binder(reduced)
            domain, body = self.read(variable.type), self.read(opened)
            return Universal(term, variable, domain, body)
        found = equality(self._unifier, reduced, term)
        if found is not None and convertible(self._unifier.signature, found[1].left, found[1].right):
            return Formula(term, proof=found[0].reflexivity(found[1].carrier, found[1].left))
        return Formula(term, proof=None if found else by_constructors(self._unifier, term))

    def _connective(self, term: Term, data: Datatype) -> Formula:
        alternatives = [[self.read(part.type) for part in case.fields] for case in data.cases]
        alike = self._connectives.setdefault((data.name, tuple([part for parts in alternatives for part in parts])), [])
        if known := self._find(alike, term):
            return known
        alike.append(Connective(term, data, alternatives))
        return alike[-1]

    def _is_connective(self, data: Datatype) -> bool:
        """No index, no recursion, no dependency. An enumeration such as `bool` is data, with nothing to learn."""
        cases, signature = data.all_cases, self._unifier.signature
        if data.indices or len(data.motives) > 1 or (len(cases) > 1 and not any(case.fields for case in cases)):
            return False
        for case in cases:
            declared = open_binders(signature[case.constructor or ""].type)[0]
            if data.name in symbols(*[variable.type for variable in declared]):
                return False
            if any(is_kind(part.type) or occurs(other, part.type) for part in case.fields for other in case.fields):
                return False
        return True
