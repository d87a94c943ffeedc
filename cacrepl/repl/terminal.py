"""What the system says about a stream: whether it is a terminal, and what that terminal can do."""

from __future__ import annotations

import os
import sys
from typing import Any, TextIO

_ESCAPE_SEQUENCES = 4  # the bit of a Windows console's mode


def is_terminal(stream: TextIO | None) -> bool:
    """On Windows every character device claims to be one, `NUL` too, but only a console has a mode."""
    if stream is None or not stream.isatty():
        return False
    return sys.platform != "win32" or _console_mode(stream) is not None


def is_dumb() -> bool:
    """Whether the terminal is known to show escape sequences in place of obeying them."""
    return os.environ.get("TERM", "").lower() in ("dumb", "unknown")


def understands_colors(stream: TextIO) -> bool:
    """A Windows console does once it has been asked to."""
    if not is_terminal(stream) or is_dumb():
        return False
    if sys.platform != "win32":
        return True
    kernel, handle = _console(stream)
    return bool(kernel.SetConsoleMode(handle, (_console_mode(stream) or 0) | _ESCAPE_SEQUENCES))


def _console_mode(stream: TextIO) -> int | None:
    import ctypes

    kernel, handle = _console(stream)
    mode = ctypes.c_ulong()
    return mode.value if kernel.GetConsoleMode(handle, ctypes.pointer(mode)) else None


def _console(stream: TextIO) -> tuple[Any, object]:
    import ctypes
    import msvcrt

    return vars(ctypes)["WinDLL"]("kernel32"), ctypes.c_void_p(vars(msvcrt)["get_osfhandle"](stream.fileno()))
