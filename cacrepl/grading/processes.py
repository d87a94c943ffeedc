"""Marks each submission in a process of its own, several at a time."""

from __future__ import annotations

import gc
import multiprocessing
import os
import pkgutil
import signal
import sys
import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

from cacrepl.grading.handout import Handout, in_library, read_handout
from cacrepl.grading.submission import OUT_OF_TIME, Limits, Mark, marks
from cacrepl.session.files.library import SUFFIX
from cacrepl.session.limits.memory import usage

# A fork inherits the checked handout. Where forking is not safe, each process reads the handout again.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_GRACE = 2  # seconds, for a process to stop by itself
_PATIENCE = 0.25  # seconds between looks at the deadlines
_CRASHED = "the submission stopped the checker, most likely by using too much memory"
_USED_BY_ALL = ("admission", "elaboration", "recheck", "session.commands", "tactics")


class Assignment(NamedTuple):
    """All that a new process needs to know."""

    handout_path: str
    folders: tuple[str, ...]
    submissions: tuple[str, ...]
    limits: Limits


@cache
def handout_of(assignment: Assignment) -> Handout:
    return read_handout(assignment.handout_path, assignment.folders, assignment.submissions)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def mark_all(assignment: Assignment, jobs: int) -> Generator[tuple[int, list[Mark]], None, None]:
    """The index and the marks of each submission, as soon as it is done."""
    _prepare_to_fork()
    waiting = deque(range(len(assignment.submissions)))
    running: list[_Job] = []
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                running.append(_Job(assignment, waiting.popleft()))
            wait([job.results for job in running], _PATIENCE)
            for job in [job for job in running if job.is_over()]:
                running.remove(job)
                job.end()
                yield job.index, job.marks
                if waiting and _START_METHOD == "fork":
                    _check_modules(handout_of(assignment), job.modules)
    finally:
        for job in running:
            job.end()


def _prepare_to_fork() -> None:
    """Imports once what each process would import for itself."""
    if _START_METHOD == "fork":
        for name in _USED_BY_ALL:
            package = import_module(f"cacrepl.{name}")
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                if not module.name.endswith("__main__"):
                    import_module(module.name)


def _check_modules(handout: Handout, paths: Sequence[str]) -> None:
    """What one student imports from the library, others will."""
    for path in paths:
        if path not in handout.host.checked:
            handout.check_library_module(os.path.basename(path).removesuffix(SUFFIX))


class _Job:
    def __init__(self, assignment: Assignment, index: int) -> None:
        context: Any = multiprocessing.get_context(_START_METHOD)
        self.index = index
        self.marks: list[Mark] = []
        self.modules: list[str] = []
        self._exercises = handout_of(assignment).exercises
        self._seconds = assignment.limits.seconds
        self._deadline = float("inf")  # until the process has the handout
        self.results, sender = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(assignment, index, sender), daemon=True)
        self._process.start()
        sender.close()

    def is_over(self) -> bool:
        """Takes in what the process has sent. If it is over, every exercise has a mark."""
        try:
            while self.results.poll():
                self._receive(self.results.recv())
        except (EOFError, OSError):
            self._fail_the_rest(_CRASHED)
        if time.monotonic() > self._deadline:
            self._fail_the_rest(OUT_OF_TIME)
        return len(self.marks) == len(self._exercises)

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self.results.close()

    def _receive(self, message: Mark | list[str] | None) -> None:
        if isinstance(message, Mark):
            self.marks.append(message)
        elif message is not None:
            self.modules = message
        elif self._seconds:
            self._deadline = time.monotonic() + self._seconds + _GRACE

    def _fail_the_rest(self, reason: str) -> None:
        self.marks += [Mark(name, False, reason) for name in self._exercises[len(self.marks) :]]


def _work(assignment: Assignment, index: int, sender: Connection) -> None:
    """Sends None when it starts on the submission, then the library modules that it has checked, then the marks."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
    gc.freeze()  # or the collector would copy all that a fork shares
    handout = handout_of(assignment)
    _cap_memory(assignment.limits.megabytes)
    with suppress(BrokenPipeError, MemoryError):
        sender.send(None)
        for number, mark in enumerate(marks(handout, assignment.submissions[index], assignment.limits)):
            if number == 0:
                sender.send([path for path in handout.host.checked if in_library(path)])
            sender.send(mark)


def _cap_memory(megabytes: float) -> None:
    """Against one huge allocation, which no watching can stop. It leaves room for stacks, which are only reserved."""
    if sys.platform == "linux" and megabytes:
        import resource

        with suppress(ValueError, OverflowError, OSError):  # the system's own cap is lower
            cap = usage().mapped + int(2 * megabytes + 2048) * 2**20
            soft, hard = resource.getrlimit(resource.RLIMIT_AS)
            resource.setrlimit(resource.RLIMIT_AS, (cap if soft == resource.RLIM_INFINITY else min(cap, soft), hard))
