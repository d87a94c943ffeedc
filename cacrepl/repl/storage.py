"""What the prompt keeps between runs: its history, and the commands that a crash would lose."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import BinaryIO, NamedTuple

_KEPT_SECONDS = 30 * 24 * 3600


def state_folder() -> str:
    """The user's own folder for such things, made if it can be."""
    folder = os.environ.get("CACREPL_STATE_DIR")
    if not folder:
        base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_STATE_HOME", "")
        # A relative one would scatter histories over the folders that the prompt is started in.
        folder = os.path.join(base if os.path.isabs(base) else os.path.expanduser("~/.local/state"), "cacrepl")
    with suppress(OSError):
        os.makedirs(folder, mode=0o700, exist_ok=True)
    return folder


class Leftover(NamedTuple):
    """The unsaved commands of a prompt that did not end properly."""

    path: str
    modified: float


class Journal:
    """This prompt's unsaved commands, in a file of its own.

    A lock beside the file tells other prompts that its owner is alive; the system drops the lock when it dies.
    """

    def __init__(self) -> None:
        self._folder = os.path.join(state_folder(), "unsaved")
        self._path = os.path.join(self._folder, f"{os.urandom(8).hex()}.cac")
        self._lock: BinaryIO | None = None

    def record(self, commands: str) -> None:
        """Replaces the file whole, so that a crash in here leaves the earlier text. Raises OSError."""
        if self._lock is None:
            os.makedirs(self._folder, mode=0o700, exist_ok=True)
            self._lock = _lock(self._path)
        with open(f"{self._path}.tmp", "w", encoding="utf-8", errors="replace", newline="\n") as file:
            file.write(commands)
        os.replace(f"{self._path}.tmp", self._path)

    def clear(self) -> None:
        if self._lock is not None:
            with suppress(OSError):
                os.unlink(self._path)
            self._lock.close()
            self._lock = None
            discard(self._path)

    def leftovers(self) -> list[Leftover]:
        """The newest first. Those that nobody wanted for a month are deleted."""
        found = []
        with suppress(OSError):
            for name in os.listdir(self._folder):
                path = os.path.join(self._folder, name)
                if name.endswith(".cac") and path != self._path:
                    with suppress(OSError):
                        _lock(path).close()
                        found.append(Leftover(path, os.stat(path).st_mtime))
        oldest = time.time() - _KEPT_SECONDS
        for leftover in found:
            if leftover.modified < oldest:
                discard(leftover.path)
        return sorted([each for each in found if each.modified >= oldest], key=lambda each: -each.modified)


def discard(path: str) -> None:
    for suffix in ("", ".tmp", ".lock"):
        with suppress(OSError):
            os.unlink(path + suffix)


def _lock(path: str) -> BinaryIO:
    """Takes the lock of a journal until the result is closed. Raises OSError if another prompt has it."""
    file = open(f"{path}.lock", "ab")  # noqa: SIM115 (it outlives this call)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        file.close()
        raise
    return file
