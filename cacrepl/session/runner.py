"""Runs the commands of one source, each from a history to the next. Nothing here changes a session."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.session.context import Context, Host, Reply
from cacrepl.session.entries import Entry, Origin
from cacrepl.session.history import History
from cacrepl.session.limits.nesting import with_room_to_nest
from cacrepl.session.state import Step
from cacrepl.syntax.commands import Command
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import Source
from cacrepl.syntax.tree import Case, nodes_in


class Outcome(NamedTuple):
    history: History
    reply: Reply


class Runner:
    def __init__(self, host: Host, source: Source, origin: Origin) -> None:
        self.host = host
        self.source = source
        self.origin = origin
        self.reader = Reader(source)
        self.span: Span | None = None  # of the present command, once it has been read
        self.command: Command | None = None

    def context(self, history: History) -> Context:
        host, state = self.host, history.step.state
        width, unicode = state.options.width or host.width, state.options.unicode and host.unicode
        strict = host.strict and not self.origin.stands_in
        return Context(state, width, unicode, strict, frozenset(), history, self.origin, host)

    def advance(self, history: History) -> Outcome | None:
        """Runs the next command, if there is one. Raises `Refusal`."""
        self.span = self.command = None
        state = history.step.state
        command = self.reader.read(state.notation, proving=state.proof is not None, declared=state)
        if command is None:
            return None
        self.span, self.command = command.span, command
        from cacrepl.session.dispatch import dispatch

        reply = with_room_to_nest(lambda: dispatch(self.context(history), command))
        if reply.quit and self.origin.from_file and self._goes_on(history):
            if self.host.strict:
                raise Refusal(Code.ASSUMPTION, "`--strict` refuses a `quit` that leaves the rest of a file unchecked")
            reply = replace(reply, warnings=(Message("the commands after `quit` were not run"),))
        text = self.reader.text
        if "=>" in text and command.word != "fail" and not self.origin.is_module:
            noted = [warning for part in nodes_in(command) if type(part) is Case for warning in part.warnings.values()]
            reply = replace(reply, warnings=(*noted, *reply.warnings))
        if reply.history is not None:
            history = reply.history
        elif reply.step is not None:
            history = history.then(reply.step, text)
        elif reply.state is not None and command.word == "step":
            # The term being stepped is no part of the script. Only a contraction is worth an `undo`.
            step = replace(history.step, state=reply.state)
            history = replace(history, step=step) if hasattr(command, "term") else history.then(step, text)
        elif reply.state is not None:
            entry = Entry(command.word, text, self.origin, reply.imports, history.step.state.proof is not None)
            history = history.then(Step(reply.state, entry, history.step), text)
        return Outcome(history, reply)

    def place(self, refusal: Refusal | None = None) -> Span:
        """What to mark for a refusal of the present command."""
        return (refusal and refusal.span) or self.span or Span(self.reader.start, self.reader.start + 1)

    def _goes_on(self, history: History) -> bool:
        rest = Source(self.source.name, self.source.text[self.place().end :])
        try:
            return Reader(rest).read(history.step.state.notation) is not None
        except Refusal:
            return True


def open_proof_refusal(name: str) -> Refusal:
    return Refusal(
        Code.UNSOLVED,
        Message("the proof of `{}` is still open at the end of the input", name),
        hint="finish it with `qed;`, or give it up with `abort;`",
    )
