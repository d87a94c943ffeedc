"""The notation of an importer after it has taken that of a module."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cacrepl.syntax.notation import Notation


def novelties(theirs: Notation, shared: Sequence[Notation]) -> Notation:
    """What `theirs` only inherits from modules that are here already must not override what came since."""
    inherited = {id(part) for notation in shared for part in _parts(notation)}
    return replace(
        theirs,
        operators=tuple([operator for operator in theirs.operators if id(operator) not in inherited]),
        numerals=None if id(theirs.numerals) in inherited else theirs.numerals,
        lists=None if id(theirs.lists) in inherited else theirs.lists,
        pairs=None if any(theirs.pairs == notation.pairs for notation in shared) else theirs.pairs,
        binders=tuple([binder for binder in theirs.binders if id(binder) not in inherited]),
        mixfixes=tuple([form for form in theirs.mixfixes if id(form) not in inherited]),
    )


def _parts(notation: Notation) -> tuple[object, ...]:
    return notation.numerals, notation.lists, *notation.operators, *notation.binders, *notation.mixfixes


def overlaid(ours: Notation, theirs: Notation) -> Notation:
    for operator in theirs.operators:
        ours = ours.with_operator(operator)
    for binder in theirs.binders:
        ours = ours.with_binder(binder)
    for form in theirs.mixfixes:
        ours = ours.with_mixfix(form)
    return replace(
        ours,
        numerals=theirs.numerals or ours.numerals,
        lists=theirs.lists or ours.lists,
        pairs=theirs.pairs or ours.pairs,
        abbreviations={**ours.abbreviations, **theirs.abbreviations},
    )
