"""The goals of a proof: the first with its context above a bar, the others a line each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple
from weakref import WeakKeyDictionary

from cacrepl.elaboration.scope import hidden_symbols
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.terms import head_name
from cacrepl.render.terms import Printer
from cacrepl.render.wrapping import columns, wrap
from cacrepl.syntax.notation import Notation
from cacrepl.tactics.engine.proof import Goal

_LONGEST = 4000  # characters of one type
_SHORTEST_BAR = 20
_MOST_GOALS = 12  # shown after a tactic
_MOST_CASES = 3  # in the title of a goal, the innermost ones


class _Shown(NamedTuple):
    notation: Notation
    settings: tuple[bool, bool, int, int]
    after_title: str
    others: list[str]


_SHOWN: WeakKeyDictionary[Goal, _Shown] = WeakKeyDictionary()


def goal_lines(goals: Sequence[Goal], printer: Callable[[Goal], Printer], width: int, every_context: bool) -> list[str]:
    if not goals:
        return ["no goals left: close the proof with `qed;`"]
    lines = []
    first = printer(goals[0])
    shown = goals if every_context or len(goals) <= _MOST_GOALS + 1 else goals[:_MOST_GOALS]
    for number, goal in enumerate(shown, 1):
        title = f"goal {number} of {len(goals)}" + (f" ({label})" if (label := goal_label(goal)) else "")
        if number == 1 or every_context:
            lines += [title, *["  " + line for line in _sequent(goal, printer(goal), width - 2)]]
        else:
            lines += _waiting(goal, title, printer, first, width)
    if len(shown) < len(goals):
        lines.append(f"and {len(goals) - len(shown)} more, which `goals;` shows")
    return lines


def goal_label(goal: Goal) -> str:
    """The name by which other goals mention it, or else the cases that it belongs to."""
    if goal.hole.is_goal:
        return goal.hole.name
    open_case = goal.trail.open_case
    marks = (*([open_case] if open_case else []), *goal.trail.later_marks)[-_MOST_CASES:]
    return "case " + ", ".join([mark.constructor for mark in marks]) if marks else ""


def _waiting(goal: Goal, title: str, printer: Callable[[Goal], Printer], sample: Printer, width: int) -> list[str]:
    """A goal that waits is shown again after each tactic, under another number, so its lines are remembered."""
    settings = sample.unicode, sample.implicits, width, len(title)
    known = _SHOWN.get(goal)
    if known is None or known.notation is not sample.notation or known.settings != settings:
        first, *others = wrap(f"{title}: {_conclusion(goal, printer(goal))}", width, 4)
        if not first.startswith(title):
            return [first, *others]
        known = _SHOWN[goal] = _Shown(sample.notation, settings, first.removeprefix(title), others)
    return [title + known.after_title, *known.others]


def _conclusion(goal: Goal, printer: Printer) -> str:
    return printer.brief(goal.conclusion(printer.signature), _LONGEST)


def _sequent(goal: Goal, printer: Printer, width: int) -> list[str]:
    above: list[str] = []
    for shared, group in groupby(goal.context, key=lambda variable: variable.type):
        names = " ".join([variable.name for variable in group])
        above += wrap(f"{names} : {printer.brief(goal.shown(shared), _LONGEST)}", width, 4)
    for it in goal.trail.definitions:
        stated, value = [printer.brief(goal.shown(part, before=it), _LONGEST) for part in (it.type, it.value or it)]
        above += wrap(f"{it.name} : {stated} := {value}", width, 4)
    below = wrap(_conclusion(goal, printer), width)
    above += _hidden_symbols(goal, printer)
    length = min(width, max([_SHORTEST_BAR, *[columns(line) for line in (*above, *below)]]))
    return [*above, ("─" if printer.unicode else "-") * length, *below]


def _hidden_symbols(goal: Goal, printer: Printer) -> list[str]:
    """A line for each symbol that the goal shows under another name, because a variable has its own."""
    hidden = hidden_symbols(printer.signature, goal.variables)
    used = symbols(goal.hole.type) if hidden else []
    return [f"// {alias} is the global {head_name(it)}" for alias, it in hidden.items() if head_name(it) in used]
