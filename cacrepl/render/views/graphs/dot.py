"""Reduction graphs for Graphviz."""

from __future__ import annotations

from cacrepl.derivation.reduction import Graph
from cacrepl.render.views.sequences import Narrator, verdict
from cacrepl.render.wrapping import wrap

_LABEL_COLUMNS = 48


def dot(graph: Graph, narrator: Narrator) -> str:
    """A normal form has a double border, and a term with steps that are not shown a dashed one."""
    lines = [
        "digraph reductions {",
        f'  graph [label={_quoted(verdict(graph).replace("`", ""))}, fontname="sans-serif"];',
        '  node [shape=box, style=rounded, fontname="monospace"];',
        '  edge [fontname="monospace", fontsize=10];',
    ]
    for number, term in enumerate(graph.terms):
        border = (
            ', style="rounded,dashed"'
            if number in graph.unfinished
            else ""
            if graph.edges[number]
            else ", peripheries=2"
        )
        label = _quoted(narrator.text(term))
        lines.append(f"  t{number + 1} [label={label}, xlabel={number + 1}{border}];")
    for number, edges in enumerate(graph.edges):
        for redex, target in edges:
            label = _quoted(f" {narrator.reason(redex)}", f" {narrator.place(redex.position)}")
            lines.append(f"  t{number + 1} -> t{target + 1} [label={label}];")
    return "\n".join([*lines, "}\n"])


def _quoted(*texts: str) -> str:
    lines = [line for text in texts for line in wrap(text, _LABEL_COLUMNS)]
    escaped = [line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    return '"' + "".join([line + "\\l" for line in escaped]) + '"'
