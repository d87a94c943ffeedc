"""An abbreviation is replaced by its body as it is read, so the kernel never meets its name."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.terms import KIND, Binder, Term, apply
from cacrepl.syntax.forms import Abbreviation


def expanded(name: str, abbreviation: Abbreviation, args: Sequence[Term], span: Span) -> Term:
    """With too few arguments it is a function of the others, unless it would return a kind."""
    arity = abbreviation.arity
    if len(args) < arity and _under(abbreviation.type, arity) is KIND:
        raise Refusal(
            Code.TYPE,
            Message("`{}` abbreviates a kind, so it needs all its arguments", name),
            hint="no function returns a kind",
            span=span,
        )
    return apply(call(abbreviation.value, args[:arity]), args[arity:])


def _under(term: Term, count: int) -> Term:
    while count and isinstance(term, Binder):
        term, count = term.body, count - 1
    return term
