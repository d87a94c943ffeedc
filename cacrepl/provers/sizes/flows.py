"""A rule as a graph of inequalities between unknown sizes.

The right side gets an unknown at every place for a size, and the trusted rules of typing say which must be at most
which. The variables of the head's own template come first: those in its arguments are given, not unknown.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.sizes.arithmetic import Bound, Size
from cacrepl.admission.termination.sizes.computed_types import compare_with_erasure
from cacrepl.admission.termination.sizes.left_sides import SizedLeftSide
from cacrepl.admission.termination.sizes.marks import Instance, Sized
from cacrepl.admission.termination.sizes.right_sides import Typer
from cacrepl.admission.termination.sizes.subtyping import Subtyping
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import App, Binder, Sym, Term, Var, spine
from cacrepl.provers.sizes.setting import Setting

_LARGEST_TREE = 2000  # past this, equal subterms share their unknowns, as a chain of `let`s may double at each step


class Inequality(NamedTuple):
    """`lower + shift` is at most some unknown. None is ∞."""

    lower: Bound | None
    shift: int


@dataclass(frozen=True, slots=True, eq=False)
class Use:
    """An occurrence of a symbol with rules. The unknown for place `p` of its template is `first + p`."""

    call: Call
    first: int


class Flow:
    """Raises `Unproved` if no sizes can type the rule."""

    def __init__(self, setting: Setting, rule: Rule) -> None:
        self._setting = setting
        self._proven = setting.problem.proven((rule,)).signature
        self.rule = rule
        self.is_plain = setting.is_plain
        self.template = setting.template(rule.head)
        self.unfolded, spelled = setting.spelled_out(rule)
        self.names = symbols(rule.lhs, spelled)
        setting.meet(self.names)
        self._unknowns = len(self.template.places)
        self._first_unknown: dict[Term, int] = {}  # by the instances of symbols with rules
        self._sized_types: dict[str, Term] = {}
        is_large = setting.length(spelled, _LARGEST_TREE) > _LARGEST_TREE
        self.rhs = self._marked(spelled, {} if is_large else None)
        self.left = SizedLeftSide(
            setting.layers, self._subtyping(), rule, self.template.type, len(self.template.places)
        )
        self.repeats: Mapping[Var, int] | None = None
        self.lower_bounds: dict[int, list[Inequality]] = {}
        self.uses: list[Use] = []
        self.results: dict[int, Use] = {}  # by the unknowns in their results

    def connect(self, repeats: Mapping[Var, int]) -> None:
        """Finds the inequalities, given which occurrence types each tested repeat."""
        if repeats == self.repeats:
            return
        self.repeats, self.lower_bounds = None, {}
        subtyping = self._subtyping()
        typer = Typer(self._setting.layers, subtyping, self._sized_types, self.left.context(repeats))
        subtyping.compare(typer.infer(self.rhs), self.left.type)
        if self._setting.survey.declarations.is_predicate(self.rule.head):
            compare_with_erasure(self._setting.survey, self._proven, self._note, self.rhs)
        self._note_uses(typer.applications)
        self.repeats = repeats

    def _subtyping(self) -> Subtyping:
        return Subtyping(self._setting.survey, self._proven, self._note)

    def _note(self, lower: Size, upper: Size) -> None:
        self._setting.budget.spend(10)
        if upper is not None and upper[0].variable is not None:
            found = self.lower_bounds.setdefault(upper[0].variable, [])
            found += [Inequality(bound, -upper[0].plus) for bound in lower or (None,)]

    def _note_uses(self, applications: list[Term]) -> None:
        self.uses, self.results = [], {}
        for term in applications:
            head = spine(term)[0]
            if isinstance(head, Instance) and head in self._first_unknown:
                use = Use(Call(self.rule, head.name, term), self._first_unknown[head])
                self.uses.append(use)
                self.results |= {use.first + place: use for place in self._setting.template(head.name).in_result()}

    def _marked(self, term: Term, shared: dict[Term, Term] | None) -> Term:
        self._setting.budget.spend(10)
        if type(term) is Sym:
            return self._marked_symbol(term)
        if shared is not None and term in shared:
            return shared[term]
        marked = term
        if type(term) is App:
            marked = App(self._marked(term.head, shared), tuple([self._marked(arg, shared) for arg in term.args]))
        elif isinstance(term, Binder):
            marked = term.rebuilt(self._marked(term.domain, shared), self._marked(term.body, shared))
        if shared is not None:
            shared[term] = marked
        return marked

    def _marked_symbol(self, symbol: Sym) -> Term:
        setting, name = self._setting, symbol.name
        if setting.may_carry_size(name):
            return symbol if setting.is_plain else Sized(name, self._fresh(1)[0])
        if setting.layers.is_constructor(name):
            return Instance(name, self._fresh(1)) if setting.is_sized_on_the_right(name) else symbol
        if name not in setting.problem.group.heads and not self._may_help(name):
            return symbol
        template, first = setting.template(name), self._unknowns
        self._sized_types[name] = template.type
        instance = Instance(name, self._fresh(len(template.places)))
        self._first_unknown[instance] = first
        return instance

    def _may_help(self, name: str) -> bool:
        setting = self._setting
        return bool(setting.survey.signature.rules(name) and setting.template(name).in_result())

    def _fresh(self, count: int) -> tuple[Size, ...]:
        first, self._unknowns = self._unknowns, self._unknowns + count
        return tuple((Bound(unknown),) for unknown in range(first, self._unknowns))
