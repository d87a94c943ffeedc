"""Where a session has been. Both chains only point back, so `undo` and `reset` copy nothing."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from cacrepl.session.state import State


class Origin(NamedTuple):
    """Where commands come from."""

    name: str
    folder: str  # where imports are looked for first
    from_file: bool
    path: str | None = None  # the real path, if it is a file on disk
    importers: tuple[str, ...] = ()  # not empty for a module; the outermost first, "" for the prompt

    @property
    def is_module(self) -> bool:
        return bool(self.importers)


class Request(NamedTuple):
    """One argument of `import`: a module name, or a path in quotes."""

    text: str
    quoted: bool

    def __str__(self) -> str:
        return f'"{self.text}"' if self.quoted else self.text


class Entry(NamedTuple):
    """A command that changed the state, as typed."""

    word: str
    text: str
    origin: Origin
    imports: tuple[tuple[Request, str], ...] = ()  # with the real path that each led to
    in_proof: bool = False  # whether a proof was open before it


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Step:
    """A state, and the commands that give it from the empty one."""

    state: State = field(default_factory=State)
    entry: Entry | None = None
    previous: Step | None = None

    def entries(self, base: Step | None = None) -> list[Entry]:
        """The commands since `base`, or since the start, in the order they ran."""
        entries = []
        step = self
        last = base and base.entry
        while step.entry and step.entry is not last and step.previous:
            entries.append(step.entry)
            step = step.previous
        return entries[::-1]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class History:
    """The present step, and what `undo` goes back to. They part after `reset`, which can be undone too."""

    step: Step = field(default_factory=Step)
    earlier: History | None = None
    cause: str = ""  # the command that `undo` would take back

    def then(self, step: Step, cause: str) -> History:
        return History(step, self, cause)
