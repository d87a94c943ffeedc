"""Which numerals may be held as one node.

A `Num` holds only two constructors of an inductive type, and the checker refuses any other. A constructor has no body
and never gets rules, and this one takes data to data. So the node hides no redex, call, variable or type, and it
cannot be applied: an analysis that does not look inside it misses nothing. Every other numeral is written out.
"""

from __future__ import annotations

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.terms import App, Num, Pi, Sym, Term, numeral

LONGEST_WRITTEN_OUT = 2_000_000


def is_compact(signature: Signature, zero: Sym, succ: Sym) -> bool:
    """Whether the two are constructors `zero : C` and `succ : C -> C`."""
    roles = signature[zero.name].role, signature[succ.name].role
    return roles == (Role.CONSTRUCTOR, Role.CONSTRUCTOR) and _counts(signature, zero, succ)


def _counts(signature: Signature, zero: Sym, succ: Sym) -> bool:
    carrier, step = signature[zero.name].type, signature[succ.name].type
    return type(carrier) is Sym and type(step) is Pi and step.domain == carrier and step.body == carrier


def check_numeral(signature: Signature, number: Num) -> None:
    if not is_compact(signature, number.zero, number.succ):
        message = Message("a compact numeral holds `{}` and `{}`, which are not constructors", number.zero, number.succ)
        raise Refusal(Code.TYPE, message)


def numeral_term(signature: Signature, value: int, zero: Sym, succ: Sym) -> Term:
    """`succ` applied `value` times to `zero`."""
    if is_compact(signature, zero, succ):
        return numeral(value, zero, succ)
    return written_out(value, succ, [zero])


def written_out(value: int, succ: Sym, smaller: list[Term]) -> Term:
    """`smaller` holds the numerals from zero up, and is extended, so that all of them share their parts."""
    if value > LONGEST_WRITTEN_OUT:
        raise Refusal(
            Code.LIMIT,
            Message("a numeral made of `{}` and `{}` is too large to write out", smaller[0], succ),
            notes=[f"the limit is {LONGEST_WRITTEN_OUT:,}"],
            hint="numerals made of two constructors of an `inductive` type can have any size",
        )
    while len(smaller) <= value:
        smaller.append(App(succ, (smaller[-1],)))
    return smaller[value]


def counting_symbols(signature: Signature, carrier: Sym) -> tuple[Sym, Sym] | None:
    """The zero and the successor that a type starts with, unless a third constructor follows them."""
    makers = [Sym(name) for name in signature.first_makers(carrier.name)]
    if len(makers) < 2 or (len(makers) > 2 and signature[makers[2].name].role is Role.CONSTRUCTOR):
        return None
    for zero, succ in (makers[0], makers[1]), (makers[1], makers[0]):
        if _counts(signature, zero, succ):
            return zero, succ
    return None
