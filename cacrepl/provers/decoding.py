"""First-order terms as core terms again, for display."""

from __future__ import annotations

from itertools import count

from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import KIND, Sym, Term, Var, apply
from cacrepl.recheck.first_order.terms import FoTerm


class Decoder:
    """No variable is named like a symbol."""

    def __init__(self, signature: Signature) -> None:
        names = (letter + str(suffix or "") for suffix in count() for letter in "xyzuvw")
        self._names = (name for name in names if name not in signature)
        self._variables: dict[int, Var] = {}

    def __call__(self, term: FoTerm) -> Term:
        if not isinstance(term, int):
            return apply(Sym(term[0]), [self(arg) for arg in term[1:]])
        if term not in self._variables:
            self._variables[term] = Var(next(self._names), KIND)
        return self._variables[term]
