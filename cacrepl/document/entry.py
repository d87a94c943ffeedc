"""Whether what has been typed is ready to run, or goes on in the next line."""

from __future__ import annotations

from itertools import pairwise

from cacrepl.kernel.refusal import Refusal
from cacrepl.syntax.commands import Command, Declare, DeclareBlock, Equations, SymbolGroup, Words, Wrapped
from cacrepl.syntax.lexing.keywords import OPENING_WORDS
from cacrepl.syntax.lexing.tokens import Scanner, Token
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.parser import Reader
from cacrepl.syntax.source import Source
from cacrepl.syntax.tree import names_in

_BLOCKS = ("INDUCTIVE", "RULE", "SYMBOL", "COMPLETE")


def last_command(text: str, notation: Notation) -> list[Token]:
    """The tokens after the last `;`, down to the `END` token."""
    tokens: list[Token] = []
    for token in Scanner(notation).tokens(text):
        if token.type == "SEMICOLON":
            tokens = []
        else:
            tokens.append(token)
    return tokens


def count_commands(text: str) -> int:
    types = [token.type for token in Scanner(Notation()).tokens(text)]
    return sum(before != after == "SEMICOLON" for before, after in pairwise(["SEMICOLON", *types]))


def with_semicolon(text: str) -> str:
    """`text` with the `;` that its last command lacks, in front of any comment."""
    text = Source("", text).text
    *tokens, _ = last_command(text, Notation())
    if not tokens or tokens[-1].type in ("OPEN_COMMENT", "DOT"):
        return text
    return f"{text[: tokens[-1].end]};{text[tokens[-1].end :]}"


def is_ready(text: str, notation: Notation) -> bool:
    """Whether Enter should run `text`. A mistake that no further line could mend is ready, so that it is shown.

    Without its `;` a command runs if it is whole and takes one line, or if an empty line follows it.
    One that may still get constructors, rules or clauses waits for its `;`.
    """
    from cacrepl.syntax.advice.errors import Unfinished, Unterminated

    text = Source("", text).text
    *tokens, end = last_command(text, notation)
    if not tokens:
        return not end.doc
    if tokens[-1].type == "OPEN_COMMENT":
        return False
    typed = text[tokens[0].start :]
    is_block = any(token.type in _BLOCKS for token in tokens)
    if "\n" in typed:
        return not is_block and not typed.rpartition("\n")[2].strip()
    stop = _parse(typed, notation)
    if isinstance(stop, Unterminated):
        parsed = _parse(with_semicolon(typed), notation)
        return isinstance(parsed, Refusal) or not _may_go_on(parsed)
    # What looks like a mistake may be an operator that an earlier command of this entry declares.
    return not isinstance(stop, Unfinished) and not (is_block and text[: tokens[0].start].strip())


def _parse(text: str, notation: Notation) -> Command | Refusal | None:
    try:
        return Reader(Source("", text)).read(notation, proving="<;>" in text)
    except Refusal as refusal:
        return refusal


def _may_go_on(command: Command | None) -> bool:
    while isinstance(command, Wrapped):
        command = command.command
    if isinstance(command, DeclareBlock):
        only, *others = command.members
        return bool(others) or not (isinstance(only, SymbolGroup) and len(only.names) > 1)
    if isinstance(command, Words):
        return False
    if any(word in OPENING_WORDS for word in names_in(command)):  # its `else` or its `with` may be still to come
        return True
    return isinstance(command, Equations) or (
        isinstance(command, Declare) and bool((command, *command.others)[-1].cases)
    )
