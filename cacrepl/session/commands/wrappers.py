"""`trust` and `fail`, which run another command."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.render.refusals import evidence, wrap_whole_words
from cacrepl.session.context import Context, Reply
from cacrepl.session.dispatch import dispatch
from cacrepl.session.reports import word
from cacrepl.syntax.commands import Wrapped


def trust(context: Context, command: Wrapped) -> Reply:
    checks = frozenset([argument.text for argument in command.arguments])
    if context.strict:
        raise Refusal(
            Code.ASSUMPTION,
            "`--strict` refuses `trust`",
            hint="remove it, and change the declaration until it passes the check",
        )
    return dispatch(replace(context, trusted=context.trusted | checks), command.command)


def fail(context: Context, command: Wrapped) -> Reply:
    try:
        dispatch(context, command.command)
    except Refusal as refusal:
        if refusal.code in (Code.SYNTAX, Code.LIMIT):
            raise
        code, message, notes, hint = word(context, refusal)
        lines = wrap_whole_words(f"refused as expected [{code}]: {message}", context.width, 4, prose=True)
        return Reply(output="\n".join(lines + evidence(notes, hint, context.width)))
    raise Refusal(
        Code.ASSERTION,
        Message("`fail` expected a refusal, but this `{}` is accepted", command.command.word),
        hint="it had no effect; remove `fail` to run it",
        span=command.command.span,
    )
