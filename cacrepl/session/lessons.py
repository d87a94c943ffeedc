"""The tutorials: reading a lesson from its file, and judging an answer. docs/teaching.md gives the format."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Protocol

from cacrepl.admission.assumptions import assumptions
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Role
from cacrepl.session.files.library import SUFFIX, shipped_folder
from cacrepl.session.result import Result
from cacrepl.session.state import State
from cacrepl.syntax.source import read_source

_LABEL = re.compile(r"^// (Hint|Start|Solution|Check):", re.MULTILINE)
_EXERCISE = re.compile(r"// Exercise `([^`]+)`:")


@dataclass(frozen=True, slots=True)
class Example:
    text: str
    code: str


@dataclass(frozen=True, slots=True)
class Exercise:
    name: str  # what the answer must declare
    text: str
    hint: str
    start: str  # commands run for the student
    solution: str
    check: str  # commands that a right answer makes succeed


@dataclass(frozen=True, slots=True)
class Lesson:
    title: str
    parts: tuple[Example | Exercise, ...]


class Standing(Enum):
    OPEN = "nothing to judge yet"
    UNFINISHED = "more rules are needed"
    WRONG = "wrong"
    RIGHT = "right"


class Candidate(Protocol):
    """What judging needs of a session."""

    @property
    def state(self) -> State: ...

    def run(self, text: str) -> list[Result]: ...


def lesson_files() -> dict[str, Path]:
    """By name, in the order of the course."""
    paths = sorted(Path(shipped_folder("tutorials")).glob(f"*{SUFFIX}"))
    return {path.stem.partition("-")[2]: path for path in paths}


def read_lesson(path: Path) -> Lesson:
    title, *paragraphs = re.split(r"\n\s*\n", read_source(str(path)).text.strip())
    return Lesson(_prose(title), tuple(map(_part, paragraphs)))


def _part(paragraph: str) -> Example | Exercise:
    heading = _EXERCISE.match(paragraph)
    if heading is None:
        lines = paragraph.splitlines()
        first = next((index for index, line in enumerate(lines) if not line.startswith("//")), len(lines))
        return Example(_prose("\n".join(lines[:first])), "\n".join(lines[first:]))
    text, *labelled = _LABEL.split(paragraph[heading.end() :])
    fields = {label: content.strip() for label, content in zip(labelled[::2], labelled[1::2], strict=True)}
    if not {"Hint", "Solution", "Check"} <= fields.keys():
        raise Refusal(Code.SYNTAX, f"the exercise `{heading[1]}` needs a hint, a solution and a check")
    hint = _prose(fields["Hint"])
    return Exercise(heading[1], _prose(text), hint, fields.get("Start", ""), fields["Solution"], fields["Check"])


def _prose(comment: str) -> str:
    return " ".join(line.removeprefix("//").strip() for line in comment.splitlines())


def judge(session: Candidate, exercise: Exercise, before: State) -> tuple[Standing, str]:
    """How the session stands on an exercise set in the state `before`, and why. The kernel runs the checks."""
    state, name = session.state, exercise.name
    if any(variable.name == name for variable in state.environment):
        return Standing.WRONG, f"a variable only assumes `{name}`"
    if state.proof is not None or name not in state.signature:
        return Standing.OPEN, ""
    for assumed in assumptions(state.theory, name):
        if assumed.name not in before.signature:
            is_plain = state.signature[assumed.name].role is Role.SYMBOL and not state.theory.waivers(assumed.name)
            if is_plain:
                return Standing.UNFINISHED, f"`{assumed.name}` still needs rules, to cover every case"
            return Standing.WRONG, f"it rests on `{assumed.name}`: {assumed.reason}"
    checks = exercise.check.splitlines()
    for result in session.run(exercise.check):
        if result.error is not None:
            computed = re.search("the left side reduces to `.*?`", " ".join(result.output.split()))
            fault = computed[0] if computed else result.error.message
            return Standing.WRONG, f"it must pass `{checks[result.line - 1].strip()}`, but {fault}"
    return Standing.RIGHT, ""
