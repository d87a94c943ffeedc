"""The names, strings and numbers that follow the word of a command or tactic."""

from __future__ import annotations

import re

from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.advice.usage import USAGE
from cacrepl.syntax.building.terms import Children
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.tree import Name

# The arguments a command or tactic takes, as a pattern over n (name), s (string) and i (integer), and in words.
# One that is not listed takes none.
_ARGUMENTS = {
    "numerals": ("nn", "two names, for zero and successor"),
    "lists": ("nn", "two names, for the empty list and for adding an element"),
    "pairs": ("n", "one name, for building a pair"),
    "import": ("[ns]+", "module names, or paths in double quotes"),
    "undo": ("i?", "a number of commands, or nothing"),
    "reset": ("n?", "one name, or nothing"),
    "set": ("(n[nis]?)?", "an option and its value, or nothing"),
    "save": ("s", "a file name in double quotes"),
    "search": ("s", "a pattern, or text in double quotes"),
    "help": ("[ns]?", "one topic, or nothing"),
    "subst": ("n*", "names"),
    **dict.fromkeys(("clear", "revert", "unfold"), ("n+", "one or more names")),
    **dict.fromkeys(("print", "explain", "assumptions"), ("n", "one name")),
}
_ARGUMENT_LETTERS = {"NAME": "n", "STRING": "s", "NUMBER": "i"}


def tokens_of(children: Children) -> list[Token]:
    """The arguments after a command's word, which come as one token, as a list, or not at all."""
    first = children[0] if children else None
    return [first] if isinstance(first, Token) else first if isinstance(first, list) else []


def name_of(token: Token) -> Name:
    if token.symbol is not None:
        return Name(token.span, token.symbol, operator=True)
    return Name(token.span, token.text)


def misuse(word: str, message: str, span: Span) -> Refusal:
    return Refusal(Code.SYNTAX, message, hint=f"for example `{USAGE[word]}`", span=span)


def check_arguments(word: Token, arguments: list[Token]) -> None:
    pattern, wanted = _ARGUMENTS.get(word.text, ("", "no arguments"))
    if not re.fullmatch(pattern, "".join([_ARGUMENT_LETTERS[argument.type] for argument in arguments])):
        span = Span(arguments[0].start, arguments[-1].end) if arguments else word.span
        raise misuse(word.text, f"`{word.text}` takes {wanted}", span)
