"""Plain symbols that count like constructors, so that evaluation can hold their numerals as integers."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.kernel.numerals import counting_symbols, is_compact
from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.terms import App, Num, Sym, Var


def inert_symbols(signature: Signature, carrier: Sym) -> tuple[Sym, Sym] | None:
    """A zero and a successor whose numerals no rule rewrites."""
    found = counting_symbols(signature, carrier)
    return found if found and _never_rewritten(signature, *found) else None


def _never_rewritten(signature: Signature, zero: Sym, succ: Sym) -> bool:
    if not signature.is_constant(zero.name) or signature[succ.name].body is not None:
        return False
    for rule in signature.rules(succ.name):
        pattern = rule.lhs
        while type(pattern) is App and pattern.head == succ:
            pattern = pattern.args[0]
        if isinstance(pattern, Var | Num) or pattern in (zero, succ):
            return False
    return True


def counting_view(signature: Signature, numerals: tuple[str, str] | None) -> Signature:
    """The signature with such symbols taken for constructors, in which their numerals too can have any size.

    It is for questions, whose terms are thrown away: a later rule could rewrite these numerals, and the checker
    refuses them in the real signature.
    """
    pairs = [counting_symbols(signature, Sym(carrier)) for carrier in signature.carriers()]
    if numerals is not None:
        pairs.append((Sym(numerals[0]), Sym(numerals[1])))
    view = signature
    for pair in filter(None, pairs):
        if not is_compact(signature, *pair) and _never_rewritten(signature, *pair):
            for symbol in pair:
                view = view.redeclared(replace(signature[symbol.name], role=Role.CONSTRUCTOR))
    return view
