"""Follows the tokens of a command made of tactics, to tell which words are keywords at their place."""

from __future__ import annotations

import re

from cacrepl.syntax.words import NAME_CHARACTER, NAME_PATTERN, TACTIC_TERMINALS

_GAP = r"(?:\s|//.*|/\*(?s:.*?)\*/)*+"
_END = rf"{_GAP}(?:[;|)]|<;>|\Z)"
_GROUP = re.compile(rf"(?:\({_GAP})++({NAME_PATTERN})")
_AFTER_EQN = re.compile(rf"{_GAP}:{_GAP}{NAME_PATTERN}{_END}")
_AFTER_AS = re.compile(rf"{_GAP}{NAME_PATTERN}(?:{_END}|{_GAP}eqn(?!{NAME_CHARACTER}))")
_BEFORE_TACTIC = frozenset({"AND_THEN", "TACTICAL", "FIRST", "OPEN_TACTIC"})


def opens_tactics(text: str, start: int) -> bool:
    """Whether a tactic starts here, perhaps after brackets."""
    group = _GROUP.match(text, start)
    return group is not None and group[1] in TACTIC_TERMINALS


class Script:
    def __init__(self, text: str) -> None:
        self._text = text
        self._at_tactic = True
        self._word = ""
        self._depth = 0  # of the brackets in the present tactic's arguments
        self._open_matches = 0  # in one of these, `|` separates clauses

    def terminal(self, terminal: str, word: str, end: int) -> str:
        """What a token is here that would otherwise be `terminal`."""
        if self._at_tactic and terminal == "OPEN":
            terminal = "OPEN_TACTIC"
        elif self._at_tactic and word in TACTIC_TERMINALS:
            terminal, self._word, self._depth = TACTIC_TERMINALS[word], word, 0
        elif not self._at_tactic:
            terminal = self._in_arguments(terminal, word, end)
        self._at_tactic = terminal in _BEFORE_TACTIC or (terminal == "BAR" and not self._open_matches)
        return terminal

    def _in_arguments(self, terminal: str, word: str, end: int) -> str:
        self._depth += (terminal == "OPEN") - (terminal == "CLOSE")
        if word == "with":
            self._open_matches += 1
        elif word == "end" and self._open_matches:
            self._open_matches -= 1
        elif word == "eqn" and not self._depth and _AFTER_EQN.match(self._text, end):
            return "EQN"
        elif word == "as" and self._word == "remember" and not self._depth and _AFTER_AS.match(self._text, end):
            return "NAMED"
        return terminal
