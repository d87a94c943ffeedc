"""`cacrepl grade`: prints the marks in the order of the submissions, and shows how far it is."""

from __future__ import annotations

import sys
import time
from contextlib import closing

from cacrepl.cli.arguments import Arguments
from cacrepl.grading import tables
from cacrepl.grading.processes import Assignment, available_cores, handout_of, mark_all
from cacrepl.grading.submission import Limits, Mark
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.repl.console import Console
from cacrepl.repl.terminal import is_terminal
from cacrepl.session.context import search_folders
from cacrepl.syntax.source import printable

_MARKED, _HANDOUT_REFUSED, _HANDOUT_UNREADABLE = 0, 1, 2
_SECONDS_BETWEEN_LINES = 5  # of progress, where one cannot replace another


def grade(arguments: Arguments, console: Console) -> int:
    path, *submissions = arguments.operands
    limits = Limits(arguments.timeout, arguments.memory)
    assignment = Assignment(path, search_folders(arguments.include), tuple(submissions), limits)
    handout_of.cache_clear()  # the file may have been edited since an earlier call in this process
    try:
        handout = handout_of(assignment)
    except Refusal as refusal:
        _remark(f"{path}: error[{refusal.code}]: {refusal.message}" + (f"; {refusal.hint}" if refusal.hint else ""))
        return _HANDOUT_UNREADABLE if refusal.code is Code.IO else _HANDOUT_REFUSED
    for module in handout.hidden_library:
        _remark(f"{path}: warning: it imports {module}, not the library's module of that name")
    if arguments.csv:
        console.data(tables.csv_heading(handout.exercises))
    _report(assignment, arguments, console)
    return _MARKED


def _report(assignment: Assignment, arguments: Arguments, console: Console) -> None:
    written = tables.as_json if arguments.json else tables.as_csv if arguments.csv else tables.as_text
    progress = _Progress(len(assignment.submissions), is_shown=not arguments.quiet)
    early: dict[int, list[Mark]] = {}
    printed = 0
    progress.show(0)
    with closing(mark_all(assignment, arguments.jobs or available_cores())) as finished:
        for count, (index, marks) in enumerate(finished, 1):
            early[index] = marks
            progress.clear()
            while printed in early:
                console.data(written(assignment.submissions[printed], early.pop(printed)))
                printed += 1
            progress.show(count)


class _Progress:
    """On standard error, so that the marks can go to a file."""

    def __init__(self, total: int, *, is_shown: bool) -> None:
        self._total = total
        self._is_shown = is_shown
        self._in_place = is_shown and is_terminal(sys.stderr)
        self._last_line = time.monotonic()

    def show(self, count: int) -> None:
        is_due = count == self._total or time.monotonic() - self._last_line > _SECONDS_BETWEEN_LINES
        if self._in_place and count < self._total:
            print(self._text(count), end="\r", file=sys.stderr, flush=True)
        elif self._is_shown and is_due:
            self._last_line = time.monotonic()
            _remark(self._text(count))

    def clear(self) -> None:
        if self._in_place:
            print(" " * len(self._text(self._total)), end="\r", file=sys.stderr, flush=True)

    def _text(self, count: int) -> str:
        return f"marked {count} of {self._total}"


def _remark(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)
