"""A reduction graph in SVG: a box for each term, an arrow for the steps between two terms, and a key to the rules."""

from __future__ import annotations

from collections import Counter
from html import escape
from itertools import pairwise

from cacrepl.derivation.reduction import Graph
from cacrepl.kernel.stepper import Reason, Redex
from cacrepl.render.views.graphs.layout import Arrow, Point, Route, Size, layout
from cacrepl.render.views.sequences import Narrator, verdict
from cacrepl.render.wrapping import columns, plain, wrap

_TERM_COLUMNS, _KEY_COLUMNS = 36, 80
_COLUMN, _LINE, _PADDING, _MARGIN = 7.8, 18, 8, 24  # in pixels
_HEAD, _LOOP = 8, 26  # the length of an arrowhead, and how far a step from a term to itself sticks out
_STYLE = """
.cac-graph { --paper: #fff; --ink: #1d2127; --faint: #66707c; --box: #f3f5f8; --rule: #0b57c2; --end: #1a7f46; }
@media (prefers-color-scheme: dark) {
  .cac-graph { --paper: #16191d; --ink: #e3e6ea; --faint: #8f99a5; --box: #242931; --rule: #82b4ff; --end: #63d297; }
}
.cac-graph text { font: 13px "DejaVu Sans Mono", Menlo, Consolas, monospace; fill: var(--ink); white-space: pre; }
.cac-graph .paper, .cac-graph .step rect { fill: var(--paper); }
.cac-graph .term rect { fill: var(--box); stroke: var(--faint); }
.cac-graph .first rect { stroke: var(--rule); stroke-width: 2; }
.cac-graph .normal rect { stroke: var(--end); stroke-width: 1.5; }
.cac-graph .unfinished rect { stroke-dasharray: 5 4; }
.cac-graph .step path { fill: none; stroke: var(--faint); stroke-width: 1.2; }
.cac-graph .step polygon, .cac-graph .faint { fill: var(--faint); }
.cac-graph .step text, .cac-graph .tag { fill: var(--rule); }
.cac-graph .step:hover path { stroke: var(--rule); stroke-width: 2.4; }
"""


def picture(graph: Graph, narrator: Narrator, *, inline: bool = False) -> str:
    """A file of its own, or with `inline` an element for a page, which gives the verdict itself."""
    drawing = _Drawing(graph, narrator)
    size = drawing.draw_graph()
    size = drawing.draw_key(size, "" if inline else verdict(graph).replace("`", ""))
    width, height = round(size.width) + 2 * _MARGIN, round(size.height) + 2 * _MARGIN
    namespace = "" if inline else ' xmlns="http://www.w3.org/2000/svg"'
    return (
        f'<svg{namespace} class="cac-graph" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img">\n<title>graph {escape(plain(narrator.text(graph.terms[0])))}</title>\n<style>{_STYLE}</style>\n'
        f'<rect class="paper" width="{width}" height="{height}" rx="8"/>\n'
        f'<g transform="translate({_MARGIN} {_MARGIN})">\n' + "\n".join(drawing.shapes) + "\n</g>\n</svg>\n"
    )


