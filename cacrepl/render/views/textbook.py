"""The tree with premises above a bar, cut into figures that fit a width. LaTeX and SVG draw the same figures."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from cacrepl.render.views.compact import page, tree_lines
from cacrepl.render.views.outline import Labels, Outline, Row, with_aside
from cacrepl.render.wrapping import columns, wrap

_GAP = 3
_RULE_WIDTH = len(" (conv)")
_TALLEST = 44


@dataclass(slots=True, eq=False, repr=False)
class Box:
    """A conclusion and what stands above it, in columns and lines from its top left corner."""

    lines: list[str]
    rule: str = ""  # without one there is no bar
    premises: list[tuple[int, int, Box]] = field(default_factory=list)
    stacked: bool = False  # the premises stand one above the other
    bar: tuple[int, int] = (0, 0)
    left: int = 0  # where the conclusion starts
    width: int = 0
    height: int = 0

    @property
    def right(self) -> int:
        return self.left + max([columns(line) for line in self.lines])


def placed(box: Box, x: int = 0, y: int = 0) -> Iterator[tuple[int, int, Box]]:
    """Every box, with the column at which it starts and the line of its conclusion."""
    for across, down, premise in box.premises:
        yield from placed(premise, x + across, y + down)
    yield x, y + box.height - len(box.lines), box


class Figures:
    """`boxes` come after those they cite. `sequences` are the conversions, to be written out after them."""

    def __init__(self, outline: Outline, width: int) -> None:
        self.labels = Labels(outline)
        self.boxes: list[Box] = []
        self.sequences: list[Row] = []
        self._width = width
        self._room = width - _RULE_WIDTH
        root = outline.rows[0]
        if root.statement:
            self.boxes.append(self._box(root))
            return
        self.sequences = outline.rows
        if len(outline.rows) == 1 and root.children:  # a conversion, from its two reductions
            self.boxes.append(self._join(root.text, "join", [self._plain(side.text) for side in root.children], False))

    def _box(self, row: Row) -> Box:
        if not row.statement and row.has_more:
            self.sequences.append(row)
            return self._plain(with_aside(row.text, self.labels.citation(row)))
        if not row.rule or row.same_as is not None:
            return self._plain(with_aside(row.text, self.labels.aside(row)))
        boxes = [self._box(child) for child in row.children]
        if not self._fit(boxes):
            boxes[1:] = [self._flattened(child, box) for child, box in zip(row.children[1:], boxes[1:], strict=True)]
        boxes = [
            self._flattened(child, box) if box.height > _TALLEST else box
            for child, box in zip(row.children, boxes, strict=True)
        ]
        return self._join(with_aside(row.text, self.labels.aside(row)), row.rule, boxes, False)

    def _flattened(self, row: Row, box: Box) -> Box:
        """A premise with nothing above it: what it had there becomes a figure of its own."""
        if not box.rule:
            return box
        if not box.premises:
            return self._plain(with_aside(row.text, f"{row.remark} ({row.rule})".lstrip()))
        citation = self.labels.citation(row)
        text = with_aside(row.text, self.labels.aside(row))
        self.boxes.append(self._join(text, row.rule, [premise for _, _, premise in box.premises], box.stacked))
        return self._plain(with_aside(row.text, citation))

    def _plain(self, text: str) -> Box:
        box = Box(wrap(text, self._room))
        box.width, box.height = box.right, len(box.lines)
        return box

    def _fit(self, boxes: list[Box]) -> bool:
        before = sum([box.width + _GAP for box in boxes[:-1]])
        return len(boxes) < 2 or (before + boxes[-1].width <= self._width and before + boxes[-1].right <= self._room)

    def _join(self, text: str, rule: str, premises: list[Box], stacked: bool) -> Box:
        box = self._plain(text)
        size, box.rule, box.stacked = box.width, rule, stacked or not self._fit(premises)
        x = y = 0
        tallest = max([premise.height for premise in premises], default=0)
        for premise in premises:
            if box.stacked:
                x = max(min(premises[0].left, self._room - premise.width), 0) if y else 0
                box.premises.append((x, y, premise))
                y += premise.height
            else:
                box.premises.append((x, tallest - premise.height, premise))
                x, y = x + premise.width + _GAP, tallest
        start = min([x + premise.left for x, _, premise in box.premises], default=0)
        end = max([x + premise.right for x, _, premise in box.premises], default=size)
        widest = max([x + premise.width for x, _, premise in box.premises], default=0)
        overhang = (size - (end - start)) // 2
        shift = max(min(overhang - start, self._width - widest, self._room - end), 0)
        box.premises = [(x + shift, y, premise) for x, y, premise in box.premises]
        box.left = max(min(start + shift - overhang, self._room - size), 0)
        box.bar = min(start + shift, box.left), max(end + shift, box.left + size)
        box.width, box.height = max(widest + shift, box.bar[1] + len(rule) + 3), y + 1 + len(box.lines)
        return box


def textbook(outline: Outline, width: int) -> str:
    figures = Figures(outline, width)
    bodies = [_painted(box, outline.signs.lines[1]) for box in figures.boxes]
    bodies += [tree_lines([row], outline.signs, width, figures.labels) for row in figures.sequences]
    return page(outline, width, outline.legend, *bodies)


def _painted(figure: Box, stroke: str) -> list[str]:
    pieces = []
    for x, y, box in placed(figure):
        pieces += [(y + number, x + box.left, line) for number, line in enumerate(box.lines)]
        if box.rule:
            pieces.append((y - 1, x + box.bar[0], f"{stroke * (box.bar[1] - box.bar[0])} ({box.rule})"))
    lines = [""] * figure.height
    for y, x, text in sorted(pieces):
        lines[y] += " " * (x - columns(lines[y])) + text
    return lines
