"""Starts a thread whose stack is large, and costs memory only as far as it is used."""

from __future__ import annotations

import _thread
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import count
from typing import Any

_STACKS = tuple(megabytes << 20 for megabytes in (2048, 1024, 512, 256, 128, 64, 32, 16, 4))
_SHARE = 16  # a stack takes at most one part in so many of a capped address space
_STACK_SIZE_PARAM_IS_A_RESERVATION = 0x10000

_tickets = count(1)
_waiting: dict[int, Callable[[], None]] = {}  # the work of Windows threads that have not begun yet


def start_thread(work: Callable[[], None], cap: int | None) -> int | None:
    """The identity of the new thread, or None if the system has no room for one. The caller holds a lock."""
    start = _start_on_windows if sys.platform == "win32" else _start
    for size in _STACKS:
        if cap is None or size <= cap // _SHARE:
            with suppress(RuntimeError, ValueError, OverflowError):
                return start(work, size)
    return None


def _start(work: Callable[[], None], size: int) -> int:
    usual = _thread.stack_size(size)
    try:
        return _thread.start_new_thread(work, ())
    finally:
        _thread.stack_size(usual)


def _start_on_windows(work: Callable[[], None], size: int) -> int:
    """Python asks Windows to commit the whole stack, where this call only reserves it."""
    import ctypes

    kernel: Any = vars(ctypes)["WinDLL"]("kernel32")
    kernel.CreateThread.restype = ctypes.c_void_p
    ticket, identity = next(_tickets), ctypes.c_ulong()
    _waiting[ticket] = work
    handle = kernel.CreateThread(
        None,
        ctypes.c_size_t(size),
        _entry_point(),
        ctypes.c_void_p(ticket),
        _STACK_SIZE_PARAM_IS_A_RESERVATION,
        ctypes.pointer(identity),
    )
    if not handle:
        del _waiting[ticket]
        raise RuntimeError("no room for the stack")
    kernel.CloseHandle(ctypes.c_void_p(handle))
    return identity.value


@cache
def _entry_point() -> object:
    """One for all threads and never freed, since a thread is still inside it when its work has ended."""
    import ctypes

    def enter(ticket: int) -> int:
        with suppress(SystemExit):
            _waiting.pop(ticket)()
        return 0

    return vars(ctypes)["WINFUNCTYPE"](ctypes.c_ulong, ctypes.c_void_p)(enter)
