"""Sizes, marked terms, and the form of a proof by sizes."""

from typing import NamedTuple

from ..calculus.substitution import substitute, unbind
from ..calculus.terms import STAR, Abstraction, Bound, Product, Rule, Symbol, Term, apply, build, spine

Size = frozenset[tuple[int | None, int, int]]
"""The greatest of some bounds `i↓d + n`, each given as (i, d, n). A plain number has no `i`."""
INFINITY: Size = frozenset()


def plus(size: Size, number: int) -> Size:
    return frozenset((i, d, n + number) for i, d, n in size)


class Mark(Term):
    def __init__(self, symbol: Symbol, *sizes: Size) -> None:
        self.symbol, self.sizes, self.atoms = symbol, sizes, frozenset([self])


class Sized(Mark):
    """`C^s`: the terms of C with at most s layers."""


class Instance(Mark):
    """`f[s…]`: f at its sized type, with these for its size variables."""


CAP = Symbol("a cap", "definition", [], ())
"""The identity on types. `(A)^s` is held as `CAP^s A`, so that a cap is erased and instantiated like any size."""
CAP.type, CAP.body = Product(STAR, STAR), Abstraction(STAR, Bound(0))


def sized(symbol: Term, size: Size) -> Term:
    return build(Sized, symbol, size) if size else symbol


def capped(type_: Term, size: Size) -> Term:
    return apply(sized(CAP, size), [type_]) if size else type_


def unsized(type_: Term) -> tuple[Term, Size, tuple[Term, ...]]:
    """The head of a type, the size on it, and its arguments."""
    head, arguments = spine(type_)
    return (head.symbol, head.sizes[0], arguments) if isinstance(head, Sized) else (head, INFINITY, arguments)


def marks_in(term: Term, form: type[Mark] = Mark) -> list[Mark]:
    return [atom for atom in term.atoms if isinstance(atom, form)]


def erase(term: Term, form: type[Mark] = Mark) -> Term:
    return substitute(term, {mark: mark.symbol for mark in marks_in(term, form)})


def at_sizes(sized_type: Term, values: tuple[Size, ...]) -> Term:
    def put(size: Size) -> Size:
        parts = [frozenset([(i, d, n)]) if i is None else plus(values[i], n) for i, d, n in size]
        return INFINITY.union(*parts) if all(parts) else INFINITY

    return substitute(sized_type, {mark: sized(mark.symbol, put(mark.sizes[0])) for mark in marks_in(sized_type)})


class RightSide(NamedTuple):
    unfold: set[Symbol]
    marked: Term
    repeats: dict[Term, int]


class Claimed(NamedTuple):
    constants: tuple[int, ...]
    type: Term
    right_sides: dict[Rule, RightSide]

    def is_plain(self) -> bool:
        """C5: sizes stand only on top of the types of its arguments and result."""
        context, result = unbind(Product, self.type)
        beneath = [apply(head, arguments) for head, _, arguments in map(unsized, [*context.values(), result])]
        rights = [side.marked for side in self.right_sides.values()]
        return not any(marks_in(term, Sized) for term in [*beneath, *rights])


class SizeProof(NamedTuple):
    counting: str
    layers: dict[Symbol, tuple[int, ...]]
    claims: list[dict[Symbol, Claimed]]
