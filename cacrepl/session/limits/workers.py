"""Two ways to run a job while `watch` is called now and then, and to stop the job when that raises an exception."""

from __future__ import annotations

import _thread
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

from cacrepl.session.limits.threads import start_thread

T = TypeVar("T")

TICK = 0.02  # seconds between calls of `watch`

_STARTING = _thread.allocate_lock()  # the size of a new stack is a setting of the whole process


class _Stop(SystemExit):
    """No `except Exception` catches it, and a thread that dies of it says nothing."""


class ThreadWorker:
    """The job runs on a thread with a large stack, since Python 3.11 does not notice when C code overflows one.

    The calling thread waits, watches, and receives Ctrl-C. To stop the job it raises an exception in that thread and
    discards the thread, so a late exception can hit nothing else.
    """

    def __init__(self, cap: int | None) -> None:
        self._wake, self._done = _thread.allocate_lock(), _thread.allocate_lock()
        self._wake.acquire()
        self._done.acquire()
        self._job: Callable[[], Any] | None = None
        self._value: Any = None
        self._failure: BaseException | None = None
        self._working = False
        self._cap = cap
        self._identity: int | None = None

    def run(self, job: Callable[[], T], watch: Callable[[], None]) -> T | BaseException:
        """What the job returned or raised. If this raises, the job may still be running until `stop`."""
        if self._identity is None:
            with _STARTING:
                self._identity = start_thread(self._serve, self._cap)
        if self._identity is None:
            return MemoryError()
        self._job = job
        self._wake.release()
        while not self._done.acquire(timeout=TICK):
            watch()
        value: T = self._value
        failure, self._value, self._failure = self._failure, None, None
        return value if failure is None else failure

    def stop(self) -> None:
        """Returns once no work is running, so that the recursion limit can be lowered."""
        self._job = None
        if self._wake.locked():
            self._wake.release()
        interrupted = False
        next_try = 0.0
        while self._working:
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
        thread, exception = ctypes.c_ulong(self._identity or 0), ctypes.py_object(_Stop)
        if self._working:
            throw(thread, exception)

    def _serve(self) -> None:
        while self._wake.acquire():
            try:
                self._working = True
                job = self._job
                if job is None:
                    return
                self._value = job()
            except _Stop:
                return
            except (RecursionError, MemoryError, OverflowError) as failure:
                self._failure = type(failure)()  # without the traceback, which holds all that was built
            except BaseException as failure:
                self._failure = failure
            finally:
                self._working = False
            self._done.release()


class SignalWorker:
    """The job runs on the main thread, and `watch` in the handler of SIGALRM.

    Pyodide has neither threads nor timers that fire while Python is busy. There the page sends the signal: it gives
    `setInterruptBuffer` an object whose element 0 reads as 14 every so often. Without that there is no time limit.
    """

    def __init__(self) -> None:
        self._watch: Callable[[], None] | None = None
        self._reason: Exception | None = None
        self._next_look = 0.0

    def run(self, job: Callable[[], T], watch: Callable[[], None]) -> T | BaseException:
        import signal

        usual = signal.signal(signal.SIGALRM, self._tick)
        try:
            _set_timer(TICK)
            outcome = self._watched(job, watch)
        except _Stop as late:  # it came just as the job ended
            outcome = late
        finally:
            self._watch = None
            _set_timer(0)
            signal.signal(signal.SIGALRM, usual)
        if self._reason is not None:
            raise self._reason
        return outcome

    def stop(self) -> None:
        """No job outlives `run`."""

    def _watched(self, job: Callable[[], T], watch: Callable[[], None]) -> T | BaseException:
        try:
            self._watch = watch
            return job()
        except BaseException as failure:
            return failure
        finally:
            self._watch = None

    def _tick(self, *_: object) -> None:
        if self._watch is None or time.monotonic() < self._next_look:
            return
        try:
            self._watch()
        except Exception as reason:
            self._reason = reason
            self._next_look = time.monotonic() + 1  # time to unwind; then again, in case a finaliser swallowed it
            raise _Stop from None


def _set_timer(seconds: float) -> None:
    if sys.platform != "emscripten":
        import signal

        signal.setitimer(signal.ITIMER_REAL, seconds, seconds)
