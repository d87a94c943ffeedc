"""Reads entries line by line, where the line editor cannot draw."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import partial

from cacrepl.repl.interrupts import Interrupts
from cacrepl.repl.terminal import is_dumb, is_terminal


def editor_can_draw() -> bool:
    """On Windows it draws on standard output alone, and fails if that is redirected."""
    return not is_dumb() and (sys.platform != "win32" or is_terminal(sys.stdout))


class PlainEditor:
    """As `Editor`, but the terminal itself edits each line, and no escape sequence is written."""

    def __init__(self, is_ready: Callable[[str], bool], interrupts: Interrupts) -> None:
        self._is_ready = is_ready
        self._interrupts = interrupts
        self._screen = sys.stdout if is_terminal(sys.stdout) else sys.stderr

    def read(self, label: str) -> str | None:
        return self._interrupts.allowing(partial(self._entry, label))

    def ask(self, question: str) -> bool:
        return (self._line(f"{question} [y/N] ") or "").strip().lower() in ("y", "yes")

    def _entry(self, label: str) -> str | None:
        text = self._line(label)
        while text is not None and not self._is_ready(text):
            line = self._line("... ".rjust(len(label)))
            if line is None:
                break
            text += "\n" + line
        return text

    def _line(self, label: str) -> str | None:
        """None after Ctrl-D. A lost terminal raises EOFError."""
        try:
            print(label, end="", file=self._screen, flush=True)
            line = sys.stdin.buffer.readline().decode(sys.stdin.encoding, "replace")
        except KeyboardInterrupt:
            print(file=self._screen)
            raise
        except OSError:
            raise EOFError from None
        if not line and not is_terminal(sys.stdin):
            raise EOFError
        if not line.endswith("\n"):
            print(file=self._screen)
        return line.rstrip("\r\n") if line else None
