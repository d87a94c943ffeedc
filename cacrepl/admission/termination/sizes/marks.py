"""Marked terms. A marked symbol is held as a variable of the same name, so the kernel reduces around it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cacrepl.admission.termination.sizes.arithmetic import INFINITY, Size, filled
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.substitution import instantiate, lift, transform
from cacrepl.kernel.terms import KIND, App, Binder, Lam, Sym, Term, Var, apply, spine

CAP = "()"  # no symbol has this name. `(A)^s` is held as a size on it, applied to `A`


class Mark(Var):
    __slots__ = ()


class Sized(Mark):
    """`C^s`."""

    __slots__ = ("size",)

    def __init__(self, name: str, size: Size) -> None:
        super().__init__(name, KIND)
        self.size = size


class Instance(Mark):
    """`f[s…]`."""

    __slots__ = ("sizes",)

    def __init__(self, name: str, sizes: tuple[Size, ...]) -> None:
        super().__init__(name, KIND)
        self.sizes = sizes


def sized(name: str, size: Size) -> Term:
    return Sym(name) if size is INFINITY else Sized(name, size)


def symbol_and_size(head: Term) -> tuple[Term, Size]:
    return (Sym(head.name), head.size) if isinstance(head, Sized) else (head, INFINITY)


def with_size(type_: Term, size: Size) -> Term:
    """Puts the size on the head, if that is a symbol without a mark."""
    head, args = spine(type_)
    return apply(sized(head.name, size), args) if type(head) is Sym else type_


def capped(type_: Term, size: Size) -> Term:
    return type_ if size is INFINITY else App(Sized(CAP, size), (type_,))


def type_and_cap(type_: Term) -> tuple[Term, Size]:
    if type(type_) is App and isinstance(type_.head, Sized) and type_.head.name == CAP and len(type_.args) == 1:
        return type_.args[0], type_.head.size
    return type_, INFINITY


def marks_in(*terms: Term) -> list[Mark]:
    return [part for part in free_variables(*terms) if isinstance(part, Mark)]


def remarked(term: Term, replacement: Callable[[Mark], Term]) -> Term:
    def visit(part: Term, _depth: int) -> Term | None:
        if isinstance(part, Mark):
            return replacement(part)
        inner, cap = type_and_cap(part)
        if cap is not INFINITY:
            _, size = symbol_and_size(replacement(Sized(CAP, cap)))
            return capped(remarked(inner, replacement), size)
        return None if part.newest else part

    return transform(term, visit)


def erased(term: Term) -> Term:
    return remarked(term, lambda mark: Sym(mark.name))


def without_instances(term: Term) -> Term:
    return remarked(term, lambda mark: Sym(mark.name) if isinstance(mark, Instance) else mark)


def instance_type(sized_type: Term, values: Sequence[Size]) -> Term:
    return remarked(sized_type, lambda mark: sized(mark.name, filled(symbol_and_size(mark)[1], values)))


class Speller:
    """R1: puts the argument of each β-redex in place, and keeps it too, as it may be reduced where it stands."""

    def __init__(self) -> None:
        self._done: dict[Term, Term] = {}

    def spelled_out(self, term: Term) -> Term:
        if term not in self._done:
            self._done[term] = self._spell(term)
        return self._done[term]

    def _spell(self, term: Term) -> Term:
        if isinstance(term, Binder):
            return term.rebuilt(self.spelled_out(term.domain), self.spelled_out(term.body))
        if type(term) is not App:
            return term
        if type(term.head) is not Lam:
            return App(term.head, tuple([self.spelled_out(arg) for arg in term.args]))
        reduct = self.spelled_out(apply(instantiate(term.head.body, term.args[:1]), term.args[1:]))
        function = Lam("_", self.spelled_out(term.head.domain), lift(reduct, 1))
        return App(function, (self.spelled_out(term.args[0]),))
