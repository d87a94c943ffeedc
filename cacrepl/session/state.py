"""All that a command can change. States are immutable, so a refused command leaves nothing behind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cacrepl.admission.theory import Theory
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term, Var
from cacrepl.session.options import Options
from cacrepl.syntax.notation import Notation

if TYPE_CHECKING:
    from cacrepl.session.modules import Module
    from cacrepl.tactics.proof import Proof


@dataclass(frozen=True, slots=True, eq=False)
class State:
    theory: Theory = field(default_factory=Theory)
    environment: tuple[Var, ...] = ()
    notation: Notation = field(default_factory=Notation)
    options: Options = field(default_factory=Options)
    proof: Proof | None = None
    stepping: Term | None = None  # the term whose redexes `step` listed last
    modules: Mapping[str, Module] = field(default_factory=dict)  # all imported, even indirectly, by real path

    @property
    def signature(self) -> Signature:
        return self.theory.signature

    def require_system(self, *terms: Term) -> None:
        """Refuses well-typed terms that lie outside the corner of the λ-cube chosen by `set system`."""
        if self.options.system != "cc":
            from cacrepl.derivation.cube import require

            require(self.options.system, self.signature, terms)
