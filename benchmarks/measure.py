"""Runs a program and measures the processor time of the whole process. Like the peers' packages, this needs a Unix."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_LEAST_SECONDS = 4  # for one comparison: short runs vary most, so they are repeated more


class BenchmarkError(Exception):
    """A program failed, or two disagree."""


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str


@dataclass(frozen=True)
class Meter:
    repeats: int

    def side_by_side(self, commands: Sequence[Sequence[str | Path]], folder: Path) -> list[Run]:
        """The best run of each command. They take turns, so that a slow spell of the machine falls on all."""
        rounds: list[list[Run]] = []
        while len(rounds) < self.repeats or sum(run.seconds for runs in rounds for run in runs) < _LEAST_SECONDS:
            rounds.append([self.once(command, folder) for command in commands])
        return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]

    def once(self, command: Sequence[str | Path], folder: Path) -> Run:
        with tempfile.TemporaryFile() as output:
            process = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output, preexec_fn=_widen_stack
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            text = output.read().decode(errors="replace")
        if process.returncode:
            raise BenchmarkError(f"`{' '.join(map(str, command))}` failed:\n{text[-2000:]}")
        megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        return Run(usage.ru_utime + usage.ru_stime, megabytes, text)


def _widen_stack() -> None:
    """Both peers recurse on the C stack."""
    hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
    resource.setrlimit(resource.RLIMIT_STACK, (hard, hard))
