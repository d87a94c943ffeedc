"""The declarations of a `symbol` or `inductive` command, with all that `with` joins to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.kernel.signature import Block, Declaration, Role, Signature
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Pi, Term
from cacrepl.syntax.commands import InductiveType, SymbolGroup
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Binding, Expr, Name, Product


class BlockReader:
    """Types come first, then symbols, which may take them, then constructors, which may mention both."""

    def __init__(self, signature: Signature, notation: Notation) -> None:
        self.signature = signature
        self.declarations: list[Declaration] = []
        self._notation = notation
        self._elaborators: list[Elaborator] = []

    def read(self, members: Sequence[SymbolGroup | InductiveType]) -> None:
        types = [member for member in members if isinstance(member, InductiveType)]
        groups = [member for member in members if isinstance(member, SymbolGroup)]
        constructors = {it.name.text: tuple(constructor.name.text for constructor in it.constructors) for it in types}
        block = Block(constructors, tuple(name.text for group in groups for name in group.names)) if types else None
        for inductive in types:
            arity = self._type(inductive.bindings, inductive.arity)
            self._declare(inductive.name, arity, Role.INDUCTIVE, block, inductive.doc)
        for group in groups:
            type_ = self._type(group.bindings, group.type)
            for name in group.names:
                self._declare(name, type_, Role.SYMBOL, block, group.doc)
        for inductive in types:
            for constructor in inductive.constructors:
                whole = Product(constructor.type.span, constructor.bindings, constructor.type)
                type_ = self._type(inductive.bindings, whole if constructor.bindings else whole.body, constructors)
                self._declare(constructor.name, type_, Role.CONSTRUCTOR, block, constructor.doc)

    def locate(self, term: Term) -> Span | None:
        return next(filter(None, (elaborator.locate(term) for elaborator in self._elaborators)), None)

    def _type(self, bindings: Sequence[Binding], expr: Expr, types: Iterable[str] = ()) -> Term:
        """`types` are those of the block, for the type of a constructor."""
        elaborator = Elaborator(self.signature, self._notation)
        self._elaborators.append(elaborator)
        with elaborator.binding(bindings) as (variables, styles):
            body = elaborator.check_constructor_type(expr, types, variables)
        type_ = elaborator.finish(bind(Pi, variables, body, styles))
        Checker(self.signature).sort_of(type_)  # the next type may be reduced against this one
        return type_

    def _declare(self, name: Name, type_: Term, role: Role, block: Block | None, doc: str) -> None:
        self.declarations.append(Declaration(name.text, type_, role, block=block, doc=doc))
        try:
            self.signature = self.signature.declare(self.declarations[-1])
        except Refusal as refusal:
            refusal.span = name.span
            raise
