"""Symbols and rules. A `Signature` is plain data: `admission` decides what may enter a theory's."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Protocol, TypeVar

from cacrepl.kernel.persistent import NameMap
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import Pi, Sym, Term

T = TypeVar("T")


class Role(StrEnum):
    SYMBOL = "symbol"
    AXIOM = "axiom"
    DEFINITION = "def"
    THEOREM = "theorem"
    INDUCTIVE = "inductive"
    CONSTRUCTOR = "constructor"
    RECURSOR = "recursor"


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    """Inductive types declared together, with their constructors in order and the symbols declared `with` them."""

    constructors: Mapping[str, tuple[str, ...]]
    symbols: tuple[str, ...] = ()

    @property
    def types(self) -> tuple[str, ...]:
        return tuple(self.constructors)


@dataclass(frozen=True, slots=True, eq=False)
class Declaration:
    name: str
    type: Term
    role: Role
    body: Term | None = None  # of a definition or theorem; a theorem closed by `admit` has none
    block: Block | None = None  # of an inductive type, a constructor, or a symbol declared with them
    doc: str = ""


class Engine(Protocol):
    """A faster evaluator, plugged in from above. It runs a job on a `Machine` of its own making."""

    def __call__(
        self, signature: Signature, terms: Sequence[Term], job: Callable[[Any], T], needs_stuck_arguments: bool
    ) -> T: ...


@dataclass(frozen=True, slots=True, eq=False)
class Signature:
    _declarations: NameMap[Declaration] = field(default_factory=NameMap)
    _rules: NameMap[tuple[Rule, ...]] = field(default_factory=NameMap)
    rule_count: int = 0
    _makers: NameMap[tuple[str, ...]] = field(default_factory=NameMap)
    engine: Engine | None = None  # takes over long computations from the interpreter

    def get(self, name: str) -> Declaration | None:
        return self._declarations.get(name)

    def rules(self, name: str) -> tuple[Rule, ...]:
        return self._rules.get(name) or ()

    def is_constant(self, name: str) -> bool:
        """Whether the symbol neither unfolds nor has rules."""
        return self[name].body is None and name not in self._rules

    def position(self, name: str) -> int:
        """A symbol comes after all that its type and its body mention."""
        return self._declarations.position(name)

    def declare(self, declaration: Declaration) -> Signature:
        if declaration.name in self:
            raise Refusal(
                Code.SCOPE,
                Message("`{}` is already declared", declaration.name),
                hint=Message("choose another name, or go back to before it with `reset {};`", declaration.name),
            )
        declarations = self._declarations.set(declaration.name, declaration)
        return Signature(declarations, self._rules, self.rule_count, self._makers_with(declaration), self.engine)

    def redeclared(self, declaration: Declaration) -> Signature:
        return replace(self, _declarations=self._declarations.set(declaration.name, declaration))

    def interpreted(self) -> Signature:
        """The same symbols and rules, evaluated by the kernel alone."""
        return (
            self if self.engine is None else Signature(self._declarations, self._rules, self.rule_count, self._makers)
        )

    def carriers(self) -> Iterator[str]:
        """The types that have `first_makers`."""
        return iter(self._makers)

    def first_makers(self, carrier: str) -> tuple[str, ...]:
        """The first three symbols or constructors whose results have the type `carrier`: enough to tell a `nat`."""
        return self._makers.get(carrier) or ()

    def _makers_with(self, declaration: Declaration) -> NameMap[tuple[str, ...]]:
        result = declaration.type
        while type(result) is Pi:
            result = result.body
        if type(result) is not Sym or declaration.role not in (Role.SYMBOL, Role.CONSTRUCTOR):
            return self._makers
        known = self.first_makers(result.name)
        return self._makers.set(result.name, (*known, declaration.name)) if len(known) < 3 else self._makers

    def with_rules(self, rules: Iterable[Rule]) -> Signature:
        table, count = self._rules, self.rule_count
        for rule in rules:
            table, count = table.set(rule.head, (*(table.get(rule.head) or ()), rule)), count + 1
        return Signature(self._declarations, table, count, self._makers, self.engine)

    def __getitem__(self, name: str) -> Declaration:
        declaration = self._declarations.get(name)
        if declaration is None:
            raise Refusal(Code.SCOPE, Message("unknown symbol `{}`", name))
        return declaration

    def __contains__(self, name: str) -> bool:
        return name in self._declarations

    def __iter__(self) -> Iterator[Declaration]:
        return (declaration for _, declaration in self._declarations.items())

    def __len__(self) -> int:
        return len(self._declarations)
