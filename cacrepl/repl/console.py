"""All that is printed goes through here, so that it suits the terminal and cannot drive it."""

from __future__ import annotations

import io
import os
import sys
from select import select
from typing import TextIO

from cacrepl.repl.fitting import wrapped
from cacrepl.repl.terminal import is_terminal, understands_colors
from cacrepl.session.result import Result
from cacrepl.syntax.source import printable

_SAMPLE = "λΠ→│└⊢β"  # a terminal that can show these can show the rest
_SHORT = 200  # characters; even as JSON, such an answer fits in the page that a ready pipe has free
_DEFAULT_SIZE = os.terminal_size((80, 24))


class Console:
    """Answers go to standard output, and refusals and warnings to standard error. With `json`, all is JSON."""

    def __init__(self, *, color: str = "auto", ascii_only: bool = False, json: bool = False) -> None:
        self._out = _forgiving(sys.stdout)
        self._errors = _forgiving(sys.stderr)
        self._json = json
        self._color = color
        self.is_terminal = is_terminal(self._out) and not json
        self.unicode = not ascii_only and (json or _shows_unicode(self._out))
        self.color = self._colors(self._out)

    @property
    def size(self) -> os.terminal_size:
        try:
            size = os.get_terminal_size(self._out.fileno()) if self.is_terminal else _DEFAULT_SIZE
        except (OSError, ValueError):
            return _DEFAULT_SIZE
        return size if size.columns and size.lines else _DEFAULT_SIZE

    @property
    def width(self) -> int:
        asked = os.environ.get("COLUMNS", "")
        if not (self.is_terminal or self._json) and asked.isdecimal() and len(asked) < 5 and int(asked):
            return int(asked)
        return self.size.columns

    def result(self, result: Result, output: str | None = None, *, quiet: bool = False) -> None:
        """`output` is shown in place of the result's own. With `quiet`, only a refusal and warnings are."""
        if quiet and result.ok and not result.warnings:
            return
        if self._json:
            import json

            self._write(self._out, json.dumps(result.to_json()) + "\n")
            return
        text = result.output if output is None else output
        if text and not result.follows and not (quiet and result.ok):
            self._print(self._out if result.ok else self._errors, text, "answer" if result.ok else "report")
        for warning in result.warnings:
            self._print(self._errors, f"{result.file}:{result.line}: warning: {warning}", "report")

    def is_ready_for(self, result: Result) -> bool:
        """Whether an accepted command can be shown without waiting for the reader of the output."""
        if result.warnings or len(result.output) > _SHORT:
            return False
        try:
            return bool(select((), (self._out,), (), 0)[1])
        except (OSError, ValueError):  # not a real file, or on Windows
            return False

    def prose(self, text: str) -> None:
        """Sentences, with the parts in backticks highlighted."""
        self._print(self._out, text, "prose")

    def code(self, text: str) -> None:
        self._print(self._out, text, "code")

    def data(self, text: str) -> None:
        """Lines for another program to read: neither wrapped nor coloured."""
        self._write(self._out, printable(text) + "\n")

    def note(self, text: str) -> None:
        """A remark that is not an answer."""
        self._print(self._out, text, "note")

    def progress(self, text: str) -> None:
        """A line that the next call replaces. An empty one leaves no trace."""
        if self.is_terminal:
            room = self.width - 1
            self._write(self._out, "\r" + text[:room].ljust(room) + "\r")

    def _print(self, stream: TextIO, text: str, kind: str) -> None:
        text = printable(text)
        if kind not in ("answer", "code") and is_terminal(stream):
            text = wrapped(text, self.width)
        if self.color if stream is self._out else self._colors(stream):
            from cacrepl.repl.colors import paint

            text = paint(text, kind)
        self._write(stream, text + "\n")

    def _write(self, stream: TextIO, text: str) -> None:
        stream.write(text)
        stream.flush()

    def _colors(self, stream: TextIO) -> bool:
        if self._color != "auto":
            return self._color == "always"
        return not os.environ.get("NO_COLOR") and understands_colors(stream)


def _forgiving(stream: TextIO | None) -> TextIO:
    """The stream, set to escape what its encoding lacks: a user's names cannot be respelt."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")
    return stream or io.StringIO()


def _shows_unicode(stream: TextIO) -> bool:
    # In the C locale Python writes UTF-8 regardless, which suits a file but not a terminal that asked for ASCII.
    if is_terminal(stream) and os.environ.get("LC_ALL") in ("C", "POSIX"):
        return False
    try:
        _SAMPLE.encode(stream.encoding or "utf-8")
    except UnicodeError:
        return False
    return True
