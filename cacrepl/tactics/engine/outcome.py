"""Reads off the goals that a tactic leaves: the holes that its solution still has."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cacrepl.elaboration.holes import Holes, Meta, holes_in
from cacrepl.tactics.engine.contexts import fresh_name
from cacrepl.tactics.engine.proof import Goal, Proof, Solved


class Outcome(NamedTuple):
    proof: Proof
    left: list[Goal]  # the new goals, but for the unknowns that wait at the end


def outcome(proof: Proof, holes: Holes, parent: Goal, made: Sequence[Goal], *, keep_order: bool) -> Outcome:
    """`made` are the goals that the tactic stated. Unification may have solved other goals than the first."""
    old = [goal.hole for goal in proof.goals]
    adoption = _Adoption(holes, parent, proof.goals, made)
    reached = holes_in(*[holes.resolve(hole) for hole in old])
    goals = adoption.goals(reached)
    found = [hole for hole in reached if hole not in adoption.known and (keep_order or not goals[hole].is_unknown)]
    stated = [goal.hole for goal in made if goal.hole in goals]
    left = dict.fromkeys([goals[hole] for hole in (*stated, *found)])
    others = [goals[hole] for hole in (*old, *goals) if hole in goals]
    solved = proof.solved
    for hole in old:
        if hole in holes.solutions:
            solved = Solved(hole, holes.resolve(hole), solved)
    return Outcome(replace(proof, goals=tuple(left | dict.fromkeys(others)), solved=solved), list(left))


def goal_name(hole: Meta) -> str:
    return f"?{hole.origin.parameter}" if hole.origin.parameter else hole.name


class _Adoption:
    """Makes a goal of each hole, after those that its type mentions."""

    def __init__(self, holes: Holes, parent: Goal, old: Sequence[Goal], made: Sequence[Goal]) -> None:
        self.known = {goal.hole: goal for goal in (*old, *made)}
        self._holes = holes
        self._parent = parent
        self._old = {goal.hole for goal in old}
        self._adopted: dict[Meta, Goal] = {}
        self._mentioned: set[Meta] = set()

    def goals(self, reached: Sequence[Meta]) -> dict[Meta, Goal]:
        pending = list(reached)
        while pending:
            inner = set(holes_in(self._holes.resolve(pending.pop().type))) - self._mentioned
            self._mentioned |= inner
            pending += inner
        for hole in reached:
            self._adopt(hole)
        return self._adopted

    def _adopt(self, hole: Meta) -> None:
        if hole in self._adopted or hole in self._holes.solutions:
            return
        for inner in holes_in(self._holes.resolve(hole.type)):
            self._adopt(inner)
        goal = self.known.get(hole)
        if goal is None or self._is_stale(goal):
            goal = self._restated(hole, goal)
            self._holes.solutions[hole] = goal.hole
        if hole in self._mentioned and not goal.is_unknown:
            goal = replace(goal, is_unknown=True)
        self._adopted[hole] = self._adopted[goal.hole] = goal

    def _is_stale(self, goal: Goal) -> bool:
        closed = goal.hole.type
        if goal.hole in self._old:
            return self._holes.resolve(closed) is not closed
        names = {variable.name for variable in goal.variables}
        return closed.holes or len(names) < len(goal.variables) or "_" in names

    def _restated(self, hole: Meta, known: Goal | None) -> Goal:
        source = known or self._parent
        reserved = [definition.name for definition in source.trail.definitions]
        goal = Goal.of(self._holes.resolve(hole.type), hole.raised, self._name(hole), reserved)
        trail = source.trail.renamed(dict(zip(source.context, goal.context, strict=False)))
        if known is None:
            return replace(goal, trail=trail)
        return replace(known, hole=goal.hole, context=goal.context, type=goal.type, trail=trail, first_hole=known.key)

    def _name(self, hole: Meta) -> str:
        """A goal that others mention has a name of its own, which they show."""
        name = goal_name(hole)
        if hole in self._old or (name == "_" and hole not in self._mentioned):
            return name
        others = [*[goal.hole for goal in self._adopted.values()], *self._old]
        taken = {other.name for other in others if other not in self._holes.solutions}
        return fresh_name("?x" if name == "_" else name, taken)
