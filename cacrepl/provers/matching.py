"""First-order matching, for the searches that rewrite."""

from cacrepl.recheck.first_order.terms import FoTerm, Substitution


def match(pattern: FoTerm, term: FoTerm) -> Substitution | None:
    found: Substitution = {}
    pending = [(pattern, term)]
    while pending:
        pattern, term = pending.pop()
        if isinstance(pattern, int):
            if found.setdefault(pattern, term) != term:
                return None
        elif isinstance(term, int) or pattern[0] != term[0]:
            return None
        else:
            pending += zip(pattern[1:], term[1:], strict=True)
    return found
