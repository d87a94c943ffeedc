"""Reads commands one at a time, since each may change the operators of the next."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Iterator
from itertools import chain
from typing import cast

from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.syntax.commands import Command, Query
from cacrepl.syntax.lexing.tokens import Scanner, Token
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.source import Source
from cacrepl.syntax.tree import Expr


class Reader:
    """After `read`, `start` is the offset of the command's first word and `text` the command with its `///` lines.

    `offset` is where the next `read` begins, and may be moved.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.start = 0
        self._previous_end = 0
        self.offset = 0
        self._scanner = Scanner(Notation())

    @property
    def text(self) -> str:
        text = self.source.text
        before, command = text[self._previous_end : self.start], text[self.start : self.offset]
        if "///" not in before:
            return command
        lines = [line.strip() for line in before.split("\n")]
        return "\n".join([*[line for line in lines if line.startswith("///")], command])

    def read(self, notation: Notation, *, proving: bool = False, declared: Container[str] = ()) -> Command | None:
        """The next command, or None at the end. A command that is refused or interrupted is skipped.

        `declared` are the names in scope, which are then not taken for the keywords that are spelt the same.
        """
        if notation is not self._scanner.notation:
            self._scanner = Scanner(notation)
        self._scanner.declared = declared
        text = self.source.text
        tokens = self._scanner.tokens(text, self.offset, proving=proving)
        self._previous_end = self.offset
        first = next(token for token in tokens if token.type != "SEMICOLON")
        self.start = first.start
        if first.type == "END":
            self.offset = first.end
            return None
        try:
            command = _parse(self._scanner, text, chain([first], tokens))
        except BaseException as failure:
            from cacrepl.syntax.advice.errors import resume_offset

            self.offset = resume_offset(text, self._scanner.tokens(text, first.start, proving=proving))
            if self.source.is_legacy and isinstance(failure, Refusal) and re.search(r"[^\0-~]|\?", self.text):
                failure.notes.append(Message("the file is not in UTF-8, and was read as Windows-1252"))
            raise
        self.offset = command.span.end
        command.span = Span(first.start, self.offset)
        return command


def parse_term(text: str, notation: Notation, declared: Container[str] = ()) -> Expr:
    text = Source("", text).text
    scanner = Scanner(notation)
    scanner.declared = declared
    return cast(Query, _parse(scanner, text, _terminated(scanner.tokens(text, commands=False)))).term


def _terminated(tokens: Iterable[Token]) -> Iterator[Token]:
    for token in tokens:
        if token.type == "SEMICOLON":
            raise Refusal(Code.SYNTAX, "a term cannot contain `;`", span=token.span)
        yield Token("SEMICOLON", "", token.start, token.end) if token.type == "END" else token


def _parse(scanner: Scanner, text: str, tokens: Iterable[Token]) -> Command:
    from cacrepl.syntax.automaton import parse_command  # not needed for a file without commands

    return parse_command(scanner, text, tokens)
