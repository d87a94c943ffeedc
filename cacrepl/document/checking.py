"""Checks the command that follows a passage, as `--keep-going` would, and keeps all that an editor may ask about."""

from __future__ import annotations

import math
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial

from cacrepl.document.passages import Passage, Rejection
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.render.refusals import harmless
from cacrepl.session.context import Context
from cacrepl.session.files.modules import load_module
from cacrepl.session.history import History
from cacrepl.session.limits import Cancelled, Guard
from cacrepl.session.recovery import Failures, RecoveringRunner
from cacrepl.session.reports import Wording, say, word, word_fault
from cacrepl.syntax.lexing.skimming import skim
from cacrepl.syntax.source import Source


class Attempt:
    """A reply may hold a file to write. Only a `Session` writes one, so nothing that is checked here can."""

    def __init__(self, source: Source, context: Context, previous: Passage | None) -> None:
        self.source = source
        self.previous = previous
        self._context = context
        self._begin = previous.end if previous else 0
        self._failures = (previous and previous.failures) or Failures()
        self._runner = RecoveringRunner(context.host, source, context.origin)
        self._runner.reader.offset = self._begin

    @property
    def horizon(self) -> float:
        """How much of the text the work so far depends on."""
        command = self._runner.command
        return math.inf if command is None else command.span.end

    def run(self, guard: Guard) -> Passage | None:
        """None at the end of the text. Raises `Cancelled`."""
        host = self._context.host
        host.current, host.consulted = {}, []
        try:
            passage = guard.run(self._checked)
        except Cancelled:
            raise
        except Refusal as limit:
            wording = Wording(limit.code.value, str(limit.message), hint=str(limit.hint or ""))
            passage = self._rejected(Rejection(self._runner.place(), wording))
        except Exception as fault:
            passage = self._rejected(Rejection(self._runner.place(), word_fault(fault)))
        return passage and self._gone_past(passage, guard)

    def refuse(self, span: Span, wording: Wording, guard: Guard) -> Passage:
        """Rejects the command at `span` without reading it. Raises `Cancelled`."""
        self._runner.reader.start, self._runner.reader.offset = span
        return self._gone_past(self._rejected(Rejection(span, wording)), guard)

    def _gone_past(self, passage: Passage, guard: Guard) -> Passage:
        if passage.rejection is None:
            return passage
        try:
            return guard.run(partial(self._recovered, passage, passage.rejection))
        except Cancelled:
            raise
        except Exception:  # a limit or fault that has been reported once may strike here again
            return replace(passage, end=passage.end if passage.end > self._begin else len(self.source.text))

    def _checked(self) -> Passage | None:
        runner = self._runner
        try:
            outcome = runner.advance(self._context.history)
        except Refusal as refusal:
            span = runner.place(refusal)
            wording = word(self._context, refusal, self.source.text[span.start : span.end])
            return self._rejected(Rejection(span, wording, refusal.with_traceback(None)))
        if outcome is None:
            return None
        history, reply = outcome
        warnings = tuple([harmless(say(runner.context(history), warning)) for warning in reply.warnings])
        passage = replace(self._passage(history), reply=reply, warnings=warnings)
        return passage if reply.quit else replace(passage, horizon=passage.end)

    def _rejected(self, rejection: Rejection) -> Passage:
        return replace(self._passage(self._context.history), rejection=rejection)

    def _passage(self, after: History) -> Passage:
        runner, reader = self._runner, self._runner.reader
        command = runner.command if reader.offset > self._begin else None  # a missing `qed` moves the reader back
        known = Passage(self.source, self._begin, reader.start, reader.offset, command, self._context, after, math.inf)
        return replace(known, failures=self._failures, consulted=tuple(runner.host.consulted))

    def _recovered(self, passage: Passage, rejection: Rejection) -> Passage:
        runner, history, failures = self._runner, self._context.history, copy(self._failures)
        rejection = rejection._replace(follows=failures.follows_another(runner, history, rejection.wording.code))
        after = runner.recover(history)
        end, horizon = runner.reader.offset, self._horizon_of_refusal()
        return replace(passage, end=end, after=after, horizon=horizon, rejection=rejection, failures=failures)

    def _horizon_of_refusal(self) -> float:
        """Recovery reads on to the end of a proof, and a syntax error ends where the next command is seen to start."""
        text, state, command = self.source.text, self._context.state, self._runner.command
        commands = skim(text, self._begin, state.notation)
        refused = next(commands)
        if state.proof is not None or refused.opens_proof:
            next((later for later in commands if later.closes_proof or later.opens_proof), None)
        elif command is not None and command.word != "quit":
            return command.span.end
        following = next(commands, None)
        line_end = -1 if following is None else text.find("\n", following.end)
        return math.inf if line_end < 0 else line_end + 1


def imports_stand(passage: Passage, *, retry_refused: bool) -> bool:
    """Whether the modules that it imported are on disk as they were. To find that out, a changed one is checked."""
    host, origin = passage.context.host, passage.context.origin
    for request, module in passage.consulted:
        if module is None and not retry_refused:
            continue
        with suppress(Refusal):
            if load_module(host, origin, request) is module:
                continue
        return False
    return True
