"""An immutable map from names whose versions share their storage, so that keeping old states is cheap."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

V = TypeVar("V")

_WIDTH = 16
_EMPTY: tuple[Any, ...] = ((({},) * _WIDTH,) * _WIDTH,) * _WIDTH


class NameMap(Generic[V]):
    """A three-level hash trie. It iterates in the order keys were first set, never in hash order."""

    __slots__ = ("_root", "_size")

    def __init__(self, root: tuple[Any, ...] = _EMPTY, size: int = 0) -> None:
        self._root = root
        self._size = size

    def _entry(self, key: str) -> tuple[int, V] | None:
        code = hash(key) & 4095  # small integers are much quicker to shift
        entry: tuple[int, V] | None = self._root[code & 15][code >> 4 & 15][code >> 8].get(key)
        return entry

    def get(self, key: str) -> V | None:
        entry = self._entry(key)
        return None if entry is None else entry[1]

    def position(self, key: str) -> int:
        """How many keys were set before `key`."""
        entry = self._entry(key)
        if entry is None:
            raise KeyError(key)
        return entry[0]

    def set(self, key: str, value: V) -> NameMap[V]:
        code = hash(key)
        i, j, k = code & 15, code >> 4 & 15, code >> 8 & 15
        top, middle, bottom = list(self._root), list(self._root[i]), list(self._root[i][j])
        old = bottom[k].get(key)
        bottom[k] = {**bottom[k], key: (self._size if old is None else old[0], value)}
        middle[j] = tuple(bottom)
        top[i] = tuple(middle)
        return NameMap(tuple(top), self._size + (old is None))

    def items(self) -> list[tuple[str, V]]:
        entries = [
            (position, key, value)
            for middle in self._root
            for bottom in middle
            if bottom is not _EMPTY[0][0]
            for bucket in bottom
            if bucket
            for key, (position, value) in bucket.items()
        ]
        return [(key, value) for _, key, value in sorted(entries)]

    def changes_since(self, older: NameMap[V]) -> list[tuple[str, V]] | None:
        """What to `set` in `older`, in order, to get this map; None if that cannot be done. No check uses it."""
        buckets: list[Any] = [(self._root, older._root)]
        for _ in range(3):
            buckets = [pair for both in buckets for pair in zip(*both, strict=True) if pair[0] is not pair[1]]
        changes = []
        for ours, theirs in buckets:
            if any(key not in ours or ours[key][0] != position for key, (position, _) in theirs.items()):
                return None
            changes += [(entry[0], key, entry[1]) for key, entry in ours.items() if entry is not theirs.get(key)]
        return [(key, value) for _, key, value in sorted(changes)]

    def __contains__(self, key: str) -> bool:
        return self._entry(key) is not None

    def __iter__(self) -> Iterator[str]:
        return (key for key, _ in self.items())

    def __len__(self) -> int:
        return self._size
