"""Going on after a refusal, so that one mistake costs one declaration.

A theorem whose proof failed is declared as if by `admit`: what uses it is still checked, and rests on an assumption.
All that is remembered is in the history and the reader's offset, so a caller can resume from any such pair.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.session.entries import Entry
from cacrepl.session.files.replay import replay
from cacrepl.session.history import History
from cacrepl.session.result import Error
from cacrepl.session.runner import Outcome, Runner
from cacrepl.session.state import Step
from cacrepl.syntax.lexing.skimming import Skimmed, rest_of_proof, skim
from cacrepl.syntax.source import Source
from cacrepl.syntax.words import COMMAND_WORDS

_MISSING = re.compile("unknown name `(.+)`|`(.+)` is not a declared operator")


class RecoveringRunner(Runner):
    """After `advance` has been refused or stopped by a limit, `recover` gives the history to go on from."""

    def advance(self, history: History) -> Outcome | None:
        offset = self.reader.offset
        try:
            return super().advance(history)
        except Refusal as refusal:
            if refusal.code is Code.TACTIC:
                self._require_closed_proof(history, offset)
            earlier = self._without_failed_attempt(history.step) if refusal.code is Code.SCOPE else None
            if earlier is None:
                raise
        self.reader.offset = offset
        return super().advance(replace(history, step=earlier))

    def recover(self, history: History) -> History:
        """Also moves the reader past tactics that have no proof to work on. It is no step for `undo`."""
        step = history.step
        refused = self._skimmed(step, self.reader.start)
        if step.state.proof is not None:
            return replace(history, step=self._after_failure_in_proof(step, refused))
        if refused is None or refused.word != "theorem":
            return history
        text = self.source.text
        if refused.body_start is None:
            self.reader.offset = rest_of_proof(text, self.reader.offset, step.state.notation).end
            return history
        if self._awaits_more(step):
            return history
        return replace(history, step=self._assumed(step, [text[refused.start : refused.body_start] + ";"]))

    def _after_failure_in_proof(self, step: Step, refused: Skimmed | None) -> Step:
        """The proof stays open for as long as the text goes on with it."""
        rest = rest_of_proof(self.source.text, self.reader.offset, step.state.notation)
        if rest.is_closed or not self._opened_here(step):
            return step
        was_last = refused is not None and refused.word == "qed" and rest.end == self.reader.offset
        if not (rest.meets_declaration or (was_last and not self._awaits_more(step))):
            return step
        self.reader.offset = rest.end
        before = _before_proof(step)
        statement, *inside = step.entries(before)
        settings = [entry.text for entry in inside if entry.word in COMMAND_WORDS and entry.word != "clear"]
        return self._assumed(before, [statement.text, *settings])

    def _assumed(self, step: Step, opening: Iterable[str]) -> Step:
        """The step after the theorem that `opening` states has been admitted, or `step` if that is refused too."""
        source = Source(self.source.name, "\n".join([*opening, "admit;", "qed;"]))
        runner = Runner(self.host, source, self.origin._replace(stands_in=True))
        history = History(step)
        try:
            while (outcome := runner.advance(history)) is not None:
                history = outcome.history
        except Refusal:
            return step
        return history.step

    def _require_closed_proof(self, history: History, offset: int) -> None:
        """Blames a missing `qed` on the proof, not on the declaration after it, which is then read again."""
        step, proof = history.step, history.step.state.proof
        refused = self._skimmed(step, offset)
        if proof is None or refused is None or not refused.declares or not self._opened_here(step):
            return
        if rest_of_proof(self.source.text, offset, step.state.notation).is_closed:
            return
        self.span = Span(offset - 1, offset)
        self.reader.start, self.reader.offset = self.span
        raise Refusal(
            Code.UNSOLVED,
            Message("the proof of `{}` is still open at the next declaration", proof.name),
            hint="finish it with `qed;`, or give it up with `abort;`",
        )

    def _without_failed_attempt(self, step: Step) -> Step | None:
        """If the refused command declares a failed theorem again, the step as it would be without the first try."""
        refused = self._skimmed(step, self.reader.start)
        if refused is None or refused.name not in step.state.signature:
            return None
        declared = step
        while declared.previous is not None and refused.name in declared.previous.state.signature:
            declared = declared.previous
        if declared.entry is None or declared.previous is None or not declared.entry.origin.stands_in:
            return None
        earlier, dropped = replay(self.host, _before_proof(declared.previous), step.entries(declared))
        return None if dropped else earlier

    def _opened_here(self, step: Step) -> bool:
        """A proof that is typed piece by piece is not given up just because one piece does not finish it."""
        return self.origin.from_file or _statement(step).origin is self.origin

    def _awaits_more(self, step: Step) -> bool:
        """Whether typed text ends here, so that its author can still mend the last command."""
        return not self.origin.from_file and self._skimmed(step, self.reader.offset) is None

    def _skimmed(self, step: Step, offset: int) -> Skimmed | None:
        return next(skim(self.source.text, offset, step.state.notation), None)


def _before_proof(step: Step) -> Step:
    while step.state.proof is not None and step.previous is not None:
        step = step.previous
    return step


def _statement(step: Step) -> Entry:
    """The command that opened the proof which is open in `step`."""
    return step.entries(_before_proof(step))[0]


class Failures:
    """Tells a mistake from its consequences: after a refused tactic, the goals are not those its author meant."""

    def __init__(self) -> None:
        self._failed_proof: Entry | None = None  # its statement

    def follows_another(self, runner: Runner, history: History, code: str) -> bool:
        """Notes the refusal of the runner's present command, which started from `history`."""
        state = history.step.state
        refused = next(skim(runner.source.text, runner.reader.start, state.notation), None)
        if state.proof is None or refused is None:
            return False
        is_proof_step = refused.is_tactic or refused.word == "qed"
        if refused.word in COMMAND_WORDS and not is_proof_step:
            return False
        earlier, self._failed_proof = self._failed_proof, _statement(history.step)
        return earlier is self._failed_proof and is_proof_step and code not in (Code.SYNTAX, "internal")


class LostNames:
    """What refused declarations would have declared. To miss one of these later is no new mistake."""

    def __init__(self) -> None:
        self._words: set[str] = set()

    def explain(self, runner: Runner, history: History, error: Error) -> bool:
        """Notes the refusal of the runner's present command, which started from `history`."""
        state = history.step.state
        missing = _MISSING.fullmatch(error.message)
        is_lost = missing is not None and (missing[1] or missing[2]) in self._words
        if refused := next(skim(runner.source.text, runner.reader.start, state.notation), None):
            self._words.update(refused.new_words)
        return is_lost
