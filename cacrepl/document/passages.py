"""A document is a row of passages: each is one command, with the blanks and comments before it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from cacrepl.document.mentions import Mention, mentions
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.session.context import Context, Reply
from cacrepl.session.entries import Request
from cacrepl.session.history import History
from cacrepl.session.recovery import Failures
from cacrepl.session.reports import Wording
from cacrepl.session.state import Module, State
from cacrepl.syntax.commands import Command
from cacrepl.syntax.lexing.tokens import Scanner, Token
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import Source


class Rejection(NamedTuple):
    span: Span
    wording: Wording
    refusal: Refusal | None = None  # None for a limit or a fault
    follows: bool = False  # it is a consequence of an earlier refusal


@dataclass(frozen=True, eq=False)
class Passage:
    """One that is not checked yet has neither `reply` nor `rejection`, and changes no state."""

    source: Source  # of the version that it was read from, which agrees with later ones up to `horizon`
    begin: int
    start: int  # of the command's first word
    end: int  # after its `;`, and after any tactics that were skipped with it
    command: Command | None  # None if it does not parse
    context: Context  # before it
    after: History
    horizon: float = 0  # the offset from which the text has no bearing on it
    reply: Reply | None = None
    warnings: tuple[str, ...] = ()
    rejection: Rejection | None = None
    failures: Failures | None = None  # what is known after it about the refusals in the open proof
    consulted: tuple[tuple[Request, Module | None], ...] = ()

    @property
    def is_checked(self) -> bool:
        return self.reply is not None or self.rejection is not None

    @property
    def state_after(self) -> State:
        return self.after.step.state

    @property
    def is_open_ended(self) -> bool:
        """Whether what is typed next would go on with it: it lacks its `;`, or leaves its proof without a `qed`."""
        if not self.source.text.endswith(";", self.begin, self.end):
            return True
        gave_up = self.rejection is not None and self.context.state.proof is not None and not self.state_after.proof
        return gave_up and self.tokens[0].text != "qed"

    @cached_property
    def tokens(self) -> list[Token]:
        state = self.context.state
        proving = state.proof is not None or self.source.text.startswith("theorem", self.start)
        scanner = Scanner(state.notation)
        scanner.declared = state
        tokens = scanner.tokens(self.source.text, self.begin, proving=proving)
        return list(takewhile(lambda token: token.start < self.end and token.type != "END", tokens))

    @cached_property
    def mentions(self) -> list[Mention]:
        """The names in it, in the order of the text."""
        return mentions(self.command, self.tokens, self.context.state)

    @property
    def headline(self) -> Span:
        """The first line of the command."""
        line_end = self.source.text.find("\n", self.start, self.end)
        return Span(self.start, self.end if line_end < 0 else line_end)


def unchecked(source: Source, offset: int, context: Context) -> Iterator[Passage]:
    """The rest of a text, read as well as the present notation allows."""
    reader = Reader(source)
    reader.offset = offset
    while True:
        begin, command = reader.offset, None
        with suppress(Refusal):
            command = reader.read(context.state.notation, proving=True, declared=context.state)
            if command is None:
                return
        yield Passage(source, begin, reader.start, reader.offset, command, context, context.history)
