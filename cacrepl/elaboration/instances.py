"""Syntactic matching of a term with binders."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.kernel.terms import Binder, Term, Var, apply, spine


def instance_of(pattern: Term, parameters: Sequence[Var], term: Term) -> list[Term] | None:
    """The values of `parameters` that make `pattern` into `term`, if the two settle them all."""
    values: dict[Term, Term | None] = dict.fromkeys(parameters)
    if not _instance(pattern, term, values, 0):
        return None
    found = [value for value in values.values() if value is not None]
    return found if len(found) == len(parameters) else None


def _instance(pattern: Term, term: Term, values: dict[Term, Term | None], depth: int) -> bool:
    if not pattern.newest:
        return pattern == term
    if pattern in values:
        if values[pattern] is None and not (depth and term.loose):
            values[pattern] = term
        return values[pattern] == term and not (depth and term.loose)
    if isinstance(pattern, Binder):
        return (
            isinstance(term, type(pattern))
            and _instance(pattern.domain, term.domain, values, depth)
            and _instance(pattern.body, term.body, values, depth + 1)
        )
    (head, patterns), (found, args) = spine(pattern), spine(term)
    extra = len(args) - len(patterns)
    if not patterns or extra < 0:
        return False
    pairs = zip((head, *patterns), (apply(found, args[:extra]), *args[extra:]), strict=True)
    return all([_instance(part, other, values, depth) for part, other in pairs])
