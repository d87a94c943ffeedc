"""The indented tree, with the conclusion first. It also draws the sequences that the other text views cite."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.render.views.outline import Labels, Link, Outline, Row, Signs, with_aside
from cacrepl.render.wrapping import columns, plain, wrap
from cacrepl.render.writing.tasks import MARK_END, MARK_START


def compact(outline: Outline, width: int) -> str:
    return page(outline, width, outline.legend, tree_lines(outline.rows, outline.signs, width, Labels(outline)))


def page(outline: Outline, width: int, legend: Sequence[str], *bodies: list[str]) -> str:
    """`bodies` are paragraphs, between the outline's preface and its notes."""
    opening = [line for text in outline.preface for line in wrap(text, width, 0, prose=True)]
    opening += [line for text in legend for line in wrap(text, width, 4)]
    closing = [line for text in outline.notes for line in wrap(text, width, prose=True)]
    paragraphs = ["\n".join([plain(line).rstrip() for line in lines]) for lines in (opening, *bodies, closing) if lines]
    return ("\n\n" if legend or len(bodies) > 1 or outline.rows[0].statement else "\n").join(paragraphs)


def tree_lines(rows: Sequence[Row], signs: Signs, width: int, labels: Labels) -> list[str]:
    """A subtree that would start too far to the right is cited, and drawn afterwards from the margin."""
    down, across, branch, corner = signs.lines[:4]
    lines: list[str] = []
    roots = list(rows)
    for number, root in enumerate(roots):
        lines += [""] * (number >= len(rows))
        pending = [(root, "", "")]
        while pending:
            row, first, rest = pending.pop()
            put_off = row.has_more and len(rest) > max(width * 2 // 5, 3)
            if put_off:
                roots.append(row)
            text = with_aside(row.text, labels.citation(row) if put_off else labels.aside(row))
            rule = f"({row.rule}) " if row.rule else ""
            margin = rest + (down if row.children and not put_off else " ") + " " * max(len(rule) - 1, 1)
            if text:
                head, *tail = wrap(text, width - len(margin), 0)
                lines += [first + rule + head, *[margin + line for line in tail]]
            if not put_off:
                inset = rest + "  " * bool(text)
                lines += [inset + line for line in link_lines(row.links, width - len(inset))]
                for child in row.children[::-1]:
                    last = child is row.children[-1]
                    twig, trunk = (corner, " ") if last else (branch, down)
                    pending.append((child, f"{rest}{twig}{across} ", f"{rest}{trunk}  "))
    return lines


def link_lines(links: Sequence[Link], width: int) -> list[str]:
    """Each term with its marked part underlined, and the note beside the underline or below it."""
    margin = max([len(link.sign) + 1 for link in links if link.sign], default=0)
    lines: list[str] = []
    for link in links:
        body: list[str] = []
        underlined = False
        for line in wrap(link.text, width - margin):
            body.append(plain(line))
            underlined = MARK_START in line
            if underlined:
                before, _, after = line.partition(MARK_START)
                body.append(" " * columns(before) + "^" * columns(after.partition(MARK_END)[0]))
        if link.note:
            room = width - margin - len(body[-1]) - 1
            if underlined and room >= min(columns(link.note), 44):
                head, *tail = wrap(link.note, room, 0)
                body[-1:] = [f"{body[-1]} {head}", *[" " * (len(body[-1]) + 1) + line for line in tail]]
            else:
                body += ["  " + line for line in wrap(link.note, width - margin - 2, 0)]
        lines += [(link.sign if number == 0 else "").ljust(margin) + line for number, line in enumerate(body)]
    return lines
