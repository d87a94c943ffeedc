"""A rewrite rule, as plain data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from cacrepl.kernel.terms import App, Term, Var, spine


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """`lhs --> rhs` is the rule that runs.

    `lhs` is the symbol `head` applied to patterns: variables, numerals and symbols applied to patterns. A variable
    stands twice in it only where the repeat is tested. The variables of `rhs` are among those of `context`.
    """

    head: str
    lhs: Term
    rhs: Term
    context: tuple[Var, ...] = ()  # the paper's Γ
    forced: Mapping[Var, Term] = field(default_factory=dict)  # the paper's ρ, for the other variables of `lhs`
    written: Term | None = None  # the left side as the user wrote it
    constants: frozenset[str] = frozenset()  # the symbols whose having no rules ρ relied on

    @property
    def shown(self) -> Term:
        return self.written or self.lhs

    @property
    def patterns(self) -> tuple[Term, ...]:
        return spine(self.lhs)[1]

    @property
    def is_linear(self) -> bool:
        """Whether it has no tested repeat."""
        parts = [self.lhs]
        for part in parts:
            if type(part) is App and part.newest:
                parts += part.args
        serials = [part.newest for part in parts if isinstance(part, Var)]
        return len(set(serials)) == len(serials)
