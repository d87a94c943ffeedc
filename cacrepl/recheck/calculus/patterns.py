"""Algebraic terms, and what follows from knowing that an instance of one is well typed.

Typing a pattern gives equations between types. They hold, up to conversion, in every well-typed instance. By
confluence, products and constant symbols are injective and distinct, so an equation between them may be taken apart.
Any other equation is put aside, which only loses information.
"""

from collections.abc import Iterator

from .rewriting import Evaluator, matching_parts
from .substitution import instantiate, substitute
from .terms import STAR, Product, Symbol, Term, apply, head_of, is_constant, spine, variables_in

Path = tuple[tuple[Term, int], ...]
"""The way down to a subterm: each term that is passed, and which of its arguments is taken, from 0."""


def subterms(term: Term) -> Iterator[tuple[Path, Term]]:
    pending: list[tuple[Path, Term]] = [((), term)]
    while pending:
        path, term = pending.pop()
        yield path, term
        pending += reversed([((*path, (term, index)), argument) for index, argument in enumerate(spine(term)[1])])


def replace_at(path: Path, new: Term) -> Term:
    for holder, index in reversed(path):
        head, arguments = spine(holder)
        new = apply(head, [*arguments[:index], new, *arguments[index + 1 :]])
    return new


def extend(solution: dict[Term, Term], variable: Term, value: Term) -> None:
    """Adds to a substitution in which no value mentions a variable that has one."""
    solution.update({other: substitute(old, {variable: value}) for other, old in solution.items()})
    solution[variable] = value


def _is_rigid(term: Term) -> bool:
    return isinstance(term, Product) or term is STAR or is_constant(head_of(term))


def _is_held_rigidly(variable: Term, term: Term) -> bool:
    holders = [part for part in spine(term)[1] if variable in part.atoms] if _is_rigid(term) else []
    return term is variable or any([_is_held_rigidly(variable, part) for part in holders])


class Consequences:
    """Types a pattern. `solution` holds in each well-typed instance, and there is none if `is_impossible`."""

    def __init__(self, pattern: Term, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._unsolved: list[tuple[Term, Term]] = []
        self.types: dict[Term, Term] = {}
        self.solution: dict[Term, Term] = {}
        self.is_impossible = False
        self._visit(pattern, None)

    def solved(self, term: Term) -> Term:
        return substitute(term, self.solution)

    def _visit(self, pattern: Term, expected: Term | None) -> None:
        head, arguments = spine(pattern)
        if isinstance(head, Symbol):
            found = head.type
        elif expected is not None:
            found = self.types.setdefault(head, expected)
        for argument in arguments:
            if not isinstance(found, Product):
                found = self._evaluator.head_normal(self.solved(found))
            if not isinstance(found, Product):
                return
            self._visit(argument, found.domain)
            found = instantiate(found.body, [argument])
        if expected is not None and found is not expected:
            self._solve([(found, expected)])

    def _solve(self, equations: list[tuple[Term, Term]]) -> None:
        while equations and not self.is_impossible:
            left, right = [self.solved(side) for side in equations.pop()]
            if left is right:
                continue
            left, right = [self._evaluator.head_normal(side) for side in (left, right)]
            if self._eliminate(left, right) or self._eliminate(right, left):
                equations += self._unsolved
                self._unsolved = []
            elif not (_is_rigid(left) and _is_rigid(right)):
                self._unsolved.append((left, right))
            elif (parts := matching_parts(left, right)) is None:
                self.is_impossible = True
            else:
                equations += reversed(parts)

    def _eliminate(self, variable: Term, value: Term) -> bool:
        """Solves for a variable of the pattern, unless the value needs that variable or one bound by a product."""
        if variable not in self.types or value is variable:
            return False
        others = self.types.keys() - {variable}
        if not variables_in(value) <= others:
            value = self._evaluator.normal(value)
        if not variables_in(value) <= others:
            # A normal form is not a proper part of itself.
            self.is_impossible |= _is_held_rigidly(variable, value)
            return False
        extend(self.solution, variable, value)
        return True
