"""A command as it was typed, and where it came from."""

from __future__ import annotations

from typing import NamedTuple


class Origin(NamedTuple):
    """Where commands come from."""

    name: str
    folder: str  # where imports are looked for first
    from_file: bool
    path: str | None = None  # the real path, if it is a file on disk
    importers: tuple[str, ...] = ()  # not empty for a module; the outermost first, "" for the prompt
    stands_in: bool = False  # whether the commands admit a theorem in place of its failed proof

    @property
    def is_module(self) -> bool:
        return bool(self.importers)


class Request(NamedTuple):
    """One argument of `import`: a module name, or a path in quotes."""

    text: str
    quoted: bool
    alias: str | None = None  # after `as`
    hiding: tuple[str, ...] = ()

    def __str__(self) -> str:
        words = [f'"{self.text}"' if self.quoted else self.text]
        if self.alias is not None:
            words += "as", self.alias
        if self.hiding:
            words += "hiding", *self.hiding
        return " ".join(words)


class Entry(NamedTuple):
    """A command that changed the state, as typed."""

    word: str
    text: str
    origin: Origin
    imports: tuple[tuple[Request, str], ...] = ()  # with the real path that each led to
    in_proof: bool = False  # whether a proof was open before it
