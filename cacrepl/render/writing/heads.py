"""The type of an application's head, far enough to tell which of the arguments are implicit.

The printer also meets ill-typed terms, whose types need not have a normal form, so every search here is bounded.
"""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import contract, redexes
from cacrepl.kernel.substitution import bind, instantiate, lift, substitute
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Pi, Style, Sym, Term, Var, spine
from cacrepl.render.writing.implicits import Telescopes
from cacrepl.render.writing.names import Local

_STEPS = 40
_DEEPEST_HEAD = 20


class Heads:
    """`scope` are the binders around the term being written, innermost last. The writer keeps it up to date."""

    def __init__(self, signature: Signature, telescopes: Telescopes, scope: list[Local]) -> None:
        self._signature = signature
        self._telescopes = telescopes
        self._scope = scope
        self._stand_ins: dict[Local, Var] = {}

    def type_of(self, term: Term, inner: tuple[Term, ...] = (), depth: int = _DEEPEST_HEAD) -> Term | None:
        """With the loose indices of its place. `inner` are the types of further binders around it."""
        if type(term) is Sym:
            declaration = self._signature.get(term.name)
            return None if declaration is None else declaration.type
        if isinstance(term, Var):
            return term.type
        if type(term) is Bound:
            return self._bound_type(term.index, inner)
        if type(term) is Lam and depth:
            body = self.type_of(term.body, (*inner, term.domain), depth - 1)
            return body and Pi(term.name, term.domain, body, term.style)
        if type(term) is App and depth:
            return self._result(self.type_of(term.head, inner, depth - 1), term.args)
        return STAR if depth else None  # a sort, a product or a numeral: whatever its type, it takes no argument

    def _bound_type(self, index: int, inner: tuple[Term, ...]) -> Term | None:
        if index >= len(inner) + len(self._scope):
            return None
        return lift(inner[-1 - index] if index < len(inner) else self._scope[len(inner) - 1 - index].type, index + 1)

    def _result(self, type_: Term | None, args: Sequence[Term]) -> Term | None:
        for arg in args:
            product = type_ and self._telescopes.unfolded(type_)
            if type(product) is not Pi:
                return None
            type_ = instantiate(product.body, (arg,))
        return type_

    def revealed(self, type_: Term, args: Sequence[Term]) -> Term:
        """`type_` with a product for each argument, where it takes a rule or the earlier arguments to show one."""
        variables: list[Var] = []
        styles: list[Style] = []
        rest = self._closed(type_)
        while len(variables) < len(args) or type(rest) is Pi:
            if type(rest) is not Pi:
                values = {variable: self._closed(arg) for variable, arg in zip(variables, args, strict=False)}
                rest = self._product(substitute(rest, values))
            if type(rest) is not Pi:
                break
            variables.append(Var(rest.name, rest.domain))
            styles.append(rest.style)
            rest = instantiate(rest.body, variables[-1:])
        return bind(Pi, variables, rest, styles)

    def _product(self, term: Term) -> Term:
        for _ in range(_STEPS):
            term = self._telescopes.unfolded(term)
            head = spine(term)[0]
            if type(head) is not Sym or not self._signature.rules(head.name):
                break
            redex = next(redexes(self._signature, term, weak=True), None)
            if redex is None:
                break
            term = contract(term, redex)
        return term

    def _closed(self, term: Term) -> Term:
        """With a variable for each binder around it, which for a `let` has the value."""
        if not term.loose:
            return term
        variables: list[Term] = [Var("_", STAR)] * (term.loose - len(self._scope))
        for local in self._scope:
            if local not in self._stand_ins:
                value = local.value and instantiate(local.value, variables)
                self._stand_ins[local] = Var(local.name, STAR, value)
            variables.append(self._stand_ins[local])
        return instantiate(term, variables)
