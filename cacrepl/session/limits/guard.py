"""Runs work under a time limit and a memory limit.

The work runs on a thread with a large stack, since Python 3.11 does not notice when C code overflows one. The calling
thread waits, watches the clock and the memory, and receives Ctrl-C. To stop the work it raises an exception in that
thread and discards the thread, so a late exception can hit nothing else.
"""

from __future__ import annotations

import _thread
import gc
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.session.limits.memory import address_space, usage
from cacrepl.session.limits.threads import start_thread

T = TypeVar("T")

_MEGABYTE = 1 << 20
_TICK = 0.02  # seconds between looks at the clock and the memory
_FRAMES = 8_000_000  # a value a million deep, at several calls for each level
_YOUNG_OBJECTS = 500_000  # terms hold no cycles, so frequent collections only cost time
_USABLE = 0.6  # of a capped address space; unwinding a deep recursion needs the rest


class _Stop(SystemExit):
    """No `except Exception` catches it, and a thread that dies of it says nothing."""


class _Interpreter:
    """The interpreter's own settings: raised while any session works, and put back when the last one rests."""

    def __init__(self) -> None:
        self.lock = _thread.allocate_lock()
        self._users: set[object] = set()
        self._saved: tuple[int, tuple[int, int, int], bool] | None = None

    def acquire(self, user: object) -> None:
        with self.lock:
            self._users.add(user)
            if self._saved is None:
                self._saved = sys.getrecursionlimit(), gc.get_threshold(), gc.isenabled()
                sys.setrecursionlimit(_FRAMES)
                gc.set_threshold(_YOUNG_OBJECTS)

    def release(self, user: object) -> None:
        """Safe to repeat, as it must be after Ctrl-C."""
        with self.lock:
            self._users.discard(user)
            if self._saved is not None and not self._users:
                sys.setrecursionlimit(self._saved[0])
                gc.set_threshold(*self._saved[1])
                if self._saved[2]:  # the normaliser pauses the collector, and may be stopped before it resumes it
                    gc.enable()
                self._saved = None


_INTERPRETER = _Interpreter()


class _Worker:
    def __init__(self) -> None:
        self.wake, self.done = _thread.allocate_lock(), _thread.allocate_lock()
        self.wake.acquire()
        self.done.acquire()
        self.job: Callable[[], Any] | None = None
        self.value: Any = None
        self.failure: BaseException | None = None
        self.working = False
        self._identity = 0

    def start(self, cap: int | None) -> None:
        with _INTERPRETER.lock:
            identity = start_thread(self._serve, cap)
        if identity is None:
            raise _out_of_memory()
        self._identity = identity

    def stop(self) -> None:
        """Returns once no work is running, so that the recursion limit can be lowered."""
        self.job = None
        if self.wake.locked():
            self.wake.release()
        interrupted = False
        next_try = 0.0
        while self.working:
            try:
                if time.monotonic() >= next_try:  # again, in case a finaliser swallowed the exception
                    self._interrupt()
                    next_try = time.monotonic() + 1
                time.sleep(0.002)
            except KeyboardInterrupt:
                interrupted = True
        if interrupted:
            raise KeyboardInterrupt

    def _interrupt(self) -> None:
        import ctypes

        throw = ctypes.pythonapi.PyThreadState_SetAsyncExc
        thread, exception = ctypes.c_ulong(self._identity), ctypes.py_object(_Stop)
        if self.working:
            throw(thread, exception)

    def _serve(self) -> None:
        while self.wake.acquire():
            try:
                self.working = True
                job = self.job
                if job is None:
                    return
                self.value = job()
            except _Stop:
                return
            except RecursionError:
                self.failure = _too_deep()
            except (MemoryError, OverflowError):
                self.failure = MemoryError()
            except BaseException as failure:
                self.failure = failure
            finally:
                self.working = False
            self.done.release()


class Guard:
    """`timeout` is in seconds and `megabytes` is how much one job may add to the process; 0 sets no limit."""

    def __init__(self, timeout: float, megabytes: float) -> None:
        self._timeout = timeout
        self._megabytes = megabytes
        self._cap = address_space()
        self._worker: _Worker | None = None
        self._baseline = 0
        self._baseline_time = float("-inf")

    def __enter__(self) -> Guard:
        return self

    def __exit__(self, *_: object) -> None:
        self._discard_worker()

    def run(self, job: Callable[[], T]) -> T:
        """What `job` returns or raises, or a `limit` refusal."""
        started = time.monotonic()
        if started - self._baseline_time > _TICK:
            self._baseline, self._baseline_time = usage().resident, started
        try:
            if self._worker is None:
                _INTERPRETER.acquire(self)
                self._worker = _Worker()
                self._worker.start(self._cap)
            worker = self._worker
            worker.job = job
            worker.wake.release()
            while not worker.done.acquire(timeout=_TICK):
                self._watch(started)
        except BaseException:
            self._discard_worker()
            gc.collect()  # so that the next job starts from the memory that is really in use
            raise
        value: T = worker.value
        failure, worker.value, worker.failure = worker.failure, None, None
        if failure is not None:
            raise _out_of_memory() if isinstance(failure, MemoryError) else failure
        return value

    def _watch(self, started: float) -> None:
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
