"""Runs work under a time limit and a memory limit."""

from __future__ import annotations

import _thread
import gc
import sys
import time
from collections.abc import Callable
from typing import TypeVar

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.session.limits.memory import address_space, usage
from cacrepl.session.limits.workers import TICK, SignalWorker, ThreadWorker

T = TypeVar("T")

_MEGABYTE = 1 << 20
_HAS_THREADS = sys.platform != "emscripten"
_FRAMES = 8_000_000  # a value a million deep, at several calls for each level
_YOUNG_OBJECTS = 500_000  # terms hold no cycles, so frequent collections only cost time
_USABLE = 0.6  # of a capped address space; unwinding a deep recursion needs the rest


class Cancelled(Exception):
    """The work was given up on request, which is no verdict on it."""


class _Interpreter:
    """The interpreter's own settings: raised while any session works, and put back when the last one rests."""

    def __init__(self) -> None:
        self._lock = _thread.allocate_lock()
        self._users: set[object] = set()
        self._saved: tuple[int, tuple[int, int, int], bool] | None = None

    def acquire(self, user: object) -> None:
        with self._lock:
            self._users.add(user)
            if self._saved is None:
                self._saved = sys.getrecursionlimit(), gc.get_threshold(), gc.isenabled()
                sys.setrecursionlimit(_FRAMES)
                gc.set_threshold(_YOUNG_OBJECTS)

    def release(self, user: object) -> None:
        """Safe to repeat, as it must be after Ctrl-C."""
        with self._lock:
            self._users.discard(user)
            if self._saved is not None and not self._users:
                sys.setrecursionlimit(self._saved[0])
                gc.set_threshold(*self._saved[1])
                if self._saved[2]:  # the normaliser pauses the collector, and may be stopped before it resumes it
                    gc.enable()
                self._saved = None


_INTERPRETER = _Interpreter()


class Guard:
    """`timeout` is in seconds and `megabytes` is how much one job may add to the process; 0 sets no limit.

    `cancelled` is asked now and then while a job runs. Without `threads`, jobs must be run from the main thread.
    """

    def __init__(
        self, timeout: float, megabytes: float, cancelled: Callable[[], bool] = bool, *, threads: bool = _HAS_THREADS
    ) -> None:
        self._cancelled = cancelled
        self._threads = threads
        self._timeout = timeout
        self._megabytes = megabytes
        self._cap = address_space()
        self._worker: ThreadWorker | SignalWorker | None = None
        self._running_since: float | None = None  # None during an interlude
        self._verdict = _thread.RLock()  # held while the limits are looked at, where a signal may come again
        self._is_stopped = False
        self._baseline = 0
        self._baseline_time = float("-inf")

    def __enter__(self) -> Guard:
        return self

    def __exit__(self, *_: object) -> None:
        self._discard_worker()

    def run(self, job: Callable[[], T]) -> T:
        """What `job` returns or raises, or a `limit` refusal, or `Cancelled`."""
        self._is_stopped = False
        self._start_limits()
        try:
            if self._worker is None:
                _INTERPRETER.acquire(self)
                self._worker = ThreadWorker(self._cap) if self._threads else SignalWorker()
            outcome = self._worker.run(job, self._tick)
        except BaseException as reason:
            self._discard_worker()
            if not isinstance(reason, Cancelled):  # which each keystroke in an editor may bring
                gc.collect()  # so that the next job starts from the memory that is really in use
            raise
        if isinstance(outcome, RecursionError):
            raise _too_deep()
        if isinstance(outcome, MemoryError | OverflowError):
            raise _out_of_memory()
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def interlude(self, action: Callable[[], T]) -> T:
        """For a job on a thread, between its parts. No limit stops `action`, and after it the limits start afresh."""
        with self._verdict:
            if self._is_stopped:  # the part that has just ended was too late, and `run` is about to say so
                raise Cancelled
            self._running_since = None
        value = action()
        self._start_limits()
        return value

    def _start_limits(self) -> None:
        now = time.monotonic()
        if now - self._baseline_time > TICK:
            self._baseline, self._baseline_time = usage().resident, now
        self._running_since = now

    def _tick(self) -> None:
        with self._verdict:
            if self._running_since is not None and time.monotonic() - self._running_since >= TICK:
                self._is_stopped = True  # and stays so if a limit is passed
                self._watch(self._running_since)
                self._is_stopped = False

    def _watch(self, started: float) -> None:
        if self._cancelled():
            raise Cancelled
        if self._timeout and time.monotonic() - started > self._timeout:
            raise Refusal(
                Code.LIMIT,
                f"the command was stopped at the time limit of {self._timeout:g} s",
                hint="try a smaller term, or start with a larger `--timeout`",
            )
        resident, mapped = usage()
        if self._megabytes and resident - self._baseline > self._megabytes * _MEGABYTE:
            raise Refusal(
                Code.LIMIT,
                f"the command was stopped at the memory limit of {self._megabytes:g} MB",
                hint="try a smaller term, or start with a larger `--memory`",
            )
        if self._cap and mapped > self._cap * _USABLE and resident - self._baseline > (self._cap - mapped) // 4:
            raise _out_of_memory()

    def _discard_worker(self) -> None:
        try:
            if self._worker is not None:
                self._worker.stop()
        finally:
            self._worker = None
            _INTERPRETER.release(self)


def _out_of_memory() -> Refusal:
    return Refusal(Code.LIMIT, "the command needs more memory than the system gives", hint="try a smaller term")


def _too_deep() -> Refusal:
    return Refusal(
        Code.LIMIT,
        "the term or its computation is nested too deeply",
        hint="try a smaller term; a rule admitted by `trust` may also grow for ever",
    )
