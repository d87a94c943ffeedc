"""A proof by sizes, as plain data, and how its check fails."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import Term, Var


class Counting(StrEnum):
    DEEP = "deep"
    DIRECT = "direct"
    RECURSOR = "recursor"


@dataclass(frozen=True, slots=True, eq=False)
class SizedRule:
    unfolded: frozenset[str]
    rhs: Term  # spelled out and marked
    repeats: Mapping[Var, int]  # the occurrence that gives a tested repeat its type, where it is not the first


@dataclass(frozen=True, slots=True, eq=False)
class SizedSymbol:
    constants: tuple[int, ...]  # one for each size variable
    type: Term
    rules: Mapping[Rule, SizedRule]


Claim = Mapping[str, SizedSymbol]


@dataclass(frozen=True, slots=True, eq=False)
class SizeProof:
    counting: Counting
    layers: Mapping[str, tuple[int, ...]]  # each with the arguments that take the size
    helpers: tuple[Claim, ...]  # each may use those before it
    group: Claim


class Unproved(Exception):
    def __init__(self, condition: str) -> None:
        super().__init__(condition)
        self.condition = condition


def require(condition: str, holds: object) -> None:
    if not holds:
        raise Unproved(condition)
