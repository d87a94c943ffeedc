"""The names written in a command, and which of them bind which. It reads the tree, and checks nothing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from typing import TypeVar

from cacrepl.kernel.refusal import Span
from cacrepl.kernel.signature import Role, Signature
from cacrepl.session.state import State
from cacrepl.syntax.commands import (
    Command,
    Constructor,
    Declare,
    DeclareMixfix,
    Equation,
    InductiveType,
    SymbolGroup,
    Tactic,
    Words,
)
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.notation import Notation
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


def mentions(command: Command | None, tokens: Sequence[Token], state: State) -> list[Mention]:
    """At most one for each token: the tree also holds names that a notation stands for, which no one wrote."""
    walk = _Walk(command, state.signature)
    walk.visit(command, {})
    found = [walk.found.get(token.span) or _of_token(token, state.notation, command is None) for token in tokens]
    return [mention for mention in found if mention is not None]


def declared_names(node: Declaring) -> tuple[Name, ...]:
    return (node.name,) if isinstance(node, InductiveType | Constructor) else node.names


def nodes(root: object, kind: type[T]) -> Iterator[T]:
    """Those of a kind in a tree, outermost first."""
    return (node for node in _all_nodes(root) if isinstance(node, kind))


def extent(member: Declaring) -> Span:
    """From its name to its last part, without the declarations that `with` joins to it."""
    parts = [node for part in _children(member) if not isinstance(part, Declare) for node in _all_nodes(part)]
    spans = [span for node in parts if (span := getattr(node, "span", None))]
    return Span(min([span.start for span in spans]), max([span.end for span in spans]))


def _all_nodes(root: object) -> Iterator[object]:
    """Each once, though a notation may put one in many places."""
    pending, seen = [root], set()
    while pending:
        node = pending.pop()
        if id(node) not in seen:
            seen.add(id(node))
            yield node
            pending += _children(node)[::-1]


def _children(node: object) -> list[object]:
    """Taken from the fields, so that a new form of syntax needs no case here unless it binds in a new way."""
    values = getattr(node, "__dict__", {}).values()
    parts = [part for value in values for part in (value if isinstance(value, tuple | list) else [value])]
    return [part for part in parts if is_dataclass(part)]


def _of_token(token: Token, notation: Notation, is_unparsed: bool) -> Mention | None:
    symbol = token.symbol
    if symbol is None and token.text in notation.words and token.text != ",":
        symbol = notation.symbol_behind(token.text)
    elif symbol is None and is_unparsed and token.type in ("NAME", "EXPLICIT"):
        symbol = token.text.removeprefix("@")
    return None if symbol is None else Mention(token.span, symbol)


class _Walk:
    def __init__(self, command: Command | None, signature: Signature) -> None:
        self.found: dict[Span, Mention] = {}
        self._visited: set[int] = set()
        self._symbols = signature
        self._new: dict[str, Declaring] = {}
        for node in _all_nodes(command):
            if isinstance(node, Declaring):
                for name in declared_names(node):
                    self._new[name.text] = node
                    self._add(Mention(name.span, name.text, name, declared_by=node))

    def visit(self, node: object, scope: _Scope) -> None:
        if id(node) in self._visited:
            return
        self._visited.add(id(node))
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
        elif isinstance(node, DeclareMixfix):
            self._in_order(_children(node), _with(scope, node.parameters))
        elif isinstance(node, Tactic):
            self._tactic(node, scope)
        elif not (isinstance(node, Words) and node.word in ("import", "set", "help")):
            self._in_order(_children(node), scope)

    def _tactic(self, tactic: Tactic, scope: _Scope) -> _Scope:
        """Gives the scope of the tactics that follow it in the same command."""
        self._in_order([part for part in _children(tactic) if part not in (*tactic.patterns, *tactic.tactics)], scope)
        for name in [name for pattern in tactic.patterns for name in nodes(pattern, Name)]:
            scope = scope if self._is_constructor(name.text) else _with(scope, [name])
            self.visit(name, scope)
        for part in tactic.tactics:
            scope = self._tactic(part, scope)
        return scope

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
