"""Splits text into the terminals of grammar.lark. What is not a token becomes one that no rule accepts."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from cacrepl.kernel.refusal import Span
from cacrepl.syntax.forms import Mixfix
from cacrepl.syntax.lexing.keywords import OPENING_WORDS, find_keywords
from cacrepl.syntax.lexing.long_names import power_end, qualified_end
from cacrepl.syntax.lexing.script import Script, opens_tactics
from cacrepl.syntax.notation import Notation, Operator
from cacrepl.syntax.source import printable
from cacrepl.syntax.words import (
    COMMAND_TERMINALS,
    NAME_CHARACTER,
    NAME_PATTERN,
    NOTATION_WORDS,
    RESERVED_TERMINALS,
    SYMBOL_TERMINALS,
    TACTIC_TERMINALS,
    TRUSTABLE,
)

_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<NAME>{NAME_PATTERN}) | (?P<OPEN>\() | (?P<CLOSE>\)) | (?P<SEMICOLON>;) | (?P<AND_THEN><;>)
      | (?P<NUMBER>[0-9]++(?!{NAME_CHARACTER})) | (?P<BAD_NAME>\d{NAME_CHARACTER}*+)
      | (?P<OPEN_BRACE>\{{) | (?P<CLOSE_BRACE>\}})
      | (?P<doc>///(?!/).*) | (?P<comment>//.*) | (?P<block>/\*)
      | (?P<STRING>"[^"\n]*") | (?P<OPEN_STRING>")
      | (?P<EXPLICIT>@{NAME_PATTERN}) | (?P<GOAL>\?{NAME_CHARACTER}++)
      | (?P<symbol>.) | (?P<END>\Z))""",
    re.VERBOSE,
)
_COMMENT_BRACKET = re.compile(r"/\*|\*/")

# What tells a declaration of notation from a term that starts with the same word.
_STRING_OR_ASSIGNMENT = re.compile(rf'(?://.*|/\*(?s:.*?)\*/|(?!let\s){NAME_CHARACTER}++|(?!:=|let\s)[^;"])*+(?:"|:=)')

ENDS_TERM = frozenset(
    {"NAME", "NUMBER", "SORT", "GOAL", "EXPLICIT", "CLOSE", "CLOSE_BRACE", "END_MATCH", "LAST_WORD", "LONE_WORD"}
)
# A `///` comment reaches over these to the declaration or constructor that it documents.
_BEFORE_DECLARATION = frozenset({"FAIL", "TRUST", "TRUSTED", "WITH", "BAR", "ASSIGN"})
_HEADER_STEPS = {"FUN": 1, "FORALL": 1, "QUANTIFIER": 1, "DOT": -1, "COMMA": -1, "MAPS": -1}
_BEFORE_COMMAND = frozenset({"SEMICOLON", "FAIL", "TRUSTED", "WITH"})


class Token:
    __slots__ = ("doc", "end", "form", "operator", "start", "symbol", "text", "type")

    def __init__(self, terminal: str, text: str, start: int, end: int, operator: Operator | None = None) -> None:
        self.type = terminal
        self.text = text
        self.start = start
        self.end = end
        self.operator = operator
        self.symbol = operator.symbol if operator else None  # what it stands for, whatever names are bound
        self.form: Mixfix | tuple[str, str] | None = None  # of a last word: its notation, or nil and cons
        self.doc = ""

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


