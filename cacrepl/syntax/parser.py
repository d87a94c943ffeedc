"""Reads commands one at a time, since each may change the operators of the next."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.syntax.commands import Command, Query
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.source import Source
from cacrepl.syntax.tokens import Scanner, Token
from cacrepl.syntax.tree import Expr

if TYPE_CHECKING:
    from lark import Lark

MAX_NESTING = 50_000


class Reader:
    """After `read`, `start` is the offset of the command's first word and `text` the command with its `///` lines."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.start = 0
        self._previous_end = 0
        self._end = 0
        self._scanner = Scanner(Notation())

    @property
    def text(self) -> str:
        text = self.source.text
        lines = [line.strip() for line in text[self._previous_end : self.start].split("\n")]
        return "\n".join([*[line for line in lines if line.startswith("///")], text[self.start : self._end]])

    def read(self, notation: Notation) -> Command | None:
        """The next command, or None at the end. A command that is refused or interrupted is skipped."""
        if notation is not self._scanner.notation:
            self._scanner = Scanner(notation)
        text = self.source.text
        tokens = self._scanner.tokens(text, self._end)
        self._previous_end = self._end
        first = next(token for token in tokens if token.type != "SEMICOLON")
        self.start = first.start
        if first.type == "END":
            self._end = first.end
            return None
        try:
            command = _parse(text, chain([first], tokens))
        except BaseException as failure:
            from cacrepl.syntax.errors import resume_offset

            self._end = resume_offset(text, self._scanner.tokens(text, first.start))
            if self.source.is_legacy and isinstance(failure, Refusal) and re.search(r"[^\0-~]|\?", self.text):
                failure.notes.append(Message("the file is not in UTF-8, and was read as Windows-1252"))
            raise
        self._end = command.span.end
        command.span = Span(first.start, self._end)
        return command


def parse_term(text: str, notation: Notation) -> Expr:
    text = Source("", text).text
    *tokens, end = Scanner(notation).tokens(text, commands=False)
    for token in tokens:
        if token.type == "SEMICOLON":
            raise Refusal(Code.SYNTAX, "a term cannot contain `;`", span=token.span)
    command = _parse(text, iter([*tokens, Token("SEMICOLON", "", end.start, end.end)]))
    return cast(Query, command).term


def prepare() -> None:
    """Builds the parser's tables now, so that the first command does not wait for them."""
    _parser()


@cache
def _parser() -> Lark:
    from lark import Lark
    from lark.lexer import Lexer

    from cacrepl.syntax.build_commands import CommandBuilder

    class FedByHand(Lexer):
        def __init__(self, configuration: object) -> None:
            """Lark insists on a lexer, but `_parse` feeds it the tokens."""

        def lex(self, lexer_state: object, parser_state: object) -> Iterator[Any]:
            return iter(())

    with open(os.path.join(os.path.dirname(__file__), "grammar.lark"), encoding="utf-8") as file:
        grammar = file.read()
    return Lark(grammar, parser="lalr", lexer=FedByHand, transformer=CommandBuilder(), maybe_placeholders=False)


def _parse(text: str, tokens: Iterator[Token]) -> Command:
    """Parses up to the first `;`."""
    parser: Any = _parser().parse_interactive()
    from lark.exceptions import UnexpectedToken

    feed = parser.parser_state.feed_token
    seen: list[Token] = []
    depth = 0
    try:
        for token in tokens:
            seen.append(token)
            feed(token)
            terminal = token.type
            if terminal == "SEMICOLON":
                break
            if terminal == "CLOSE":
                depth -= 1
            elif terminal == "OPEN":
                depth += 1
                if depth > MAX_NESTING:
                    message = f"parentheses are nested more than {MAX_NESTING:,} deep"
                    raise Refusal(Code.LIMIT, message, hint="name some of the parts with `def`", span=token.span)
        return cast(Command, feed(Token("$END", "", 0, 0), True))
    except UnexpectedToken:
        from cacrepl.syntax.errors import unexpected

        raise unexpected(text, seen, parser.accepts()) from None
    except Refusal as refusal:
        from cacrepl.syntax.errors import missing_semicolon

        raise (refusal.code is Code.SYNTAX and missing_semicolon(text, seen)) or refusal from None
