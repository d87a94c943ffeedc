"""The symbols behind `match` and `if`. The kernel sees plain declarations; the printer reads their other fields.

A helper is named after what it is, with a `#` that no name of a user has. So two matches with the same patterns share
one wherever they are written, and are convertible if their scrutinees and branches are.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, Self

from cacrepl.kernel.occurrences import children
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.signature import Declaration, Signature
from cacrepl.kernel.terms import KIND, App, Bound, Num, Sym, Term, Var, spine

if TYPE_CHECKING:
    from cacrepl.admission.rules.preservation import RuleDraft

LARGEST_SPLIT = 32
"""A larger numeral in a pattern is tested, and splits no case."""

ANYTHING = Var("_", KIND)
"""Stands in a clause's pattern wherever typing settles the value."""


class Clause(NamedTuple):
    patterns: tuple[Term, ...]  # their indices refer to the binders of the branch
    binders: int


@dataclass(frozen=True, slots=True, eq=False)
class Helper(Declaration):
    word: str = "match"
    arity: int = 0  # how many arguments make up the `match`
    hidden: int = 0  # how many of those come first and are settled by typing

    def named(self) -> Self:
        """With the name that all helpers like it have, in every run."""
        return replace(self, name=f"{self.word}#{_digest(self._essence())}")

    def mapped(self, change: Callable[[Term], Term]) -> Self:
        return replace(self, type=change(self.type))

    def _essence(self) -> list[Term]:
        return [self.type]


@dataclass(frozen=True, slots=True, eq=False)
class Matcher(Helper):
    """After the hidden arguments it takes the scrutinees, then a function for each clause."""

    columns: int = 1
    clauses: tuple[Clause, ...] = ()
    is_dependent: bool = False  # the type of the result depends on the scrutinees

    def mapped(self, change: Callable[[Term], Term]) -> Self:
        clauses = [Clause(tuple(map(change, clause.patterns)), clause.binders) for clause in self.clauses]
        return replace(self, type=change(self.type), clauses=tuple(clauses))

    def _essence(self) -> list[Term]:
        return [self.type, *[pattern for clause in self.clauses for pattern in clause.patterns]]


@dataclass(frozen=True, slots=True, eq=False)
class NumeralTest(Helper):
    """`match n with | 1000 => a | _ => b end`. After the hidden arguments it takes `n`, the numeral, `a` and `b`."""


@dataclass(frozen=True, slots=True, eq=False)
class Lifted(Helper):
    """One `match` of a recursive definition. It stands for the function `meaning` applied to its arguments."""

    meaning: Term = KIND

    def mapped(self, change: Callable[[Term], Term]) -> Self:
        return replace(self, type=change(self.type), meaning=change(self.meaning))

    def _essence(self) -> list[Term]:
        return [self.meaning]


class Recipe(NamedTuple):
    declaration: Helper
    drafts: Sequence[RuleDraft]
    uses: tuple[Recipe, ...] = ()  # the helpers in its rules


class MissingHelper(Exception):
    """The signature lacks a helper. Whoever runs the command admits it, and runs the command again."""

    def __init__(self, recipe: Recipe, span: Span | None) -> None:
        super().__init__(recipe.declaration.name)
        self.recipe = recipe
        self.span = span


def is_helper_name(name: str) -> bool:
    return "#" in name


def written_symbols(signature: Signature) -> list[Declaration]:
    """All but the helpers."""
    return [declaration for declaration in signature if not isinstance(declaration, Helper)]


def without_helper_names(text: str) -> str:
    """For a sentence that names a helper as it would any symbol."""
    return re.sub(r"\b(match|if)#[0-9a-f]{16}", r"\1", text) if "#" in text else text


def _digest(terms: Sequence[Term]) -> str:
    from hashlib import blake2b

    parts = []
    pending = list(terms)
    while pending:
        term = pending.pop()
        if type(term) is Num and term.value <= LARGEST_SPLIT + 1:  # splitting writes these out
            term = App(*spine(term))
        parts.append(_label(term))
        pending += children(term)
    return blake2b(" ".join(parts).encode(), digest_size=8).hexdigest()


def _label(term: Term) -> str:
    if type(term) is Sym:
        return term.name
    if type(term) is Bound:
        return f"#{term.index}"
    if type(term) is Num:
        return f"#x{term.value:x}"
    return f"#{type(term).__name__}{len(term.args) if type(term) is App else ''}"
