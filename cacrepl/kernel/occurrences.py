"""What occurs in a term, in the order of reading. Shared subterms are visited once."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.kernel.terms import App, Binder, Bound, Num, Sym, Term, Var


def children(term: Term) -> tuple[Term, ...]:
    """The immediate subterms. A binder's body is left unopened."""
    if type(term) is App:
        return (term.head, *term.args)
    if isinstance(term, Binder):
        return term.domain, term.body
    if type(term) is Num:
        return term.succ, term.zero
    return ()


def subterms(*terms: Term) -> Iterator[Term]:
    """Those under a binder may have loose indices."""
    seen: set[int] = set()
    pending = list(reversed(terms))
    while pending:
        term = pending.pop()
        if id(term) not in seen:
            seen.add(id(term))
            yield term
            pending += children(term)[::-1]


def symbols(*terms: Term) -> list[str]:
    """Every declaration is scanned with this, hence its own loop."""
    found: dict[str, None] = {}
    seen: set[int] = set()
    pending = list(reversed(terms))
    while pending:
        term = pending.pop()
        if type(term) is Sym:
            found[term.name] = None
        elif type(term) not in (Bound, Var) and id(term) not in seen:
            seen.add(id(term))
            pending += children(term)[::-1]
    return list(found)


def free_variables(*terms: Term) -> list[Var]:
    """Only those written in the terms, not those in their types."""
    return [part for part in subterms(*[term for term in terms if term.newest]) if isinstance(part, Var)]


def needed_variables(*terms: Term) -> list[Var]:
    """The free variables and all that their types and values need, oldest first, which is a dependency order."""
    found: dict[Var, None] = {}
    pending = free_variables(*terms)
    while pending:
        variable = pending.pop()
        if variable not in found:
            found[variable] = None
            pending += free_variables(variable.type, variable.value or variable.type)
    return sorted(found, key=lambda variable: variable.newest)


def occurs(variable: Var, term: Term) -> bool:
    return term.newest >= variable.newest and any(part is variable for part in subterms(term))


def uses_index(term: Term, index: int = 0) -> bool:
    """Whether the body `term` uses its binder number `index`, counted outward."""
    seen: set[tuple[int, int]] = set()
    pending = [(term, index)]
    while pending:
        part, wanted = pending.pop()
        if part.loose <= wanted or (id(part), wanted) in seen:
            continue
        if part.loose == wanted + 1:
            return True
        seen.add((id(part), wanted))
        if isinstance(part, Binder):
            pending += (part.domain, wanted), (part.body, wanted + 1)
        elif type(part) is not Bound:
            pending += [(child, wanted) for child in children(part)]
    return False
