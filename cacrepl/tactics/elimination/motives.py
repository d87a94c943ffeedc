"""Elimination with the goal as its motive, which is the common part of `induction` and `cases`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from cacrepl.kernel.occurrences import needed_variables, occurs
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply
from cacrepl.tactics.elimination.inversion import is_dependent
from cacrepl.tactics.engine.contexts import dependents, replace_terms, without
from cacrepl.tactics.engine.datatypes import Case, Datatype
from cacrepl.tactics.engine.equations import general_equality
from cacrepl.tactics.engine.proof import Goal
from cacrepl.tactics.engine.step import Step


def index_variables(step: Step, data: Datatype) -> dict[Var, int]:
    """The indices that are distinct variables which the parameters do not need, with their positions."""
    fixed = set(needed_variables(*data.parameters))
    found: dict[Var, int] = {}
    for position, index in enumerate(data.indices):
        reduced = step.solver.whnf(index)
        if type(reduced) is Var and reduced not in fixed:
            found.setdefault(reduced, position)
    return found


class Motive:
    """The goal for any value of the scrutinee and its indices. What depends on them goes into the goal.

    With `equation`, each case assumes under that name that the scrutinee is its constructor.
    """

    def __init__(self, step: Step, scrutinee: Term, data: Datatype, *, inductive: bool, equation: str = "") -> None:
        self._step, self._scrutinee, self._data, self._inductive = step, scrutinee, data, inductive
        self._positions = index_variables(step, data)
        self._binders = data.motive_binders()
        self._vanishes = type(scrutinee) is Var and not equation
        cleared = [*self._positions, *([scrutinee] if type(scrutinee) is Var and self._vanishes else [])]
        self.moved = self._affected(cleared)
        self.kept = without(step.goal.context, [*cleared, *self.moved])
        self.general = replace_terms(bind(Pi, self.moved, step.goal.type), self._replacements())
        self.equations = {} if inductive else self._index_equations()
        self._trail = step.goal.trail.passed_on(step.goal.context, self.kept)
        if equation:
            self._keep_equation(equation)
        self.term = bind(Lam, self._binders, bind(Pi, list(self.equations), self.general))

    def _affected(self, cleared: Sequence[Var]) -> list[Var]:
        context, scrutinee = self._step.goal.context, self._scrutinee
        fixed = needed_variables(*self._data.parameters)
        others = () if self._vanishes else without(context, [*fixed, *cleared, *needed_variables(scrutinee)])
        mentioning = [other for other in others if replace_terms(other.type, {scrutinee: other}) is not other.type]
        chosen = {*mentioning, *dependents(context, [*cleared, *mentioning])} - set(cleared)
        return [variable for variable in context if variable in chosen]

    def _replacements(self) -> dict[Term, Term]:
        replacements: dict[Term, Term] = {self._scrutinee: self._binders[-1]}
        for index, binder in zip(self._data.indices, self._binders, strict=False):
            replacements.setdefault(index, binder)
        return replacements | {variable: self._binders[position] for variable, position in self._positions.items()}

    def _index_equations(self) -> dict[Var, Term]:
        """For each index that would be forgotten, as the goal does not mention it, a premise and its proof."""
        step, binders, positions = self._step, self._binders, self._positions
        generalised: dict[Term, Term] = {variable: binders[position] for variable, position in positions.items()}
        names = (name for number in count() if not step.knows(name := f"e{number or ''}"))
        equations = {}
        for position, (index, binder) in enumerate(zip(self._data.indices, binders, strict=False)):
            is_kept = position in positions.values() or occurs(binder, self.general) or is_dependent(binder, binders)
            if not is_kept and (shape := general_equality(step.signature, binder.type)):
                statement = shape.statement(binder.type, replace_terms(index, generalised), binder)
                equations[Var(next(names), statement)] = shape.reflexivity(binder.type, index)
        return equations

    def _keep_equation(self, name: str) -> None:
        value = self._binders[-1]
        shape = self._step.equality_on(value.type)
        statement = shape.statement(value.type, self._scrutinee, value)
        self.equations[Var(name, statement)] = shape.reflexivity(value.type, self._scrutinee)
        self._trail = replace(self._trail, awaited=(*self._trail.awaited, name))

    @property
    def is_well_typed(self) -> bool:
        return (self._vanishes and not self._data.indices) or self._step.solver.is_well_typed(self.term)

    def lost_indices(self) -> list[Term]:
        """The indices of which the cases no longer know all that the goal did."""
        lost = []
        remaining = set(needed_variables(self.general))
        for position, (index, binder) in enumerate(zip(self._data.indices, self._binders, strict=False)):
            own = needed_variables(index)
            stands_alone = own and binder in remaining and remaining.isdisjoint(own[-1:])
            if position not in self._positions.values() and (not stands_alone or self._step.is_constructed(index)):
                lost.append(index)
        return lost

    def eliminate(self, *, named: bool = True) -> list[Goal]:
        """Solves the goal, and gives one for each constructor."""
        goals: list[Goal] = []

        def prove(case: Case, case_type: Term) -> Term:
            hidden = [it for it, about in case.hypotheses.items() if not self._inductive or about is not data.motive]
            name = case.constructor if named else None
            if not hidden:
                goals.append(self.goal(case_type, name))
                return goals[-1].term
            branch = case.open(case_type)
            given = [new for old, new in zip(case.binders, branch.binders, strict=True) if old not in hidden]
            goals.append(self.goal(bind(Pi, given, branch.conclusion), name))
            return bind(Lam, branch.binders, apply(goals[-1].term, given))

        data = self._data
        self.conclude(data.eliminate(self._scrutinee, self.term, prove))
        return goals

    def goal(self, case_type: Term, constructor: str | None) -> Goal:
        return self._step.subgoal(case_type, self.kept, constructor, self._trail)

    def conclude(self, proof: Term) -> None:
        """Solves the goal by a proof of the motive at the scrutinee."""
        self._step.send_back([*self.equations, *self.moved])
        self._step.solve(apply(proof, [*self.equations.values(), *self.moved]))


def generalise(step: Step, scrutinee: Term, data: Datatype) -> bool:
    """One goal for each constructor, without induction hypotheses. False if the motive has no type."""
    motive = Motive(step, scrutinee, data, inductive=False)
    if not motive.is_well_typed:
        return False
    motive.eliminate()
    return True
