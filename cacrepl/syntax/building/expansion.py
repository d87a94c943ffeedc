"""The terms that notations stand for. Their symbols are marked as operators, so no local name hides one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.forms import Mixfix, Template
from cacrepl.syntax.tree import Apply, Binding, Expr, Function, Hole, Name

MOST_SUCCESSORS = 200_000


class Phrase(NamedTuple):
    """The words of a mixfix notation with the terms between them, before it has those on its left and right."""

    span: Span
    form: Mixfix
    inner: tuple[Expr, ...]

    def expanded(self, span: Span, left: Expr | None = None, right: Expr | None = None) -> Expr:
        return instance(self.form.meaning, [term for term in (left, *self.inner, right) if term is not None], span)


def instance(template: Template, values: Sequence[Expr], span: Span) -> Expr:
    head: Expr
    if isinstance(template.head, str):
        head = Name(span, template.head, template.explicit, operator=True)
    else:
        head = Hole(span, None) if template.head is None else values[template.head]
    args = [instance(arg, values, span) for arg in template.args]
    if not args:
        return head
    return Apply(span, head.head, head.args + args) if isinstance(head, Apply) else Apply(span, head, args)


def listed(nil: str, cons: str, elements: Sequence[Expr], span: Span) -> Expr:
    end = Name(Span(span.end - 1, span.end) if elements else span, nil, operator=True)
    return nested(cons, [*elements, end], span)


def nested(symbol: str, terms: Sequence[Expr], span: Span) -> Expr:
    """`symbol a (symbol b c)` for three terms."""
    result = terms[-1]
    for term in reversed(terms[:-1]):
        place = span if term is terms[0] else Span(term.span.start, span.end)
        result = Apply(place, Name(place, symbol, operator=True), [term, result])
    return result


def quantified(symbol: str, bindings: Sequence[Binding], body: Expr, word: Span) -> Expr:
    for binding in reversed(bindings):
        if binding.implicit:
            message = "a declared binder takes no implicit names"
            raise Refusal(Code.SYNTAX, message, hint="write round brackets, as in `(x : A)`", span=binding.span)
        span = Span(word.start if binding is bindings[0] else binding.span.start, body.span.end)
        body = Apply(span, Name(word, symbol, operator=True), [Function(span, (binding,), body)])
    return body


def iterated(successor: Name, count: int, term: Expr, span: Span) -> Expr:
    if count > MOST_SUCCESSORS:
        message = f"`{successor.text}` can be repeated at most {MOST_SUCCESSORS:,} times"
        raise Refusal(Code.LIMIT, message, span=successor.span)
    for _ in range(count):
        term = Apply(span, successor, [term])
    return term
