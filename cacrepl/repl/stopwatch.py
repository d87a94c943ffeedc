"""Shows the time that a long command has taken, while it runs and when it is done."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from cacrepl.repl.console import Console

_SLOW = 1.0  # seconds
_TICK = 0.25


class Stopwatch:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._lock = threading.Lock()
        self._finished = threading.Event()
        self._started = time.monotonic()
        self._showing = False

    def __enter__(self) -> Stopwatch:
        threading.Thread(target=self._tick, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        with self.paused():
            pass

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The terminal is free inside. Then the time since the last pause is shown if it was long, and starts anew."""
        with self._lock:
            elapsed = time.monotonic() - self._started
            if self._showing:
                self._showing = False
                self._console.progress("")
            yield
            if elapsed >= _SLOW:
                self._console.note(f"({elapsed:.1f} s)")
            self._started = time.monotonic()

    def _tick(self) -> None:
        while not self._finished.wait(_TICK):
            with self._lock:
                elapsed = time.monotonic() - self._started
                if elapsed >= _SLOW and not self._finished.is_set():
                    self._showing = True
                    self._console.progress(f"working for {elapsed:.0f} s; Ctrl-C stops it")
