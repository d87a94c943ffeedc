"""The operators and numerals in force: what the parser reads and the printer writes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property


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


@dataclass(frozen=True)
class Notation:
    operators: tuple[Operator, ...] = ()  # in the order declared; for one spelling the latest wins
    numerals: tuple[str, str] | None = None  # the names of zero and successor

    @cached_property
    def infix(self) -> dict[str, Operator]:
        return {operator.text: operator for operator in self.operators if operator.fixity is not Fixity.PREFIX}

    @cached_property
    def prefix(self) -> dict[str, Operator]:
        return {operator.text: operator for operator in self.operators if operator.fixity is Fixity.PREFIX}

    def with_operator(self, operator: Operator) -> Notation:
        return Notation((*(old for old in self.operators if old != operator), operator), self.numerals)
