"""A digest of the product's own code, since another version may check a module otherwise, or store it otherwise."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from functools import cache
from hashlib import blake2b

from cacrepl.session.cache.folder import STARTED

PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
_CODE = (".py", ".json")  # the second for the parser's tables


@cache
def fingerprint() -> bytes | None:
    """None if the code cannot be read, as in a zip file."""
    digest = blake2b(f"{sys.version} {sys.byteorder}".encode())
    try:
        paths = list(_code_files(PACKAGE))
        for path in paths:
            with open(path, "rb", buffering=0) as file:
                content = file.read()
            digest.update(f"{path.removeprefix(PACKAGE)!a} {len(content)}".encode())
            digest.update(content)
    except OSError:
        return None
    return digest.digest() if paths else None


def code_is_unchanged() -> bool:
    """A process that outlives an upgrade runs some of the old code and some of the new, and must store nothing."""
    try:
        return all(os.stat(path).st_ctime <= STARTED for path in _code_files(PACKAGE))
    except OSError:
        return False


def _code_files(folder: str) -> Iterator[str]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.endswith(_CODE):
            yield entry.path
        elif entry.name.isidentifier() and entry.name != "__pycache__" and entry.is_dir():
            yield from _code_files(entry.path)
