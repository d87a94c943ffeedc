"""All that a command can change. States are immutable, so a refused command leaves nothing behind."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from cacrepl.admission.theory import Theory
from cacrepl.compiler import run_compiled
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term, Var
from cacrepl.session.entries import Entry, Request
from cacrepl.session.naming import Naming
from cacrepl.session.options import Options
from cacrepl.syntax.notation import Notation

if TYPE_CHECKING:
    from cacrepl.tactics.engine.proof import Proof


@dataclass(frozen=True, slots=True, eq=False)
class State:
    theory: Theory = field(default_factory=lambda: Theory(Signature(engine=run_compiled)))
    environment: tuple[Var, ...] = ()
    notation: Notation = field(default_factory=Notation)
    options: Options = field(default_factory=Options)
    proof: Proof | None = None
    stepping: Term | None = None  # the term whose redexes `step` listed last
    modules: Mapping[str, Module] = field(default_factory=dict)  # all imported, even indirectly, by real path
    naming: Naming = field(default_factory=Naming)

    @property
    def signature(self) -> Signature:
        return self.theory.signature

    def __contains__(self, name: object) -> bool:
        """Whether a term may use the name here."""
        variables = self.environment if self.proof is None else self.proof.variables
        if any(variable.name == name for variable in variables):
            return True
        return isinstance(name, str) and (name in self.signature or name in self.notation.abbreviations)

    def require_system(self, *terms: Term) -> None:
        """Refuses well-typed terms that lie outside the corner of the λ-cube chosen by `set system`."""
        if self.options.system != "cc":
            from cacrepl.derivation.cube import require

            require(self.options.system, self.signature, terms)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Step:
    """A state, and the commands that give it from the empty one."""

    state: State = field(default_factory=State)
    entry: Entry | None = None
    previous: Step | None = None

    def entries(self, base: Step | None = None) -> list[Entry]:
        """The commands since `base`, or since the start, in the order they ran."""
        entries = []
        step = self
        last = base and base.entry
        while step.entry and step.entry is not last and step.previous:
            entries.append(step.entry)
            step = step.previous
        return entries[::-1]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Module:
    """A file that was checked on its own, and the step that it ended in."""

    path: str
    text: str
    consulted: tuple[tuple[Request, Module | None], ...]  # what its imports gave; None for one refused under `fail`
    step: Step
    # Its theory with one helper of `match` each, by the helper's name and the other modules that it needs.
    helpers: dict[tuple[str, tuple[Module, ...]], Theory] = field(default_factory=dict)

    @property
    def closure(self) -> dict[str, Module]:
        """All that it imports, even indirectly, and then itself."""
        return {**self.step.state.modules, self.path: self}
