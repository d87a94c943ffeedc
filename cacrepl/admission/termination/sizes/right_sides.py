"""R2: the sized type of a marked term. Its erasure is known to be well typed, so only sizes can go wrong."""

from __future__ import annotations

from collections.abc import Mapping

from cacrepl.admission.termination.sizes.layers import Layers
from cacrepl.admission.termination.sizes.marks import (
    Instance,
    Sized,
    erased,
    instance_type,
    type_and_cap,
    without_instances,
)
from cacrepl.admission.termination.sizes.proof import Unproved, require
from cacrepl.admission.termination.sizes.subtyping import Subtyping
from cacrepl.kernel.numerals import is_compact
from cacrepl.kernel.substitution import bind, instantiate
from cacrepl.kernel.terms import KIND, Binder, Lam, Num, Pi, Sort, Sym, Term, Var, is_kind, spine


def _codomain(function: Pi, arg: Term) -> Term:
    if not function.body.loose:  # to erase every argument of a deep term would take cubic time
        return function.body
    return instantiate(function.body, (without_instances(arg) if is_kind(function.domain) else erased(arg),))


class Typer:
    def __init__(
        self, layers: Layers, subtyping: Subtyping, sized_types: Mapping[str, Term], context: Mapping[Var, Term]
    ) -> None:
        self._layers = layers
        self._subtyping = subtyping
        self._sized_types = sized_types
        self._context = context
        self._types: dict[Term, Term] = {}
        self.applications: list[Term] = []  # every occurrence of a symbol, with the arguments it is given

    def infer(self, term: Term) -> Term:
        if term not in self._types:
            self._types[term] = self._infer(term)
        return self._types[term]

    def _infer(self, term: Term) -> Term:
        if type(term) is Sort:  # (ax)
            return KIND
        if type(term) is Num:  # the kernel has checked an equal term, but not this spelling of it
            require("R1 numerals", is_compact(self._layers.survey.signature, term.zero, term.succ))
            return self._layers.numeral_type(term)
        if isinstance(term, Binder):  # (prod) and (abs)
            self.infer(term.domain)
            variable = Var(term.name, without_instances(term.domain))
            found = self.infer(instantiate(term.body, (variable,)))
            return bind(Pi, [variable], found) if type(term) is Lam else found
        if (inner := type_and_cap(term)[0]) is not term:
            return self.infer(inner)
        head, args = spine(term)
        if isinstance(head, Sym | Instance | Sized):
            self.applications.append(term)
        function = self._head_type(head)
        for arg in args:  # (app), with (sub) in place of (conv)
            function, _ = type_and_cap(self._subtyping.head_form(function))
            if type(function) is not Pi:
                raise Unproved("R2")
            self._subtyping.compare(self.infer(arg), function.domain)
            function = _codomain(function, arg)
        return function

    def _head_type(self, head: Term) -> Term:
        if isinstance(head, Instance):
            if head.name in self._sized_types:
                return instance_type(self._sized_types[head.name], head.sizes)
            return self._layers.constructor_type(head.name, head.sizes[0])
        if isinstance(head, Sym | Sized):  # (symb)
            return self._layers.survey.signature[head.name].type
        if isinstance(head, Var):  # (var)
            return self._context.get(head, head.type)
        return self.infer(head)
