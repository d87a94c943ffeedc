"""Turns refusals and faults into results."""

from __future__ import annotations

import os
from typing import NamedTuple

from cacrepl.elaboration.cases.helpers import without_helper_names
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.render.refusals import harmless, report
from cacrepl.session.context import Context
from cacrepl.session.result import Error, Result
from cacrepl.syntax.source import Source


class Wording(NamedTuple):
    """A refusal with its terms printed."""

    code: str
    message: str
    notes: tuple[str, ...] = ()
    hint: str = ""


def say(context: Context, message: Message) -> str:
    return context.printer().message(message) if _has_terms(message) else without_helper_names(str(message))


def _has_terms(message: Message) -> bool:
    return any(_has_terms(part) if isinstance(part, Message) else not isinstance(part, str) for part in message.parts)


def word(context: Context, refusal: Refusal, text: str = "") -> Wording:
    """`context` is the one that `refusal` arose in, and `text` the source at its span."""
    from cacrepl.session.files.library import import_hint

    messages = [refusal.message, *refusal.notes, import_hint(context, refusal, text) or _hint(context, refusal)]
    if any(_has_terms(message) for message in messages):
        printer = context.printer(signature=refusal.signature)
        # Printed as one, so that different variables of one name are told apart across the lines.
        lines = printer.message(Message.join("\0", messages)).split("\0")
    else:
        lines = [without_helper_names(str(message)) for message in messages]
    return Wording(refusal.code.value, lines[0], tuple(lines[1:-1]), lines[-1])


def _hint(context: Context, refusal: Refusal) -> Message:
    from cacrepl.render.waivers import with_waiver

    can_trust = not context.strict and context.state.proof is None
    return with_waiver(refusal, _repair(refusal)) if can_trust else _repair(refusal)


def _repair(refusal: Refusal) -> Message:
    if refusal.code is Code.CONFLUENCE:
        from cacrepl.admission.rules.confluence import Unjoinable
        from cacrepl.render.repairs import repair

        if isinstance(refusal, Unjoinable):
            return repair(refusal)
    return refusal.hint or Message("")


def word_fault(fault: BaseException) -> Wording:
    """A fault of cacrepl itself, in a few lines."""
    notes = []
    trace = fault.__traceback__
    while trace is not None and trace.tb_next is not None:
        trace = trace.tb_next
    if trace is not None:
        code = trace.tb_frame.f_code
        notes.append(f"in {code.co_name}, {os.path.basename(code.co_filename)} line {trace.tb_lineno}")
    return Wording(
        "internal",
        f"cacrepl itself failed on this command ({type(fault).__name__}: {str(fault)[:200]})",
        tuple(notes),
        "the command had no effect; please report it with the lines above",
    )


def refused(source: Source, start: int, span: Span, wording: Wording, width: int) -> Result:
    """The result of the command that begins at the offset `start`."""
    code, message, notes, hint = wording
    return Result(
        harmless(source.name),
        source.position(start)[0],
        report(source, span, code, message, notes, hint, width),
        error=Error(code, harmless(message), *source.position(span.start)),
    )


def unreadable(name: str, refusal: Refusal) -> Result:
    """The result of a file that could not be read."""
    wording = Wording(refusal.code.value, str(refusal.message), hint=str(refusal.hint or ""))
    return refused(Source(name, ""), 0, Span(0, 0), wording, 0)
