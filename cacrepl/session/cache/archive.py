"""A graph of immutable objects as a table of numbers, from which each is built when it is first asked for.

The bytes are a line of JSON, then 32-bit words. The words are rows: a tag, a count, and that many references. A
reference is the offset of an earlier row or, if negative, the place of a string, number, truth value or None in the
JSON. An object of another archive is referred to and never copied, because `merge` knows a shared one by its identity.
"""

from __future__ import annotations

import json
from array import array
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import count
from typing import Any

from cacrepl.kernel.persistent import NameMap
from cacrepl.kernel.terms import App
from cacrepl.session.cache import records

OWNER, ORIGIN = 0, 1  # references to the module itself and to where it is read from, which are not stored


class Archive:
    """`stamp` is a digest that settles the content. `foundations` are those that it may refer to, by their stamps."""

    def __init__(self, stamp: str, content: bytes, foundations: Mapping[str, Archive]) -> None:
        self.stamp = stamp
        self.content = content
        self.reach = {**foundations, stamp: self}
        header, _, words = content.partition(b"\n")
        needed, self._root, self._variables, atoms = json.loads(header)
        self._needed = [foundations[other] for other in needed]
        self._words = array("i", words)
        self.objects: dict[int, Any] = dict(zip(count(-1, -1), atoms))

    def opened(self) -> Any:
        """The root. Variables are ordered by their age, so all are made now, and the oldest first."""
        for variable in self._variables:
            self[variable]
        return self[self._root]

    def own_objects(self) -> Iterator[tuple[int, Any]]:
        """Those that exist so far."""
        for reference, value in list(self.objects.items()):
            if reference == OWNER or (reference > ORIGIN and self._words[reference] != records.FOREIGN):
                yield reference, value

    def __getitem__(self, reference: int) -> Any:
        """Terms may be too deep for recursion. If two threads build one object, both get the first."""
        objects, words = self.objects, self._words
        if reference not in objects:
            for row, parts in sorted(self._missing_rows(reference).items()):
                tag, values = words[row], [objects[part] for part in parts]
                is_foreign = tag == records.FOREIGN
                objects.setdefault(row, self._needed[values[0]][values[1]] if is_foreign else _maker(tag)(self, values))
        return objects[reference]

    def _missing_rows(self, reference: int) -> dict[int, array[int]]:
        objects, words = self.objects, self._words
        missing: dict[int, array[int]] = {}
        pending = [reference]
        for row in pending:
            if row not in objects and row not in missing:
                missing[row] = parts = words[row + 2 : row + 2 + words[row + 1]]
                pending += parts
        return missing


_Maker = Callable[[Archive, list[Any]], Any]


def _name_map(_: Archive, values: list[Any]) -> NameMap[Any]:
    """An older version, or None, and then the keys and values that were set in it."""
    names: NameMap[Any] = values[0] or NameMap()
    for key, value in zip(values[1::2], values[2::2], strict=True):
        names = names.set(key, value)
    return names


_MAKERS: dict[int, _Maker] = {
    records.APPLICATION: lambda _, values: App(values[0], tuple(values[1:])),
    records.TUPLE: lambda _, values: tuple(values),
    records.SET: lambda _, values: frozenset(values),
    records.DICTIONARY: lambda _, values: dict(zip(values[::2], values[1::2], strict=True)),
    records.NAME_MAP: _name_map,
    records.LARGE_NUMBER: lambda _, values: int(values[0], 16),
    records.CONSTANT: lambda _, values: records.CONSTANTS[values[0]],
}


@cache
def _maker(tag: int) -> _Maker:
    if tag in _MAKERS:
        return _MAKERS[tag]
    record = records.record_class(tag)
    if record.__name__ in records.DEFERRED:
        return _deferring_maker(record)
    return lambda _, values: record(*values)


def _deferring_maker(record: Any) -> _Maker:
    """Makes instances of a subclass whose deferred slots start empty. The row holds their references as numbers."""
    names, deferred = records.field_names(record), records.DEFERRED[record.__name__]

    def fill(instance: Any, name: str) -> Any:
        if name not in deferred:
            raise AttributeError(name)
        archive, values = instance._row
        object.__setattr__(instance, name, value := archive[values[names.index(name)]])
        return value

    members = {"__slots__": ("_row",), "__module__": record.__module__, "__getattr__": fill}
    subclass = type(record.__name__, (record,), members)

    def make(archive: Archive, values: list[Any]) -> Any:
        instance: Any = object.__new__(subclass)
        object.__setattr__(instance, "_row", (archive, values))
        for name, value in zip(names, values, strict=True):
            if name not in deferred:
                object.__setattr__(instance, name, value)
        return instance

    return make
