"""The arguments of commands that take only names, strings and numbers."""

from __future__ import annotations

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration
from cacrepl.session.context import Context
from cacrepl.syntax.commands import Command, Words
from cacrepl.syntax.tree import Name


def misuse(command: Command, usage: str) -> Refusal:
    return Refusal(
        Code.SYNTAX, Message("`{}` is written `{}`", command.word, usage), hint=f"see `help {command.word};`"
    )


def names_of(command: Words, usage: str, *, at_least: int = 0, at_most: int | None = None) -> list[Name]:
    names = [argument for argument in command.arguments if isinstance(argument, Name)]
    if len(names) < max(len(command.arguments), at_least) or (at_most is not None and len(names) > at_most):
        raise misuse(command, usage)
    return names


def declaration_of(context: Context, name: Name) -> Declaration:
    declaration = context.state.signature.get(name.text)
    if name.text in context.state.notation.abbreviations:
        message = Message("`{}` is an abbreviation, and a symbol is needed here", name.text)
        raise Refusal(Code.SCOPE, message, hint="it is expanded where it is used", span=name.span)
    if declaration is None:
        context.elaborator().infer(Name(name.span, name.text, explicit=True))  # words an unknown name, with its hints
        raise Refusal(Code.SCOPE, Message("`{}` is a variable, and a symbol is needed here", name.text), span=name.span)
    return declaration
