"""Whether two values have the same normal form. Thunks are forced only while the two sides differ."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cacrepl.kernel.normaliser.values import MISAPPLIED, TAG_MASK, UNIT, Closure, Lazy, fresh_variable

if TYPE_CHECKING:
    from cacrepl.kernel.normaliser.machine import Machine


def equal(machine: Machine, left: Lazy, right: Lazy) -> bool:
    pending = [(left, right)]
    seen: dict[tuple[int, int], tuple[Lazy, Lazy]] = {}  # holds the values, so that their ids stay taken
    while pending:
        a, b = pending.pop()
        if a is b:
            continue
        if (first := machine.normal_numeral(a)) and (second := machine.normal_numeral(b)):
            if first != second:
                return False
            continue
        if type(a) is list:
            a = a[0](a)
        if type(b) is list:
            b = b[0](b)
        if type(b) is int:
            a, b = b, a
        if type(a) is int:
            if type(b) is int:
                if a != b:
                    return False
            elif type(b) is tuple and a >= UNIT and getattr(b[0], "family", None) is machine.families[a & TAG_MASK]:
                pending.append((a - UNIT, b[1]))
            else:
                return False
            continue
        pair = a, b
        if a is b or seen.setdefault((id(a), id(b)), pair) is not pair:
            continue
        if type(a) is tuple and type(b) is tuple:
            if a[0] is not b[0] or (a[0] is MISAPPLIED and len(a) != len(b)):
                return False
            pending += zip(a[:0:-1], b[:0:-1], strict=True)
        elif type(a) is Closure and type(b) is Closure and type(a.binder) is type(b.binder):
            variable = fresh_variable()
            pending.append(
                (
                    machine.delay(a.binder.body, (variable, a.scope, {})),
                    machine.delay(b.binder.body, (variable, b.scope, {})),
                )
            )
            pending.append((machine.delay(a.binder.domain, a.scope), machine.delay(b.binder.domain, b.scope)))
        else:
            return False
    return True
