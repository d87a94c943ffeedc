"""The symbols of the library that `lia` and `ring` read and write. The kernel checks every use of them.

This package calls each by the name that the library declares. After `import … as` or `hiding` the signature has another
name for it, and the plain one may be the user's own, so every symbol is made by `use` and read by `library_head`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import App, Num, Sym, Term, apply, head_name, numeral, spine
from cacrepl.tactics.engine.contexts import applied_type, open_products
from cacrepl.tactics.engine.step import Step

DIVISIONS = ("div", "mod")

_OF_ARITH = ("arith_minus", "arith_leb_false", "arith_eqb_true", "arith_pow", "arith_times", "arith_succ")

# What is known of each operation, as lemmas about its arguments. Some are in modules that may not be imported.
_LEMMAS = {
    "minus": ("arith_minus",),
    "pred": ("arith_pred",),
    "min": ("min_comm", "min_le_left", "min_eq_left"),
    "max": ("max_comm", "le_max_right", "max_eq_right"),
    "div": ("div_mod_spec",),
    "mod": ("div_mod_spec",),
}


class _Changes(NamedTuple):
    to_signature: Mapping[str, str]
    to_library: Mapping[str, str]


_CHANGES: ContextVar[_Changes] = ContextVar("changed names", default=_Changes({}, {}))  # noqa: B039 (never mutated)


@contextmanager
def using_arith(step: Step, word: str) -> Iterator[None]:
    """Inside it, the functions below know what the imports have called the library's symbols."""
    changed = step.notation.library
    if not all(step.notation.of_library(name) in step.signature for name in _OF_ARITH):
        hint = "put `import arith;` before the theorem"
        raise step.failure("`{}` needs the lemmas of the library module `arith`", word, hint=hint)
    before = _CHANGES.set(_Changes(changed, {here: declared for declared, here in changed.items()}))
    try:
        yield
    finally:
        _CHANGES.reset(before)


def symbol(name: str) -> Sym:
    return Sym(_CHANGES.get().to_signature.get(name, name))


def use(name: str, *args: Term) -> Term:
    """A symbol with its arguments, the implicit ones included."""
    return apply(symbol(name), args)


def library_head(term: Term) -> str | None:
    """None for a symbol that has only taken over the name of a hidden one."""
    name, changes = head_name(term), _CHANGES.get()
    return None if name is None or name in changes.to_signature else changes.to_library.get(name, name)


def stated_by(signature: Signature, lemma: str, args: Sequence[Term]) -> Term:
    return applied_type(signature[symbol(lemma).name].type, args)


def lemmas_about(signature: Signature, term: Term) -> list[tuple[Term, Term]]:
    """Proofs, with their statements, of what `lia` knows about an operation applied to its arguments."""
    name, args = library_head(term) or "", spine(term)[1]
    wanted = [(lemma, args) for lemma in _LEMMAS.get(name, ())]
    if name == "mod" and len(args) == 2 and (divisor := written_number(args[1])):
        wanted.append(("mod_lt", (args[0], number(divisor - 1))))
    if not all(_is_about(signature, lemma, name, len(args)) for lemma, _ in wanted):
        return []
    return [(use(lemma, *given), stated_by(signature, lemma, given)) for lemma, given in wanted]


def _is_about(signature: Signature, lemma: str, operation: str, arity: int) -> bool:
    """A user may have given either name to something else."""
    lemma, operation = symbol(lemma).name, symbol(operation).name
    if lemma not in signature or operation not in symbols(signature[lemma].type):
        return False
    binders = [binder for name in (lemma, operation) for binder in open_products(signature[name].type, arity)[0]]
    return [binder.type for binder in binders] == [symbol("nat")] * (2 * arity)


def is_determined(signature: Signature, term: Term) -> bool:
    """Whether those lemmas fix the value of `term`, given the values of its arguments."""
    if not lemmas_about(signature, term):
        return False
    return library_head(term) not in DIVISIONS or bool(written_number(spine(term)[1][-1]))


def number(value: int) -> Term:
    return numeral(value, symbol("zero"), symbol("succ"))


def written_number(term: Term) -> int | None:
    """The value of a term of type `nat`, if it is written as a numeral."""
    successors, succ = 0, symbol("succ")
    while type(term) is App and term.head == succ:
        term, successors = term.args[0], successors + 1
    if type(term) is Num:
        return successors + term.value
    return successors if term == symbol("zero") else None


def binary(value: int) -> Term:
    """A positive number as an `arith_binary`."""
    digits = use("arith_one")
    for digit in f"{value:b}"[1:]:
        digits = use("arith_odd" if digit == "1" else "arith_even", digits)
    return digits
