"""Which arguments of an application are shown, whatever its head is."""

from __future__ import annotations

from collections.abc import Container, Sequence
from functools import partial

from cacrepl.kernel.substitution import lift
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Pi, Style, Sym, Term, Var, apply, spine
from cacrepl.render.writing.heads import Heads
from cacrepl.render.writing.implicits import Plan, Telescope
from cacrepl.render.writing.names import Local
from cacrepl.render.writing.spelling import Spelling

_LOOKAHEAD = 3


class Planner:
    """`scope` are the binders around the term being written, innermost last. The writer keeps it up to date."""

    def __init__(self, spelling: Spelling, scope: list[Local]) -> None:
        self.wanted: Container[Var] | None = None  # in a left side, the variables that must be shown
        self._spelling = spelling
        self._telescopes = spelling.telescopes
        self._scope = scope
        self._heads = Heads(spelling.signature, spelling.telescopes, scope)

    def telescope(self, head: Term, args: Sequence[Term]) -> Telescope | None:
        """A function written on the spot has one too, and so may a type that only these arguments reveal."""
        type_ = self._type_taking(head, args)
        if type_ is not None and len(args) > self._telescopes.arity(type_):
            return self._telescopes.of(self._heads.revealed(type_, args))
        return self._telescopes.of(type_) if type_ and type(head) is Lam else self._declared(head)

    def _type_taking(self, head: Term, args: Sequence[Term]) -> Term | None:
        """The first argument of a `let` is its value, which may tell the type of the rest."""
        if type(head) is not Lam or head.style is not Style.LET:
            return self._heads.type_of(head) if args else None
        rest = self._heads.type_of(App(head, (args[0],))) if len(args) > 1 else None
        return rest and Pi(head.name, head.domain, lift(rest, 1))

    def _declared(self, head: Term) -> Telescope | None:
        if type(head) is Sym:
            return self._spelling.telescope(head.name)
        if type(head) is Var:
            return self._telescopes.of(head.type)
        if type(head) is Bound and head.index < len(self._scope):
            return self._telescopes.of(self._scope[-1 - head.index].type)
        return None

    def is_fixed(self, head: Term, count: int, known: bool) -> bool:
        """Whether a name with so many arguments shows the same ones, whatever they are."""
        type_, telescope = self._heads.type_of(head), self._declared(head)
        if type_ is not None and count > self._telescopes.arity(type_):
            return False
        return telescope is None or not telescope.missing(count, known)

    def plan(self, telescope: Telescope, args: Sequence[Term], known: bool, lookahead: int = _LOOKAHEAD) -> Plan | None:
        free = 0
        if (wanted := self.wanted) is not None:
            free = sum([1 << index for index, arg in enumerate(args) if isinstance(arg, Var) and arg not in wanted])
        return telescope.plan(args, known, partial(self._shows_type, lookahead - 1), free)

    def _shows_type(self, lookahead: int, term: Term) -> bool:
        """Whether `term` shows its type without an `@`, as far as a short look can tell."""
        head, args = spine(term)
        if not lookahead or (telescope := self._declared(head)) is None:
            return True
        plan = self.plan(telescope, args, False, lookahead)
        return plan is not None and all(known or self._shows_type(lookahead - 1, args[index]) for index, known in plan)

    def through_a_name(self, head: Lam, args: Sequence[Term]) -> Term:
        """`let f := head in @f args`, since `@` goes only on names."""
        taken = int(head.style is Style.LET)
        function = apply(head, args[:taken])
        call = App(Bound(0), tuple([lift(arg, 1) for arg in args[taken:]]))
        return App(Lam("f", self._heads.type_of(function) or STAR, call, Style.LET), (function,))


def made_explicit(function: Term, count: int) -> Term:
    """`@` goes only on names, so an abstraction that is applied on the spot shows those binders as explicit."""
    binders: list[Lam] = []
    body = function
    while type(body) is Lam and len(binders) < count:
        binders.append(body)
        body = body.body
    if all(binder.style is not Style.IMPLICIT for binder in binders):
        return function
    for binder in reversed(binders):
        body = Lam(binder.name, binder.domain, body)
    return body
