"""Lets Ctrl-C land only in work that is meant to be stopped, and never in the prompt's own bookkeeping."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


class Interrupts:
    def __init__(self) -> None:
        self._is_allowed = False
        self._is_waiting = False

    @contextmanager
    def held(self) -> Iterator[None]:
        """Inside, Ctrl-C waits for the next call of `allowing`."""
        previous = signal.signal(signal.SIGINT, self._receive)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def allowing(self, work: Callable[[], T]) -> T:
        self._is_allowed = True
        try:
            if self._is_waiting:
                raise KeyboardInterrupt
            return work()
        finally:
            self._is_allowed = self._is_waiting = False

    def forget(self) -> None:
        self._is_waiting = False

    def _receive(self, *_: object) -> None:
        if self._is_allowed:
            self._is_allowed = False  # a second Ctrl-C must not break the tidying up after the first
            raise KeyboardInterrupt
        self._is_waiting = True
