"""The notation in force: what the parser reads and the printer writes. It is plain data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from cacrepl.syntax.forms import Abbreviation, Mixfix, Quantifier


class Fixity(StrEnum):
    LEFT = "infixl"
    RIGHT = "infixr"
    NONE = "infix"
    PREFIX = "prefix"


@dataclass(frozen=True, slots=True)
class Operator:
    text: str
    fixity: Fixity
    level: int
    symbol: str


def fixity_of(form: Mixfix) -> Fixity:
    """With a term at each end a notation does not chain. With one on its left only, it chains as `infixl` does."""
    if form.has_left:
        return Fixity.NONE if form.has_right else Fixity.LEFT
    return Fixity.PREFIX


@dataclass(frozen=True, eq=False)
class Notation:
    """The tuples are in the order declared; for one spelling the latest wins."""

    operators: tuple[Operator, ...] = ()
    numerals: tuple[str, str] | None = None  # the names of zero and successor
    lists: tuple[str, str] | None = None  # the names of nil and cons
    pairs: str | None = None
    binders: tuple[Quantifier, ...] = ()
    mixfixes: tuple[Mixfix, ...] = ()
    abbreviations: Mapping[str, Abbreviation] = field(default_factory=dict)
    qualified: Mapping[str, str] = field(default_factory=dict)  # each name with a dot, and the symbol that it means
    library: Mapping[str, str] = field(default_factory=dict)  # the library's names that `as` or `hiding` has changed

    @cached_property
    def infix(self) -> dict[str, Operator]:
        return {operator.text: operator for operator in self.operators if operator.fixity is not Fixity.PREFIX}

    @cached_property
    def prefix(self) -> dict[str, Operator]:
        return {operator.text: operator for operator in self.operators if operator.fixity is Fixity.PREFIX}

    def of_library(self, name: str) -> str:
        """What is meant here by the symbol that the library calls `name`."""
        return self.library.get(name, name)

    def is_operator(self, text: str) -> bool:
        return text in self.infix or text in self.prefix

    # An operator keeps its spelling whatever is imported after it, so the next three give way to one.

    @cached_property
    def brackets(self) -> tuple[str, str] | None:
        """`lists`, where `[` and `]` are free for it."""
        return None if self.is_operator("[") or self.is_operator("]") else self.lists

    @cached_property
    def quantifiers(self) -> dict[str, str]:
        """The symbol of each binder, by its word."""
        return {binder.text: binder.symbol for binder in self.binders if not self.is_operator(binder.text)}

    @cached_property
    def usable_mixfixes(self) -> tuple[Mixfix, ...]:
        return tuple([form for form in self.mixfixes if self.rival(form) is None])

    def rival(self, form: Mixfix) -> Operator | None:
        """The operator that is read in place of the first word."""
        return (self.infix if form.has_left else self.prefix).get(form.words[0])

    @cached_property
    def by_first_word(self) -> dict[str, tuple[Mixfix, ...]]:
        """The latest comes first."""
        found: dict[str, tuple[Mixfix, ...]] = {}
        for form in self.usable_mixfixes:
            found[form.words[0]] = (form, *found.get(form.words[0], ()))
        return found

    @cached_property
    def words(self) -> frozenset[str]:
        """Every spelling that a list, pair, binder or mixfix notation may use."""
        words = {*self.quantifiers, *[word for form in self.usable_mixfixes for word in form.words]}
        if self.brackets:
            words.update("[,]")
        if self.pairs:
            words.add(",")
        return frozenset(words)

    @cached_property
    def qualifiers(self) -> frozenset[str]:
        return frozenset([name.partition(".")[0] for name in self.qualified])

    def symbol_behind(self, word: str) -> str | None:
        """The symbol that the latest list, binder or mixfix notation with this word stands for."""
        for form in reversed(self.usable_mixfixes):
            if word in form.words and isinstance(form.meaning.head, str):
                return form.meaning.head
        return self.brackets[1] if self.brackets and word in ("[", "]") else self.quantifiers.get(word)

    def with_operator(self, operator: Operator) -> Notation:
        return replace(self, operators=(*[old for old in self.operators if old != operator], operator))

    def with_binder(self, binder: Quantifier) -> Notation:
        binders = (*[old for old in self.binders if old.text != binder.text], binder)
        mixfixes = tuple([old for old in self.mixfixes if old.words[0] != binder.text])
        return replace(self, binders=binders, mixfixes=mixfixes)

    def with_mixfix(self, form: Mixfix) -> Notation:
        binders = tuple([old for old in self.binders if old.text != form.words[0]])
        mixfixes = (*[old for old in self.mixfixes if not old.excludes(form)], form)
        return replace(self, binders=binders, mixfixes=mixfixes)

    def without_operator(self, operator: Operator) -> Notation:
        """Nor any earlier one that it had replaced."""
        place = operator.text, operator.fixity is Fixity.PREFIX
        kept = [old for old in self.operators if (old.text, old.fixity is Fixity.PREFIX) != place]
        return replace(self, operators=tuple(kept))
