"""What a command handler is given and what it answers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Var
from cacrepl.session.cache.folder import Folder
from cacrepl.session.entries import Origin, Request
from cacrepl.session.history import History
from cacrepl.session.state import Module, State, Step

if TYPE_CHECKING:
    from cacrepl.elaboration.elaborator import Elaborator
    from cacrepl.kernel.checker import Checker
    from cacrepl.render.terms import Printer
    from cacrepl.session.cache.archive import Archive


class Document(NamedTuple):
    """A file to write once the command has been accepted."""

    path: str
    text: str
    is_script: bool


@dataclass(frozen=True, slots=True)
class Reply:
    state: State | None = None  # None where nothing changed
    output: str = ""
    warnings: tuple[Message, ...] = ()
    term: str | None = None
    type: str | None = None
    names: tuple[str, ...] | None = None
    system: str | None = None
    export: Callable[[str], str] | None = None  # the document for a file extension such as "tex"
    step: Step | None = None  # in place of `state`, from a command that rewrites the script
    history: History | None = None  # in place of `state`, from `undo`
    imports: tuple[tuple[Request, str], ...] = ()
    document: Document | None = None
    quit: bool = False


def search_folders(include: Iterable[str | os.PathLike[str]]) -> tuple[str, ...]:
    folders = [*include, *os.getenv("CACPATH", "").split(os.pathsep)]
    return tuple([os.path.abspath(folder) for folder in folders if folder])


@dataclass(slots=True)
class Host:
    """What the session's owner allows, which no command can change, and the modules checked so far."""

    folders: tuple[str, ...] = ()  # searched for modules after the importing file's, and before the library
    write: str | None = None
    strict: bool = False
    interactive: bool = False
    unicode: bool = True
    width: int = 80
    may_import: Callable[[str], bool] = bool  # given the real path of a module
    gives_terms: bool = True  # if not, nobody reads a reply's `term` and `type`, which may then be spelt as its output
    shows_answers: bool = True  # if not, nobody reads the output of an accepted command
    cache: Folder | None = None
    archives: dict[object, Archive] = field(default_factory=dict)  # of the modules and helpers that are in the cache
    checked: dict[str, Module] = field(default_factory=dict)
    current: dict[str, Module] = field(default_factory=dict)  # those compared with the disk during this command
    consulted: list[tuple[Request, Module | None]] = field(default_factory=list)  # by the module being checked
    loaded: set[str] = field(default_factory=set)  # the files run directly


@dataclass(frozen=True, slots=True)
class Context:
    """A handler is a function from a context and a command to a `Reply`; it refuses by raising `Refusal`."""

    state: State
    width: int = 80
    unicode: bool = True  # the option, where the terminal can show it
    strict: bool = False
    trusted: frozenset[str] = frozenset()
    history: History = field(default_factory=History)
    origin: Origin = field(default=Origin("<input>", ".", from_file=False))
    host: Host = field(default_factory=Host)

    @property
    def variables(self) -> tuple[Var, ...]:
        """The environment, and inside a proof the first goal's context."""
        proof = self.state.proof
        return self.state.environment if proof is None else proof.variables

    @property
    def is_silent(self) -> bool:
        """Whether the output of an accepted command would go unread."""
        return self.origin.is_module or not self.host.shows_answers

    def elaborator(self) -> Elaborator:
        from cacrepl.elaboration.elaborator import Elaborator
        from cacrepl.elaboration.scope import hidden_symbols

        signature = self.state.signature
        return Elaborator(signature, self.state.notation, self.variables, hidden_symbols(signature, self.variables))

    def checker(self) -> Checker:
        from cacrepl.kernel.checker import Checker

        return Checker(self.state.signature, self.variables)

    def printer(
        self, state: State | None = None, variables: Iterable[Var] | None = None, signature: Signature | None = None
    ) -> Printer:
        from cacrepl.render.terms import Printer

        state = state or self.state
        return Printer(
            state.signature if signature is None else signature,
            state.notation,
            self.variables if variables is None else variables,
            unicode=self.unicode,
            implicits=state.options.implicits,
        )
