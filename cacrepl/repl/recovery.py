"""Keeps a copy of the unsaved commands, and offers back those of a session that broke off."""

from __future__ import annotations

import time
from collections.abc import Callable

from cacrepl.document.entry import count_commands
from cacrepl.kernel.refusal import Refusal
from cacrepl.render.counting import counted
from cacrepl.repl.console import Console
from cacrepl.repl.storage import Journal, discard
from cacrepl.session.reports import unreadable
from cacrepl.session.result import Result
from cacrepl.session.session import Session
from cacrepl.session.state import State
from cacrepl.syntax.source import Source, read_source


class Recovery:
    """`run` runs commands at the prompt and shows their answers."""

    def __init__(self, console: Console, run: Callable[[Source], list[Result]]) -> None:
        self._console = console
        self._run = run
        self._journal = Journal()
        self._recorded: State | None = None
        self._has_complained = False

    def record(self, session: Session) -> None:
        try:
            if not session.unsaved:
                self.close()
            elif session.state is not self._recorded:
                self._journal.record(session.transcript())
                self._recorded = session.state
        except OSError as error:
            if not self._has_complained:
                self._console.note(f"a crash would lose unsaved commands, as no copy can be kept: {error.strerror}")
            self._has_complained = True

    def close(self) -> None:
        self._journal.clear()
        self._recorded = None

    def offer(self) -> None:
        """An offer and not a question, so that it never takes a line meant for the prompt."""
        leftovers = self._journal.leftovers()
        if leftovers and (source := self._read(leftovers[0].path)):
            when = time.strftime("%Y-%m-%d at %H:%M", time.localtime(leftovers[0].modified))
            commands = counted(count_commands(source.text), "unsaved command")
            older = f" ({counted(len(leftovers) - 1, 'older one')} too)" if len(leftovers) > 1 else ""
            self._console.prose(f"A session broke off on {when} with {commands}{older}.")
            self._console.prose("Type `:recover` to restore its work, or `:discard` to forget it.")

    def recover(self) -> None:
        path = self._newest()
        if path is None or (source := self._read(path)) is None:
            return
        results = self._run(Source("<recovered>", source.text))
        if sum(result.ok for result in results) < count_commands(source.text):
            self._console.prose(f"the commands are still in `{path}`; to try again, `reset;` and `:recover`")
            return
        discard(path)
        self._console.prose(f'recovered {counted(len(results), "command")}; `save "work.cac";` writes a file')
        self.offer()

    def discard(self) -> None:
        if path := self._newest():
            discard(path)
            self._console.prose("discarded")
            self.offer()

    def _newest(self) -> str | None:
        leftovers = self._journal.leftovers()
        if not leftovers:
            self._console.prose("no session has left unsaved commands")
        return leftovers[0].path if leftovers else None

    def _read(self, path: str) -> Source | None:
        try:
            return read_source(path)
        except Refusal as refusal:
            self._console.result(unreadable(path, refusal))
            return None
