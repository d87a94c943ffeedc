"""Whether two values have the same normal form. Thunks are forced only while the two sides differ."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from cacrepl.kernel.normaliser.values import Code, Lazy, OutOfFuel, Scope, fresh_variable, predecessor
from cacrepl.kernel.terms import Num, Term

_Pair = tuple[Lazy, Lazy]


class Evaluator(Protocol):
    ticks: Iterator[None]

    def delay(self, term: Term, scope: Scope) -> Lazy: ...


def equal(machine: Evaluator, left: Lazy, right: Lazy) -> bool:
    pending: list[_Pair] = [(None, None), (left, right)]
    # Each pair that was taken apart, which keeps its ids taken, with the place and the entry it had under it.
    seen: dict[tuple[int, int], tuple[Lazy, Lazy, int, _Pair]] = {}
    for _ in machine.ticks:
        if not pending:
            return True
        a, b = pending.pop()
        if a is b:
            continue
        if type(a) is list:
            if type(a[1]) is Num and type(b) is list and type(b[1]) is Num:
                if a[1] != b[1]:
                    return False
                continue
            a = a[0](a)
        if type(b) is list:
            b = b[0](b)
        if type(b) is int:
            a, b = b, a
        if type(b) is int:
            if a != b:
                return False
            continue
        if type(a) is int:
            if not (b[0].family and b[0].family.owns(a)) or (before := predecessor(a)) is None:
                return False
            pending.append((before, b[1]))
            continue
        if a is b:
            continue
        key = id(a), id(b)
        if key in seen:
            # The pair was found equal only if its parts are off the stack. If not, a looping rule has made a cycle.
            _, _, place, under = seen[key]
            if place >= len(pending) or pending[place] is not under:
                continue
        seen[key] = a, b, len(pending) - 1, pending[-1]
        if type(a[0]) is Code and type(b[0]) is Code:
            binder, other = a[0].binder, b[0].binder
            if type(binder) is not type(other):
                return False
            variable, scope_a, scope_b = fresh_variable(), a[0].scope(a), b[0].scope(b)
            inside_a: Scope = (variable, scope_a, {})
            inside_b: Scope = (variable, scope_b, {})
            pending.append((machine.delay(binder.body, inside_a), machine.delay(other.body, inside_b)))
            pending.append((machine.delay(binder.domain, scope_a), machine.delay(other.domain, scope_b)))
        elif a[0] is b[0] and len(a) == len(b):
            index = len(a) - 1
            while index:
                if a[index] is not b[index]:
                    pending.append((a[index], b[index]))
                index -= 1
        else:
            return False
    raise OutOfFuel
