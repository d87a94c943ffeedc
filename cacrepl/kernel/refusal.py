"""Why a command is refused, as data. `render` turns it into text in the user's notation."""

from __future__ import annotations

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import Term

Part: TypeAlias = "str | int | Term | Rule | Message"


class Code(StrEnum):
    SYNTAX = "syntax"
    SCOPE = "scope"
    TYPE = "type"
    UNSOLVED = "unsolved"
    PATTERN = "pattern"
    POSITIVITY = "positivity"
    ACCESSIBILITY = "accessibility"
    SAFETY = "safety"
    ELIMINATION = "elimination"
    TERMINATION = "termination"
    CONFLUENCE = "confluence"
    ASSERTION = "assertion"
    ASSUMPTION = "assumption"
    TACTIC = "tactic"
    SYSTEM = "system"
    IMPORT = "import"
    IO = "io"
    LIMIT = "limit"


class Span(NamedTuple):
    """Character offsets into the text that the current command came from."""

    start: int
    end: int


class Message:
    """A sentence whose `{}` slots hold strings, numbers, locally closed terms, rules or other messages."""

    __slots__ = ("parts", "template")

    def __init__(self, template: str, *parts: Part) -> None:
        self.template = template
        self.parts = parts

    @staticmethod
    def join(separator: str, parts: Iterable[Part]) -> Message:
        items = tuple(parts)
        return Message(separator.join(["{}"] * len(items)), *items)

    def __str__(self) -> str:
        return self.template.format(*self.parts) if self.parts else self.template


class Refusal(Exception):
    """`notes` are the evidence, a line each, and `hint` is what to try.

    A check that knows no source text names the `culprit` subterm, and a caller that does fills in `span`.
    """

    def __init__(
        self,
        code: Code,
        message: Message | str,
        *,
        notes: Iterable[Message | str] = (),
        hint: Message | str | None = None,
        span: Span | None = None,
        culprit: Term | None = None,
    ) -> None:
        super().__init__(code)
        self.code = code
        self.message = _message(message)
        self.notes = [_message(note) for note in notes]
        self.hint = None if hint is None else _message(hint)
        self.span = span
        self.culprit = culprit
        self.signature: Any = None  # for whoever prints the terms, if they mention symbols not yet admitted

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


def _message(text: Message | str) -> Message:
    return Message("{}", text) if isinstance(text, str) else text
