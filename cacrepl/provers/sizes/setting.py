"""One way to read a problem: what is counted, where sizes may stand, and which definitions are unfolded."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import NamedTuple

from cacrepl.admission.graphs import reachable
from cacrepl.admission.termination.sizes import scope
from cacrepl.admission.termination.sizes.layers import Layers
from cacrepl.admission.termination.sizes.marks import Speller
from cacrepl.admission.termination.sizes.proof import Counting
from cacrepl.admission.termination.sizes.scope import SizeProblem
from cacrepl.kernel.occurrences import children, symbols
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import Sym, Term
from cacrepl.provers.budget import Budget
from cacrepl.provers.sizes.templates import Place, Template, plain_template, template

_STEPS_FOR_AN_UNFOLDED_NODE = 60  # high, so that a definition that computes for long is soon left folded


class Approach(NamedTuple):
    counting: Counting
    leaves: Collection[str] = ()  # layers even if no argument of theirs takes the size
    is_plain: bool = False  # whether the proof is to be plain (C5), with caps where a type is not constant


class Setting:
    def __init__(self, problem: SizeProblem, approach: Approach, budget: Budget, longest_definition: int) -> None:
        """Lengths are in nodes."""
        self.problem = problem
        self.survey = problem.survey
        self.counting = approach.counting
        self.is_plain = approach.is_plain
        self.budget = budget
        self.table: dict[str, tuple[int, ...]] = {}  # grows as constructors are met
        self.layers = Layers(problem.survey, approach.counting, self.table)
        self._leaves = approach.leaves
        self._longest_definition = longest_definition
        self._block_constructors = scope.block_constructors(problem)
        self.left_folded = False  # whether some definition was too long
        self._met: set[str] = set()
        self._templates: dict[str, Template] = {}
        self._carries: dict[str, bool] = {}

    def meet(self, names: Iterable[str]) -> None:
        """Makes a layer of each constructor that has an argument to take the size."""
        for name in names:
            if name not in self._met and self.layers.is_constructor(name):
                self._met.add(name)
                taking = self._arguments_taking_size(name)
                if taking or name in self._leaves:
                    self.table[name] = taking

    def _arguments_taking_size(self, name: str) -> tuple[int, ...]:
        declarations = self.survey.declarations
        target = declarations.target(name)
        if target is None or not self.may_carry_size(target):
            return ()
        peers = set(self.survey.ranks.peers(target))
        return tuple(
            index
            for index in range(len(declarations[name].variables))
            if not peers.isdisjoint(symbols(declarations.argument_type(name, index)))
            and self.layers.may_take_size(name, index, self._block_constructors)
        )

    def may_carry_size(self, name: str | None) -> bool:
        if name is None:
            return False
        if name not in self._carries:
            is_outside = name not in self.problem.group.members and self.layers.may_carry_size(name)
            self._carries[name] = is_outside and scope.is_defined_first(self.problem, name)
        return self._carries[name]

    def is_sized_on_the_right(self, constructor: str) -> bool:
        """A recursor knows the sizes of its own constructors only, and of none if some are layers by decree."""
        if self.counting is Counting.RECURSOR and (self._leaves or constructor not in self._block_constructors):
            return False
        head = self.layers.result_head(constructor)
        return self.may_carry_size(head) if head else self.is_plain

    def template(self, name: str) -> Template:
        if name not in self._templates:
            build = plain_template if self.is_plain else template
            self._templates[name] = build(self.survey, name, lambda place: self._is_wanted(name, place))
        return self._templates[name]

    def _is_wanted(self, name: str, place: Place) -> bool:
        if self.counting is not Counting.RECURSOR:
            return self.may_carry_size(place.type_name)
        scrutinee = (self.problem.scrutinees or {}).get(name)
        return scrutinee is not None and place.is_outermost and place.argument == scrutinee.position

    def spelled_out(self, rule: Rule) -> tuple[frozenset[str], Term]:
        """The definitions to unfold in the right side, and what that gives."""

        def inside(name: str) -> list[str]:
            return list(filter(self._unfolds, symbols(self.survey.signature[name].body or Sym(name))))

        unfolded = frozenset(reachable(filter(self._unfolds, symbols(rule.rhs)), inside))
        expanded = self.survey.declarations.expand(rule.rhs, unfolded.__contains__)
        cost = _STEPS_FOR_AN_UNFOLDED_NODE if unfolded and self._longest_definition else 2
        return unfolded, _CountingSpeller(self.budget, cost).spelled_out(expanded)

    def _unfolds(self, name: str) -> bool:
        body = self.survey.signature[name].body
        if body is None:
            return False
        if name in self.problem.group.members or self.survey.declarations.is_predicate(name):
            return True
        is_short = self.length(body, self._longest_definition) <= self._longest_definition
        self.left_folded |= not is_short
        return is_short

    def length(self, term: Term, most: int) -> int:
        """The nodes of the term as a tree, with definitions unfolded, counted up to just past `most`."""
        count, pending = 0, [term]
        while pending and count <= most:
            part = pending.pop()
            body = self.survey.signature[part.name].body if type(part) is Sym else None
            pending += children(part) if body is None else [body]
            count += 1
        self.budget.spend(count // 4)
        return count


class _CountingSpeller(Speller):
    def __init__(self, budget: Budget, cost: int) -> None:
        super().__init__()
        self._cost = cost
        self._budget = budget

    def spelled_out(self, term: Term) -> Term:
        self._budget.spend(self._cost)
        return super().spelled_out(term)
