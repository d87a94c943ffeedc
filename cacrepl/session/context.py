"""What a command handler is given and what it answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Var
from cacrepl.render.terms import Printer
from cacrepl.session.state import State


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


@dataclass(frozen=True, slots=True)
class Context:
    """A handler is a function from a context and a command to a `Reply`; it refuses by raising `Refusal`."""

    state: State
    width: int = 80
    unicode: bool = True  # the option, where the terminal can show it
    strict: bool = False
    trusted: frozenset[str] = frozenset()

    @property
    def variables(self) -> tuple[Var, ...]:
        """The environment, and inside a proof the first goal's context."""
        proof = self.state.proof
        return self.state.environment if proof is None else proof.variables

    def elaborator(self) -> Elaborator:
        return Elaborator(self.state.signature, self.state.notation, self.variables)

    def checker(self) -> Checker:
        return Checker(self.state.signature, self.variables)

    def printer(self, state: State | None = None, variables: Iterable[Var] | None = None) -> Printer:
        state = state or self.state
        return Printer(
            state.signature,
            state.notation,
            self.variables if variables is None else variables,
            unicode=self.unicode,
            implicits=state.options.implicits,
        )
