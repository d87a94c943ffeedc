"""Where the search has to guess, so that it can come back and guess otherwise."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")


class Choices:
    def __init__(self, made: Mapping[Hashable, int]) -> None:
        """A choice that is not `made` takes the first option."""
        self._made = made
        self._options: dict[Hashable, int] = {}

    def pick(self, question: Hashable, options: Sequence[T]) -> T:
        self._options[question] = max(len(options), self._options.get(question, 0))
        return options[min(self._made.get(question, 0), len(options) - 1)]

    def neighbours(self) -> list[dict[Hashable, int]]:
        """The ways to answer one more of the questions differently."""
        return [
            {**self._made, question: option}
            for question, count in self._options.items()
            if question not in self._made
            for option in range(1, count)
        ]
