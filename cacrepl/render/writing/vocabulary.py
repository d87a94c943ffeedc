"""Which operators, lists, pairs, binders and mixfix notations may be written, and the room that they need."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.render.writing.tasks import APPLICATION, ATOM, BINDER, OPERAND
from cacrepl.syntax.forms import Mixfix
from cacrepl.syntax.lexing.keywords import CASE_WORDS
from cacrepl.syntax.notation import Fixity, Notation, Operator
from cacrepl.syntax.words import is_name


class Vocabulary:
    """With `plain`, only mixfix notation: the rest is written by its symbols, as programs that read it expect."""

    def __init__(self, notation: Notation, unicode: bool, plain: bool) -> None:
        self._notation = notation
        self._forms = forms = notation.usable_mixfixes
        self._later_words = {word for form in forms for word in form.words[1:]}
        self.lists = None if plain or self._brackets_are_ambiguous() else notation.brackets
        self.pairs = None if plain else notation.pairs
        self.successor = None if plain or notation.numerals is None else notation.numerals[1]
        self.names = frozenset([word for form in forms for word in form.words if is_name(word)])
        # Of binders and operators alike, the latest wins, and one in Unicode wins over any in ASCII.
        words = [] if plain else sorted(notation.quantifiers, key=lambda word: not word.isascii())
        self.binders = {notation.quantifiers[word]: word for word in words if unicode or word.isascii()}
        self.mixfixes: dict[str, list[Mixfix]] = {}
        for form in sorted(forms, key=lambda form: not _is_ascii(form)):
            if (unicode or _is_ascii(form)) and _is_printable(form):
                self.mixfixes.setdefault(str(form.meaning.head), []).insert(0, form)
        self.heads = frozenset(filter(None, [*(self.lists or ()), self.pairs, *self.binders, *self.mixfixes]))
        self.keywords = self.names.union(CASE_WORDS, notation.quantifiers)  # all that a name could be taken for
        self.operators: dict[tuple[str, bool], Operator] = {}  # by symbol, and whether it is a prefix
        for operator in sorted(notation.operators, key=lambda operator: not operator.text.isascii()):
            is_prefix = operator.fixity is Fixity.PREFIX
            meant = (notation.prefix if is_prefix else notation.infix)[operator.text]
            if meant == operator and (unicode or operator.text.isascii()):
                self.operators[operator.symbol, is_prefix] = operator

    def _brackets_are_ambiguous(self) -> bool:
        notation = self._notation
        spellings = [*notation.infix, *notation.prefix, *notation.words]
        if "[" in self._later_words or any(len(text) > 1 and text[0] in "[]" for text in spellings):
            return True
        if any(form.words[0] == "]" for form in self._forms):
            return True
        return any(form.words[0] == "[" and form.words[1:2] in ((), (",",), ("]",)) for form in self._forms)

    def level_of(self, form: Mixfix) -> int:
        """After a term, the first word of a closed notation may mean something else. It is then no bare argument."""
        if not form.is_closed:
            return form.level
        first = form.words[0]
        return APPLICATION if first in self._later_words or self._level_after_term(first) is not None else ATOM

    def inner_level(self, words: Sequence[str]) -> int:
        """The least level of a term after these words, at which it holds no word that would be taken for the next."""
        count = len(words)
        awaited = {form.words[count] for form in self._forms if form.words[:count] == words and form.words[count:]}
        levels = [level + 1 for word in awaited if (level := self._level_after_term(word)) is not None]
        return max(levels, default=OPERAND if awaited & {"->", "→"} else BINDER)

    def _level_after_term(self, word: str) -> int | None:
        levels = [form.level for form in self._forms if form.has_left and form.words[0] == word]
        if word in self._notation.infix:
            levels.append(self._notation.infix[word].level)
        return max(levels, default=None)


def _is_ascii(form: Mixfix) -> bool:
    return all(word.isascii() for word in form.words)


def _is_printable(form: Mixfix) -> bool:
    """It is not if it has `_` or applies a parameter: no term then tells what was written."""
    parts = list(form.meaning.parts())
    if any(part.head is None or (isinstance(part.head, int) and part.args) for part in parts):
        return False
    return isinstance(form.meaning.head, str)
