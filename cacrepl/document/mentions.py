"""The names written in a command, and which of them bind which. It reads the tree, and checks nothing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import TypeVar

from cacrepl.kernel.refusal import Span
from cacrepl.kernel.signature import Role, Signature
from cacrepl.syntax.commands import Command, Constructor, Declare, Equation, InductiveType, SymbolGroup, Tactic, Words
from cacrepl.syntax.tokens import Token
from cacrepl.syntax.tree import Binding, Case, Expr, Let, Name

T = TypeVar("T")
Declaring = Declare | SymbolGroup | InductiveType | Constructor
_Scope = Mapping[str, Span]


@dataclass(frozen=True, slots=True)
class Mention:
    span: Span
    text: str  # for an operator, the symbol behind it
    name: Name | None = None  # None in a binder, and in a command that does not parse
    binder: Span | None = None  # where the command itself binds it; for the binder, its own span
    written_type: Expr | None = None  # of a binder
    declared_by: Declaring | None = None


def mentions(command: Command | None, tokens: Sequence[Token], signature: Signature) -> list[Mention]:
    if command is None:
        return [mention for token in tokens if (mention := _of_token(token))]
    walk = _Walk(command, signature)
    walk.visit(command, {})
    return sorted(walk.found.values(), key=lambda mention: mention.span)


def declared_names(node: Declaring) -> tuple[Name, ...]:
    return (node.name,) if isinstance(node, InductiveType | Constructor) else node.names


def nodes(root: object, kind: type[T]) -> Iterator[T]:
    """Those of a kind in a tree, outermost first."""
    return (node for node in _all_nodes(root) if isinstance(node, kind))


def extent(root: object) -> Span:
    """From the first part of a tree to its last."""
    spans = [span for node in _all_nodes(root) if (span := getattr(node, "span", None))]
    return Span(min([span.start for span in spans]), max([span.end for span in spans]))


def _all_nodes(root: object) -> Iterator[object]:
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += _children(node)[::-1]


def _children(node: object) -> list[object]:
    """Taken from the fields, so that a new form of syntax needs no case here unless it binds in a new way."""
    values = getattr(node, "__dict__", {}).values()
    parts = [part for value in values for part in (value if isinstance(value, tuple | list) else [value])]
    return [part for part in parts if is_dataclass(part)]


def _of_token(token: Token) -> Mention | None:
    if token.operator is not None:
        return Mention(token.span, token.operator.symbol)
    return Mention(token.span, token.text.removeprefix("@")) if token.type in ("NAME", "EXPLICIT") else None


class _Walk:
    def __init__(self, command: Command, signature: Signature) -> None:
        self.found: dict[Span, Mention] = {}
        self._symbols = signature
        self._new: dict[str, Declaring] = {}
        for node in _all_nodes(command):
            if isinstance(node, Declaring):
                for name in declared_names(node):
                    self._new[name.text] = node
                    self._add(Mention(name.span, name.text, name, declared_by=node))

    def visit(self, node: object, scope: _Scope) -> None:
        if isinstance(node, Name):
            self._add(Mention(node.span, node.text, node, None if node.operator else scope.get(node.text)))
        elif isinstance(node, Let):
            self.visit(node.value, scope)
            self._in_order([node.binding, node.body], scope)
        elif isinstance(node, Equation):
            variables = [name for name in nodes(node.left, Name) if not self._is_symbol(name.text)]
            self._in_order([node.left, node.right], _with(scope, variables))
        elif isinstance(node, Case):
            names = [name for pattern in node.patterns for name in nodes(pattern, Name)]
            variables = [name for name in names if not (name.operator or self._is_constructor(name.text))]
            self._in_order([*node.patterns, node.body], _with(scope, variables))
        elif isinstance(node, Tactic):
            self._in_order([part for part in _children(node) if part not in node.patterns], scope)
            for name in [name for pattern in node.patterns for name in nodes(pattern, Name)]:
                self.visit(name, scope if self._is_constructor(name.text) else _with(scope, [name]))
        elif not (isinstance(node, Words) and node.word in ("import", "set", "help")):
            self._in_order(_children(node), scope)

    def _in_order(self, parts: Sequence[object], scope: _Scope) -> None:
        """A binder reaches over the parts after it."""
        shared_type = None
        for part in parts:
            if not isinstance(part, Binding):
                self.visit(part, scope)
                continue
            if part.type is not shared_type:
                self.visit(part.type, scope)
            shared_type = part.type
            if part.name != "_":
                self._add(Mention(part.span, part.name, None, part.span, part.type))
                scope = {**scope, part.name: part.span}

    def _add(self, mention: Mention) -> None:
        self.found.setdefault(mention.span, mention)

    def _is_symbol(self, name: str) -> bool:
        return name in self._new or name in self._symbols

    def _is_constructor(self, name: str) -> bool:
        declaration = self._symbols.get(name)
        return declaration is not None and declaration.role is Role.CONSTRUCTOR


def _with(scope: _Scope, variables: Sequence[Name]) -> _Scope:
    """A variable that a pattern repeats is bound where it stands first."""
    return {**scope, **{name.text: name.span for name in sorted(variables, key=lambda name: name.span, reverse=True)}}
