"""Terms as written, with operators resolved. Nodes compare by identity, since `==` on deep ones would overflow."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

from cacrepl.kernel.refusal import Message, Span
from cacrepl.kernel.terms import Term

T = TypeVar("T")


@dataclass_transform(eq_default=False)
def node(cls: type[T]) -> type[T]:
    return dataclass(eq=False, repr=False)(cls)


@node
class Expr:
    span: Span


@node
class Name(Expr):
    text: str
    explicit: bool = False  # written `@name`
    operator: bool = False  # stands for an operator, so no local name hides it
    # Left here by the elaborator if the name is local, for an editor to show. It is settled once the command is.
    local_type: Callable[[], Term] | None = None


@node
class SortName(Expr):
    is_kind: bool


@node
class Numeral(Expr):
    value: int


@node
class Hole(Expr):
    goal: str | None  # `?goal`, or None for `_`


@node
class Apply(Expr):
    head: Expr  # never an `Apply`
    args: list[Expr]  # so that `(f a) b` can take over the arguments of `f a` without a copy


@node
class Binding:
    """One bound name. The names of a group `(x y : A)` share one `type` node, which none of them scopes over."""

    span: Span
    name: str
    type: Expr | None
    implicit: bool = False


@node
class Function(Expr):
    bindings: tuple[Binding, ...]
    body: Expr


@node
class Product(Expr):
    """An arrow is a product that binds `_`."""

    bindings: tuple[Binding, ...]
    body: Expr


@node
class Let(Expr):
    binding: Binding
    value: Expr
    body: Expr


@node
class Ascription(Expr):
    term: Expr
    type: Expr


@node
class Case:
    """`p, q => r`, a clause of a `match` or of a `def` by cases."""

    span: Span
    patterns: tuple[Expr, ...]
    body: Expr
    warnings: dict[str, Message] = field(default_factory=dict)  # left here by the elaborator, one for each reason


@node
class Match(Expr):
    scrutinees: tuple[Expr, ...]
    cases: tuple[Case, ...]


@node
class Conditional(Expr):
    condition: Expr
    if_true: Expr
    if_false: Expr


def nodes_in(*roots: object) -> Iterator[object]:
    """The nodes of terms or commands, in the order written."""
    pending = list(reversed(roots))
    while pending:
        part = pending.pop()
        if type(part) is tuple or type(part) is list:
            pending += reversed(part)
        elif hasattr(part, "__dataclass_fields__") and hasattr(part, "__dict__"):
            yield part
            if type(part) is not Name:
                pending += reversed(vars(part).values())


def names_in(*roots: object) -> list[str]:
    """All that are used, bound or not."""
    return list({part.text: None for part in nodes_in(*roots) if type(part) is Name})


def has_cases(*roots: object) -> bool:
    return any(type(part) in (Match, Conditional) for part in nodes_in(*roots))
