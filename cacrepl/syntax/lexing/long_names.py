"""Tokens that start like a name and go on: `S.ty`, and `succ^100`."""

from __future__ import annotations

import re

from cacrepl.syntax.notation import Notation
from cacrepl.syntax.words import NAME_CHARACTER, NAME_PATTERN

_PART = re.compile(rf"\.{NAME_PATTERN}")
# With a term after it, the other reading of `succ^100` would apply a numeral.
_POWER = re.compile(rf"\^[0-9]++(?=\s*+(?!(?:in|with|then|else|end)(?!{NAME_CHARACTER}))(?:[(@?]|{NAME_CHARACTER}))")


def qualified_end(notation: Notation, text: str, start: int, end: int, dot_is_due: bool) -> int:
    """Where the name that has been read up to `end` really ends.

    While a binder waits for its dot, as in `λx:A.x`, only a name that is known takes one.
    """
    first, known = text[start:end], end
    while part := _PART.match(text, end):
        end = part.end()
        if text[start:end] in notation.qualified:
            known = end
    return end if not dot_is_due and first in notation.qualifiers else known


def power_end(notation: Notation, text: str, symbol: str, end: int) -> int | None:
    """Where the count ends, if the symbol is the successor and has one."""
    is_successor = notation.numerals is not None and notation.numerals[1] == symbol
    power = _POWER.match(text, end) if is_successor else None
    return power.end() if power else None
