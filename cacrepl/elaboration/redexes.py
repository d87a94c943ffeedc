"""Substitution that contracts the β-redexes it creates, so that types read as a person would write them."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import instantiate, transform
from cacrepl.kernel.terms import App, Lam, Sym, Term, Var, apply


def specialise(body: Term, values: Sequence[Term]) -> Term:
    """`instantiate`, and where a value is a function, its applications are contracted."""
    if not body.loose:
        return body
    result = instantiate(body, values)
    used = values[-body.loose :]
    functions = {id(value) for value in used if type(value) is Lam}
    if not functions:
        return result
    untouched = {id(value) for value in used}

    def visit(part: Term, _depth: int) -> Term | None:
        if id(part) in untouched:
            return part
        if type(part) is App and id(part.head) in functions:
            return call(part.head, [transform(arg, visit) for arg in part.args])
        return None

    return transform(result, visit)


def call(function: Term, args: Sequence[Term]) -> Term:
    """`function` applied to `args`, with the abstractions it starts with contracted."""
    taken = 0
    while type(function) is Lam and taken < len(args):
        function, taken = function.body, taken + 1
    return apply(specialise(function, args[:taken]) if taken else function, args[taken:])


def unfold_head(signature: Signature, term: Term) -> Term | None:
    """One β or δ step at the head, or None where there is none. No rule is used."""
    head, args = (term.head, term.args) if type(term) is App else (term, ())
    if type(head) is Lam:
        return call(head, args) if args else None
    body = signature[head.name].body if type(head) is Sym else head.value if isinstance(head, Var) else None
    return None if body is None else call(body, args)
