"""Gives C code as much room to recurse on Python 3.12 and 3.13 as it has on other versions.

These two count nested C calls, such as those that compare nested tuples, against a fixed allowance of at most
10,000. It takes no account of the stack, and `sys.setrecursionlimit` does not change it.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_MORE_LEVELS = 200_000
_IS_COUNTED = (3, 12) <= sys.version_info < (3, 14) and sys.platform != "emscripten"
_PYTHON_FRAMES_USED_UP = "maximum recursion depth exceeded"  # C code adds what it was doing


def with_room_to_nest(work: Callable[[], T]) -> T:
    """Runs `work`, which must have no effects, on a guard's large stack. Making room is slow, so it waits for need."""
    try:
        return work()
    except RecursionError as error:
        if not _IS_COUNTED or str(error) == _PYTHON_FRAMES_USED_UP:
            raise
    import ctypes

    for _ in range(_MORE_LEVELS):
        ctypes.pythonapi.Py_LeaveRecursiveCall()  # each adds one level to this thread's allowance
    try:
        return work()
    finally:
        for _ in range(_MORE_LEVELS):
            ctypes.pythonapi.Py_EnterRecursiveCall(b"")
