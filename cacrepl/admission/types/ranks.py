"""The order in which types get their meaning, and the types whose terms are all plain data."""

from __future__ import annotations

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import components, reachable
from cacrepl.admission.theory import Argument
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.persistent import NameMap
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Term, is_kind


class Ranks:
    def __init__(self, declarations: Declarations, reached: NameMap[frozenset[Argument]]) -> None:
        self._declarations = declarations
        self._reached = reached
        self._below: dict[str, list[str]] = {}
        self._peers: dict[str, tuple[str, ...]] = {}
        self._first_order: dict[str, bool] = {}

    def arguments(self, name: str) -> list[Argument]:
        """What a term of this type is known to hold: its constructors' arguments, and those that rules reach."""
        declaration = self._declarations.signature[name]
        block = declaration.block if declaration.role is Role.INDUCTIVE else None
        own = [
            (constructor, index)
            for constructor in (block.constructors[name] if block else ())
            for index in range(len(self._declarations[constructor].variables))
        ]
        return own + sorted(self._reached.get(name) or ())

    def below(self, name: str) -> list[str]:
        """The predicates that `name` directly ranks at or above, and the definitions that may hide more."""
        if name not in self._below:
            declarations, signature = self._declarations, self._declarations.signature
            declaration = signature[name]
            terms = [declarations[symbol].variables[index].type for symbol, index in self.arguments(name)]
            terms += [rule.rhs for rule in signature.rules(name)]
            names: list[str] = []
            if declaration.body is not None:
                terms.append(declaration.body)
            if block := declaration.block:
                names += block.types + block.symbols
                terms += [signature[constructor].type for constructor in block.constructors.get(name, ())]
            names += symbols(*terms)
            self._below[name] = [n for n in names if declarations.is_predicate(n) or signature[n].body is not None]
        return self._below[name]

    def peers(self, name: str) -> tuple[str, ...]:
        """The predicates that rank with `name`, itself included."""
        if name not in self._peers:
            signature = self._declarations.signature
            for component in components(reachable([name], self.below), self.below):
                peers = tuple(member for member in component if signature[member].body is None)
                self._peers.update(dict.fromkeys(component, peers))
        return self._peers[name]

    def is_first_order(self, type_: Term) -> bool:
        name = self._declarations.constant_head(type_)
        if name is None:
            return False
        if name not in self._first_order:
            self._first_order[name] = all(map(self._holds_only_data, reachable([name], self._held_types)))
        return self._first_order[name]

    def _argument_heads(self, name: str) -> list[str | None]:
        declarations = self._declarations
        return [declarations.constant_head(declarations[c].variables[index].type) for c, index in self.arguments(name)]

    def _held_types(self, name: str) -> list[str]:
        return [head for head in self._argument_heads(name) if head is not None]

    def _holds_only_data(self, name: str) -> bool:
        has_predicate = any(is_kind(variable.type) for variable in self._declarations[name].variables)
        return not has_predicate and None not in self._argument_heads(name)
