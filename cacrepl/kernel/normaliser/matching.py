"""Decision trees: the order in which a symbol's arguments are inspected to find a rule that applies.

A tree works on numbered slots. The arguments fill the first ones, and each test that succeeds appends the
arguments of what it found. Trees can be exponentially large, so a branch is built when it is first taken.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.signature import Rule
from cacrepl.kernel.substitution import abstract
from cacrepl.kernel.terms import App, Binder, Num, Sym, Term, Var, spine

Key: TypeAlias = tuple[str, int]  # a symbol and its number of arguments

_LONGEST_UNFOLDED_NUMERAL = 64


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


class Leaf:
    """The clause applies if the slots in `repeats` are convertible and those in `numerals` hold those numerals."""

    __slots__ = ("_rest", "_size", "body", "numerals", "repeats", "slots")

    def __init__(self, row: _Row, rest: list[_Row], size: int) -> None:
        self.body = row.clause.body
        self.slots = [row.bound[variable] for variable in row.clause.variables]
        self.repeats = row.repeats
        self.numerals = row.numerals
        self._rest = rest
        self._size = size

    def otherwise(self) -> Tree | None:
        return _tree(self._rest, self._size)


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
    for index, row in enumerate(rows):
        if not row.tests and not row.repeats and not row.numerals:
            return Leaf(row, [], size)
        if not row.tests and not any(other.tests for other in rows):
            return Leaf(row, rows[:index] + rows[index + 1 :], size)
    return Switch(rows, size) if rows else None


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
    return Clause(rule.patterns, variables, _shared(abstract(rule.rhs, variables), {}, {}))


def _shared(term: Term, by_id: dict[int, Term], by_parts: dict[object, Term]) -> Term:
    """`term` with its equal subterms made one object. Binders count as equal only if their names are."""
    if id(term) not in by_id:
        key: object = term
        result = term
        if type(term) is App:
            parts = [_shared(part, by_id, by_parts) for part in (term.head, *term.args)]
            key, result = tuple([id(part) for part in parts]), App(parts[0], tuple(parts[1:]))
        elif isinstance(term, Binder):
            domain, body = _shared(term.domain, by_id, by_parts), _shared(term.body, by_id, by_parts)
            key, result = (type(term), term.name, term.style, id(domain), id(body)), term.rebuilt(domain, body)
        by_id[id(term)] = by_parts.setdefault(key, result)
    return by_id[id(term)]
