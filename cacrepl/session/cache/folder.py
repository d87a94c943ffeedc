"""The cache's folder: whole files by name, of a bounded total size. Nothing that goes wrong here is an error."""

from __future__ import annotations

import os
import stat
import sys
import time
from contextlib import suppress
from typing import NamedTuple

MOST_BYTES = 64 << 20
MOST_FILES = 1000
STARTED = time.time()  # about when this process read the product's code
_SUFFIX = ".checked"


class Folder(NamedTuple):
    path: str
    is_writable: bool

    def read(self, name: str) -> bytes:
        """Empty if there is no such file. A pipe in its place would never answer, and another user's could lie."""
        path = os.path.join(self.path, name + _SUFFIX)
        with suppress(OSError):
            status = os.stat(path)
            if stat.S_ISREG(status.st_mode) and status.st_size <= MOST_BYTES and _is_ours(status):
                with open(path, "rb") as file:
                    return file.read()
        return b""

    def write(self, name: str, content: bytes) -> None:
        """Another process finds the old file or the new one, never a part."""
        if len(content) > MOST_BYTES // 2:
            return
        draft = os.path.join(self.path, f"{name}.{os.urandom(8).hex()}{_SUFFIX}")
        with suppress(OSError):
            os.makedirs(self.path, mode=0o700, exist_ok=True)
            try:
                with open(draft, "xb") as file:
                    file.write(content)
                os.replace(draft, os.path.join(self.path, name + _SUFFIX))
            finally:
                with suppress(OSError):
                    os.remove(draft)
            self._trim()

    def _trim(self) -> None:
        """Keeps the files that were used last. The drafts of a process that was killed go the same way."""
        files = []
        for entry in list(os.scandir(self.path)):
            with suppress(OSError):
                if entry.name.endswith(_SUFFIX):
                    status = entry.stat()
                    files.append((max(status.st_atime, status.st_mtime), status.st_size, entry.path))
        total = 0
        for count, (_, size, path) in enumerate(sorted(files, reverse=True), 1):
            total += size
            if total > MOST_BYTES or count > MOST_FILES:
                with suppress(OSError):
                    os.remove(path)


def _is_ours(status: os.stat_result) -> bool:
    """The administrator may have filled the cache, and could as well have changed the code."""
    return sys.platform == "win32" or status.st_uid in (0, os.geteuid())


def user_folder(*, is_writable: bool) -> Folder | None:
    """None for a user without a home. A relative path would scatter caches over the folders that one works in."""
    base = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(base):
        usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
        base = os.environ.get("LOCALAPPDATA", "") if sys.platform == "win32" else os.path.expanduser(usual)
    return Folder(os.path.join(base, "cacrepl"), is_writable) if os.path.isabs(base) else None
