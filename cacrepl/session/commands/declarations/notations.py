"""Operators, `numerals`, `lists`, `pairs`, `binder` and `notation`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.elaboration.declarations.notations import check_binder, check_lists, check_pairs, template
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.terms import arrow, is_kind
from cacrepl.session.commands.arguments import declaration_of, names_of
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import DeclareBinder, DeclareMixfix, DeclareOperator, Words
from cacrepl.syntax.forms import Mixfix, Quantifier
from cacrepl.syntax.notation import Notation, Operator
from cacrepl.syntax.tree import Name


def operator(context: Context, command: DeclareOperator) -> Reply:
    symbol = _target(context, command.symbol)
    declared = Operator(command.text, command.fixity, command.level, symbol)
    return _with(context, context.state.notation.with_operator(declared))


def numerals(context: Context, command: Words) -> Reply:
    names = names_of(command, "numerals zero succ;", at_least=2, at_most=2)
    zero, succ = [declaration_of(context, name) for name in names]
    if is_kind(zero.type):
        raise Refusal(Code.TYPE, Message("`{}` is a type, and numerals are values", zero.name), span=names[0].span)
    expected = arrow(zero.type, zero.type)
    if not convertible(context.state.signature, succ.type, expected):
        raise Refusal(
            Code.TYPE,
            Message("`{}` cannot be the successor for `{}`", succ.name, zero.name),
            notes=[Message("expected: {}", expected), Message("found:    {}", succ.type)],
            hint="name zero first and the successor second: `numerals zero succ;`",
            span=names[1].span,
        )
    return _with(context, replace(context.state.notation, numerals=(zero.name, succ.name)))


def lists(context: Context, command: Words) -> Reply:
    names = names_of(command, "lists nil cons;", at_least=2, at_most=2)
    nil, cons = [declaration_of(context, name).name for name in names]
    check_lists(context.elaborator(), nil, cons, Span(names[0].span.start, names[1].span.end))
    declared = replace(context.state.notation, lists=(nil, cons))
    if declared.brackets is None:
        raise _operator_in_the_way("[" if declared.is_operator("[") else "]")
    return _with(context, declared)


def pairs(context: Context, command: Words) -> Reply:
    [name] = names_of(command, "pairs pair;", at_least=1, at_most=1)
    pair = _target(context, name)
    check_pairs(context.elaborator(), pair, name.span)
    return _with(context, replace(context.state.notation, pairs=pair))


def binder(context: Context, command: DeclareBinder) -> Reply:
    symbol = _target(context, command.symbol)
    check_binder(context.elaborator(), symbol, command.symbol.span)
    if context.state.notation.is_operator(command.text):
        raise _operator_in_the_way(command.text)
    return _with(context, context.state.notation.with_binder(Quantifier(command.text, symbol)))


def notation(context: Context, command: DeclareMixfix) -> Reply:
    present = context.state.notation
    parameters = tuple([parameter.text for parameter in command.parameters])
    meaning = template(context.state.signature, present, command.parameters, command.meaning)
    form = Mixfix(command.words, parameters, command.has_left, command.has_right, command.level, meaning)
    _require_readable(context, form)
    if rival := present.rival(form):
        if len(form.words) > 1:
            raise _operator_in_the_way(rival.text)
        present = present.without_operator(rival)
    return _with(context, present.with_mixfix(form))


def _require_readable(context: Context, form: Mixfix) -> None:
    state, first = context.state, form.words[0]
    names = state.signature, state.notation.abbreviations, [variable.name for variable in context.variables]
    if not form.has_left and any(first in declared for declared in names):
        message = Message("`{}` is a declared name, so it cannot start a notation", first)
        raise Refusal(Code.SCOPE, message, hint="choose another word")
    for other in state.notation.usable_mixfixes:
        if other.excludes(form) and other.words != form.words:
            raise Refusal(
                Code.SCOPE,
                Message("`{}` could not be told from `{}`", form.shape, other.shape),
                notes=["the words of one are the first words of the other"],
                hint="change a word of one of them",
            )


def _operator_in_the_way(text: str) -> Refusal:
    return Refusal(Code.SCOPE, Message("`{}` is already an operator", text), hint="choose another spelling")


def _target(context: Context, name: Name) -> str:
    return name.text if name.text in context.state.notation.abbreviations else declaration_of(context, name).name


def _with(context: Context, declared: Notation) -> Reply:
    return Reply(replace(context.state, notation=declared))