class Scanner:
    """The lexer for one notation."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.declared: Container[str] = ()  # the names in scope, since `if`, `then` and `else` may be among them
        self._spellings: dict[str, list[str]] = {}  # by first character, longest first
        spellings = [*SYMBOL_TERMINALS, *notation.infix, *notation.prefix, *notation.words]
        for spelling in sorted(spellings, key=len, reverse=True):
            self._spellings.setdefault(spelling[0], []).append(spelling)

    def tokens(self, text: str, offset: int = 0, *, commands: bool = True, proving: bool = False) -> Iterator[Token]:
        """The tokens from `offset`, where a command starts (or a term, without `commands`), the last being `END`.

        `proving` says that a proof is open, where more words start a tactic. Whoever takes a token may change its
        terminal, and the next one is read in that light.
        """
        return self._tokens(text, offset, commands, proving, plain=False)

    def _keywords(self, text: str, offset: int, commands: bool, proving: bool) -> dict[int, str]:
        """Looks ahead through the command that starts at `offset`."""
        tokens = []
        for token in self._tokens(text, offset, commands, proving, plain=True):
            tokens.append(token)
            if token.type == "SEMICOLON":
                break
        ending = {form.words[0] for form in self.notation.usable_mixfixes if "end" in form.words[1:]} - {"match"}
        return find_keywords(tokens, self.declared, ending)

    def _tokens(self, text: str, offset: int, commands: bool, proving: bool, *, plain: bool) -> Iterator[Token]:
        """`plain` takes the words of `match` and `if` for names."""
        next_match = _TOKEN.match
        command_start = offset
        keywords: dict[int, str] | None = None
        previous = "SEMICOLON" if commands else "OPEN"
        at_command = commands
        command = ""
        script: Script | None = None
        doc: list[str] = []
        due = 0  # how many binders wait for their dot or comma
        while match := next_match(text, offset):
            terminal = match.lastgroup or "END"
            start, offset = match.span(terminal)
            word = text[start:offset]
            operator = symbol = None
            if terminal in ("NAME", "EXPLICIT") and text.startswith((".", "^"), offset):
                terminal, offset, symbol = self._long_name(text, terminal, start, offset, due > 0)
                word = text[start:offset]
            if at_command and script is None and _starts_script(text, start, word, proving):
                script, at_command = Script(text), False
            if terminal == "NAME":
                if keywords is None and word in OPENING_WORDS and not plain:
                    keywords = self._keywords(text, command_start, commands, proving)
                if keywords and start in keywords:
                    terminal = keywords[start]
                elif at_command and word in COMMAND_TERMINALS and self._is_command(text, word, offset):
                    terminal, command = COMMAND_TERMINALS[word], word
                elif word in RESERVED_TERMINALS and command != "help":
                    terminal = RESERVED_TERMINALS[word]
                elif command == "trust" and word in TRUSTABLE:
                    terminal = "TRUSTED"
            elif terminal == "symbol":
                terminal, word, operator = self._symbol(text, start, previous)
                offset = start + len(word)
                if terminal == "WORD" and previous == "WORDS" and (symbol := self.notation.symbol_behind(word)):
                    terminal = "NAME"
            elif terminal == "SEMICOLON":
                command, script = "", None
                command_start, keywords, due = offset, None, 0
            elif terminal == "comment":
                continue
            elif terminal == "doc":
                doc.append(printable(word[3:].removeprefix(" ").rstrip()))
                continue
            elif terminal == "block":
                end = comment_end(text, start)
                if end is not None:
                    offset = end
                    continue
                yield Token("OPEN_COMMENT", word, start, offset)
                offset = len(text)
                continue
            if script is not None:
                terminal = script.terminal(terminal, word, offset)
            token = Token(terminal, word, start, offset, operator)
            if symbol is not None:
                token.symbol = symbol
            if doc and terminal not in _BEFORE_DECLARATION:
                token.doc = "\n".join(doc)
                doc = []
            yield token
            terminal = token.type
            if terminal == "END":
                return
            if terminal in _HEADER_STEPS:
                due = max(due + _HEADER_STEPS[terminal], 0)
            at_command = terminal in _BEFORE_COMMAND or (previous == "EXPORT" and terminal == "STRING")
            previous = terminal

    def _long_name(self, text: str, terminal: str, start: int, end: int, due: bool) -> tuple[str, int, str | None]:
        """The terminal, the end and the symbol of a name that `.` or `^` follows."""
        start += terminal == "EXPLICIT"
        end = qualified_end(self.notation, text, start, end, due)
        symbol = self.notation.qualified.get(text[start:end])
        if terminal == "NAME" and (power := power_end(self.notation, text, symbol or text[start:end], end)):
            return "POWER", power, symbol or text[start:end]
        return terminal, end, symbol

    def _is_command(self, text: str, word: str, end: int) -> bool:
        """The words that declare notation are names too, and a term may start with one that is declared."""
        if word not in NOTATION_WORDS or word not in self.declared:
            return True
        return _STRING_OR_ASSIGNMENT.match(text, end) is not None

    def _symbol(self, text: str, start: int, previous: str) -> tuple[str, str, Operator | None]:
        if previous == "REWRITE":
            for spelling in ("<-", "←"):
                if text.startswith(spelling, start):
                    return "BACKWARD", spelling, None
        after_term = previous in ENDS_TERM
        for spelling in self._spellings.get(text[start], ()):
            if text.startswith(spelling, start):
                break
        else:
            return "STRAY", text[start], None
        if spelling in SYMBOL_TERMINALS and not (spelling == "*" and (after_term or previous == "WORDS")):
            return SYMBOL_TERMINALS[spelling], spelling, None
        infix, prefix = self.notation.infix.get(spelling), self.notation.prefix.get(spelling)
        operator = (infix or prefix) if after_term else (prefix or infix)
        if operator is None:
            return "WORD" if spelling in self.notation.words else "STRAY", spelling, None
        if previous == "WORDS":  # `print +;` asks about the symbol behind the operator
            return "NAME", spelling, operator
        return "INFIX" if operator is infix else "PREFIX", spelling, operator


def _starts_script(text: str, start: int, word: str, proving: bool) -> bool:
    if word == "(":
        return proving and opens_tactics(text, start)
    return word in TACTIC_TERMINALS and (proving or COMMAND_TERMINALS.get(word) == TACTIC_TERMINALS[word])


def comment_end(text: str, start: int) -> int | None:
    """The offset after the block comment that opens at `start`, if it is closed."""
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "/*" else -1
        if depth == 0:
            return bracket.end()
    return None
