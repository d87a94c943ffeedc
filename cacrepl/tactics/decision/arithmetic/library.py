"""The symbols of the library that `lia` and `ring` read and write. The kernel checks every use of them."""

from __future__ import annotations

from cacrepl.kernel.terms import App, Num, Sym, Term, apply, numeral
from cacrepl.tactics.engine.step import Step

NAT, ZERO, SUCC, FALSE = Sym("nat"), Sym("zero"), Sym("succ"), Sym("False")


def require_arith(step: Step, word: str) -> None:
    if "arith_equal" not in step.signature:
        hint = "put `import arith;` before the theorem"
        raise step.failure("`{}` needs the lemmas of the library module `arith`", word, hint=hint)


def use(name: str, *args: Term) -> Term:
    """A symbol with its arguments, the implicit ones included."""
    return apply(Sym(name), args)


def number(value: int) -> Term:
    return numeral(value, ZERO, SUCC)


def written_number(term: Term) -> int | None:
    """The value of a term of type `nat`, if it is written as a numeral."""
    successors = 0
    while type(term) is App and term.head == SUCC:
        term, successors = term.args[0], successors + 1
    if type(term) is Num:
        return successors + term.value
    return successors if term == ZERO else None


def binary(value: int) -> Term:
    """A positive number as an `arith_binary`."""
    digits: Term = Sym("arith_one")
    for digit in f"{value:b}"[1:]:
        digits = use("arith_odd" if digit == "1" else "arith_even", digits)
    return digits
