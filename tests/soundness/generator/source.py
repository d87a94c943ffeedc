"""Core terms as source, with some of what can be inferred left out."""

from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.terms import App, Bound, Lam, Num, Pi, Style, Sym, Var
from tests.soundness.text.spelling import without_numerals
from tests.soundness.text.tree import Node, applied, free_names


class SourceMaker:
    """Makes the terms of one command. `inferring` is the chance that it leaves something to be inferred."""

    def __init__(self, rng, signature, inferring):
        self._rng = rng
        self._signature = signature
        self._inferring = inferring
        self._variables = {}
        self._needed = set()  # the variables of the right side, which the left must show

    def rule(self, left, right):
        written = self.term(right, is_checked=True)
        self._needed = free_names(written) & set(self._variables.values())
        sides, self._needed = (self.term(left), written), set()
        return sides

    def term(self, term, bound=(), *, is_checked=False):
        """`is_checked` says that the place of the term gives its type."""
        if type(term) is Num:
            return without_numerals(term.value, term.zero.name, term.succ.name)
        if type(term) is Bound:
            return bound[-1 - term.index]
        if type(term) is Var:
            return self._variables.setdefault(term, f"v{len(self._variables)}")
        if type(term) in (Lam, Pi):
            return self._binder(term, bound, is_checked)
        head, args = (term.head, term.args) if type(term) is App else (term, ())
        if type(head) is Lam and head.style is Style.LET:
            function, value = self._binder(head, bound, False), self.term(args[0], bound)
            binding = Node("let", (function.parts[0], value, function.parts[1]), function.name)
            return applied(binding, *[self.term(arg, bound) for arg in args[1:]])
        parts = [self.term(arg, bound, is_checked=type(head) is Sym) for arg in args]
        if type(head) is Sym:
            return self._call(head.name, parts)
        return applied(self.term(head, bound), *parts) if args else term.name

    def _binder(self, term, bound, is_checked):
        name = f"x{len(bound)}" if type(term) is Lam or uses_index(term.body) else "_"
        is_inferred = type(term) is Lam and is_checked and self._infers()
        parts = "_" if is_inferred else self.term(term.domain, bound), self.term(term.body, (*bound, name))
        return Node("fun" if type(term) is Lam else "forall", parts, name, term.style is Style.IMPLICIT)

    def _call(self, name, args):
        products, type_ = [], self._signature[name].type
        while type(type_) is Pi:
            products.append(type_)
            type_ = type_.body
        implicit = [index for index, product in enumerate(products) if product.style is Style.IMPLICIT]
        needed = {index for index, arg in enumerate(args) if self._needed and self._needed & free_names(arg)}
        can_omit = implicit and len(args) >= len(products) > implicit[-1] + 1 and needed.isdisjoint(implicit)
        if implicit and not (can_omit and (self._infers() or self._infers())):
            return applied("@" + name, *args)
        for index, product in enumerate(products[: max(len(args) - 1, 0)]):
            if type(product.body) is Pi and uses_index(product.body.domain) and index not in needed and self._infers():
                args[index] = "_"
        return applied(name, *[arg for index, arg in enumerate(args) if index not in implicit])

    def _infers(self):
        return self._rng.random() < self._inferring
