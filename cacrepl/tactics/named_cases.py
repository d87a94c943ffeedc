"""Which goals `case` turns to, and how the goals of an entered case stay together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.syntax.tree import Name
from cacrepl.tactics.engine.proof import Goal
from cacrepl.tactics.engine.stack import Stack
from cacrepl.tactics.engine.trail import Mark

_MOST_LISTED = 12


def enter(goals: Sequence[Goal], constructor: Name, *, scattered: bool) -> tuple[list[Goal], Sequence[Goal]]:
    """The goals of that case, marked as entered, and the others. They stand together unless they are `scattered`."""
    chosen = _chosen(goals, constructor)
    entered = Mark(chosen.constructor, entered=True)
    before: list[Goal] = []
    inside: list[Goal] = []
    for goal in goals:
        if chosen in goal.trail.marks:
            inside.append(_marked(goal, chosen, entered))
        elif inside and not scattered:
            break
        else:
            before.append(goal)
    return inside, Stack(before, goals, len(before) + len(inside))


def _chosen(goals: Sequence[Goal], constructor: Name) -> Mark:
    """An inner case is preferred to an outer one."""
    open_case = goals[0].trail.open_case
    nearby = []
    for goal in goals:
        if goal.trail.open_case is open_case and (marks := goal.trail.later_marks):
            if _is_called(marks[-1], constructor):
                return marks[-1]
            nearby.append(marks)
    for marks in nearby:
        for mark in marks:
            if _is_called(mark, constructor):
                return mark
    raise _no_such_case(goals, constructor, [marks[-1] for marks in nearby])


def _is_called(mark: Mark, name: Name) -> bool:
    """The type is known, so `case zero` will do for `N.zero`."""
    return mark.constructor == name.text or mark.constructor.endswith(f".{name.text}")


def _marked(goal: Goal, old: Mark, new: Mark) -> Goal:
    marks = tuple([new if mark is old else mark for mark in goal.trail.marks])
    return replace(goal, trail=replace(goal.trail, marks=marks))


def _no_such_case(goals: Sequence[Goal], constructor: Name, nearby: Sequence[Mark]) -> Refusal:
    open_case = goals[0].trail.open_case
    elsewhere = any(_is_called(mark, constructor) for goal in goals for mark in goal.trail.marks if not mark.entered)
    if open_case is not None and (elsewhere or not nearby):
        unfinished = [goal for goal in goals if open_case in goal.trail.marks]
        return Refusal(
            Code.TACTIC,
            Message("the case `{}` is not finished", open_case.constructor),
            notes=[Message("still to prove: {}", goal.shown(goal.type)) for goal in unfinished[:_MOST_LISTED]],
            hint="finish it first, or skip its goal with `admit;`",
        )
    names = [f"`{name}`" for name in dict.fromkeys([mark.constructor for mark in nearby])]
    listed = ", ".join(names[:_MOST_LISTED]) + (" and more" if len(names) > _MOST_LISTED else "")
    hint = f"the open cases are {listed}" if names else "`induction`, `cases` and `inversion` make the cases"
    message = Message("no open goal is a case `{}`", constructor.text)
    return Refusal(Code.TACTIC, message, hint=hint, span=constructor.span)


def with_unknowns(goals: list[Goal], linked: Sequence[Goal]) -> tuple[Goal, ...]:
    """`goals`, and each of `linked` that is not among them at the end of its case."""
    listed = {goal.key for goal in goals} if linked else set()
    for unknown in linked:
        if unknown.key not in listed:
            case = unknown.trail.open_case
            ends = [place for place, goal in enumerate(goals, 1) if case is None or case in goal.trail.marks]
            goals.insert(max(ends, default=0), unknown)
    return tuple(goals)
