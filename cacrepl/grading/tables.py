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
    heading = f"{_shown(path)}: {sum([mark.ok for mark in marks])} of {len(marks)}"
    return "\n  ".join([heading, *_failures(marks)])


def as_json(path: str, marks: Sequence[Mark]) -> str:
    return "\n".join([json.dumps({"file": path, **mark._asdict()}) for mark in marks])


def csv_heading(exercises: Sequence[str]) -> str:
    return _row(["file", *exercises, "total", "reasons"])


def as_csv(path: str, marks: Sequence[Mark]) -> str:
    points = [int(mark.ok) for mark in marks]
    return _row([_shown(path), *points, sum(points), " | ".join(_failures(marks))])


def _failures(marks: Sequence[Mark]) -> list[str]:
    """Each reason once, after the exercises that it is for."""
    names: dict[str, list[str]] = {}
    for mark in marks:
        if not mark.ok:
            names.setdefault(mark.reason, []).append(mark.exercise)
    return [f"{', '.join(exercises)}: {reason}" for reason, exercises in names.items()]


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
