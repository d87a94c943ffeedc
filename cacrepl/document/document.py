"""An open document: its latest snapshot, and the checking that brings that up to date."""

from __future__ import annotations

import os
from _thread import allocate_lock
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile

from cacrepl.document.checking import Attempt, imports_stand
from cacrepl.document.passages import Passage
from cacrepl.document.snapshot import Snapshot
from cacrepl.document.text import Text
from cacrepl.kernel.refusal import Span
from cacrepl.session.cache.folder import user_folder
from cacrepl.session.context import Host, search_folders
from cacrepl.session.entries import Origin
from cacrepl.session.files import paths
from cacrepl.session.limits import Cancelled, Guard
from cacrepl.session.reports import Wording
from cacrepl.session.state import Module


class Document:
    """One thread at a time may `check`, while any other may `edit` and read `snapshot`.

    `path` is where the file is or would be, which tells where its imports are. Columns count units of `encoding`.
    Documents that are given the same `modules` check each module once. The other arguments are those of `Session`,
    but the cache is only read.
    """

    def __init__(
        self,
        text: str = "",
        path: str | None = None,
        *,
        encoding: str = "utf-16",
        include: Iterable[str] = (),
        strict: bool = False,
        timeout: float = 10,
        memory: float = 4096,
        width: int = 80,
        modules: dict[str, Module] | None = None,
        cache: bool = True,
    ) -> None:
        real_path = path and paths.real_path(path)
        origin = Origin(path or "<document>", os.path.dirname(real_path) if real_path else os.curdir, True, real_path)
        self._host = Host(search_folders(include), strict=strict, width=width)
        if cache:
            self._host.cache = user_folder(is_writable=False)
        if modules is not None:
            self._host.checked = modules
        self._limits = timeout, memory
        self._lock = allocate_lock()
        self._attempt: Attempt | None = None
        self._files_changed = False
        self.snapshot = Snapshot(Text(origin.name, text, encoding), self._host, origin)

    def edit(self, text: str) -> None:
        """Takes the whole new text. A command that is being checked goes on unless the edit bears on it."""
        with self._lock:
            old = self.snapshot
            new = Text(old.origin.name, text, old.text.encoding)
            same = _common_length(old.text.source.text, new.source.text)
            kept = tuple(takewhile(lambda passage: passage.horizon <= same, old.checked))
            self.snapshot = replace(old, text=new, checked=kept, is_finished=False)

    def files_changed(self) -> None:
        """Has the next check try refused imports again. It compares accepted ones with the disk in any case."""
        with self._lock:
            self._files_changed = True
            self.snapshot = replace(self.snapshot, is_finished=False)

    def check(self, cancelled: Callable[[], bool] = bool) -> Generator[Snapshot, None, None]:
        """Checks what is left, and gives the snapshot after each command, until it is finished or `cancelled()`."""
        with Guard(*self._limits, lambda: cancelled() or not self._is_wanted(self._attempt)) as guard:
            self._drop_stale_imports(guard)
            while not (self.snapshot.is_finished or cancelled()):
                if self._files_changed:
                    self._drop_stale_imports(guard)
                with suppress(Cancelled):
                    self._check_next(guard)
                yield self.snapshot

    def checked(self, cancelled: Callable[[], bool] = bool) -> Snapshot:
        """The last snapshot of `check`."""
        for _ in self.check(cancelled):
            pass
        return self.snapshot

    def refuse_next(self, wording: Wording) -> None:
        """Refuses the pending command unread, as for one that the user has stopped. It counts as a `check`."""
        snapshot = self.snapshot
        if (pending := snapshot.pending) is not None:
            attempt = _next_attempt(snapshot)
            with Guard(*self._limits) as guard:
                self._take(snapshot, attempt, attempt.refuse(Span(pending.start, pending.end), wording, guard))

    def _check_next(self, guard: Guard) -> None:
        snapshot = self.snapshot
        attempt = self._attempt = _next_attempt(snapshot)
        last = attempt.previous
        try:
            passage = None if last and last.reply and last.reply.quit else attempt.run(guard)
        finally:
            self._attempt = None
        self._take(snapshot, attempt, passage)

    def _take(self, snapshot: Snapshot, attempt: Attempt, passage: Passage | None) -> None:
        """`snapshot` is the one that the attempt started from, which an edit may have replaced since."""
        with self._lock:
            now = self.snapshot
            if passage is None:
                is_finished = now is snapshot and not self._files_changed
                self.snapshot = replace(now, is_finished=is_finished)
            elif _still_holds(attempt, passage.horizon, now):
                self.snapshot = replace(now, checked=(*now.checked, passage))

    def _is_wanted(self, attempt: Attempt | None) -> bool:
        return attempt is None or _still_holds(attempt, attempt.horizon, self.snapshot)

    def _drop_stale_imports(self, guard: Guard) -> None:
        retry_refused, self._files_changed = self._files_changed, False
        self._host.current, self._host.consulted = {}, []
        for passage in [passage for passage in self.snapshot.checked if passage.consulted]:
            with suppress(Exception):  # a limit, fault or cancellation: checking the import again will tell
                if guard.run(partial(imports_stand, passage, retry_refused=retry_refused)):
                    continue
            self._drop_from(passage)
            return

    def _drop_from(self, stale: Passage) -> None:
        with self._lock:
            kept = tuple(takewhile(lambda passage: passage is not stale, self.snapshot.checked))
            self.snapshot = replace(self.snapshot, checked=kept, is_finished=False)


def _next_attempt(snapshot: Snapshot) -> Attempt:
    return Attempt(snapshot.text.source, snapshot.context, snapshot.checked[-1] if snapshot.checked else None)


def _still_holds(attempt: Attempt, horizon: float, snapshot: Snapshot) -> bool:
    if (snapshot.checked[-1] if snapshot.checked else None) is not attempt.previous:
        return False
    old, new = attempt.source.text, snapshot.text.source.text
    return old == new or (horizon <= len(old) and new.startswith(old[: int(horizon)]))


def _common_length(old: str, new: str) -> int:
    """Found by halving, since comparing strings is far quicker than comparing their characters."""
    low, high = 0, min(len(old), len(new))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if old[low:middle] == new[low:middle] else (low, middle - 1)
    return low
