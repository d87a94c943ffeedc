"""Commands as written."""

from __future__ import annotations

from cacrepl.kernel.refusal import Span
from cacrepl.syntax.notation import Fixity
from cacrepl.syntax.tree import Binding, Case, Expr, Name, node


@node
class Command:
    """`word` is the command's first word, and `eval` for a bare term. `span` runs from there to the `;`."""

    span: Span
    word: str


@node
class Equation:
    """A rewrite rule, or an equation given to `complete`."""

    span: Span
    left: Expr
    right: Expr


@node
class SymbolGroup:
    names: tuple[Name, ...]
    bindings: tuple[Binding, ...]
    type: Expr
    rules: tuple[Equation, ...]
    doc: str = ""


@node
class Constructor:
    name: Name
    bindings: tuple[Binding, ...]
    type: Expr
    doc: str = ""


@node
class InductiveType:
    name: Name
    bindings: tuple[Binding, ...]
    arity: Expr
    constructors: tuple[Constructor, ...]
    doc: str = ""


@node
class DeclareBlock(Command):
    """`symbol` and `inductive`, alone or joined by `with`."""

    members: tuple[SymbolGroup | InductiveType, ...]


@node
class Equations(Command):
    """`rule` and `complete`."""

    equations: tuple[Equation, ...]


@node
class Declare(Command):
    """`axiom` and `variable`, which may have several names, and `def`, `theorem`, `recursor` and `abbreviation`."""

    names: tuple[Name, ...]
    bindings: tuple[Binding, ...]
    type: Expr | None
    body: Expr | None
    doc: str = ""
    cases: tuple[Case, ...] = ()  # of a `def`, in place of its body
    others: tuple[Declare, ...] = ()  # the definitions that `with` joins to this one


@node
class DeclareOperator(Command):
    fixity: Fixity
    level: int
    text: str
    symbol: Name


@node
class DeclareBinder(Command):
    text: str
    symbol: Name


@node
class DeclareMixfix(Command):
    words: tuple[str, ...]
    parameters: tuple[Name, ...]
    has_left: bool
    has_right: bool
    level: int
    meaning: Expr


@node
class Text:
    """A string, without its quotes."""

    span: Span
    text: str


@node
class Words(Command):
    """A command whose arguments are names, strings and numbers only.

    `numerals`, `clear`, `import`, `print`, `explain`, `assumptions`, `signature`, `context`, `undo`, `reset`, `set`,
    `save`, `help`, `quit`, `search "text"`, `step N`, `goals`, `qed` and `abort`.
    """

    arguments: tuple[Name | Text | int, ...]


@node
class Query(Command):
    """`check`, `eval`, `whnf`, `assert`, `why`, `derive`, `steps`, `step`, `graph`, `search` and `classify`."""

    term: Expr
    type: Expr | None = None  # after `:`
    other: Expr | None = None  # after `==`


@node
class Wrapped(Command):
    """`fail`, `trust CHECK…` and `export "file"`, around another command."""

    arguments: tuple[Name | Text, ...]
    command: Command


@node
class Parts:
    """`(a, b)` after `intro` or `case`: the arguments of a type's only constructor."""

    span: Span
    parts: tuple[Name | Parts, ...]


@node
class Tactic(Command):
    """The word of `t <;> u` is `<;>`."""

    names: tuple[Name, ...] = ()  # the arguments that are names; of `eauto`, those after `using`
    term: Expr | None = None
    type: Expr | None = None  # of `have`
    backward: bool = False  # `rewrite <-`
    target: Name | None = None  # after `in`
    patterns: tuple[Name | Parts, ...] = ()  # of `intro` and `case`
    equation: Name | None = None  # after `eqn:`
    numbers: tuple[int, ...] = ()  # after `rewrite … in h at`, and the depth of `eauto`
    tactics: tuple[Tactic, ...] = ()  # of `<;>`, `try`, `repeat`, `first` and `all`
