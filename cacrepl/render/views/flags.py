"""Numbered lines under flags, as in Nederpelt and Geuvers: a flag raises a variable for the lines along its pole."""

from __future__ import annotations

from typing import NamedTuple

from cacrepl.derivation.tree import Attempt, Node, Scope, prefixes
from cacrepl.render.views.compact import page, tree_lines
from cacrepl.render.views.outline import Labels, Outline, Row, with_aside
from cacrepl.render.wrapping import columns, wrap


class Entry(NamedTuple):
    """A line under `depth` flags, or a new flag if it has no number."""

    depth: int
    text: str
    number: str = ""
    reason: str = ""


class Flags:
    """Each judgement gets one line, after its premises. `sequences` are the conversions, cited by their labels."""

    def __init__(self, outline: Outline) -> None:
        self.labels = Labels(outline)
        self.entries: list[Entry] = []
        self.sequences: list[Row] = []
        self._outline = outline
        self._numbers: dict[Node | Attempt | None, int] = {}
        self._raised: list[Scope] = []
        for row in self._in_order(outline.rows[0]):
            self._add(row)

    def _in_order(self, root: Row) -> list[Row]:
        """Premises first. Where it can, a line joins the last one of its context, so that no flag is raised again."""
        order: list[Row] = []
        done: set[Node | Attempt | None] = set()

        def visit(row: Row) -> None:
            if row.statement and row.part not in done:
                premises = [child for child in (row.same_as or row).children if child.statement]
                for premise in premises:
                    visit(premise)
                needed = {premise.part for premise in premises}
                done.add(row.part)
                order.insert(_earliest_place(order, row, needed) if row is not root else len(order), row.same_as or row)

        visit(root)
        return order

    def _add(self, row: Row) -> None:
        wanted = prefixes(row.scope)
        for depth, scope in enumerate(wanted):
            if self._raised[depth : depth + 1] != [scope]:
                self._raised[depth:] = []
                self.entries.append(Entry(depth, self._outline.bindings[scope]))
        self._raised = wanted
        cited = []
        for child in row.children:
            if child.statement:
                cited.append(str(self._numbers[child.part]))
            else:
                cited.append(self.labels.of(child.same_as or child))
                self.sequences += [child] * (child.same_as is None)
        number = self._numbers[row.part] = len(self._numbers) + 1
        reason = f"({row.rule}) {', '.join(cited)}" if row.rule else ", ".join(cited)
        self.entries.append(Entry(len(wanted), with_aside(row.statement, row.remark), f"({number})", reason.strip()))


def _earliest_place(order: list[Row], row: Row, needed: set[Node | Attempt | None]) -> int:
    for place in reversed(range(len(order))):
        if order[place].scope is row.scope:
            return place + 1
        if order[place].part in needed:
            break
    return len(order)


def flag(outline: Outline, width: int) -> str:
    flags = Flags(outline)
    down, across, branch, _, top_left, top_right, bottom_right = outline.signs.lines
    margin = len(flags.entries[-1].number) + 1
    reasons = max([len(entry.reason) for entry in flags.entries]) + 2
    deepest = max(width // 8, 2)
    rows: list[tuple[str, str]] = []
    for entry in flags.entries:
        poles = f"{down} " * entry.depth
        if entry.depth > deepest:
            poles = f"{down} " * (deepest - 2) + f"{entry.depth:>2}{down} "
        room = width - margin - len(poles)
        if entry.number:
            head, *tail = wrap(entry.text, room - reasons)
            rows.append((entry.number.rjust(margin - 1) + " " + poles + head, entry.reason))
            rows += [(" " * margin + poles + line, "") for line in tail]
        else:
            lines = wrap(entry.text, room - 4)
            size = max([columns(line) for line in lines])
            cloth = [f"{down} {line}{' ' * (size - columns(line))} {down}" for line in lines]
            cloth = [top_left + across * (size + 2) + top_right, *cloth, branch + across * (size + 2) + bottom_right]
            rows += [(" " * margin + poles + line, "") for line in cloth]
    edge = min(max([columns(text) for text, _ in rows]), width - reasons) + 2
    lines = [text + " " * (edge - columns(text)) + reason for text, reason in rows]
    sequences = [tree_lines([row], outline.signs, width, flags.labels) for row in flags.sequences]
    return page(outline, width, outline.abbreviations, lines, *sequences)
