"""The marks of one submission as text, JSON lines or a row of a table."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Sequence

from cacrepl.grading.submission import Mark
from cacrepl.syntax.source import printable

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def as_text(path: str, marks: Sequence[Mark]) -> str:
    failures = [f"  {mark.exercise}: {mark.reason}" for mark in marks if not mark.ok]
    return "\n".join([f"{_shown(path)}: {len(marks) - len(failures)} of {len(marks)}", *failures])


def as_json(path: str, marks: Sequence[Mark]) -> str:
    return "\n".join([json.dumps({"file": path, **mark._asdict()}) for mark in marks])


def csv_heading(exercises: Sequence[str]) -> str:
    return _row(["file", *exercises, "total", "reasons"])


def as_csv(path: str, marks: Sequence[Mark]) -> str:
    points = [int(mark.ok) for mark in marks]
    reasons = " | ".join([f"{mark.exercise}: {mark.reason}" for mark in marks if not mark.ok])
    return _row([_shown(path), *points, sum(points), reasons])


def _row(cells: Sequence[str | int]) -> str:
    """All text is quoted, since some spreadsheets also divide cells at `;`."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="")
    writer.writerow([_inert(cell) if isinstance(cell, str) else cell for cell in cells])
    return text.getvalue()


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, quoted or not, unless an apostrophe comes first."""
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text


def _shown(path: str) -> str:
    return printable(path).translate(dict.fromkeys(map(ord, "\n\t\u2028\u2029"), "\ufffd"))
