"""Keeps one answer from scrolling the screen away."""

from __future__ import annotations

_LEAST_ROWS = 60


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
