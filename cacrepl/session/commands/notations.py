"""Operators and `numerals`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.terms import arrow, is_kind
from cacrepl.session.commands.arguments import declaration_of, names_of
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import DeclareOperator, Words
from cacrepl.syntax.notation import Notation, Operator


def operator(context: Context, command: DeclareOperator) -> Reply:
    symbol = declaration_of(context, command.symbol)
    notation = context.state.notation.with_operator(Operator(command.text, command.fixity, command.level, symbol.name))
    return Reply(replace(context.state, notation=notation))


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
    return Reply(replace(context.state, notation=Notation(context.state.notation.operators, (zero.name, succ.name))))
