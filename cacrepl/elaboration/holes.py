"""Placeholders for the terms to be inferred, and their solutions.

A hole may be filled with the variables older than its `horizon`, so making one costs nothing however many are in
scope. Only when a binder closes over an unsolved hole is it replaced by an older one applied to the variable.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.occurrences import children, uses_index
from cacrepl.kernel.refusal import Message, Span
from cacrepl.kernel.substitution import bind, instantiate, substitute, transform
from cacrepl.kernel.terms import STAR, App, Binder, Bound, Lam, Pi, Style, Term, Var, apply, spine

_MOST_DEPENDENT = 24  # binders of unknown type in one function or product


class Origin(NamedTuple):
    """What a hole stands for, to say so when it stays open."""

    span: Span | None
    subject: Message
    hint: Message | None = None
    any_sort: bool = False  # it stands for a type or for a kind
    parameter: str = ""  # the binder's name, where it stands for an implicit argument


class Meta(Var):
    """A hole. The kernel sees a neutral variable, and refuses it as out of scope."""

    __slots__ = ("horizon", "origin", "raised")

    def __init__(self, name: str, type: Term, origin: Origin, horizon: int | None = None, raised: int = 0) -> None:
        super().__init__(name, type)
        self.holes = True
        self.origin = origin
        self.horizon = self.newest if horizon is None else horizon
        self.raised = raised  # how many of its first arguments stand for variables that were in scope

    @property
    def is_goal(self) -> bool:
        return self.name.startswith("?")


class Guard(Meta):
    """Wraps a term whose typing waits on a postponed problem, so that nothing evaluates it. Unification skips it."""

    __slots__ = ()


class OutOfScope(Exception):
    """A solution would mention its own hole, or a variable that the hole cannot see."""

    def __init__(self, certain: bool) -> None:
        self.certain = certain  # False where solving another hole may remove the occurrence


def holes_in(*terms: Term) -> list[Meta]:
    """In the order of reading."""
    found: list[Meta] = []
    seen: set[int] = set()
    pending = list(reversed(terms))
    while pending:
        term = pending.pop()
        if term.holes and id(term) not in seen:
            seen.add(id(term))
            if isinstance(term, Meta):
                found.append(term)
            pending += children(term)[::-1]
    return found


class Holes:
    """The solutions found so far, in order, so that the latest can be taken back."""

    def __init__(self) -> None:
        self.solutions: dict[Meta, Term] = {}
        # Solutions with every hole in them filled, and the mark at which that was so. The types in
        # `some (some (…))` would otherwise be rebuilt at each level, and not be shared.
        self._filled: dict[Meta, tuple[Term, int]] = {}

    def mark(self) -> int:
        return len(self.solutions)

    def undo(self, mark: int) -> None:
        while len(self.solutions) > mark:
            self.solutions.popitem()
        while self._filled and next(reversed(self._filled.values()))[1] > mark:
            self._filled.popitem()

    def resolve(self, term: Term, *, unfold: bool = False) -> Term:
        """Fills the solved holes. `unfold` also opens the `let` variables whose values have holes."""
        return self._resolve(term, unfold, {}) if term.holes else term

    def _resolve(self, term: Term, unfold: bool, done: dict[int, Term]) -> Term:
        result = done.get(id(term))
        if result is not None:
            return result
        result = term
        if type(term) is App:
            head = self._resolve(term.head, unfold, done) if term.head.holes else term.head
            args = [self._resolve(arg, unfold, done) if arg.holes else arg for arg in term.args]
            if head is not term.head:
                result = call(head, args) if isinstance(term.head, Var) else apply(head, args)
            elif any(new is not old for new, old in zip(args, term.args, strict=True)):
                result = App(head, tuple(args))
        elif isinstance(term, Binder):
            domain = self._resolve(term.domain, unfold, done) if term.domain.holes else term.domain
            result = term.rebuilt(domain, self._resolve(term.body, unfold, done) if term.body.holes else term.body)
        elif isinstance(term, Meta):
            if term in self._filled:
                return self._filled[term][0]
            result = self.solutions.get(term, term)
            if result.holes and result is not term:
                result = self._resolve(result, unfold, done)
                if not (result.holes or unfold):
                    self._filled[term] = result, self.mark()
        elif unfold and isinstance(term, Var) and term.value is not None:
            result = self._resolve(term.value, unfold, done) if term.value.holes else term.value
        done[id(term)] = result
        return result

    def expose(self, term: Term, variables: Sequence[Var]) -> Term:
        """`term` with all its dependence on `variables` written out, so that they can be abstracted."""
        term = self.resolve(term)
        if not term.holes or not variables:
            return term
        for hole in holes_in(term):
            self._raise(hole, variables)
        return self.resolve(term)

    def close(
        self, binder: type[Binder], variables: Sequence[Var], body: Term, styles: Sequence[Style] | None = None
    ) -> Term:
        """`bind`, for a body and variable types that may have holes."""
        if not any(variable.type.holes for variable in variables):
            return bind(binder, variables, self.expose(body, variables), styles)
        oldest = min([variable.newest for variable in variables])
        self._detach_unknown_types(variables, oldest)
        body = self.expose(body, variables)
        renamed: dict[Var, Term] = {}
        fresh = []
        for variable in variables:
            domain = self.resolve(variable.type)
            if any(hole.horizon > oldest for hole in holes_in(domain)):
                domain = self.expose(domain, variables)
            fresh.append(Var(variable.name, substitute(domain, renamed)))
            renamed[variable] = fresh[-1]
        return bind(binder, fresh, substitute(body, renamed), styles)

    def _detach_unknown_types(self, variables: Sequence[Var], oldest: int) -> None:
        """Where very many binders have no type yet, none of those types may depend on these binders.

        Each would be a function of all the binders before it, whose own types are such functions: a cubic cost.
        """
        unknown = [hole for variable in variables if type(hole := self.resolve(variable.type)) is Meta]
        if len(unknown) > _MOST_DEPENDENT:
            for hole in unknown:
                if hole.type is STAR and hole not in self.solutions:
                    self.solutions[hole] = Meta(hole.name, STAR, hole.origin, min(hole.horizon, oldest))

    def _raise(self, hole: Meta, variables: Sequence[Var]) -> None:
        seen = [variable for variable in variables if variable.newest < hole.horizon]
        if not seen or hole in self.solutions:
            return
        bound = [variable for variable in seen if variable.value is None]
        hole_type = self.close(Pi, bound, self.expose(hole.type, seen))
        for variable in reversed(seen):
            if variable.value is not None:
                hole_type = substitute(self.expose(hole_type, (variable,)), {variable: variable.value})
        horizon = min([variable.newest for variable in seen])
        self.solutions[hole] = apply(Meta(hole.name, hole_type, hole.origin, horizon, hole.raised + len(bound)), bound)

    def assign(self, hole: Meta, value: Term) -> None:
        """`value` is resolved. The holes in it lose sight of what `hole` cannot see. Raises `OutOfScope`."""
        if value.holes or value.newest >= hole.horizon:
            value = self._confine(value, hole, True)
        self.solutions[hole] = value

    def _confine(self, term: Term, hole: Meta, certain: bool) -> Term:
        def visit(part: Term, _depth: int) -> Term | None:
            if not part.holes and part.newest < hole.horizon:
                return part
            head, args = spine(part)
            if isinstance(head, Meta):
                if head is hole:
                    raise OutOfScope(certain)
                if head in self.solutions or self._narrow(head, args, hole, certain):
                    return self._confine(self.resolve(part, unfold=True), hole, certain)
                return apply(head, [self._confine(arg, hole, False) for arg in args])
            if isinstance(part, Var):
                if part.value is None:
                    raise OutOfScope(certain)
                return self._confine(self.resolve(part.value, unfold=True), hole, certain)
            return None

        return transform(term, visit)

    def _narrow(self, inner: Meta, args: Sequence[Term], outer: Meta, certain: bool) -> bool:
        """Replaces `inner` by a hole without the scope and the arguments that `outer` cannot see, if it has any."""
        if type(inner) is Guard:
            return False
        hidden = [type(arg) is Var and arg.value is None and arg.newest >= outer.horizon for arg in args]
        if certain and any(hidden):
            return self._prune(inner, hidden)
        if inner.horizon <= outer.horizon:
            return False
        inner_type = self._confine(self.resolve(inner.type, unfold=True), outer, False)
        self.solutions[inner] = Meta(inner.name, inner_type, inner.origin, outer.horizon, inner.raised)
        return True

    def _prune(self, hole: Meta, dropped: list[bool]) -> bool:
        binders: list[Pi] = []
        rest = self.resolve(hole.type)
        for _ in dropped:
            if type(rest) is not Pi:
                return False
            binders.append(rest)
            rest = rest.body
        for binder, drop in zip(reversed(binders), reversed(dropped), strict=True):
            if drop and uses_index(rest):
                return False
            rest = instantiate(rest, (STAR,)) if drop else binder.rebuilt(binder.domain, rest)
        raised = hole.raised - sum(dropped[: hole.raised])
        kept = [Bound(len(dropped) - 1 - index) for index, drop in enumerate(dropped) if not drop]
        value = apply(Meta(hole.name, rest, hole.origin, hole.horizon, raised), kept)
        for binder in reversed(binders):
            value = Lam(binder.name, binder.domain, value)
        self.solutions[hole] = value
        return True
