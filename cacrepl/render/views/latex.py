"""A standalone document for pdflatex, with the trees in bussproofs."""

from __future__ import annotations

from cacrepl.render.views.flags import Flags
from cacrepl.render.views.outline import Labels, Link, Outline, Row, all_rows, with_aside
from cacrepl.render.views.tex_text import mathematics, prose
from cacrepl.render.views.textbook import Box, Figures
from cacrepl.render.wrapping import GLUE, JOINT, plain, wrap

_COLUMNS = 100
_DEEPEST_POLE = 16
_INFERENCES = {1: "Unary", 2: "Binary", 3: "Trinary"}
_PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=18mm]{geometry}
\usepackage{amsmath,amssymb,graphicx,xcolor,bussproofs}
\pagestyle{empty}
\setlength{\parindent}{0pt}
\setlength{\fboxsep}{1.5pt}
\raggedright
\newcommand{\redex}[1]{\colorbox{yellow!35}{$\underline{#1}$}}
\newcommand{\codepoint}[1]{\fbox{\tiny\texttt{U+#1}}}% a character that the standard fonts lack
\newcommand{\pole}{\rule[-5pt]{.4pt}{16pt}\hspace{8pt}}
\newsavebox{\fitted}
\newcommand{\fit}[1]{\sbox{\fitted}{#1}%
  \ifdim\wd\fitted>\linewidth\resizebox{\linewidth}{!}{\usebox{\fitted}}\else\usebox{\fitted}\fi}
\newsavebox{\cited}
\newlength{\room}
\newcommand{\flagline}[3]{\sbox{\cited}{\ \small#3}\sbox{\fitted}{#1}% number and poles, judgement, reason
  \setlength{\room}{\dimexpr\linewidth-\wd\fitted-\wd\cited-1pt\relax}\usebox{\fitted}\sbox{\fitted}{#2}%
  \ifdim\wd\fitted>\room\resizebox{\room}{!}{\usebox{\fitted}}\else\usebox{\fitted}\fi\hfill\usebox{\cited}\par}
\newcommand{\lines}[1]{\begin{tabular}[t]{@{}l@{}}#1\end{tabular}}
\newcommand{\alsoC}[1]{\def\extraVskip{0pt}\noLine\UnaryInfC{#1}\def\extraVskip{2pt}}% a premise below another
\begin{document}
"""


def latex(outline: Outline, flags: bool) -> str:
    parts = [prose(text) + r"\par\medskip" for text in outline.preface]
    if flags and outline.rows[0].statement:
        numbered = Flags(outline)
        parts += [line for text in outline.abbreviations for line in _paragraph(text)]
        parts += _flags(numbered)
        parts += _sequences(numbered.sequences, numbered.labels)
    else:
        figures = Figures(outline, _COLUMNS)
        parts += [line for text in outline.legend for line in _paragraph(text)]
        for box in figures.boxes:
            parts += [
                r"\begin{center}\fit{%",
                *[line + "%" for line in _tree(box)],
                r"\DisplayProof}\end{center}\medskip",
            ]
        parts += _sequences(figures.sequences, figures.labels)
    parts += [rf"\medskip{{\small {prose(text)}\par}}" for text in outline.caveats]
    return _PREAMBLE + "\n".join(parts) + "\n\\end{document}\n"


def _tree(box: Box) -> list[str]:
    conclusion = _stack(box.lines)
    if not box.rule:
        return [rf"\AxiomC{{{conclusion}}}"]
    premises = [premise for _, _, premise in box.premises]
    if box.stacked:
        parts = _tree(premises[0]) + [rf"\alsoC{{{_stack(premise.lines)}}}" for premise in premises[1:]]
    else:
        parts = [line for premise in premises for line in _tree(premise)] or [r"\AxiomC{}"]
    inference = _INFERENCES[1 if box.stacked else len(premises) or 1]
    return [*parts, rf"\RightLabel{{\small({box.rule})}}", rf"\{inference}InfC{{{conclusion}}}"]


def _stack(lines: list[str]) -> str:
    return _line(lines[0]) if len(lines) == 1 else r"\lines{" + "\\\\\n".join([_line(line) for line in lines]) + "}"


def _line(text: str) -> str:
    notation, _, aside = text.partition(GLUE)
    return mathematics(notation) + (rf"\ {{\small {prose(plain(aside))}}}" if aside else "")


def _paragraph(text: str, inset: int = 0, sign: str = "") -> list[str]:
    lines = wrap(text, _COLUMNS - 2 * inset)
    signs = [mathematics(sign), *[""] * (len(lines) - 1)]
    return [
        rf"\fit{{\makebox[{inset}em][r]{{{sign}\ }}{_line(line)}}}\par" for sign, line in zip(signs, lines, strict=True)
    ]


def _sequences(rows: list[Row], labels: Labels) -> list[str]:
    parts = []
    for root in rows:
        parts.append(r"\medskip")
        for row in all_rows([root]):
            if row.text:
                parts += _paragraph(with_aside(row.text, labels.aside(row)), 0 if row is root else 1)
            for link in row.links:
                parts += [r"\smallskip", *_paragraph(link.text, 4, link.sign), *_note(link)]
            parts += [r"\smallskip"] * bool(row.links)
    return parts


def _note(link: Link) -> list[str]:
    phrases: list[str] = []
    for phrase in link.note.split(JOINT) if link.note else []:
        word, _, rest = phrase.partition(" ")
        if phrases and word == "(at":
            phrases.append(prose(phrase))
        else:
            pieces = r"\linebreak[1] ".join([mathematics(line) for line in wrap(rest if phrases else phrase, 60, 0)])
            phrases.append(f"{word if phrases else 'by'} {pieces}")
    return [r"\nopagebreak{\small\color{black!70}\leftskip6em " + r"\quad ".join(phrases) + r"\par}"] if phrases else []


def _flags(flags: Flags) -> list[str]:
    parts = [r"\medskip{\offinterlineskip"]
    for entry in flags.entries:
        poles = r"\pole" * min(entry.depth, _DEEPEST_POLE)
        lines = wrap(entry.text, _COLUMNS - 24 - 2 * min(entry.depth, _DEEPEST_POLE))
        for number, line in enumerate(lines):
            label, reason = (entry.number, entry.reason) if number == 0 else ("", "")
            text = _line(line) if entry.number else rf"\rlap{{\rule[-5pt]{{.4pt}}{{5pt}}}}\fbox{{\,{_line(line)}\,}}"
            margin = rf"\rule[-5pt]{{0pt}}{{16pt}}\makebox[3em][l]{{{label}}}{poles}"
            parts.append(rf"\flagline{{{margin}}}{{{text}}}{{{reason}}}")
    return [*parts, "}"]
