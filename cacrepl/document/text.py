"""An editor's own text, and the way between its lines and columns and the offsets of the cleaned `Source`."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from cacrepl.kernel.refusal import Span
from cacrepl.syntax.source import Source

_CODE_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}  # codec, bytes a unit
_EDITOR_LINE_BREAK = re.compile(r"\r\n?|\n")
# All that cleaning may change. An accent may join the plain character before it.
_UNCLEAN = re.compile(r"\r\r?\n|[^\r\n]?[^\0-\x7f]+")


class Position(NamedTuple):
    """Both count from 0, and the column in code units of the text's encoding."""

    line: int
    column: int


class Range(NamedTuple):
    start: Position
    end: Position


class Edit(NamedTuple):
    range: Range
    text: str


class Text:
    """`encoding` is `utf-8`, `utf-16` or `utf-32`. A position beyond a line or the text means the end of it."""

    def __init__(self, name: str, raw: str, encoding: str = "utf-16") -> None:
        self.raw = raw
        self.encoding = encoding
        self.source = Source(name, raw)

    def position(self, offset: int) -> Position:
        raw_anchors, clean_anchors = self._anchors
        raw = min(_carried(offset, clean_anchors, raw_anchors), len(self.raw))
        line = bisect_right(self._line_starts, raw) - 1
        return Position(line, self._units(self.raw[self._line_starts[line] : raw]))

    def range(self, span: Span) -> Range:
        return Range(self.position(span.start), self.position(span.end))

    def offset(self, position: Position) -> int:
        raw_anchors, clean_anchors = self._anchors
        return min(_carried(self._raw_offset(position), raw_anchors, clean_anchors), len(self.source.text))

    def line_ranges(self, span: Span) -> Iterator[Range]:
        """The parts of `span` on each of the editor's lines."""
        start, end = self.range(span)
        for line in range(start.line, end.line):
            yield Range(start, Position(line, self._units(self._line(line))))
            start = Position(line + 1, 0)
        yield Range(start, end)

    def edit(self, span: Span, text: str) -> Edit:
        """Puts `text` in the place of `span`, with the line ends that the editor's text has."""
        line_break = _EDITOR_LINE_BREAK.search(self.raw)
        return Edit(self.range(span), text.replace("\n", line_break[0] if line_break else "\n"))

    def after(self, edit: Edit) -> str:
        return self.raw[: self._raw_offset(edit.range.start)] + edit.text + self.raw[self._raw_offset(edit.range.end) :]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *[match.end() for match in _EDITOR_LINE_BREAK.finditer(self.raw)]]

    @cached_property
    def _anchors(self) -> tuple[list[int], list[int]]:
        """The offsets, raw and clean, after each piece whose length cleaning changed."""
        raw_anchors, clean_anchors = [0], [0]
        if self.raw != self.source.text:
            for start, piece in _pieces(self.raw):
                if lost := len(piece) - len(_cleaned(piece)):
                    lost_before = raw_anchors[-1] - clean_anchors[-1]
                    raw_anchors.append(start + len(piece))
                    clean_anchors.append(raw_anchors[-1] - lost_before - lost)
        return raw_anchors, clean_anchors

    def _line(self, number: int) -> str:
        starts = self._line_starts
        return self.raw[starts[number] : starts[number + 1] if number + 1 < len(starts) else None].rstrip("\r\n")

    def _units(self, text: str) -> int:
        codec, size = _CODE_UNITS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size

    def _raw_offset(self, position: Position) -> int:
        if position.line >= len(self._line_starts):
            return len(self.raw)
        line = self._line(position.line)
        fitting = bisect_right(range(1, len(line) + 1), position.column, key=lambda end: self._units(line[:end]))
        return self._line_starts[position.line] + fitting


def _carried(offset: int, anchors: list[int], images: list[int]) -> int:
    index = bisect_right(anchors, offset) - 1
    image = images[index] + offset - anchors[index]
    return min(image, images[index + 1]) if index + 1 < len(images) else image


def _cleaned(piece: str) -> str:
    return Source("", piece + " ").text[:-1]  # the space keeps the piece from being the end of a file


def _pieces(raw: str) -> Iterator[tuple[int, str]]:
    """Short pieces that are each cleaned on their own: a line end, or a character with its accents."""
    for match in _UNCLEAN.finditer(raw):
        run, start = match[0], 0
        if _cleaned(run) == run:
            continue
        for index in range(1, len(run)):
            if _starts_piece(run[index]) and _stay_apart(run[start:index], run[index]):
                yield match.start() + start, run[start:index]
                start = index
        yield match.start() + start, run[start:]


def _starts_piece(character: str) -> bool:
    cleaned = unicodedata.normalize("NFD", _cleaned(character))
    return character not in "\r\n" and cleaned != "" and not unicodedata.combining(cleaned[0])


def _stay_apart(left: str, right: str) -> bool:
    return _cleaned(left + right) == _cleaned(left) + _cleaned(right)
