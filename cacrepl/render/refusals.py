"""Refusals as text: the place, the source line with the place marked, the evidence and what to try."""

from __future__ import annotations

import re
from collections.abc import Iterable

from cacrepl.kernel.refusal import Span
from cacrepl.render.widths import character_width
from cacrepl.syntax.source import Source

_TAB_STOP = 4
_NARROWEST = 40
_LONGEST_WRAPPED = 10_000
# C0 and C1 controls but the line feed, marks that reorder or break a line, and surrogates, which no encoding takes.
_UNSAFE = "[\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def harmless(text: str) -> str:
    """`text` with each character that could drive a terminal spelt out."""
    if text.replace("\n", "").isprintable():
        return text
    return re.sub(_UNSAFE, lambda found: " " if found[0] == "\t" else f"<U+{ord(found[0]):04X}>", text)


def report(
    source: Source, span: Span, code: str, message: str, notes: Iterable[str] = (), hint: str = "", width: int = 80
) -> str:
    line, column = source.position(span.start)
    margin = " " * len(str(line))
    room = max(width - len(margin) - 4, _NARROWEST)
    shown, marks = _excerpt(source.line(line), column - 1, column - 1 + span.end - span.start, room)
    lines = [f"{source.name}:{line}:{column}: error[{code}]: {message}"]
    if shown.strip():
        lines += [f" {line} | {shown}", f" {margin} | {marks}"]
    return harmless("\n".join(lines + evidence(notes, hint, width)))


def evidence(notes: Iterable[str], hint: str, width: int) -> list[str]:
    """The lines under a refusal's message. A note of several lines is a drawing, and is left as it is."""
    lines = []
    for note in notes:
        lines += note.split("\n") if "\n" in note else wrap_whole_words(note, width - 2, 2, prose="`" in note)
    for advice in hint.splitlines():
        lines += wrap_whole_words("hint: " + advice, width - 2, 6, prose=True)
    return ["  " + line for line in lines]


def wrap_whole_words(text: str, width: int, indent: int = 2, *, prose: bool = False) -> list[str]:
    """Wraps `text` unless it is huge or a word would be cut, so that numerals and paths can be copied."""
    if len(text) <= width or len(text) > _LONGEST_WRAPPED:
        return [text]
    from cacrepl.render.wrapping import columns, wrap

    words = text.lstrip()
    margin = text.removesuffix(words)
    if not words or max(map(columns, words.split(" "))) > width - len(margin) - indent:
        return [text]
    return [margin + line for line in wrap(words, width - len(margin), indent, prose=prose)]


def _excerpt(line: str, start: int, end: int, room: int) -> tuple[str, str]:
    """At most `room` columns of `line` around `start`, and the marks to go under them."""
    first = max(start - room, 0)
    cells = _cells(line[first : start + room])
    at = start - first
    left, right = 0, len(cells)
    if first or start + room < len(line) or _columns(cells) > room:
        lead = max(room // 3, room - 6 - _columns(cells[at:]))
        while _columns(cells[left:at]) > lead:
            left += 1
        while _columns(cells[left:right]) > room - 6:
            right -= 1
    opening = "..." if first + left else ""
    closing = "..." if first + right < len(line) else ""
    shown = opening + "".join([text for text, _ in cells[left:right]]) + closing
    indent = len(opening) + _columns(cells[left:at])
    return shown.rstrip(), " " * indent + "^" * max(_columns(cells[at : min(end - first, right)]), 1)


def _cells(text: str) -> list[tuple[str, int]]:
    """How each character is shown, and in how many columns."""
    cells = []
    column = 0
    for character in text:
        shown = " " * (_TAB_STOP - column % _TAB_STOP) if character == "\t" else harmless(character)
        size = len(shown) if shown.isascii() else character_width(shown)
        cells.append((shown, size))
        column += size
    return cells


def _columns(cells: list[tuple[str, int]]) -> int:
    return sum([size for _, size in cells])
