"""What the writer has still to do, in the terms that all who lay out a term share."""

from __future__ import annotations

from collections.abc import Callable

from cacrepl.kernel.terms import Term
from cacrepl.render.writing.names import Piece
from cacrepl.syntax.notation import Fixity

MARK_START, MARK_END = "\x02", "\x03"
"""They enclose the marked subterm. No name or operator can hold them."""

# How tightly a form holds together. Operators lie between arrows and applications.
BINDER, ARROW, OPERAND, APPLICATION, ATOM = -2, -1, 0, 100, 101
UNMARKED = -1

Visit = tuple[Term, int, Fixity | None, bool, int]
"""A term to write; the least level that needs no parentheses, and the only fixity that does so at that very level;
whether its expected type is known; and how many steps of the mark's position lead to it."""

Task = Piece | Visit | Callable[[], None]

Laid = tuple[list[Task], int, Fixity | None]
"""The tasks for one term, with the level and the fixity of what they write."""
