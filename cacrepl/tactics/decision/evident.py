"""Atoms that constructors alone prove, with no argument to guess: `3 < 10`, for one."""

from __future__ import annotations

from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.substitution import open_binders, substitute
from cacrepl.kernel.terms import Sym, Term, Var, apply, spine
from cacrepl.tactics.decision.budget import Budget, OutOfSteps
from cacrepl.tactics.engine.datatypes import constructors, inductive_head

_MOST_STEPS = 5000  # constructors tried


def by_constructors(unifier: Unifier, statement: Term) -> Term | None:
    """For a closed statement. One with variables is left to the hypotheses."""
    if statement.newest:
        return None
    try:
        return _Builder(unifier).prove(statement)
    except OutOfSteps:
        return None


class _Builder:
    def __init__(self, unifier: Unifier) -> None:
        self._unifier = unifier
        self._budget = Budget(_MOST_STEPS)
        self._proofs: dict[Term, Term | None] = {}  # None too while it is being proved, which cuts circles

    def prove(self, statement: Term) -> Term | None:
        goal = self._unifier.whnf(statement)
        declaration = inductive_head(self._unifier.signature, goal)
        if declaration is None or not spine(goal)[1]:
            return None
        if goal not in self._proofs:
            self._proofs[goal] = None
            for name in constructors(declaration):
                self._proofs[goal] = self._proofs[goal] or self._built(name, goal)
        return self._proofs[goal]

    def _built(self, constructor: str, goal: Term) -> Term | None:
        self._budget.spend()
        binders, conclusion = open_binders(self._unifier.signature[constructor].type)
        values: dict[Var, Term] = {}
        if not self._match(conclusion, goal, values):
            return None
        for binder in binders:
            if binder not in values:
                is_premise = not any(occurs(binder, other.type) for other in binders)
                proof = self.prove(substitute(binder.type, values)) if is_premise else None
                if proof is None:
                    return None
                values[binder] = proof
        return apply(Sym(constructor), [values[binder] for binder in binders])

    def _match(self, pattern: Term, term: Term, values: dict[Var, Term]) -> bool:
        if isinstance(pattern, Var) and pattern not in values:
            values[pattern] = term
            return True
        head, patterns = spine(pattern)
        if type(head) is not Sym or not self._unifier.signature.is_constant(head.name):
            known = substitute(pattern, values)
            return not known.newest and convertible(self._unifier.signature, known, term)
        found, args = spine(self._unifier.whnf(term))
        if found != head or len(args) != len(patterns):
            return False
        return all([self._match(part, arg, values) for part, arg in zip(patterns, args, strict=True)])
