"""A proof in progress: a term whose holes are the goals."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from cacrepl.elaboration.holes import Holes, Meta, Origin
from cacrepl.elaboration.mistakes import readable
from cacrepl.elaboration.redexes import call
from cacrepl.elaboration.scope import hidden_symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Declaration, Signature
from cacrepl.kernel.substitution import bind, instantiate, transform
from cacrepl.kernel.terms import Lam, Pi, Style, Term, Var, apply, spine
from cacrepl.tactics.engine.auxiliaries import Auxiliary
from cacrepl.tactics.engine.contexts import applied_type, fresh_name, intro_names, replace_terms
from cacrepl.tactics.engine.trail import Trail

_ORIGIN = Origin(None, Message("the `?` goal that this mentions"), Message("prove that goal first"))
_NO_TRAIL = Trail()


@dataclass(frozen=True, slots=True, eq=False, weakref_slot=True)
class Goal:
    """`hole` is closed: a function of the context. So the context can be renamed without touching the proof."""

    hole: Meta
    context: tuple[Var, ...]
    type: Term
    trail: Trail = _NO_TRAIL
    first_hole: Meta | None = None  # where the goal was stated anew because an unknown in it was found
    is_unknown: bool = False  # other goals mentioned it when it was made
    refilled: tuple[str | None, ...] = ()  # see `elimination/refilling.py`

    @staticmethod
    def of(closed_type: Term, size: int, name: str = "_", reserved: Collection[str] = ()) -> Goal:
        """The goal whose context is the first `size` binders of `closed_type`. A hidden name gets a prime."""
        binders: list[Pi] = []
        rest = closed_type
        while len(binders) < size and type(rest) is Pi:
            binders.append(rest)
            rest = rest.body
        last = {binder.name: binder for binder in binders if binder.name != "_" and binder.name not in reserved}
        taken = {*last, *reserved}
        context: list[Var] = []
        for binder in binders:
            shown = binder.name if last.get(binder.name) is binder else fresh_name(binder.name, taken)
            taken.add(shown)
            context.append(Var(shown, instantiate(binder.domain, context)))
        return Goal(goal_hole(closed_type, len(context), name), tuple(context), instantiate(rest, context))

    @property
    def term(self) -> Term:
        return apply(self.hole, self.context)

    @property
    def key(self) -> Meta:
        """Stays the same until a tactic works on the goal."""
        return self.first_hole or self.hole

    @property
    def is_linked(self) -> bool:
        """Whether a tactic on another goal may change or solve it."""
        return self.is_unknown or self.hole.type.holes

    @property
    def variables(self) -> tuple[Var, ...]:
        return (*self.context, *self.trail.definitions)

    def names(self, signature: Signature) -> dict[str, Term]:
        """What a tactic may name besides the context and the symbols."""
        return hidden_symbols(signature, self.variables) | {it.name: it.value or it for it in self.trail.definitions}

    def shown(self, term: Term, *, before: Var | None = None) -> Term:
        """`term` with the definitions (`before` that one) folded, and each goal that it mentions as just `?name`."""
        folded: dict[Term, Term] = {}
        for definition in self.trail.definitions:
            if definition is before:
                break
            if definition.value is not None and definition.name not in self.trail.unfolded:
                folded[definition.value] = definition
        return readable(Holes(), replace_terms(term, folded) if folded else term)

    def conclusion(self, signature: Signature) -> Term:
        """The type to show, with its leading binders under the names that `intro` would choose."""
        binders: list[Pi] = []
        rest = self.shown(self.type)
        names = intro_names(rest, {variable.name for variable in self.variables}, signature)
        while type(rest) is Pi:
            binders.append(rest)
            rest = rest.body
        for binder, name in zip(binders[::-1], names[::-1], strict=True):
            rest = Pi(name, binder.domain, rest, binder.style)
        return rest


def goal_hole(closed_type: Term, size: int, name: str = "_") -> Meta:
    return Meta(name, closed_type, _ORIGIN, horizon=0, raised=size)


class Solved(NamedTuple):
    """A list that shares its tail with the proofs that came before."""

    hole: Meta
    solution: Term
    earlier: Solved | None


@dataclass(frozen=True, eq=False)
class Proof:
    name: str
    statement: Term
    doc: str
    environment: tuple[Var, ...]
    root: Term
    goals: Sequence[Goal]
    linked: tuple[Goal, ...] = ()  # the goals that share unknowns
    solved: Solved | None = None
    auxiliaries: tuple[Auxiliary, ...] = ()  # to be declared before the theorem
    recursors: Mapping[str, Declaration | None] = field(default_factory=dict)  # the strong ones looked for, by type
    admitted: bool = False
    returned: frozenset[str] = frozenset()  # the hypotheses that `induction` or `cases` put back in a goal
    warnings: tuple[Message, ...] = ()  # of the latest command

    @staticmethod
    def start(name: str, statement: Term, header_size: int, environment: Sequence[Var], doc: str = "") -> Proof:
        """The environment and the first `header_size` binders of `statement` start out in the context."""
        goal = Goal.of(bind(Pi, environment, statement), len(environment) + header_size)
        header: list[Var] = []
        styles: list[Style] = []
        rest = statement
        while len(header) < header_size and type(rest) is Pi:
            header.append(Var(rest.name, instantiate(rest.domain, header)))
            styles.append(rest.style)
            rest = rest.body
        root = bind(Lam, header, apply(goal.hole, [*environment, *header]), styles)
        return Proof(name, statement, doc, tuple(environment), root, (goal,))

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        """What a query may use."""
        return _without_holes(self.goals[0].variables) if self.goals else self.environment

    def term(self) -> Term:
        """The proof term so far. It is assembled from the top, so that each piece is copied once."""
        solutions: dict[Term, Term] = {}
        entry = self.solved
        while entry is not None:
            solutions[entry.hole], entry = entry.solution, entry.earlier

        def fill(part: Term, _depth: int) -> Term | None:
            if not part.holes:
                return part
            head, args = spine(part)
            return transform(call(solutions[head], args), fill) if head in solutions else None

        return transform(self.root, fill)


def _without_holes(context: Sequence[Var]) -> tuple[Var, ...]:
    """The context with a plain variable `?y` for each open goal that it mentions, which a query cannot then fill."""
    if not any(variable.type.holes or (variable.value or variable).holes for variable in context):
        return tuple(context)
    plain: dict[Term, Var] = {}

    def visit(part: Term, _depth: int) -> Term | None:
        head, args = spine(part)
        if not isinstance(head, Meta):
            return plain.get(part)
        count = 0 if any(arg.loose for arg in args[: head.raised]) else min(head.raised, len(args))
        goal = apply(head, args[:count])
        if goal not in plain:
            name = fresh_name(head.name if head.is_goal else "?x", {variable.name for variable in plain.values()})
            plain[goal] = Var(name, transform(applied_type(head.type, args[:count]), visit))
        return apply(plain[goal], [transform(arg, visit) for arg in args[count:]])

    for variable in context:
        plain_type = transform(variable.type, visit)
        value = variable.value and transform(variable.value, visit)
        is_plain = plain_type is variable.type and value is variable.value
        plain[variable] = variable if is_plain else Var(variable.name, plain_type, value)
    return tuple(plain.values())
