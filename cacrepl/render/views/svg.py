"""The textbook tree as a picture. It brings its own background, so it is legible on any page."""

from __future__ import annotations

from html import escape

from cacrepl.render.views.outline import Outline, Row, all_rows, with_aside
from cacrepl.render.views.textbook import Box, Figures, placed
from cacrepl.render.wrapping import GLUE, columns, plain, wrap
from cacrepl.render.writing.tasks import MARK_END, MARK_START

COLUMNS = 110
_COLUMN, _LINE, _BAR, _MARGIN = 8.4, 20, 8, 20  # in pixels
_STYLE = """
text { font: 14px "DejaVu Sans Mono", Menlo, Consolas, monospace; fill: #1d2127; white-space: pre; }
.paper { fill: #fff; stroke: #d0d5db; } line { stroke: #1d2127; } .rule { fill: #0b57c2; }
.note { fill: #555e69; } .mark { fill: #ffe29a; }
@media (prefers-color-scheme: dark) {
  text { fill: #e3e6ea; } .paper { fill: #16191d; stroke: #3a414a; } line { stroke: #e3e6ea; }
  .rule { fill: #82b4ff; } .note { fill: #a3acb7; } .mark { fill: #66490a; }
}
"""


class _Canvas:
    """Drawn from the top down. Each text is stretched to its columns, so that the layout holds in any font."""

    def __init__(self) -> None:
        self.shapes: list[str] = []
        self.width = 0
        self.top = _MARGIN

    def text(self, column: int, top: int, text: str, style: str = "") -> None:
        column += len(text) - len(text := text.lstrip(" " + GLUE))
        if MARK_START in text:
            before, _, after = text.partition(MARK_START)
            size = columns(after.partition(MARK_END)[0]) * _COLUMN + 2
            x = _x(column + columns(before)) - 1
            self.shapes.append(f'<rect class="mark" x="{x:g}" y="{top}" width="{size:g}" height="{_LINE}" rx="3"/>')
        if size := columns(text):
            look = f' class="{style}"' if style else ""
            place = f'x="{_x(column):g}" y="{top + 15}" textLength="{size * _COLUMN:g}"'
            self.shapes.append(f"<text{look} {place}>{escape(plain(text))}</text>")
            self.width = max(self.width, column + size)

    def paragraph(self, column: int, text: str, style: str = "") -> None:
        for line in wrap(text, COLUMNS - column):
            self.text(column, self.top, line, style)
            self.top += _LINE

    def figure(self, figure: Box) -> None:
        boxes = list(placed(figure))
        written = {y + number for _, y, box in boxes for number in range(len(box.lines))}
        tops = [self.top + _BAR]
        for y in range(figure.height):
            tops.append(tops[-1] + (_LINE if y in written else _BAR))
        for x, y, box in boxes:
            for number, line in enumerate(box.lines):
                self.text(x + box.left, tops[y + number], line)
            if box.rule:
                start, end, level = _x(x + box.bar[0]), _x(x + box.bar[1]), tops[y] - _BAR // 2
                self.shapes.append(f'<line x1="{start:g}" y1="{level}.5" x2="{end:g}" y2="{level}.5"/>')
                self.text(x + box.bar[1] + 1, level - _LINE // 2, f"({box.rule})", "rule")
        self.top = tops[-1] + _LINE

    def sequence(self, row: Row, aside: str) -> None:
        if row.text:
            self.paragraph(0, with_aside(row.text, aside))
        for link in row.links:
            self.text(2, self.top, link.sign)
            self.paragraph(5, link.text)
            if link.note:
                self.paragraph(9, link.note, "note")
        self.top += _BAR


def svg(outline: Outline) -> str:
    figures, canvas = Figures(outline, COLUMNS), _Canvas()
    for text in outline.preface:
        canvas.paragraph(0, text.replace("`", ""), "note")
    for text in outline.legend:
        canvas.paragraph(0, text)
    canvas.top += _BAR * bool(outline.preface or outline.legend)
    for box in figures.boxes:
        canvas.figure(box)
    for row in all_rows(figures.sequences):
        canvas.sequence(row, figures.labels.aside(row))
    for text in outline.caveats:
        canvas.paragraph(0, text.replace("`", ""), "note")
    width, height = round(_x(canvas.width)) + _MARGIN, canvas.top + _MARGIN // 2
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img">\n<title>{escape(plain(outline.title))}</title>\n<style>{_STYLE}</style>\n'
        f'<rect class="paper" x=".5" y=".5" width="{width - 1}" height="{height - 1}" rx="8"/>\n'
        + "\n".join(canvas.shapes)
        + "\n</svg>\n"
    )


def _x(column: int) -> float:
    return _MARGIN + column * _COLUMN
