"""The goals of a proof: the first with its context above a bar, the others a line each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby

from cacrepl.render.terms import Printer
from cacrepl.render.wrapping import columns, wrap
from cacrepl.tactics.engine.proof import Goal

_LONGEST = 4000  # characters of one type
_SHORTEST_BAR = 20


def goal_lines(goals: Sequence[Goal], printer: Callable[[Goal], Printer], width: int, every_context: bool) -> list[str]:
    if not goals:
        return ["no goals left: close the proof with `qed;`"]
    lines = []
    for number, goal in enumerate(goals, 1):
        title = f"goal {number} of {len(goals)}" + (f" ({goal.hole.name})" if goal.hole.is_goal else "")
        if number == 1 or every_context:
            lines += [title, *["  " + line for line in _sequent(goal, printer(goal), width - 2)]]
        else:
            lines += wrap(f"{title}: {printer(goal).brief(goal.shown(goal.type), _LONGEST)}", width, 4)
    return lines


def _sequent(goal: Goal, printer: Printer, width: int) -> list[str]:
    above: list[str] = []
    for shared, group in groupby(goal.context, key=lambda variable: variable.type):
        names = " ".join([variable.name for variable in group])
        above += wrap(f"{names} : {printer.brief(goal.shown(shared), _LONGEST)}", width, 4)
    below = wrap(printer.brief(goal.shown(goal.type), _LONGEST), width)
    length = min(width, max([_SHORTEST_BAR, *[columns(line) for line in (*above, *below)]]))
    return [*above, ("─" if printer.unicode else "-") * length, *below]
