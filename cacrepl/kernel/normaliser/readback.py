"""From values back to terms. What is shared among the values is shared in the term."""

from __future__ import annotations

from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.values import (
    MISAPPLIED,
    Code,
    Head,
    Lazy,
    Scope,
    Thunk,
    Value,
    decode,
    done,
    done_open,
    fresh_variable,
    look_up,
    tag_of,
)
from cacrepl.kernel.numerals import is_compact, written_out
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import App, Bound, Num, Term, apply, numeral


class _Reader:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._numerals: dict[int, Term] = {}
        self._written_out: dict[int, list[Term]] = {}  # by the tag of the family
        self._terms: dict[object, tuple[Lazy, Term]] = {}  # by id, with the depth if the term is not closed

    def read(self, lazy: Lazy, depth: int) -> Term:
        """`depth` counts the binders that the term will stand under."""
        raise NotImplementedError

    def _known(self, lazy: Lazy, depth: int) -> Term | None:
        known = self._terms.get(id(lazy)) or (self._terms.get((id(lazy), depth)) if depth else None)
        return known[1] if known else None

    def _remember(self, lazy: Lazy, depth: int, term: Term) -> Term:
        self._terms[(id(lazy), depth) if term.loose else id(lazy)] = lazy, term
        return term

    def _numeral(self, number: int) -> Term:
        if number not in self._numerals:
            family = self._machine.families[tag_of(number)]
            if is_compact(self._machine.signature, family.zero, family.succ):
                self._numerals[number] = numeral(decode(number), family.zero, family.succ)
            else:
                smaller = self._written_out.setdefault(family.tag, [family.zero])
                self._numerals[number] = written_out(decode(number), family.succ, smaller)
        return self._numerals[number]

    def _application(self, value: Value, args: list[Term], depth: int) -> Term:
        head = value[0]
        if head is MISAPPLIED:
            return apply(args[0], args[1:])
        if len(args) == 1:
            arg = args[0]
            if type(arg) is Num and head.key == (arg.succ.name, 1):
                return Num(arg.value + 1, arg.zero, arg.succ)
            if head.family and arg == head.family.zero:
                return self._numeral(head.family.encode(1))
        function = Bound(depth - 1 - head.level) if head.term is None else head.term
        return App(function, tuple(args)) if args else function


class NormalReader(_Reader):
    """Evaluates all that it reads."""

    def read(self, lazy: Lazy, depth: int) -> Term:
        machine = self._machine
        value = lazy
        if type(lazy) is list:
            if type(lazy[1]) is Num:
                return lazy[1]
            value = machine.force_in_full(lazy)
        if type(value) is tuple and value[0].family:
            value = machine.settle(value)
        if type(value) is int:
            return self._numeral(value)
        if len(value) == 1 and type(value[0]) is Head and value[0].term:
            return value[0].term
        if known := self._known(value, depth):
            return known
        term: Term
        if type(value[0]) is Code:
            binder, scope = value[0].binder, value[0].scope(value)
            domain = self.read(machine.delay(binder.domain, scope), depth)
            body = machine.delay(binder.body, (fresh_variable(depth), scope, {}))
            term = binder.rebuilt(domain, self.read(body, depth + 1))
        else:
            args = []
            for arg in value[1:]:
                args.append(self.read(arg, depth))
            term = self._application(value, args, depth)
        return self._remember(value, depth, term)


class SuspendedReader(_Reader):
    """Evaluates nothing: a thunk is read as the term that it was made for. Make it before the machine runs."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._origins: dict[int, tuple[Thunk, Term, Scope]] = {}
        machine.origins = self._origins

    def read(self, lazy: Lazy, depth: int) -> Term:
        if type(lazy) is int:
            return self._numeral(lazy)
        if known := self._known(lazy, depth):
            return known
        if type(lazy[0]) is Code:
            term = self._closed(lazy[0].binder, lazy[0].scope(lazy))
        elif type(lazy) is tuple:
            term = self._application(lazy, [self.read(arg, depth) for arg in lazy[1:]], depth)
        elif id(lazy) in self._origins:
            term = self._closed(self._origins[id(lazy)][1], self._origins[id(lazy)][2])
        elif lazy[0] in (done, done_open):
            term = self.read(lazy[1], depth)
        else:
            suspended, scope = self._machine.suspension(lazy)
            term = self._closed(suspended, scope)
        return self._remember(lazy, depth, term)

    def _closed(self, term: Term, scope: Scope) -> Term:
        def visit(part: Term, depth: int) -> Term | None:
            if part.loose <= depth:
                return part
            return self.read(look_up(scope, part.index - depth), 0) if type(part) is Bound else None

        return transform(term, visit)
