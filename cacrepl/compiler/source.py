"""The text of one Python function, and what is known at each point of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import NamedTuple

from cacrepl.compiler.linker import TooLargeError

_DEEPEST = 80  # Python allows 100 levels of indentation
_MOST_LINES = 8000


class Kind(IntEnum):
    THUNK = 0  # one that was just made
    LAZY = 1
    VALUE = 2
    NATURAL = 3  # an integer of the primary family


class Operand(NamedTuple):
    source: str  # an expression that is cheap and evaluates nothing
    kind: Kind


class Source:
    def __init__(self) -> None:
        self.known: dict[int, Operand] = {}  # by id of the interned term that each stands for
        self.depth = 0
        self.calls = False  # whether the function may loop or recurse, and so must count its steps
        self._lines: list[str] = []
        self._names = 0

    def fresh(self) -> str:
        self._names += 1
        return f"v{self._names}"

    def line(self, text: str) -> None:
        if self.depth > _DEEPEST or len(self._lines) > _MOST_LINES:
            raise TooLargeError
        self._lines.append(" " * self.depth + text)

    def assign(self, expression: str, kind: Kind) -> Operand:
        name = self.fresh()
        self.line(f"{name} = {expression}")
        return Operand(name, kind)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        """What is learnt inside is forgotten after it."""
        self.line(header + ":")
        outside, self.known = self.known, dict(self.known)
        self.depth += 1
        yield
        self.depth -= 1
        self.known = outside

    def function(self, name: str, parameters: list[str], prologue: Sequence[str] = ()) -> str:
        """`prologue` runs once, however often the body jumps back to its start."""
        header = "\n ".join([f"def {name}({', '.join(parameters)}):", *prologue])
        if not self.calls:
            return "\n ".join([header, *self._lines])
        return "\n  ".join([header + "\n for _ in ticks:", *self._lines]) + "\n raise OutOfFuel"
