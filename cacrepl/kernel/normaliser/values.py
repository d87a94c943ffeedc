"""What the machine computes with. The interpreter and compiled code share these shapes, chosen for CPython's speed.

* A tuple `(Head, *arguments)` is a symbol or a variable applied to arguments, where no rule applies. With no
  arguments there is one such tuple for each symbol.
* A tuple `(Code, *captured)` is an abstraction or a product.
* An `int` is a numeral of some `Family`.
* A list `[code, *captured]` is a thunk. `thunk[0](thunk)` gives one of the three above, and leaves
  `[done, that value]` in its place. A thunk that is interrupted is left as it was.

None of them is ever compared with `==`, hashed or printed: those recurse in C.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

from cacrepl.kernel.normaliser.matching import Tree
from cacrepl.kernel.terms import Binder, Sym, Term

Value: TypeAlias = Any  # never a thunk
Lazy: TypeAlias = Any  # a value or a thunk
Thunk: TypeAlias = list[Any]
# None, or (the innermost variable, the outer scope, the thunks already made in this scope by id of their term)
Scope: TypeAlias = Any

TAGS = 8
PRIMARY = TAGS  # in place of a tag


class OutOfFuel(Exception):
    """The steps allowed for a piece of work are used up. Whoever set the allowance catches this."""


class Tag:
    """What every tuple starts with. Tags are compared with `is`."""

    __slots__ = ("family", "key", "runs")

    def __init__(self) -> None:
        self.key: tuple[str, int] | None = None  # what patterns know it by
        self.family: Family | None = None  # of which this is the successor
        self.runs: list[Any] | None = None  # compiled code that applies the tuple, by number of arguments


class Head(Tag):
    """A symbol, a sort or a variable, together with a number of arguments."""

    __slots__ = ("count", "level", "next", "term", "tree", "trees")

    def __init__(self, term: Term | None, trees: dict[int, Tree], count: int = 0, level: int = -1) -> None:
        self.key = (term.name, count) if type(term) is Sym else None
        self.family = self.runs = None
        self.term = term  # None for the variable of a binder that is being read back or compared
        self.level = level  # how many binders enclose that one
        self.count = count
        self.trees = trees
        self.tree = trees.get(count)  # the rules that take exactly `count` arguments
        self.next: Head | None = None

    def longer(self) -> Head:
        if self.next is None:
            self.next = Head(self.term, self.trees, self.count + 1, self.level)
        return self.next


class Code(Tag):
    """The interpreter's closures hold a scope. Compiled code makes `flat` ones, which hold each variable."""

    __slots__ = ("binder", "flat")

    def __init__(self, binder: Binder, *, flat: bool) -> None:
        super().__init__()
        self.binder = binder
        self.flat = flat

    def scope(self, closure: Value) -> Scope:
        return scope_of(closure[1:]) if self.flat else closure[1]


# Tags a product, followed by the arguments it was given. Only an ill-typed term has one.
MISAPPLIED = Tag()


class Family:
    """A zero and a successor whose numerals no rule rewrites, so that they can be held as integers.

    The primary family has the integers from 0 up, as they are. The others share the negative ones, by a tag.
    """

    __slots__ = ("_zero_head", "head", "succ", "succ_key", "tag", "zero", "zero_key")

    def __init__(self, tag: int, zero: Sym, succ: Sym, head: Head) -> None:
        self.tag = tag
        self.zero = zero
        self.succ = succ
        self.head = head  # of the successor of anything but an integer
        self.zero_key = (zero.name, 0)
        self.succ_key = (succ.name, 1)
        self._zero_head = Head(zero, {})

    def encode(self, number: int) -> int:
        return number if self.tag == PRIMARY else ~number * TAGS + self.tag

    def spelt_out(self, numeral: int) -> tuple[Any, ...]:
        """The numeral as a symbol and its arguments, to be taken apart at once."""
        before = predecessor(numeral)
        return (self._zero_head,) if before is None else (self.head, before)

    def owns(self, lazy: Lazy) -> bool:
        return type(lazy) is int and tag_of(lazy) == self.tag

    def successor(self, lazy: Lazy) -> Value:
        if type(lazy) is list and lazy[0] is done and type(lazy[1]) is int:
            lazy = lazy[1]
        if self.owns(lazy):
            return lazy + 1 if lazy >= 0 else lazy - TAGS
        if type(lazy) is tuple and lazy[0] is self.head:
            inner = lazy[1]
            if type(inner) is list and inner[0] is done and self.owns(inner[1]):
                return self.encode(decode(inner[1]) + 2)
            lazy = [done, lazy]  # a place to put the integer, should the chain turn out to end in one
        return self.head, lazy


def tag_of(numeral: int) -> int:
    return PRIMARY if numeral >= 0 else numeral % TAGS


def decode(numeral: int) -> int:
    return numeral if numeral >= 0 else ~(numeral // TAGS)


def predecessor(numeral: int) -> int | None:
    if numeral > 0:
        return numeral - 1
    return numeral + TAGS if numeral < -TAGS else None


def done(thunk: Thunk) -> Value:
    return thunk[1]


def done_open(thunk: Thunk) -> Value:
    """Like `done`, for a value known not to be a numeral however far it is evaluated."""
    return thunk[1]


def fresh_variable(level: int = -1) -> Value:
    return (Head(None, {}, 0, level),)


def scope_of(values: Sequence[Lazy]) -> Scope:
    """The scope in which index `i` stands for `values[i]`."""
    scope: Scope = None
    for value in reversed(values):
        scope = (value, scope, {})
    return scope


def look_up(scope: Scope, index: int) -> Lazy:
    while index:
        scope = scope[1]
        index -= 1
    return scope[0]
