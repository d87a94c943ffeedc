"""Decision trees: the order in which a symbol's arguments are inspected to find a rule that applies.

A tree works on numbered slots. The arguments fill the first ones, and each test that succeeds appends the
arguments of what it found. Trees can be exponentially large, so a branch is built when it is first taken.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from cacrepl.kernel.normaliser.sharing import Interner
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import abstract
from cacrepl.kernel.terms import Num, Sym, Term, Var, spine

Key: TypeAlias = tuple[str, int]  # a symbol and its number of arguments

_LONGEST_UNFOLDED_NUMERAL = 64  # a longer one is compared whole: it is a normal form, so that is still matching


class Clause(NamedTuple):
    """A rule whose right side has `variables`, outermost first, as indices, and its equal subterms shared."""

    patterns: tuple[Term, ...]
    variables: tuple[Var, ...]
    body: Term


class _Row(NamedTuple):
    """A clause that may still match."""

    clause: Clause
    tests: dict[int, Term]  # the patterns still to be checked, by slot
    bound: dict[Var, int]
    repeats: tuple[tuple[int, int], ...]
    numerals: tuple[tuple[int, Term], ...]

    def placing(self, patterns: tuple[Term, ...], first: int, without: int = -1) -> _Row:
        tests = {slot: pattern for slot, pattern in self.tests.items() if slot != without}
        bound, repeats, numerals = dict(self.bound), self.repeats, self.numerals
        for slot, pattern in enumerate(patterns, first):
            if isinstance(pattern, Var):
                if bound.setdefault(pattern, slot) != slot:
                    repeats += ((bound[pattern], slot),)
            elif type(pattern) is Num and pattern.value > _LONGEST_UNFOLDED_NUMERAL:
                numerals += ((slot, pattern),)
            else:
                tests[slot] = pattern
        return _Row(self.clause, tests, bound, repeats, numerals)

    def leaf(self, otherwise: Leaf | None) -> Leaf:
        slots = tuple([self.bound[variable] for variable in self.clause.variables])
        return Leaf(self.clause.body, slots, self.repeats, self.numerals, otherwise)


class Leaf(NamedTuple):
    """`body` applies if the slots in `repeats` are convertible and those in `numerals` hold those numerals."""

    body: Term
    slots: tuple[int, ...]  # what the indices of `body` stand for, outermost first
    repeats: tuple[tuple[int, int], ...] = ()
    numerals: tuple[tuple[int, Term], ...] = ()
    otherwise: Leaf | None = None


class Switch:
    """Evaluates `slot` and branches on its head."""

    __slots__ = ("_branches", "_rows", "keys", "size", "slot")

    def __init__(self, rows: list[_Row], size: int) -> None:
        # The slot that most rules need, so that an argument is not evaluated for one rule's sake while another,
        # which they all inspect, could rule it out.
        demand: dict[int, int] = {}
        for row in rows:
            for slot in row.tests:
                demand[slot] = demand.get(slot, 0) + 1
        self.slot = max(demand, key=demand.__getitem__)
        self.size = size
        self.keys = {_key(row.tests[self.slot]): None for row in rows if self.slot in row.tests}
        self._rows = rows
        self._branches: dict[Key | None, Tree | None] = {}

    def branch(self, key: Key | None) -> Tree | None:
        """What follows one of `keys`, or with None any other value."""
        if key not in self._branches:
            rows = []
            for row in self._rows:
                pattern = row.tests.get(self.slot)
                if pattern is None:
                    rows.append(row)
                elif _key(pattern) == key:
                    rows.append(row.placing(spine(pattern)[1], self.size, without=self.slot))
            self._branches[key] = _tree(rows, self.size + (key[1] if key else 0))
        return self._branches[key]


Tree: TypeAlias = Leaf | Switch


def _key(pattern: Term) -> Key:
    head, args = spine(pattern)
    return head.name if type(head) is Sym else "", len(args)


def _tree(rows: list[_Row], size: int) -> Tree | None:
    for row in rows:
        if not row.tests and not row.repeats and not row.numerals:
            return row.leaf(None)
    if any(row.tests for row in rows):
        return Switch(rows, size)
    leaf = None
    for row in reversed(rows):
        leaf = row.leaf(leaf)
    return leaf


# Both caches hold pure functions of immutable rules, which are keyed by identity.
@lru_cache(maxsize=4096)
def decision_trees(rules: tuple[Rule, ...]) -> dict[int, Tree]:
    """One tree for each number of arguments that some rule takes."""
    rows: dict[int, list[_Row]] = {}
    for rule in rules:
        found = clause(rule)
        rows.setdefault(len(found.patterns), []).append(_Row(found, {}, {}, (), ()).placing(found.patterns, 0))
    return {count: tree for count in sorted(rows) if (tree := _tree(rows[count], count))}


@lru_cache(maxsize=16384)
def clause(rule: Rule) -> Clause:
    used = set(free_variables(rule.rhs))
    variables = tuple([variable for variable in free_variables(rule.lhs) if variable in used])
    return Clause(rule.patterns, variables, Interner().intern(abstract(rule.rhs, variables)))
