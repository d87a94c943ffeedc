"""Chooses the view for the terminal, and the document for an export."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.derivation.reduction import Graph, Run
from cacrepl.derivation.tree import Attempt, Conversion, Node
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.render.terms import BRIEF, Printer
from cacrepl.render.views.compact import compact
from cacrepl.render.views.flags import flag
from cacrepl.render.views.folding import outline_of
from cacrepl.render.views.outline import Outline
from cacrepl.render.views.sequences import Narrator
from cacrepl.render.views.textbook import textbook

_NARROWEST = 30


@dataclass(frozen=True, slots=True)
class Viewer:
    printer: Printer
    width: int
    tree: str
    detail: str
    max_steps: int
    max_nodes: int
    preface: Message | None = None

    def narrator(self, printer: Printer | None = None) -> Narrator:
        return Narrator(printer or self.printer, self.max_steps, max(2 * self.max_nodes, BRIEF))

    def draw(self, outline: Outline) -> str:
        view = {"textbook": textbook, "flag": flag}.get(self.tree, compact) if outline.rows[0].statement else compact
        return view(outline, max(self.width, _NARROWEST))

    def text(self, subject: Node | Attempt | Conversion | Run | Graph) -> str:
        return self.draw(self._outline(subject, self.printer))

    def export(self, subject: Node | Conversion | Run | Graph, extension: str) -> str:
        from cacrepl.render.views import html, latex, records, svg
        from cacrepl.render.views.graphs.dot import dot
        from cacrepl.render.views.graphs.picture import picture

        printer = self.printer.for_programs() if extension == "json" else self.printer.variant(unicode=True)
        match extension:
            case "txt":
                return self.text(subject) + "\n"
            case "json":
                return records.records(subject, printer)
            case "tex":
                return latex.latex(self._outline(subject, printer), flags=self.tree == "flag")
            case "html" | "html-fragment":
                drawn = picture(subject, self.narrator(printer), inline=True) if isinstance(subject, Graph) else ""
                return (html.page if extension == "html" else html.fragment)(self._outline(subject, printer), drawn)
            case "svg" if isinstance(subject, Graph):
                return picture(subject, self.narrator(printer))
            case "svg":
                return svg.svg(self._outline(subject, printer))
            case "dot" if isinstance(subject, Graph):
                return dot(subject, self.narrator(printer))
        raise Refusal(
            Code.IO, f"only a graph can be exported as `.{extension}`", hint="for a picture, export as `.svg`"
        )

    def _outline(self, subject: Node | Attempt | Conversion | Run | Graph, printer: Printer) -> Outline:
        narrator = self.narrator(printer)
        if isinstance(subject, Conversion):
            return narrator.why(subject)
        if isinstance(subject, Run):
            return narrator.run(subject)
        if isinstance(subject, Graph):
            return narrator.graph(subject)
        outline = outline_of(subject, narrator, self.detail, self.max_nodes)
        if self.preface is not None:
            outline.preface.insert(0, printer.message(self.preface))
        return outline
