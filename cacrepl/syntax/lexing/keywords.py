"""Tells where `match`, `end`, `if`, `then` and `else` are keywords. Everywhere else they are names.

They are keywords only where the command could have no meaning with them as names.
"""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import pairwise
from typing import Protocol, TypeVar

T = TypeVar("T")

OPENING_WORDS = ("match", "if")
CONDITIONAL_WORDS = ("if", "then", "else")
CASE_WORDS = ("match", "end", *CONDITIONAL_WORDS)
KEYWORD_TERMINALS = frozenset({"MATCH", "CASES", "END_MATCH", "IF", "THEN", "ELSE"})

_MEMBERS = ("SYMBOL", "INDUCTIVE", "DEF")  # after `with`, these go on with a block
_BEFORE_TERM = frozenset({"INFIX", "PREFIX", "ARROW", "MAPS", "BAR", "COMMA", "DOT", "IN", "ASSIGN", "COLON"})
_AFTER_TERM = frozenset({"CLOSE", "CLOSE_BRACE", "SEMICOLON", "BAR", "COLON", "MAPS", "REWRITES", "EQUIV", "ASSIGN"})
_BEFORE_NAMES = frozenset({"FUN", "FORALL", "LET", "DEF", "THEOREM", "SYMBOL", "ASSUME", "PATTERN_TACTIC", "WORDS"})


class Word(Protocol):
    type: str
    text: str
    start: int


def find_keywords(tokens: Sequence[Word], declared: Container[str], ending: Container[str]) -> dict[int, str]:
    """The terminals of the keywords by their offsets. `tokens` are one command's, with all these words as names.

    `ending` are the first words of the notations that have an `end` of their own.
    """
    keywords = _matches(tokens, ending)
    conditionals = _conditionals(tokens, keywords)
    used_as_names = {token.text for token in tokens if token.type == "NAME" and token.start not in conditionals}
    if all(word in declared or word in used_as_names for word in CONDITIONAL_WORDS):
        return keywords
    return keywords | conditionals


def _matches(tokens: Sequence[Word], ending: Container[str]) -> dict[int, str]:
    """A `with` belongs to the last `match` before it, and the first `end` after a whole term closes the two."""
    found: dict[int, str] = {}
    levels: list[list[Word]] = [[]]  # for each open bracket, the `match`es, `with`s and notations that wait inside it
    previous = ""
    for index, token in enumerate(tokens):
        waiting, terminal = levels[-1], token.type
        last = waiting[-1].text if waiting else ""
        if (terminal == "NAME" and token.text == "match") or token.text in ending:
            waiting.append(token)
        elif token.text == "end" and last in ending:
            waiting.pop()
        elif terminal == "WITH" and last == "match" and tokens[index + 1].type not in _MEMBERS:
            found[waiting.pop().start] = "MATCH"
            found[token.start] = "CASES"
            waiting.append(token)
        elif token.text == "end" and previous not in _BEFORE_TERM and any(word.text == "with" for word in waiting):
            while waiting.pop().text != "with":
                pass
            found[token.start] = terminal = "END_MATCH"
        _follow_brackets(levels, token)
        previous = terminal
    return found


def _conditionals(tokens: Sequence[Word], matches: Container[int]) -> dict[int, str]:
    """Each `if`, `then` and `else` that follow in this order within one pair of brackets, with something after each."""
    found: dict[int, str] = {}
    levels: list[list[list[Word]]] = [[]]
    since_bar: list[int] = []
    among_names = False
    for token, following in pairwise(tokens):
        waiting = levels[-1]
        if token.type == "NAME" and token.text in CONDITIONAL_WORDS and _starts_term(following, matches):
            if token.text == "if" and not among_names:
                waiting.append([token])
            elif waiting and token.text == CONDITIONAL_WORDS[len(waiting[-1])]:
                waiting[-1].append(token)
                if token.text == "else":
                    words = {word.start: word.text.upper() for word in waiting.pop()}
                    found |= words
                    since_bar += words
        elif token.type in ("BAR", "WITH"):
            since_bar = []
        elif token.type == "REWRITES":  # a left side has pattern variables, whatever they are called
            found = {start: terminal for start, terminal in found.items() if start not in since_bar}
        _follow_brackets(levels, token)
        among_names = token.type in _BEFORE_NAMES or (among_names and token.type == "NAME")
    return {} if tokens[0].type == "COMPLETE" else found


def _starts_term(token: Word, matches: Container[int]) -> bool:
    is_end = token.text == "end" and token.start in matches
    return token.type not in _AFTER_TERM and token.text not in ("then", "else") and not is_end


def _follow_brackets(levels: list[list[T]], token: Word) -> None:
    if token.type in ("OPEN", "OPEN_BRACE"):
        levels.append([])
    elif token.type in ("CLOSE", "CLOSE_BRACE") and len(levels) > 1:
        levels.pop()
