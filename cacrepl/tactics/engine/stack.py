"""An immutable sequence that shares its end with the one it was made from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeVar, overload

T = TypeVar("T")


class Stack(Sequence[T]):
    """`front`, then the items of `rest` from `start` on. Each state of a proof keeps its goals, for `undo`."""

    __slots__ = ("_front", "_rest", "_size", "_start")

    def __init__(self, front: Sequence[T], rest: Sequence[T] = (), start: int = 0) -> None:
        while isinstance(rest, Stack) and start >= len(rest._front):
            start += rest._start - len(rest._front)
            rest = rest._rest
        self._front: tuple[T, ...] = tuple(front)
        self._rest: Sequence[T] = rest
        self._start: int = start
        self._size: int = len(front) + max(len(rest) - start, 0)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[T]:
        part: Sequence[T] = self
        start = 0
        while isinstance(part, Stack):
            yield from _items_from(part._front, start)
            start = part._start
            part = part._rest
        yield from _items_from(part, start)

    @overload
    def __getitem__(self, index: int) -> T: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...

    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        places = range(self._size)[index]
        if isinstance(places, int):
            return next(islice(self, places, None))
        return tuple(islice(self, places.start, places.stop, places.step))


def _items_from(items: Sequence[T], start: int) -> Iterator[T]:
    return (items[place] for place in range(start, len(items)))
