"""What a goal remembers of how it arose. The goals that come of it inherit this; the proof term never depends on it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Term, Var


@dataclass(frozen=True, slots=True, eq=False)
class Mark:
    """One case of one `induction`, `cases` or `inversion`."""

    constructor: str
    entered: bool = False  # by `case`


@dataclass(frozen=True, slots=True, eq=False)
class Trail:
    marks: tuple[Mark, ...] = ()  # outermost first
    definitions: tuple[Var, ...] = ()  # from `let`. Terms hold their values; the names serve reading and printing
    unfolded: frozenset[str] = frozenset()  # the definitions that are printed as their values
    awaited: tuple[str, ...] = ()  # equations of `eqn:`, which enter the context as soon as they lead the goal

    @property
    def open_case(self) -> Mark | None:
        """The innermost case that was entered."""
        return next((mark for mark in reversed(self.marks) if mark.entered), None)

    @property
    def later_marks(self) -> tuple[Mark, ...]:
        """Those inside the open case."""
        open_case = self.open_case
        return self.marks if open_case is None else self.marks[self.marks.index(open_case) + 1 :]

    def passed_on(self, old: Sequence[Var], new: Sequence[Var]) -> Trail:
        """For a goal with another context, where a variable that was replaced has kept its name."""
        if not self.definitions and not self.awaited:
            return self
        kept = set(old).intersection(new)
        added = {variable.name: variable for variable in new if variable not in kept}
        successors = {it: it if it in kept else added[it.name] for it in old if it in kept or it.name in added}
        visible = tuple([it for it in self.definitions if it.name not in added])
        awaited = tuple([name for name in self.awaited if name not in added])
        return replace(self, definitions=visible, awaited=awaited).renamed(successors)

    def renamed(self, successors: Mapping[Var, Term]) -> Trail:
        """A definition is lost with any variable that it needs."""
        if not self.definitions:
            return self
        definitions = [
            Var(it.name, substitute(it.type, successors), substitute(it.value, successors))
            for it in self.definitions
            if it.value is not None and all(used in successors for used in free_variables(it.type, it.value))
        ]
        return replace(self, definitions=tuple(definitions))

    def without(self, name: str) -> Trail:
        definitions = tuple([it for it in self.definitions if it.name != name])
        return replace(self, definitions=definitions, unfolded=self.unfolded - {name})
