"""One path for each file, which is what tells modules apart."""

from __future__ import annotations

import os


def real_path(path: str) -> str:
    """With links followed, and in the letters of the folder's own listing.

    Where a file system ignores case, as on macOS, `Nat.cac` and `nat.cac` are one file that `realpath` leaves as two.
    """
    return _as_listed(os.path.realpath(path))


def _as_listed(path: str) -> str:
    folder, name = os.path.split(path)
    if not name:
        return path
    folder = _as_listed(folder)
    if os.path.exists(os.path.join(folder, name.swapcase())):
        try:
            listed = os.listdir(folder)
        except OSError:
            listed = []
        if name not in listed:
            name = next((other for other in listed if other.casefold() == name.casefold()), name)
    return os.path.join(folder, name)
