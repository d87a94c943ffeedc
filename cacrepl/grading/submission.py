"""Marks one submission, within limits on its whole time and memory."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from cacrepl.grading.handout import Handout
from cacrepl.grading.reasons import one_line
from cacrepl.grading.running import read_plain_file, run_file
from cacrepl.grading.verdicts import Claim, examine, second_opinion
from cacrepl.kernel.refusal import Refusal
from cacrepl.session.limits import Guard
from cacrepl.session.limits.guard import Cancelled
from cacrepl.session.limits.memory import usage
from cacrepl.session.limits.nesting import with_room_to_nest
from cacrepl.session.reports import word_fault

T = TypeVar("T")

OUT_OF_TIME = "the submission used up its time or memory before this could be marked"
_COMMANDS_IN_THE_TIME = 4  # so that an endless command leaves time for the others
_SHARE_FOR_RUNNING = 0.8  # the rest is kept for marking what was proved by then
_SHARE_OF_MEMORY = 0.5  # for one command, since stopping it may take as much again


class Limits(NamedTuple):
    """For a whole submission; 0 sets none."""

    seconds: float
    megabytes: float


class Mark(NamedTuple):
    exercise: str
    ok: bool
    reason: str = ""


class _Budget(Guard):
    """Raises `Cancelled` once `share` of the submission's time or memory is used."""

    def __init__(self, limits: Limits) -> None:
        super().__init__(limits.seconds / _COMMANDS_IN_THE_TIME, limits.megabytes * _SHARE_OF_MEMORY, self._is_spent)
        self.share = _SHARE_FOR_RUNNING
        self._whole = limits
        self._started, self._resident = time.monotonic(), usage().resident

    def run(self, job: Callable[[], T]) -> T:
        if self._is_spent():  # a guard does not watch a job that is quick
            raise Cancelled
        return super().run(job)

    def _is_spent(self) -> bool:
        seconds, megabytes = self._whole
        if seconds and time.monotonic() - self._started > seconds * self.share:
            return True
        return bool(megabytes) and usage().resident - self._resident > megabytes * self.share * 2**20


def marks(handout: Handout, path: str, limits: Limits) -> Iterator[Mark]:
    """One for each exercise, in the handout's order."""
    guard = _Budget(limits)
    try:
        source = read_plain_file(path)
    except Refusal as refusal:
        reason = one_line("; ".join([str(part) for part in (refusal.message, refusal.hint) if part]))
        yield from [Mark(name, False, reason) for name in handout.exercises]
        return
    with guard:
        run = run_file(handout.host, guard, source, handout.folder)
        guard.share = 1
        found = {name: _guarded(guard, partial(examine, handout, run, name)) for name in handout.exercises}
        # Proofs share much of the library, so one check of them all is quicker. If it fails, each gets its own.
        together = [it for it in found.values() if isinstance(it, Claim) and it.theory is run.step.state.theory]
        accepted = together if len(together) > 1 and not _guarded(guard, partial(second_opinion, together)) else []
        for name, claim in found.items():
            fault = claim if isinstance(claim, str) else None
            if isinstance(claim, Claim) and claim not in accepted:
                fault = _guarded(guard, partial(second_opinion, [claim]))
            yield Mark(name, True) if fault is None else Mark(name, False, one_line(fault))


def _guarded(guard: Guard, job: Callable[[], T]) -> T | str:
    """What the job gives, or why it could not finish."""
    try:
        return guard.run(partial(with_room_to_nest, job))
    except Cancelled:
        return OUT_OF_TIME
    except Refusal as limit:
        return f"it could not be checked a second time, so compute less in the proof: {limit.message}"
    except Exception as failure:
        return word_fault(failure).message
