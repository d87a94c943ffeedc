"""What is shown of a derivation or a reduction, before any view lays it out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from cacrepl.derivation.tree import Attempt, Node, Scope
from cacrepl.render.wrapping import GLUE, JOINT


class Signs(NamedTuple):
    turnstile: str
    converts: str
    reduces: str
    beta: str
    delta: str
    context: str
    more: str
    failure: str
    lines: tuple[str, ...]  # down, across, branch, then the corners: bottom left, top left, top right, bottom right


UNICODE = Signs("⊢", "≡", "⟶", "β", "δ", "Γ", "…", "✗", tuple("│─├└┌┐┘"))
ASCII = Signs("|-", "==", "-->", "beta", "delta", "G", "...", "FAILS:", tuple("|-+`+++"))


def signs_for(unicode: bool) -> Signs:
    return UNICODE if unicode else ASCII


class Link(NamedTuple):
    """One term of a sequence. `note` explains the subterm that is marked in `text`."""

    sign: str
    text: str
    note: str = ""


@dataclass(slots=True, eq=False, repr=False)
class Row:
    """A row that shows a `part` of a derivation has a `statement`, which is its `text` without the context."""

    text: str
    rule: str = ""
    remark: str = ""
    children: list[Row] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    same_as: Row | None = None  # an earlier row that shows the premises of this one
    part: Node | Attempt | None = None
    statement: str = ""

    @property
    def scope(self) -> Scope | None:
        return None if self.part is None else self.part.scope

    @property
    def has_more(self) -> bool:
        return bool(self.children or self.links)


@dataclass(slots=True, eq=False)
class Outline:
    title: str
    rows: list[Row]
    signs: Signs
    preface: list[str] = field(default_factory=list)
    abbreviations: list[str] = field(default_factory=list)
    contexts: list[str] = field(default_factory=list)  # those that have names
    summary: str = ""
    caveats: list[str] = field(default_factory=list)  # what is left out, which even a picture has to say
    bindings: dict[Scope, str] = field(default_factory=dict)  # the last `x : T` of each context

    @property
    def legend(self) -> list[str]:
        return self.contexts + self.abbreviations

    @property
    def notes(self) -> list[str]:
        return [self.summary, *self.caveats] if self.summary else self.caveats


def all_rows(rows: Iterable[Row]) -> Iterator[Row]:
    """In the order of reading."""
    pending = list(rows)[::-1]
    while pending:
        row = pending.pop()
        yield row
        pending += row.children[::-1]


class Labels:
    """Numbers for the rows that are cited, given out as they are first needed."""

    def __init__(self, outline: Outline) -> None:
        self._cited = {row.same_as for row in all_rows(outline.rows)}
        self._numbers: dict[Row, int] = {}

    def of(self, row: Row) -> str:
        return f"[{self._numbers.setdefault(row, len(self._numbers) + 1)}]"

    def citation(self, row: Row) -> str:
        return f"see {self.of(row)}"

    def aside(self, row: Row) -> str:
        """What follows the text of a row."""
        if row.same_as is not None:
            return self.citation(row.same_as)
        label = self.of(row) if row in self._cited or row in self._numbers else ""
        return f"{row.remark} {label}".strip()


def with_aside(text: str, aside: str) -> str:
    """The aside is words, not notation. It is held together, and the first glue shows where it starts."""
    return f"{text}{JOINT}{GLUE}{aside.replace(' ', GLUE)}" if aside else text
