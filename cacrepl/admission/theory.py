"""A signature known to be admissible, with the evidence. Only `admit` and `merge` make a larger one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING

from cacrepl.kernel.persistent import NameMap
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term

if TYPE_CHECKING:
    from cacrepl.admission.termination.evidence import Evidence

Argument = tuple[str, int]  # a symbol, and the index of one of its arguments
Users = tuple[str, "Users"] | None  # a linked list, so that adding a user copies nothing


class Method(StrEnum):
    NO_RECURSION = "no recursion"
    SUBTERMS = "calls on subterms"
    BRANCHES = "calls on branches"
    RECURSOR = "structural recursion"
    FIRST_ORDER = "first-order proof"
    SIZES = "calls at smaller sizes"
    TRUSTED = "trusted"


@dataclass(frozen=True, slots=True, eq=False)
class Termination:
    """Why the rules of a group of mutually recursive symbols pass conditions 4 to 7."""

    rules: frozenset[Rule]
    method: Method
    evidence: Evidence | None = None
    as_recursor: bool = False  # accessibility and safety were not needed
    reads_rules: bool = False  # a new rule for an object below the group may undo it


@dataclass(frozen=True, slots=True, eq=False)
class Overlap:
    """A term that `outer` rewrites at its root to `by_outer`, and `inner` somewhere to `by_inner`."""

    outer: Rule
    inner: Rule
    term: Term
    by_outer: Term
    by_inner: Term
    at_root: bool


@dataclass(frozen=True, slots=True, eq=False)
class CriticalPair:
    source: Overlap
    typed: Overlap | None  # None where no instance is well typed
    meet: Term | None  # the common normal form
    constants: frozenset[str]  # the symbols whose having no rules was relied on


@dataclass(frozen=True, slots=True, eq=False)
class Theory:
    signature: Signature = field(default_factory=Signature)
    users: NameMap[Users] = field(default_factory=NameMap)  # whose checks looked at each symbol
    reached: NameMap[frozenset[Argument]] = field(default_factory=NameMap)  # by type; constructors aside
    termination: NameMap[Termination] = field(default_factory=NameMap)
    pairs: NameMap[tuple[CriticalPair, ...]] = field(default_factory=NameMap)  # by the head of the outer rule
    waived: NameMap[frozenset[str]] = field(default_factory=NameMap)
    latest: tuple[str, ...] = ()  # what the last admission declared or gave rules

    def waivers(self, name: str) -> frozenset[str]:
        return self.waived.get(name) or frozenset()


def users_of(theory: Theory, name: str) -> list[str]:
    found, users = [], theory.users.get(name)
    while users is not None:
        found.append(users[0])
        users = users[1]
    return found


def with_users(users: NameMap[Users], user: str, used: Iterable[str]) -> NameMap[Users]:
    for name in used:
        others = users.get(name)
        if name != user and (others is None or others[0] != user):
            users = users.set(name, (user, others))
    return users
