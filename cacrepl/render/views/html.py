"""One offline page, or a fragment of one. The tree folds with no script."""

from __future__ import annotations

from html import escape

from cacrepl.render.views.outline import Labels, Link, Outline, Row
from cacrepl.render.wrapping import JOINT, plain
from cacrepl.render.writing.tasks import MARK_END, MARK_START

_OPEN_DEPTH = 12
_DEEPEST = 60  # browsers flatten elements that are nested some hundreds deep

# Tints over the page's own colours suit light and dark alike, in a notebook too.
_STYLE = """
.cac { font: 14px/1.55 ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace; overflow-wrap: anywhere; }
.cac p { margin: .25em 0; }
.cac summary { cursor: pointer; display: list-item; border-radius: 4px; }
.cac summary:hover, .cac :target { background: rgba(128, 128, 128, .16); }
.cac summary, .cac .leaf { padding: .1em 0 .1em 2.2em; }
.cac summary { text-indent: -2.2em; }
.cac .leaf { text-indent: -1.15em; }
.cac .above { margin-left: .35em; padding-left: 1em; border-left: 1px solid rgba(128, 128, 128, .45); }
.cac .rule { padding: 0 .35em; border-radius: 4px; background: rgba(60, 130, 255, .24); font-weight: 600; }
.cac .aside, .cac .note { opacity: .75; font-family: system-ui, sans-serif; }
.cac .notes, .cac .legend { margin: .9em 0; }
.cac .legend p { padding-left: 2.4em; text-indent: -2.4em; }
.cac .links { display: grid; grid-template-columns: auto 1fr; column-gap: .8em; margin: .2em 0 .4em; }
.cac .links .note { grid-column: 2; margin: 0 0 .3em 1em; }
.cac .sign { white-space: nowrap; }
.cac mark { color: inherit; background: rgba(255, 176, 0, .32); border-bottom: 2px solid #d98a00; }
.cac .picture { overflow: auto; margin-bottom: .6em; }
.cac .picture svg { display: block; max-width: 100%; height: auto; }
.cac .picture:has(:checked) svg { max-width: none; }
.cac a { color: inherit; }
"""
_PAGE_STYLE = """
:root { color-scheme: light dark; }
body { max-width: 72rem; margin: 2rem auto; padding: 0 1.2rem; color: #1d2127; background: #fff; }
@media (prefers-color-scheme: dark) { body { color: #e3e6ea; background: #16191d; } }
"""


def page(outline: Outline, picture: str = "") -> str:
    """With a `picture` in SVG, the rows of the outline are folded away under it."""
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(plain(outline.title))}</title>\n<style>{_PAGE_STYLE}{_STYLE}</style>\n</head>\n"
        f"<body>\n{_body(outline, picture, linked=True)}</body>\n</html>\n"
    )


def fragment(outline: Outline, picture: str = "") -> str:
    """It has no anchors, since a notebook holds many fragments."""
    return f"<style>{_STYLE}</style>\n{_body(outline, picture, linked=False)}"


def _body(outline: Outline, picture: str, linked: bool) -> str:
    parts = ['<div class="cac">', *[f'<p class="note">{_prose(text)}</p>' for text in outline.preface]]
    if outline.legend:
        parts += ['<div class="legend">', *[f"<p>{_inline(text)}</p>" for text in outline.legend], "</div>"]
    rows = _rows(outline, linked)
    if picture:
        zoom = '<label class="note"><input type="checkbox"> actual size</label>'
        rows = [
            f'<div class="picture">{zoom}{picture}</div>',
            "<details><summary>as a list</summary>",
            *rows,
            "</details>",
        ]
    parts += rows
    parts += ['<div class="notes">', *[f'<p class="note">{_prose(text)}</p>' for text in outline.notes], "</div></div>"]
    return "\n".join(parts) + "\n"


def _rows(outline: Outline, linked: bool) -> list[str]:
    labels = Labels(outline)
    parts = []
    roots = list(outline.rows)
    for root in roots:
        pending: list[str | tuple[Row, int]] = [(root, 0)]
        while pending:
            task = pending.pop()
            if isinstance(task, str):
                parts.append(task)
                continue
            row, depth = task
            if not row.text:
                parts.append(_links(row.links))
            elif not row.has_more or depth > _DEEPEST:
                roots += [row] * row.has_more
                parts.append(
                    f'<div class="leaf">{_line(row, row if row.has_more else row.same_as, labels, linked)}</div>'
                )
            else:
                line = _line(row, None, labels, linked)
                anchor = f' id="n{labels.of(row)[1:-1]}"' if linked and labels.aside(row).endswith("]") else ""
                parts.append(f"<details{' open' * (depth < _OPEN_DEPTH)}><summary{anchor}>{line}</summary>")
                parts.append(f'<div class="above">{_links(row.links)}')
                pending += ["</div></details>", *[(child, depth + 1) for child in row.children[::-1]]]
    return parts


def _line(row: Row, cited: Row | None, labels: Labels, linked: bool) -> str:
    aside = escape(labels.aside(row) if cited is None else labels.citation(cited))
    if cited is not None and linked:
        aside = f'<a href="#n{labels.of(cited)[1:-1]}">{aside}</a>'
    rule = f'<span class="rule">{row.rule}</span> ' if row.rule else ""
    return rule + _inline(row.text) + (f' <span class="aside">{aside}</span>' if aside else "")


def _links(links: list[Link]) -> str:
    cells = [
        f'<div class="sign">{escape(link.sign)}</div><div>{_inline(link.text)}</div>'
        + (f'<div class="note">{_inline(link.note)}</div>' if link.note else "")
        for link in links
    ]
    return '<div class="links">' + "\n".join(cells) + "</div>" if cells else ""


def _inline(text: str) -> str:
    return escape(text).replace(JOINT, " ").replace(MARK_START, "<mark>").replace(MARK_END, "</mark>")


def _prose(text: str) -> str:
    parts = _inline(text).split("`")
    return "".join([f"<code>{part}</code>" if number % 2 else part for number, part in enumerate(parts)])
