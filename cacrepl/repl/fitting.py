"""Fits text to a terminal: sentences break between words, and one answer does not scroll the screen away."""

from __future__ import annotations

import re

_LEAST_ROWS = 60
_INDENT = re.compile(r" *(hint: |- )?")
_SOURCE_LINE = re.compile(r" +\d* \| ")


def wrapped(text: str, columns: int) -> str:
    """Long lines go on under their own start. Code in backticks stays whole if it can, and quoted source always."""
    return "\n".join([_wrapped_line(line, max(columns, 20)) for line in text.split("\n")])


def _wrapped_line(line: str, columns: int) -> str:
    if len(line) <= columns or _SOURCE_LINE.match(line):
        return line
    lead = _INDENT.match(line)
    start = lead[0] if lead else ""
    indent = " " * (len(start) if start or "error[" not in line else 4)
    rows = [start]
    for space, word in re.findall(r"( *)((?:`[^`]*`|\S)+)", line[len(start) :]):
        for part in [word] if len(indent) + len(word) <= columns else word.split(" "):
            if len(rows[-1]) + len(space) + len(part) > columns and rows[-1] != start:
                rows.append(indent + part)
            else:
                rows[-1] += space + part
            space = " "
    return "\n".join(rows)


def shortened(text: str, columns: int, lines: int) -> str | None:
    """The start and the end of `text`, where the result or the conclusion is, or None if it all fits."""
    most = max(_LEAST_ROWS, 2 * lines)
    if text.count("\n") + len(text) // columns < most:
        return None
    rows = [
        (line[start : start + columns], start + columns >= len(line))
        for line in text.split("\n")
        for start in range(0, len(line) or 1, columns)
    ]
    if len(rows) <= most:
        return None
    kept = max(lines - 5, 12)
    head, tail = rows[: kept * 2 // 3], rows[-(kept // 3) :]
    gap = f"[... {len(rows) - len(head) - len(tail):,} more lines; `:more` shows them all ...]"
    return "\n".join([_joined(head), gap, _joined(tail)])


def _joined(rows: list[tuple[str, bool]]) -> str:
    return "".join([text + "\n" * ends_line for text, ends_line in rows]).removesuffix("\n")
