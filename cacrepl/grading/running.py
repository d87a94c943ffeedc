"""Runs a file for what it declares, going on after mistakes and noting them."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import NamedTuple

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.session.context import Host
from cacrepl.session.entries import Origin
from cacrepl.session.history import History
from cacrepl.session.limits import Guard
from cacrepl.session.limits.guard import Cancelled
from cacrepl.session.recovery import RecoveringRunner
from cacrepl.session.reports import Wording, word, word_fault
from cacrepl.session.runner import open_proof_refusal
from cacrepl.session.state import Step
from cacrepl.syntax.lexing.skimming import skim
from cacrepl.syntax.lexing.tokens import Scanner
from cacrepl.syntax.source import Source, read_source

# They declare nothing, so they cannot earn a mark, and should not cost time.
_QUESTIONS = frozenset(
    {"check", "eval", "whnf", "assert", "why", "derive", "steps", "step", "graph", "search", "classify", "fail"}
    | {"print", "explain", "assumptions", "signature", "context", "goals", "help", "save", "export"}
)


class Mistake(NamedTuple):
    line: int
    wording: Wording
    owner: str  # the theorem whose proof it is in, or else the word after the command's first
    is_in_theorem: bool = True  # if not, later commands lack what it would have declared


@dataclass(slots=True)
class Run:
    history: History = field(default_factory=History)
    mistakes: list[Mistake] = field(default_factory=list)
    stopped_at: int | None = None  # the line at which the limits on the whole file ran out

    @property
    def step(self) -> Step:
        return self.history.step


def read_plain_file(path: str) -> Source:
    """A pipe could keep its reader waiting for ever."""
    if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
        raise Refusal(Code.IO, "it is not a plain file")
    return read_source(path)


def run_file(host: Host, guard: Guard, source: Source, folder: str) -> Run:
    """Imports are looked for from `folder`. The file runs as a module does, which prints and writes nothing."""
    return _FileRunner(host, source, Origin(source.name, folder, from_file=True, importers=("",))).run(guard)


class _FileRunner(RecoveringRunner):
    def run(self, guard: Guard) -> Run:
        run = Run()
        try:
            while self._run_next(guard, run):
                pass
        except Cancelled:
            run.stopped_at = self._line(self.reader.start)
        if (proof := run.step.state.proof) is not None and run.stopped_at is None:
            wording = _plainly(open_proof_refusal(proof.name))
            run.mistakes.append(Mistake(self._line(len(self.source.text.rstrip())), wording, proof.name))
        return run

    def _run_next(self, guard: Guard, run: Run) -> bool:
        """Whether there may be more."""
        self.host.current, self.host.consulted = {}, []
        offset = self.reader.offset
        try:
            answer = guard.run(partial(self._answer, run.history))
        except Cancelled:
            raise
        except Exception as failure:
            answer = self._mistake(run.history, _plainly(failure), self.reader.start)
        if isinstance(answer, History):
            run.history = answer
        if not isinstance(answer, Mistake):
            return answer is not None
        run.mistakes.append(answer)
        before = run.history
        try:
            run.history = guard.run(partial(self.recover, before))
        except Cancelled:
            raise
        except Exception:  # the limit or fault that has just been noted
            pass
        return self.reader.offset != offset or run.step is not before.step

    def _answer(self, history: History) -> History | Mistake | None:
        self._skip_questions(history.step)
        try:
            outcome = self.advance(history)
        except Refusal as refusal:
            span = self.place(refusal)
            wording = word(self.context(history), refusal, self.source.text[span.start : span.end])
            return self._mistake(history, wording, span.start)
        return None if outcome is None or outcome.reply.quit else outcome.history

    def _skip_questions(self, step: Step) -> None:
        text, notation = self.source.text, step.state.notation
        scanner = Scanner(notation)
        while next(scanner.tokens(text, self.reader.offset)).text in _QUESTIONS:
            self.reader.offset = next(skim(text, self.reader.offset, notation)).end

    def _mistake(self, history: History, wording: Wording, offset: int) -> Mistake:
        state = history.step.state
        if state.proof is not None:
            return Mistake(self._line(offset), wording, state.proof.name)
        tokens = islice(Scanner(state.notation).tokens(self.source.text, self.reader.start), 2)
        words = [token.text for token in tokens]
        return Mistake(self._line(offset), wording, words[-1], words[0] == "theorem")

    def _line(self, offset: int) -> int:
        return self.source.position(offset)[0]


def _plainly(failure: Exception) -> Wording:
    """For a failure that has no terms to print."""
    return Wording(failure.code.value, str(failure.message)) if isinstance(failure, Refusal) else word_fault(failure)
