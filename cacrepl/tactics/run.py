"""Runs a tactic on a proof, and the tactics that are made of others: `<;>`, `try`, `repeat`, `first`, `all`, `case`.

A tactic sees only its own goal and those that share unknowns. The others wait in lists here, so that its cost does
not grow with their number.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from cacrepl.admission.theory import Theory
from cacrepl.elaboration.holes import holes_in
from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.terms import Pi
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Name
from cacrepl.tactics.engine.outcome import Outcome
from cacrepl.tactics.engine.proof import Goal, Proof
from cacrepl.tactics.engine.stack import Stack
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.introduction import introduce
from cacrepl.tactics.named_cases import enter, with_unknowns
from cacrepl.tactics.registry import implementation

_ON_THE_GOAL = "on the goal{}: {}"


class _Progress(NamedTuple):
    proof: Proof  # with the linked goals only, and there in their latest form
    left: list[Goal]  # by the tactic
    rest: Sequence[Goal]  # the goals that it did not turn to


class _Lap(NamedTuple):
    """Notices that `repeat` has come back to a goal. The one to compare with moves on after 1, 2, 4, … rounds."""

    start: Goal
    rounds: int = 1

    def through(self, goal: Goal) -> _Lap:
        if goal.hole.type == self.start.hole.type and len(goal.variables) == len(self.start.variables):
            raise Refusal(
                Code.LIMIT,
                Message("`repeat` would never stop: it comes back to `{}`", goal.shown(goal.type)),
                hint="run the tactic once, or give it the arguments that say where it is to act",
            )
        return _Lap(goal if self.rounds.bit_count() == 1 else self.start, self.rounds + 1)


def run_tactic(theory: Theory, notation: Notation, proof: Proof, tactic: Tactic) -> Proof:
    """`proof` must have a goal."""
    after, left, rest = _Runner(theory, notation).run(
        replace(proof, goals=proof.linked, warnings=()), proof.goals, tactic
    )
    if not proof.linked and not after.goals and not any(goal.is_linked for goal in left):
        return replace(after, goals=Stack(left, rest))
    goals = with_unknowns(_latest(after, [*left, *rest]), after.goals)
    return replace(after, goals=goals, linked=tuple([goal for goal in goals if goal.is_linked]))


class _Runner:
    def __init__(self, theory: Theory, notation: Notation) -> None:
        self._theory = theory
        self._notation = notation

    def run(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> _Progress:
        match tactic.word:
            case "<;>":
                proof, left, rest = self.run(proof, goals, tactic.tactics[0])
                for following in tactic.tactics[1:]:
                    proof, left = self._on_each(proof, left, following)
                return _Progress(proof, left, rest)
            case "all":
                return _Progress(*self._on_each(proof, goals, tactic.tactics[0]), ())
            case "try":
                attempt = self._attempt(proof, goals, tactic.tactics[0])
                return _Progress(proof, [goals[0]], Stack((), goals, 1)) if isinstance(attempt, Refusal) else attempt
            case "first":
                return self._first(proof, goals, tactic)
            case "repeat":
                return self._repeat(proof, goals, tactic.tactics[0])
            case "case":
                return self._case(proof, goals, tactic)
        return _Progress(*self._single(proof, goals[0], tactic), Stack((), goals, 1))

    def _attempt(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> _Progress | Refusal:
        """A limit is no failure of the tactic, so it ends the whole command."""
        try:
            return self.run(proof, goals, tactic)
        except Refusal as refusal:
            if refusal.code is Code.LIMIT:
                raise
            return refusal

    def _on_each(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> tuple[Proof, list[Goal]]:
        left: list[Goal] = []
        for waiting in goals:
            for goal in _latest(proof, [waiting]):
                if _is_mentioned(proof, goal):
                    left.append(goal)
                    continue
                try:
                    proof, made, _ = self.run(proof, [goal], tactic)
                except Refusal as refusal:
                    _place(refusal, goal, tactic)
                    raise
                left += made
        return proof, left

    def _first(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> _Progress:
        notes = []
        for alternative in tactic.tactics:
            attempt = self._attempt(proof, goals, alternative)
            if not isinstance(attempt, Refusal):
                return attempt
            notes.append(Message("`{}`: {}", alternative.word, attempt.message))
        raise Refusal(Code.TACTIC, "none of the tactics after `first` applies", notes=notes)

    def _repeat(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> _Progress:
        start = self._advance(proof, goals, tactic)
        if start is None:
            return _Progress(proof, [goals[0]], Stack((), goals, 1))
        proof, pending, left = start.proof, [(goal, _Lap(goals[0])) for goal in reversed(start.left)], []
        while pending:
            waiting, lap = pending.pop()
            for goal in _latest(proof, [waiting]):
                if not _is_mentioned(proof, goal) and (further := self._advance(proof, [goal], tactic)):
                    proof, lap = further.proof, lap.through(goal)
                    pending += [(made, lap) for made in reversed(further.left)]
                else:
                    left.append(goal)
        return _Progress(proof, left, start.rest)

    def _advance(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> _Progress | None:
        """None where the tactic fails or changes nothing."""
        attempt = self._attempt(proof, goals, tactic)
        if isinstance(attempt, Refusal):
            return None
        before = [(goal.hole.type, len(goal.variables)) for goal in goals[: len(goals) - len(attempt.rest)]]
        return None if before == [(goal.hole.type, len(goal.variables)) for goal in attempt.left] else attempt

    def _case(self, proof: Proof, goals: Sequence[Goal], tactic: Tactic) -> _Progress:
        inside, rest = enter(goals, tactic.names[0], scattered=bool(proof.goals))
        entered = {goal.key: goal for goal in inside}
        proof = replace(proof, goals=tuple([entered.get(goal.key, goal) for goal in proof.goals]))
        if tactic.patterns:
            proof, inside = self._on_each(proof, inside, replace(tactic, word="intro", names=()))
        return _Progress(proof, inside, rest)

    def _single(self, proof: Proof, goal: Goal, tactic: Tactic) -> tuple[Proof, list[Goal]]:
        others = [other for other in proof.goals if other.key is not goal.key]
        after, left = self._step(replace(proof, goals=(goal, *others)), tactic)
        keys = {other.key for other in others}
        return replace(after, goals=tuple([it for it in after.goals if it.is_linked or it.key in keys])), left

    def _step(self, proof: Proof, tactic: Tactic) -> Outcome:
        """A tactic that fails gets a second try with the returned hypotheses introduced."""
        names: Sequence[str] = _returned_premises(proof)
        if not (names and tactic.word == "subst"):  # which never fails, but needs them
            step = Step(self._theory, self._notation, proof)
            try:
                implementation(tactic.word)(step, tactic)
            except Refusal as refusal:
                if not names and isinstance(refusal, UnknownName):
                    names = _up_to_returned(proof, refusal.name)
                if not names or refusal.code is Code.LIMIT or tactic.word in ("intro", "auto"):
                    raise
            else:
                return step.result()
        step = Step(self._theory, self._notation, proof)
        introduce(step, [Name(tactic.span, name) for name in names])
        return self._step(step.result().proof, tactic)


def _latest(proof: Proof, goals: list[Goal]) -> list[Goal]:
    """These goals as they are now, without those that unification has solved."""
    if not any(goal.is_linked for goal in goals):
        return goals
    linked = {goal.key: goal for goal in proof.goals}
    return [linked.get(goal.key, goal) for goal in goals if goal.key in linked or not goal.is_linked]


def _is_mentioned(proof: Proof, goal: Goal) -> bool:
    """Such a goal is left to unification: `assumption` would fill it with whatever has its type."""
    return goal.is_unknown and goal.hole in holes_in(*[other.hole.type for other in proof.goals])


def _place(refusal: Refusal, goal: Goal, tactic: Tactic) -> None:
    """Says where an inner tactic failed, since the user has not seen that goal."""
    if refusal.code is not Code.LIMIT and all(note.template != _ON_THE_GOAL for note in refusal.notes):
        case = f" of the case `{goal.trail.marks[-1].constructor}`" if goal.trail.marks else ""
        refusal.notes.append(Message(_ON_THE_GOAL, case, goal.shown(goal.type)))
        refusal.span = refusal.span or tactic.span


def _returned_premises(proof: Proof) -> list[str]:
    """The names of the hypotheses that `induction` or `cases` put in the goal, if it now starts with them."""
    names: list[str] = []
    waiting, rest = set(proof.returned) - {variable.name for variable in proof.goals[0].context}, proof.goals[0].type
    while type(rest) is Pi and rest.name in waiting:
        waiting.remove(rest.name)
        names.append(rest.name)
        rest = rest.body
    return names


def _up_to_returned(proof: Proof, name: str) -> list[str]:
    """What to introduce to get such a hypothesis back from behind the constructor's arguments, if it is there."""
    names: list[str] = []
    rest = proof.goals[0].type
    while name in proof.returned and type(rest) is Pi:
        if rest.name == name:
            return [*names, name]
        names.append(rest.name if rest.name in proof.returned else "_")
        rest = rest.body
    return []
