"""Subtyping between sized types whose erasures are known to be convertible. It implies inclusion of candidates."""

from __future__ import annotations

from collections.abc import Callable

from cacrepl.admission.termination.sizes.arithmetic import INFINITY, Size
from cacrepl.admission.termination.sizes.marks import (
    Sized,
    capped,
    erased,
    marks_in,
    symbol_and_size,
    type_and_cap,
    with_size,
)
from cacrepl.admission.termination.sizes.proof import Unproved, require
from cacrepl.admission.types.polarity import Polarity, Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import instantiate, open_binder, open_binders
from cacrepl.kernel.terms import Binder, Pi, Sym, Term, Var, apply, is_kind, spine


class Subtyping:
    """Reduces by the rules of `proven`, and hands `at_most` each inequality between sizes that has to hold."""

    def __init__(
        self,
        survey: Survey,
        proven: Signature,
        at_most: Callable[[Size, Size], None],
        polarity: Polarity | None = None,
    ) -> None:
        self._survey = survey
        self._polarity = polarity or survey.polarity
        self._proven = proven
        self._at_most = at_most
        self._compared: set[tuple[Term, Term]] = set()

    def head_form(self, type_: Term, *, is_supertype: bool = False) -> Term:
        """The weak head normal form. A size on a computed type moves to the head of what it computes."""
        inner, cap = type_and_cap(type_)
        if cap is not INFINITY:
            inner = self.head_form(inner, is_supertype=is_supertype)
            return with_size(inner, cap) if type(spine(inner)[0]) is Sym else capped(inner, cap)
        type_ = whnf(self._proven, type_)
        head, args = spine(type_)
        if not isinstance(head, Sized) or self._proven.is_constant(head.name):
            return type_
        reduct = self.head_form(apply(Sym(head.name), args), is_supertype=is_supertype)
        if is_supertype and type(spine(reduct)[0]) is not Sym:
            self._at_most(INFINITY, head.size)  # there is nowhere to put it, and dropping it would admit more terms
        return with_size(reduct, head.size)

    def compare(self, lower: Term, upper: Term) -> None:
        if (lower, upper) in self._compared or not marks_in(lower, upper):
            return
        self._compared.add((lower, upper))
        lower, lower_cap = type_and_cap(self.head_form(lower))
        upper, upper_cap = type_and_cap(self.head_form(upper, is_supertype=True))
        if upper_cap is not INFINITY:
            self._at_most(lower_cap, upper_cap)
        if isinstance(lower, Binder) and isinstance(upper, type(lower)):
            if type(lower) is Pi:
                self.compare(upper.domain, lower.domain)
            variable, body = open_binder(lower)
            self.compare(body, instantiate(upper.body, (variable,)))
        else:
            self._compare_applications(lower, upper)

    def _compare_applications(self, lower: Term, upper: Term) -> None:
        (lower_head, lower_args), (upper_head, upper_args) = spine(lower), spine(upper)
        (head, lower_size), (other, upper_size) = symbol_and_size(lower_head), symbol_and_size(upper_head)
        if head != other or len(lower_args) != len(upper_args):
            raise Unproved("subtyping")
        self._at_most(lower_size, upper_size)
        for low, high, sign in zip(lower_args, upper_args, self._variance(head), strict=False):
            if type(head) is Sym and not self._survey.signature.is_constant(head.name):
                # Only here may the erasures be convertible without their arguments being so.
                require("subtyping", convertible(self._proven, erased(low), erased(high)))
            if Sign.NEGATIVE not in sign:
                self.compare(low, high)
            if Sign.POSITIVE not in sign:
                self.compare(high, low)

    def _variance(self, head: Term) -> list[Sign]:
        """An object counts as unused: no type is taken out of one, so the sizes in it mean nothing."""
        if type(head) is Sym:
            parameters = self._survey.declarations[head.name].variables
            signs = self._polarity.variance(head.name)
        else:
            parameters = tuple(open_binders(head.type)[0] if isinstance(head, Var) else ())
            signs = [Sign.NONE] * len(parameters)
        return [sign if is_kind(it.type) else Sign.BOTH for it, sign in zip(parameters, signs, strict=True)]
