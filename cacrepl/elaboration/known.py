"""Parts of a message that the printer treats specially."""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Term


class Known(Message):
    """A term whose type the reader knows, so that more of its implicit arguments can be left out."""

    __slots__ = ("term",)

    def __init__(self, term: Term) -> None:
        super().__init__("{}", term)
        self.term = term


class Separate(Message):
    """Its variables have nothing to do with those around it, so they keep their names."""

    __slots__ = ()


def patterns_text(patterns: Iterable[Term]) -> Message:
    """As they stand in a clause."""
    return Message.join(", ", [Known(pattern) for pattern in patterns])
