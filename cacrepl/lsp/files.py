"""Keeps an open file checked, on a thread of its own, so that the server's loop only ever waits."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from cacrepl.document.document import Document
from cacrepl.document.snapshot import Snapshot

_POLL = 0.01
_PATIENCE = 1.0  # seconds after which a command is no longer waited for
_PATIENCE_WITH_IMPORTS = 10.0  # they are slow without being wrong, and little can be answered without them


class OpenFile:
    """`report(file)` is called when a check ends, and every so often during a long one."""

    def __init__(self, uri: str, document: Document, report: Callable[[OpenFile], None]) -> None:
        self.uri = uri
        self.document = document
        self.version: int | None = None
        self.was_answered_early = False  # a question about the whole text was answered before all was checked
        self._report = report
        self._thread = ThreadPoolExecutor(1)
        self._task: asyncio.Task[None] | None = None
        self._is_closed = False
        self._progress: object = None
        self._progress_time = 0.0

    def check(self) -> None:
        """A check that is under way follows the edits by itself."""
        if self._task is None or self._task.done():
            self._progress = None
            self._task = asyncio.create_task(self._check())

    def close(self) -> None:
        self._is_closed = True
        self._thread.shutdown(wait=False)

    async def snapshot(self, is_enough: Callable[[Snapshot], bool]) -> Snapshot:
        """The first that is enough, or the latest once checking is held up."""
        while not (is_enough(self.document.snapshot) or self.is_held_up() or self._is_idle):
            await asyncio.sleep(_POLL)
        return self.document.snapshot

    def is_held_up(self) -> bool:
        """Whether one command, unedited, has been running for long."""
        snapshot = self.document.snapshot
        command = snapshot.pending
        progress = len(snapshot.checked), command and snapshot.text.source.text[command.start : command.end]
        if progress != self._progress:
            self._progress, self._progress_time = progress, time.monotonic()
        patience = _PATIENCE_WITH_IMPORTS if command and command.word == "import" else _PATIENCE
        return time.monotonic() - self._progress_time > patience

    @property
    def _is_idle(self) -> bool:
        return self._task is None or self._task.done()

    async def _check(self) -> None:
        while not (self._is_closed or self.document.snapshot.is_finished):
            work = asyncio.wrap_future(self._thread.submit(self.document.checked, lambda: self._is_closed))
            started = time.monotonic()
            while not (await asyncio.wait([work], timeout=_PATIENCE / 10))[0]:
                has_news = any(passage.rejection for passage in self.document.snapshot.checked)
                if self.is_held_up() or (has_news and time.monotonic() - started > _PATIENCE):
                    self._report(self)
            work.result()
        if not self._is_closed:
            self._report(self)
