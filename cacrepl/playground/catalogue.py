"""What the page offers before Python has started: the lessons, the examples, the library and the words to colour."""

from __future__ import annotations

from dataclasses import asdict
from itertools import takewhile
from pathlib import Path

from cacrepl import __version__
from cacrepl.session.files.library import LIBRARY, SUFFIX, module_names
from cacrepl.session.lessons import Exercise, lesson_files, read_lesson
from cacrepl.syntax.lexing.keywords import CASE_WORDS
from cacrepl.syntax.words import COMMAND_WORDS, RESERVED, TACTIC_WORDS, TRUSTABLE


def catalogue(examples: Path) -> dict[str, object]:
    return {
        "version": __version__,
        "words": {
            "commands": [*COMMAND_WORDS, *TRUSTABLE],
            "tactics": TACTIC_WORDS,
            "reserved": sorted([*RESERVED, *CASE_WORDS]),
        },
        "lessons": [_lesson(name, path) for name, path in lesson_files().items()],
        "examples": [_example(path) for path in sorted(examples.glob(f"*{SUFFIX}"))],
        "library": [_module(name) for name in sorted(module_names(), key=str.lower)],
    }


def _lesson(name: str, path: Path) -> dict[str, object]:
    lesson = read_lesson(path)
    parts = [{"kind": "exercise" if isinstance(part, Exercise) else "example", **asdict(part)} for part in lesson.parts]
    return {"name": name, "title": lesson.title, "parts": parts}


def _example(path: Path) -> dict[str, str]:
    """Its first line is the title, and the rest of that comment the summary."""
    text = path.read_text("utf-8")
    title, *summary = _opening_comment(text)
    return {"name": path.stem.partition("-")[2], "title": title, "summary": " ".join(summary), "text": text}


def _module(name: str) -> dict[str, str]:
    text = Path(LIBRARY, name + SUFFIX).read_text("utf-8")
    return {"name": name, "title": name, "summary": " ".join(_opening_comment(text)), "text": text}


def _opening_comment(text: str) -> list[str]:
    return [line[2:].strip() for line in takewhile(lambda line: line.startswith("// "), text.splitlines())]