class _Drawing:
    def __init__(self, graph: Graph, narrator: Narrator) -> None:
        self.shapes: list[str] = []
        self._graph = graph
        self._narrator = narrator
        self._tags: dict[str, str] = {}  # `R1`, `R2`, … by the text of the rule
        self._steps: dict[tuple[int, int], list[Redex]] = {}
        for source, edges in enumerate(graph.edges):
            for redex, target in edges:
                self._steps.setdefault((source, target), []).append(redex)
        self._labels = {ends: self._label(redexes) for ends, redexes in self._steps.items()}
        self._lines = [wrap(narrator.text(term), _TERM_COLUMNS) for term in graph.terms]

    def draw_graph(self) -> Size:
        boxes = [self._box_size(number) for number in range(len(self._lines))]
        rooms = [Size(box.width + 2 * self._loop_width(number), box.height) for number, box in enumerate(boxes)]
        arrows = [Arrow(*ends, _label_size(label)) for ends, label in self._labels.items() if ends[0] != ends[1]]
        size, centres, routes = layout(rooms, arrows)
        for arrow, route in zip(arrows, routes, strict=True):
            self._arrow((arrow.source, arrow.target), route)
        for number, (centre, box) in enumerate(zip(centres, boxes, strict=True)):
            self._term(number, centre, box)
            if (number, number) in self._steps:
                self._loop(number, Point(centre.x + box.width / 2, centre.y))
        return size

    def draw_key(self, size: Size, caption: str) -> Size:
        """Below a drawing of that size. Gives the size of both."""
        entries = [(tag, rule) for rule, tag in self._tags.items()] + [("", caption)] * bool(caption)
        width, top = size.width, size.height + _LINE * bool(entries)
        for tag, text in entries:
            left = (len(tag) + 2) * _COLUMN if tag else 0
            self.shapes.append(_text(Point(0, top), tag, "tag"))
            for line in wrap(text, _KEY_COLUMNS):
                self.shapes.append(_text(Point(left, top), line, "" if tag else "faint"))
                width, top = max(width, left + columns(line) * _COLUMN), top + _LINE
        return Size(width, top)

    def _label(self, redexes: list[Redex]) -> str:
        counts = Counter([self._tag(redex) for redex in redexes])
        return ", ".join([tag if count == 1 else f"{tag} ×{count}" for tag, count in counts.items()])

    def _tag(self, redex: Redex) -> str:
        if redex.rule is None:
            return self._narrator.signs.beta if redex.reason is Reason.BETA else self._narrator.signs.delta
        return self._tags.setdefault(self._narrator.reason(redex), f"R{len(self._tags) + 1}")

    def _box_size(self, number: int) -> Size:
        lines = self._lines[number]
        width = _number_width(number) + max([columns(line) for line in lines]) * _COLUMN
        return Size(width + 2 * _PADDING, len(lines) * _LINE + 2 * _PADDING)

    def _loop_width(self, number: int) -> float:
        label = self._labels.get((number, number))
        return 0 if label is None else _LOOP + _label_size(label).width

    def _term(self, number: int, centre: Point, box: Size) -> None:
        is_unfinished = number in self._graph.unfinished
        is_normal = not (is_unfinished or self._graph.edges[number])
        looks = ["term", *["first"] * (number == 0), *["unfinished"] * is_unfinished, *["normal"] * is_normal]
        left, top = centre.x - box.width / 2 + _PADDING, centre.y - box.height / 2 + _PADDING
        parts = [_rectangle(centre, box)]
        if is_normal:
            parts.append(_rectangle(centre, Size(box.width - 6, box.height - 6)))
        parts.append(_text(Point(left, top), str(number + 1), "faint"))
        for row, line in enumerate(self._lines[number]):
            parts.append(_text(Point(left + _number_width(number), top + row * _LINE), line))
        self.shapes.append(f'<g class="{" ".join(looks)}" data-term="{number + 1}">{"".join(parts)}</g>')

    def _arrow(self, ends: tuple[int, int], route: Route) -> None:
        *points, tip = route.points
        base = Point(tip.x, tip.y - _HEAD if tip.y > points[0].y else tip.y + _HEAD)
        points = [*[point for point in points if abs(point.y - tip.y) > _HEAD], base]
        curves = [
            f"C{_at(start.x, (start.y + end.y) / 2)} {_at(end.x, (start.y + end.y) / 2)} {_at(*end)}"
            for start, end in pairwise(points)
        ]
        head = f"{_at(*tip)} {_at(base.x - _HEAD / 2, base.y)} {_at(base.x + _HEAD / 2, base.y)}"
        self._step(ends, f"M{_at(*points[0])}{''.join(curves)}", head, route.label)

    def _loop(self, number: int, side: Point) -> None:
        x, y = side
        path = f"M{_at(x, y - 8)}C{_at(x + _LOOP, y - 14)} {_at(x + _LOOP + 6, y + 8)} {_at(x + _HEAD, y + 8)}"
        head = f"{_at(x, y + 8)} {_at(x + _HEAD, y + 4)} {_at(x + _HEAD, y + 12)}"
        self._step((number, number), path, head, Point(x + (_LOOP + self._loop_width(number)) / 2, y))

    def _step(self, ends: tuple[int, int], path: str, head: str, centre: Point) -> None:
        label, size = self._labels[ends], _label_size(self._labels[ends])
        tip = "\n".join([plain(self._narrator.explanation(redex)) for redex in self._steps[ends]])
        corner = Point(centre.x - columns(label) * _COLUMN / 2, centre.y - _LINE / 2)
        self.shapes.append(
            f'<g class="step" data-from="{ends[0] + 1}" data-to="{ends[1] + 1}"><title>{escape(tip)}</title>'
            f'<path d="{path}"/><polygon points="{head}"/>{_rectangle(centre, size)}{_text(corner, label)}</g>'
        )


def _number_width(number: int) -> float:
    return (len(str(number + 1)) + 1.5) * _COLUMN


def _label_size(label: str) -> Size:
    return Size(columns(label) * _COLUMN + 4, _LINE - 2)


def _at(x: float, y: float) -> str:
    return f"{x:.1f},{y:.1f}"


def _rectangle(centre: Point, size: Size) -> str:
    place = f'x="{centre.x - size.width / 2:.1f}" y="{centre.y - size.height / 2:.1f}"'
    return f'<rect {place} width="{size.width:.1f}" height="{size.height:.1f}" rx="6"/>'


def _text(corner: Point, text: str, look: str = "") -> str:
    """It is stretched to its columns, so that the layout holds in any font."""
    text = plain(text)
    words = text.lstrip()
    if not words:
        return ""
    left = corner.x + (len(text) - len(words)) * _COLUMN
    place = f'x="{left:.1f}" y="{corner.y + 13.5:.1f}" textLength="{columns(words) * _COLUMN:.1f}"'
    return f'<text class="{look}" {place}>{escape(words)}</text>' if look else f"<text {place}>{escape(words)}</text>"
