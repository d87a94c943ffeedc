"""Makes equal subterms one object, so that they are evaluated once."""

from __future__ import annotations

from cacrepl.kernel.terms import App, Binder, Term


class Interner:
    """Binders count as equal only if their names and styles are, so that a normal form keeps them."""

    def __init__(self) -> None:
        self._by_id: dict[int, tuple[Term, Term]] = {}  # holding the term keeps its id taken
        self._by_parts: dict[object, Term] = {}

    def intern(self, term: Term) -> Term:
        known = self._by_id.get(id(term))
        if known is not None:
            return known[1]
        key: object = term
        result = term
        if type(term) is App:
            parts = [self.intern(part) for part in (term.head, *term.args)]
            key, result = tuple([id(part) for part in parts]), App(parts[0], tuple(parts[1:]))
        elif isinstance(term, Binder):
            domain, body = self.intern(term.domain), self.intern(term.body)
            key, result = (type(term), term.name, term.style, id(domain), id(body)), term.rebuilt(domain, body)
        result = self._by_parts.setdefault(key, result)
        self._by_id[id(term)] = term, result
        self._by_id[id(result)] = result, result
        return result
