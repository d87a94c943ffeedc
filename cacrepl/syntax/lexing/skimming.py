"""Finds where commands and proofs end by their tokens alone, so that it works on text that does not parse."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, pairwise, takewhile
from typing import NamedTuple

from cacrepl.syntax.advice.errors import resume_offset
from cacrepl.syntax.lexing.tokens import Scanner, Token
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.words import TACTIC_TERMINALS

_DECLARING = frozenset(
    {"symbol", "inductive", "rule", "recursor", "axiom", "def", "theorem", "variable", "import", "abbreviation"}
)
_BEFORE_NEW_NAME = frozenset({"SYMBOL", "INDUCTIVE", "DEF", "THEOREM", "ASSUME", "ABBREVIATION"})
_DEPTH = {"OPEN": 1, "OPEN_BRACE": 1, "LET": 1, "CLOSE": -1, "CLOSE_BRACE": -1, "IN": -1}


class Skimmed(NamedTuple):
    """One command, with its `;` if it has one."""

    tokens: list[Token]

    @property
    def word(self) -> str:
        return self.tokens[0].text

    @property
    def start(self) -> int:
        return self.tokens[0].start

    @property
    def end(self) -> int:
        return self.tokens[-1].end

    @property
    def name(self) -> str:
        """Of a declaration, the first name that it declares."""
        return self.tokens[1].text if self.declares and len(self.tokens) > 1 else ""

    @property
    def new_words(self) -> list[str]:
        """The names, constructors and spellings that it plainly sets out to declare."""
        if self.tokens[0].type in ("FIXITY", "NOTATION"):
            return [token.text[1:-1] for token in self.tokens if token.type == "STRING"]
        before_name = _BEFORE_NEW_NAME | ({"BAR"} if self.word == "inductive" else set())
        pairs = pairwise(self.tokens)
        return [token.text for before, token in pairs if before.type in before_name and token.type == "NAME"]

    @property
    def declares(self) -> bool:
        return self.word in _DECLARING or self.word == "trust"

    @property
    def is_tactic(self) -> bool:
        return self.word in TACTIC_TERMINALS or self.word in ("goals", "(")

    @property
    def opens_proof(self) -> bool:
        return self.word == "theorem" and self.body_start is None

    @property
    def closes_proof(self) -> bool:
        return self.word in ("qed", "abort")

    @property
    def body_start(self) -> int | None:
        """The offset of the declaration's own `:=`, as against that of a `let` in its type."""
        depth = 0
        for token in self.tokens:
            if token.type == "ASSIGN" and depth <= 0:
                return token.start
            depth += _DEPTH.get(token.type, 0)
        return None


def skim(text: str, offset: int, notation: Notation) -> Iterator[Skimmed]:
    """The commands from `offset` on, divided as the reader divides those that it cannot parse."""
    scanner = Scanner(notation)
    while True:
        tokens = scanner.tokens(text, offset, proving=True)
        first = next(token for token in tokens if token.type != "SEMICOLON")
        if first.type == "END":
            return
        offset = resume_offset(text, scanner.tokens(text, first.start, proving=True))
        yield Skimmed(_up_to(offset, chain([first], tokens)))


def _up_to(end: int, tokens: Iterator[Token]) -> list[Token]:
    return list(takewhile(lambda token: token.start < end, tokens))


class RestOfProof(NamedTuple):
    end: int  # after its `qed` or `abort`, or else after its last tactic
    is_closed: bool
    meets_declaration: bool


def rest_of_proof(text: str, offset: int, notation: Notation) -> RestOfProof:
    """How the proof that is open at `offset` goes on. A `qed` after the next statement is not its own."""
    end, meets_declaration = offset, False
    for command in skim(text, offset, notation):
        if command.closes_proof:
            return RestOfProof(command.end, True, meets_declaration)
        meets_declaration = meets_declaration or command.declares
        if command.opens_proof:
            break
        if command.is_tactic and not meets_declaration:
            end = command.end
    return RestOfProof(end, False, meets_declaration)
