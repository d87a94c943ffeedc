"""Decides which tokens of a command are words of a notation.

A word may also be an operator, a name or punctuation such as `,` and `:`. It belongs to the notation only where the
parser could take it so. That is why the comma in `[forall x : A, B]` is the binder's.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from cacrepl.syntax.forms import Mixfix
from cacrepl.syntax.lexing.tokens import ENDS_TERM, Scanner, Token
from cacrepl.syntax.notation import Notation

_OPENS_HEADER = frozenset({"FUN", "FORALL", "QUANTIFIER"})
_ENDS_HEADER = frozenset({"COMMA", "DOT", "MAPS"})
_OPENS = frozenset({"OPEN", "OPEN_BRACE"})
_CLOSES = frozenset({"CLOSE", "CLOSE_BRACE"})


class OpenPhrase(NamedTuple):
    """A notation whose last word is still to come."""

    first: Token
    words_read: int
    candidates: tuple[Mixfix, ...]  # the preferred one first
    may_be_list: bool

    @property
    def awaited(self) -> list[str]:
        words = [form.words[self.words_read] for form in self.candidates]
        return list(dict.fromkeys(words + [",", "]"] * self.may_be_list))


class Recogniser:
    """Serves one command. `seen` are its tokens so far, and `accepts` says whether the parser could go on so."""

    def __init__(self, scanner: Scanner, text: str, seen: list[Token], accepts: Callable[..., bool]) -> None:
        self.open: list[OpenPhrase] = []
        self._notation: Notation = scanner.notation
        self._scanner = scanner
        self._text = text
        self._seen = seen
        self._accepts = accepts

    def classified(self, tokens: Iterable[Token]) -> Iterator[Token]:
        """Each with the terminal that it is, given that the parser has taken those before it."""
        words = self._notation.words
        for token in tokens:
            if token.text in words:
                self._classify(token)
            yield token

    def _classify(self, token: Token) -> None:
        if self._continues(token) or self._starts(token):
            return
        if token.type == "COMMA" and self._notation.pairs and self._accepts("PAIR"):
            token.type, token.symbol = "PAIR", self._notation.pairs
        elif token.text in self._notation.quantifiers and self._binds(token):
            token.type, token.symbol = "QUANTIFIER", self._notation.quantifiers[token.text]

    def _continues(self, token: Token) -> bool:
        if not self.open or token.text not in (phrase := self.open[-1]).awaited:
            return False
        if phrase.may_be_list and token.text == "]" and self._seen[-1] is phrase.first:
            phrase = phrase._replace(candidates=())
        elif not self._accepts("NEXT_WORD"):
            return False
        self.open.pop()
        candidates = tuple([form for form in phrase.candidates if form.words[phrase.words_read] == token.text])
        may_be_list = phrase.may_be_list and token.text in (",", "]")
        self._advance(token, OpenPhrase(phrase.first, phrase.words_read + 1, candidates, may_be_list))
        return True

    def _starts(self, token: Token) -> bool:
        after_term = bool(self._seen) and self._seen[-1].type in ENDS_TERM
        if token.type == ("INFIX" if after_term else "PREFIX"):
            return False
        forms = self._notation.by_first_word.get(token.text, ())
        if after_term:
            # One that only has a term on its right cannot stand here, but is read so that the error can say that.
            forms = (*[f for f in forms if f.has_left], *[f for f in forms if f.is_closed]) or forms
        else:
            forms = tuple([form for form in forms if not form.has_left])
        may_be_list = token.text == "[" and self._notation.brackets is not None
        if not (forms or may_be_list) or not self._accepts("FIRST_WORD"):
            return False
        self._advance(token, OpenPhrase(token, 1, forms, may_be_list))
        return True

    def _advance(self, token: Token, phrase: OpenPhrase) -> None:
        is_first = token is phrase.first
        whole = next((form for form in phrase.candidates if len(form.words) == phrase.words_read), None)
        token.operator = token.symbol = None
        if whole is not None:
            token.form = whole
            token.type = ("LONE_" if is_first else "LAST_") + ("LEAD" if whole.has_right else "WORD")
        elif phrase.may_be_list and token.text == "]":
            token.type, token.form = "LAST_WORD", self._notation.brackets
        else:
            token.type = "FIRST_WORD" if is_first else "NEXT_WORD"
            self.open.append(phrase)

    def _binds(self, token: Token) -> bool:
        """A binder spelt like a name is one only where the text has a comma or dot that nothing else would take."""
        if token.type != "NAME":
            return token.type == "WORD"
        if not self._accepts("QUANTIFIER"):
            return False
        ahead = _at_one_depth(self._scanner.tokens(self._text, token.end, commands=False), _OPENS, _CLOSES)
        bound = 0
        while (terminal := next(ahead, "END")) == "NAME" or terminal in _OPENS:
            bound += 1
        if not bound or terminal not in ("COLON", "COMMA", "DOT"):
            return False
        if terminal != "COLON" and token.text in self._scanner.declared:
            return False
        owed = 1 + self._open_headers() - (terminal != "COLON")
        while owed and (terminal := next(ahead, "END")) != "END":
            owed += (terminal in _OPENS_HEADER) - (terminal in _ENDS_HEADER)
        return not owed

    def _open_headers(self) -> int:
        """How many binders have this place in the type of their names, and so still need their own comma."""
        if not self._accepts("NAME", "DOT"):
            return 0
        behind = list(_at_one_depth(reversed(self._seen), _CLOSES, _OPENS))
        return max(sum([(terminal in _OPENS_HEADER) - (terminal in _ENDS_HEADER) for terminal in behind]), 1)


def _at_one_depth(tokens: Iterable[Token], entering: frozenset[str], leaving: frozenset[str]) -> Iterator[str]:
    """The terminals up to the end of the bracket or command. Of a bracketed group, only the first is given."""
    depth = 0
    for token in tokens:
        if token.type == "SEMICOLON" or (not depth and token.type in leaving):
            return
        if not depth:
            yield token.type
        depth += (token.type in entering) - (token.type in leaving)
