"""What the machine computes with. The interpreter and compiled code share these shapes, chosen for CPython's speed.

* A tuple `(head, *arguments)` is a symbol or a variable applied to arguments, where no rule applies.
* An `int` is a numeral: its value times `UNIT`, plus the tag of its `Family`.
* A `Closure` is an abstraction or a product.
* A list `[code, *captured]` is a thunk. `thunk[0](thunk)` gives one of the three above, and leaves
  `[done, that value]` in its place. A thunk that is interrupted is left as it was.

None of them is ever compared with `==`, hashed or printed: those recurse in C.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from cacrepl.kernel.terms import Binder, Sym, Term

if TYPE_CHECKING:
    from cacrepl.kernel.normaliser.matching import Tree

Value: TypeAlias = Any  # never a thunk
Lazy: TypeAlias = Any  # a value or a thunk
Thunk: TypeAlias = list[Any]
# None, or (the innermost variable, the outer scope, the thunks already made in this scope by id of their term)
Scope: TypeAlias = Any

TAG_BITS = 3
UNIT = 1 << TAG_BITS
TAG_MASK = UNIT - 1


class Head:
    """A symbol, a sort or a variable, together with a number of arguments. Heads are compared with `is`."""

    __slots__ = ("count", "family", "key", "level", "next", "term", "tree", "trees")

    def __init__(self, term: Term | None, trees: dict[int, Tree], count: int = 0, level: int = -1) -> None:
        self.term = term  # None for the variable of a binder that is being read back or compared
        self.level = level  # how many binders enclose that one
        self.count = count
        self.key = (term.name, count) if type(term) is Sym else None
        self.trees = trees
        self.tree = trees.get(count)  # the rules that take exactly `count` arguments
        self.family: Family | None = None  # of which this is the successor
        self.next: Head | None = None

    def longer(self) -> Head:
        if self.next is None:
            self.next = Head(self.term, self.trees, self.count + 1, self.level)
        return self.next


class Family:
    """A zero and a successor whose numerals no rule rewrites, so that they can be held as integers."""

    __slots__ = ("succ", "succ_key", "tag", "zero", "zero_key")

    def __init__(self, tag: int, zero: Sym, succ: Sym) -> None:
        self.tag = tag
        self.zero = zero
        self.succ = succ
        self.zero_key = (zero.name, 0)
        self.succ_key = (succ.name, 1)


class Closure:
    __slots__ = ("binder", "scope")

    def __init__(self, binder: Binder, scope: Scope) -> None:
        self.binder = binder
        self.scope = scope


# Heads a value that is no function, applied to arguments. Only an ill-typed term has one.
MISAPPLIED: Any = object()


def done(thunk: Thunk) -> Value:
    return thunk[1]


def force(lazy: Lazy) -> Value:
    return lazy[0](lazy) if type(lazy) is list else lazy


def fresh_variable(level: int = -1) -> Value:
    return (Head(None, {}, 0, level),)


def look_up(scope: Scope, index: int) -> Lazy:
    while index:
        scope = scope[1]
        index -= 1
    return scope[0]
