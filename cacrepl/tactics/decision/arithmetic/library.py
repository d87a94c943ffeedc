"""The symbols of the library that `lia` and `ring` read and write. The kernel checks every use of them."""

from __future__ import annotations

from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import App, Num, Sym, Term, apply, head_name, numeral, spine
from cacrepl.tactics.engine.contexts import applied_type, open_products
from cacrepl.tactics.engine.step import Step

NAT, ZERO, SUCC, FALSE = Sym("nat"), Sym("zero"), Sym("succ"), Sym("False")
DIVISIONS = ("div", "mod")

_READ = ("nat", "zero", "succ", "plus", "mult", "pow", "le", "lt", "eq", "and", "or", "leb", "eqb")
_MENTIONING_THEM = ("arith_minus", "arith_leb_false", "arith_eqb_true", "arith_pow", "arith_times", "arith_succ")

# What is known of each operation, as lemmas about its arguments. Some are in modules that may not be imported.
_LEMMAS = {
    "minus": ("arith_minus",),
    "pred": ("arith_pred",),
    "min": ("min_comm", "min_le_left", "min_eq_left"),
    "max": ("max_comm", "le_max_right", "max_eq_right"),
    "div": ("div_mod_spec",),
    "mod": ("div_mod_spec",),
}


def require_arith(step: Step, word: str) -> None:
    """After `import … hiding`, a name that the tactics read may be the user's own."""
    if not all(name in step.signature for name in _MENTIONING_THEM):
        hint = "put `import arith;` before the theorem"
        raise step.failure("`{}` needs the lemmas of the library module `arith`", word, hint=hint)
    mentioned = symbols(*[step.signature[name].type for name in _MENTIONING_THEM])
    for name in _READ:
        if name not in mentioned:
            raise step.failure("`{}` needs the library's `{}`, which an import has hidden", word, name)


def lemmas_about(signature: Signature, term: Term) -> list[tuple[Term, Term]]:
    """Proofs, with their statements, of what `lia` knows about an operation applied to its arguments."""
    name, args = head_name(term) or "", spine(term)[1]
    wanted = [(lemma, args) for lemma in _LEMMAS.get(name, ())]
    if name == "mod" and len(args) == 2 and (divisor := written_number(args[1])):
        wanted.append(("mod_lt", (args[0], number(divisor - 1))))
    if not all(_is_about(signature, lemma, name, len(args)) for lemma, _ in wanted):
        return []
    return [(use(lemma, *given), applied_type(signature[lemma].type, given)) for lemma, given in wanted]


def _is_about(signature: Signature, lemma: str, operation: str, arity: int) -> bool:
    """A user may have given either name to something else."""
    if lemma not in signature or operation not in symbols(signature[lemma].type):
        return False
    binders = [binder for name in (lemma, operation) for binder in open_products(signature[name].type, arity)[0]]
    return [binder.type for binder in binders] == [NAT] * (2 * arity)


def is_determined(signature: Signature, term: Term) -> bool:
    """Whether those lemmas fix the value of `term`, given the values of its arguments."""
    if not lemmas_about(signature, term):
        return False
    return head_name(term) not in DIVISIONS or bool(written_number(spine(term)[1][-1]))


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
