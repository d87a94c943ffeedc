"""Checks what a notation is to stand for, so that a mistake shows where it is declared and not where it is used."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.syntax.building.expansion import instance, listed, nested, quantified
from cacrepl.syntax.forms import Template
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Apply, Binding, Expr, Hole, Name, Numeral

_LARGEST_NUMERAL = 100


def check_lists(elaborator: Elaborator, nil: str, cons: str, span: Span) -> None:
    sample = listed(nil, cons, [Hole(span, None), Hole(span, None)], span)
    _require_typable(elaborator, sample, Message("`[a, b]` would be `{1} a ({1} b {0})`", nil, cons))


def check_pairs(elaborator: Elaborator, pair: str, span: Span) -> None:
    sample = nested(pair, [Hole(span, None), Hole(span, None)], span)
    _require_typable(elaborator, sample, Message("`(a, b)` would be `{} a b`", pair))


def check_binder(elaborator: Elaborator, symbol: str, span: Span) -> None:
    sample = quantified(symbol, [Binding(span, "x", None)], Hole(span, None), span)
    _require_typable(elaborator, sample, Message("the binder would be `{} (fun x => t)`", symbol))


def _require_typable(elaborator: Elaborator, sample: Expr, meaning: Message) -> None:
    try:
        elaborator.infer(sample)
    except Refusal as refusal:
        if refusal.code is Code.UNSOLVED:
            return
        if refusal.code is not Code.TYPE:
            raise
        raise Refusal(
            Code.TYPE,
            Message("{}, which is never well typed", meaning),
            notes=[refusal.message, *refusal.notes],
            hint="check the order of the names; any other argument must be implicit, as in `{A : *}`",
            span=sample.span,
        ) from None


def template(signature: Signature, notation: Notation, parameters: Sequence[Name], meaning: Expr) -> Template:
    """The right side of a `notation` command."""
    names = [parameter.text for parameter in parameters]
    result = _template(notation, names, meaning)
    used = {part.head for part in result.parts()}
    for number, parameter in enumerate(parameters):
        if number not in used:
            message = Message("`{}` is not used on the right, so a term in its place would be lost", parameter.text)
            raise Refusal(Code.SCOPE, message, hint="use it, or leave it out of the notation", span=parameter.span)
    holes = [Hole(parameter.span, None) for parameter in parameters]
    try:
        Elaborator(signature, notation).infer(instance(result, holes, meaning.span))
    except Refusal as refusal:
        if refusal.code is not Code.UNSOLVED:  # what is left open here, the terms in the notation may settle
            raise
    return result


def _template(notation: Notation, parameters: list[str], expr: Expr) -> Template:
    if isinstance(expr, Numeral) and notation.numerals and expr.value <= _LARGEST_NUMERAL:
        number = Template(notation.numerals[0])
        for _ in range(expr.value):
            number = Template(notation.numerals[1], (number,))
        return number
    if isinstance(expr, Hole) and expr.goal is None:
        return Template(None)
    head, args = (expr.head, expr.args) if isinstance(expr, Apply) else (expr, [])
    if not isinstance(head, Name):
        raise Refusal(
            Code.PATTERN,
            "this cannot stand on the right of a notation, which holds only names, applications and small numerals",
            hint="name the term with `def` or `abbreviation`, and give the notation to that name",
            span=head.span,
        )
    is_parameter = head.text in parameters and not head.operator
    parts = tuple([_template(notation, parameters, arg) for arg in args])
    return Template(parameters.index(head.text) if is_parameter else head.text, parts, head.explicit)
