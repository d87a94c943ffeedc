"""Writes the bytes of an archive. They depend on the objects alone, and not on addresses or hash order."""

from __future__ import annotations

import json
from array import array
from collections.abc import Iterable
from enum import Enum
from functools import cache
from typing import Any

from cacrepl.kernel.persistent import NameMap
from cacrepl.kernel.terms import App, Term, Var
from cacrepl.session.cache import records
from cacrepl.session.cache.archive import ORIGIN, Archive

_TAGS = {record: tag for tag, record in enumerate(records.RECORDS)}
_ATOMS = (str, int, bool, type(None))


class Unlisted(Exception):
    """An object of a class that is not among the `records`."""


class Encoder:
    def __init__(self, foundations: Iterable[Archive], origin: object = None) -> None:
        self.objects: dict[int, Any] = {}  # those whose identity counts, by their references
        self._foreign = {id(it): (archive.stamp, row) for archive in foundations for row, it in archive.own_objects()}
        self._needed: dict[str, int] = {}
        self._words = array("i", [0] * (ORIGIN + 1))
        self._atoms: dict[tuple[type, object], int] = {}
        self._rows: dict[tuple[int, ...], int] = {}
        self._latest_maps: dict[str, NameMap[Any]] = {}  # by the field that held them
        self._written = {} if origin is None else {id(origin): ORIGIN}
        for place, constant in enumerate(records.CONSTANTS):
            self._written[id(constant)] = self._equal_row(records.CONSTANT, self.reference(place))

    def content(self, root: object) -> bytes:
        reference = self.reference(root)
        variables = sorted([(it.newest, row) for row, it in self.objects.items() if isinstance(it, Var)])
        header = [list(self._needed), reference, [row for _, row in variables], [atom for _, atom in self._atoms]]
        return json.dumps(header, separators=(",", ":")).encode() + b"\n" + self._words.tobytes()

    def reference(self, value: Any, field: str = "") -> int:
        """Writes the object, unless that has been done. It must stay alive, since it is known by its address."""
        if type(value) in _ATOMS:
            if type(value) is int and value.bit_length() > 64:
                return self._equal_row(records.LARGE_NUMBER, self.reference(hex(value)))
            return self._atoms.setdefault((type(value), value), ~len(self._atoms))
        if id(value) not in self._written:
            self._written[id(value)] = self._write(value, field)
        if type(value) is NameMap:
            self._latest_maps[field] = value
        return self._written[id(value)]

    def _write(self, value: Any, field: str) -> int:
        if _is_known_by_content(value):
            return self._equal_row(*self._row_of(value, field))
        if id(value) in self._foreign:
            stamp, row = self._foreign[id(value)]
            place = self._needed.setdefault(stamp, len(self._needed))
            return self._new_row(records.FOREIGN, self.reference(place), self.reference(row))
        row = self._new_row(*self._row_of(value, field))
        self.objects[row] = value
        return row

    def _row_of(self, value: Any, field: str) -> list[int]:
        if type(value) is App:
            return [records.APPLICATION, self.reference(value.head), *self._all(value.args)]
        if type(value) is tuple:
            return [records.TUPLE, *self._all(value)]
        if type(value) is frozenset:
            return [records.SET, *self._members(value)]
        if type(value) is dict:
            return [records.DICTIONARY, *self._pairs(value.items())]
        if type(value) is NameMap:
            older = self._latest_maps.get(field)
            changes = None if older is None else value.changes_since(older)
            if changes is None:
                older, changes = None, value.items()
            return [records.NAME_MAP, self.reference(older, field), *self._pairs(changes)]
        return self._record_row(value)

    def _record_row(self, record: object) -> list[int]:
        kind: type = type(record)
        tag, fields = _layout(kind)
        row = [tag]
        for name, is_deferred, is_forgotten in fields:
            reference = self.reference(None if is_forgotten else getattr(record, name), name)
            row.append(self.reference(reference) if is_deferred else reference)
        return row

    def _all(self, values: Iterable[object]) -> list[int]:
        return [self.reference(value) for value in values]

    def _pairs(self, pairs: Iterable[tuple[object, object]]) -> list[int]:
        return [self.reference(part) for pair in pairs for part in pair]

    def _members(self, members: frozenset[Any]) -> list[int]:
        """Rules have no order, but the signature has given them references already."""
        try:
            return self._all(sorted(members))
        except TypeError:
            return sorted(self._all(members))

    def _equal_row(self, *row: int) -> int:
        if row not in self._rows:
            self._rows[row] = self._new_row(*row)
        return self._rows[row]

    def _new_row(self, tag: int, *parts: int) -> int:
        offset = len(self._words)
        self._words.extend((tag, len(parts), *parts))
        return offset


def _is_known_by_content(value: object) -> bool:
    if isinstance(value, Term):
        return not isinstance(value, Var)
    return isinstance(value, frozenset | Enum) or (type(value) is tuple and not value)


@cache
def _layout(record: type) -> tuple[int, list[tuple[str, bool, bool]]]:
    tag = _TAGS.get((record.__module__, record.__name__))
    if tag is None:
        raise Unlisted(f"{record.__module__}.{record.__name__}")
    deferred, forgotten = records.DEFERRED.get(record.__name__, ()), records.FORGOTTEN.get(record.__name__, ())
    return tag, [(name, name in deferred, name in forgotten) for name in records.field_names(record)]
