"""Declared types as the checks read them: definitions are seen through, and no rule is used."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.substitution import beta_head, beta_normal, instantiate, transform
from cacrepl.kernel.terms import Pi, Style, Sym, Term, Var, apply, head_name, is_kind, spine


@dataclass(frozen=True, slots=True)
class Declared:
    """The type `(variables) -> result` of a symbol, with as many products as definitions reveal."""

    variables: tuple[Var, ...]
    styles: tuple[Style, ...]
    result: Term


class Declarations:
    """A signature, with what one admission has already worked out about its declared types."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature.interpreted()  # no condition rests on a plugged-in engine
        self._declared: dict[str, Declared] = {}

    def __getitem__(self, name: str) -> Declared:
        if name not in self._declared:
            self._declared[name] = self.telescope(self.signature[name].type)
        return self._declared[name]

    def telescope(self, type_: Term) -> Declared:
        variables: list[Var] = []
        styles: list[Style] = []
        while True:
            while type(type_) is Pi:
                variables.append(Var(type_.name, instantiate(type_.domain, variables)))
                styles.append(type_.style)
                type_ = type_.body
            type_ = self.unfold_head(instantiate(type_, variables))
            if type(type_) is not Pi:
                return Declared(tuple(variables), tuple(styles), type_)

    def is_predicate(self, name: str) -> bool:
        return is_kind(self.signature[name].type)

    def is_constructor(self, name: str | None) -> bool:
        return name is not None and self.signature[name].role is Role.CONSTRUCTOR

    def argument_type(self, name: str, index: int) -> Term:
        return self.unfold_types(self[name].variables[index].type)

    def target(self, name: str) -> str | None:
        """The constant predicate that the type of `name` ends in, if there is one."""
        return self.constant_head(self[name].result)

    def constant_head(self, type_: Term) -> str | None:
        head = head_name(self.unfold_head(type_))
        return head if head is not None and self.signature.is_constant(head) else None

    def unfold_head(self, term: Term) -> Term:
        while True:
            term = beta_head(term)
            head, args = spine(term)
            body = self.signature[head.name].body if type(head) is Sym else None
            if body is None:
                return term
            term = apply(body, args)

    def unfold_types(self, term: Term) -> Term:
        """The β-normal form with the definitions of predicates unfolded. A folded object hides no position."""
        return beta_normal(self.expand(term, self.is_predicate))

    def expand(self, term: Term, wanted: Callable[[str], bool]) -> Term:
        """Puts their bodies in place of the `wanted` definitions, at any depth."""
        bodies: dict[str, Term] = {}

        def is_wanted(name: str) -> bool:
            return self.signature[name].body is not None and wanted(name)

        def visit(part: Term, _depth: int) -> Term | None:
            if type(part) is not Sym or not is_wanted(part.name):
                return None
            if part.name not in bodies:
                bodies[part.name] = transform(self.signature[part.name].body or part, visit)
            return bodies[part.name]

        return transform(term, visit)
