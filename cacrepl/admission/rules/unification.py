"""Solves the equations that typing a pattern gives, deducing only what every solution satisfies."""

from __future__ import annotations

from collections.abc import Container

from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import normalise, whnf
from cacrepl.kernel.occurrences import children, free_variables, occurs
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import instantiate, open_binder, substitute
from cacrepl.kernel.terms import Num, Pi, Sort, Sym, Term, Var, numeral, spine


class Clash(Exception):
    """No instances of the two terms are convertible."""

    def __init__(self, left: Term, right: Term) -> None:
        super().__init__()
        self.left = left
        self.right = right


class Unifier:
    """Reduces with the rules of `signature` only, but takes apart no symbol in `defined` either."""

    def __init__(self, signature: Signature, defined: Container[str]) -> None:
        self.signature = signature
        self._defined = defined
        self.unknowns: dict[Var, int] = {}  # of two unknowns, the one with the smaller number is kept
        self.solution: dict[Var, Term] = {}
        self.unsolved: list[tuple[Term, Term]] = []
        self.constants: set[str] = set()  # the symbols whose having no rules was relied on
        self._bound: set[Var] = set()

    def resolve(self, term: Term) -> Term:
        return substitute(term, self.solution)

    def agree(self, left: Term, right: Term) -> bool:
        return convertible(self.signature, self.resolve(left), self.resolve(right))

    def equate(self, left: Term, right: Term) -> None:
        pending = [(left, right)]
        while pending:
            solved = len(self.solution)
            left, right = pending.pop()
            pending += reversed(self._step(self.resolve(left), self.resolve(right)))
            if len(self.solution) > solved:
                pending, self.unsolved = self.unsolved + pending, []

    def _step(self, left: Term, right: Term) -> list[tuple[Term, Term]]:
        """The simpler equations that this one comes down to."""
        if left == right or self._solve(left, right):
            return []
        left, right = whnf(self.signature, left), whnf(self.signature, right)
        if left == right or self._solve(left, right):
            return []
        if not (self._is_rigid(left) and self._is_rigid(right)):
            if not convertible(self.signature, left, right):
                self.unsolved.append((left, right))
            return []
        self._rely_on(left, right)
        if type(left) is Pi and type(right) is Pi:
            variable, body = open_binder(left)
            self._bound.add(variable)
            return [(left.domain, right.domain), (body, instantiate(right.body, (variable,)))]
        if type(left) is Num and type(right) is Num and left.succ == right.succ:  # many steps at once
            common = min(left.value, right.value)
            left, right = (numeral(side.value - common, side.zero, side.succ) for side in (left, right))
            return [(left, right)]
        (left_head, left_args), (right_head, right_args) = spine(left), spine(right)
        if left_head != right_head or len(left_args) != len(right_args):
            raise Clash(left, right)
        return list(zip(left_args, right_args, strict=True))

    def _solve(self, left: Term, right: Term) -> bool:
        choices = [(a, b) for a, b in ((left, right), (right, left)) if isinstance(a, Var) and a in self.unknowns]
        if not choices:
            return False
        unknown, value = max(choices, key=lambda choice: (self.unknowns[choice[0]], choice[0].newest))
        if self._is_blocked(unknown, value):
            value = normalise(self.signature, value)
            if value is unknown:
                return True
            if self._occurs_rigidly(unknown, value):
                raise Clash(unknown, value)
            if self._is_blocked(unknown, value):
                return False
        self.solution = {old: substitute(term, {unknown: value}) for old, term in self.solution.items()}
        self.solution[unknown] = value
        return True

    def _is_blocked(self, unknown: Var, value: Term) -> bool:
        return any(variable is unknown or variable in self._bound for variable in free_variables(value))

    def _occurs_rigidly(self, unknown: Var, term: Term) -> bool:
        if term is unknown:
            return True
        if not occurs(unknown, term) or not self._is_rigid(term):
            return False
        self._rely_on(term)
        return any([self._occurs_rigidly(unknown, child) for child in children(term)])

    def _is_rigid(self, term: Term) -> bool:
        head = spine(term)[0]
        if type(head) is Sym:
            return head.name not in self._defined and self.signature.is_constant(head.name)
        return type(term) in (Pi, Sort)

    def _rely_on(self, *terms: Term) -> None:
        self.constants.update(head.name for head, _ in map(spine, terms) if type(head) is Sym)
