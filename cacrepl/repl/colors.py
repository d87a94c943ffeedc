"""One palette for input and output, in the terminal's own colours so that it reads on light and dark."""

from __future__ import annotations

import re
from functools import cache

from pygments.token import Comment, Keyword, Name, Number, Operator, String, _TokenType

from cacrepl.repl.lexer import CacLexer

PALETTE = {
    Keyword: "ansiblue bold",
    Keyword.Reserved: "ansimagenta nobold",
    Keyword.Type: "ansigreen bold",
    Name.Builtin: "ansiblue",
    Name.Function: "bold",
    Name.Variable.Magic: "ansired",
    Number: "ansicyan",
    Operator: "ansiyellow",
    String: "ansigreen",
    String.Doc: "ansigreen italic",
    Comment: "ansibrightblack italic",
}
_CODES = {
    "bold": "1",
    "italic": "3",
    "nobold": "22",
    "ansired": "31",
    "ansigreen": "32",
    "ansiyellow": "33",
    "ansiblue": "34",
    "ansimagenta": "35",
    "ansicyan": "36",
    "ansibrightblack": "90",
}
_TOO_LONG = 50_000  # characters; more would keep the user waiting for colours

_QUOTED = re.compile(r"`([^`\n]+)`")
_HEADING = re.compile(r"(.*?)(error\[\w+\]:|warning:)(.*)")
_MARKS = re.compile(r"( +\| *)(\^+)")
_EXCERPT = re.compile(r"( +\d+ \| )(.*)")
_HINT = re.compile(r"( +)(hint:)(.*)")
_DECLARATION = re.compile(r"\s*(///|(with )?(symbol|inductive|axiom|def|theorem|variable) \S+ .*:|rule .*(-->|↪|⟶))")


def paint(text: str, kind: str) -> str:
    """`text` with escape sequences. `kind` is `code`, `prose`, `note`, `answer` or `report`."""
    if len(text) > _TOO_LONG:
        return text
    if kind == "note":
        return _styled(text, "ansibrightblack")
    if kind == "code":
        return _code(text)
    painter = {"prose": _prose, "answer": _answer, "report": _report}[kind]
    return "\n".join([painter(line) for line in text.split("\n")])


def _styled(text: str, style: str) -> str:
    if not style or not text.strip():
        return text
    return f"\x1b[{';'.join([_CODES[word] for word in style.split()])}m{text}\x1b[0m"


@cache
def _style(token: _TokenType | None) -> str:
    return "" if token is None else PALETTE.get(token) or _style(token.parent)


def _code(text: str) -> str:
    return "".join([_styled(part, _style(token)) for _, token, part in CacLexer().get_tokens_unprocessed(text)])


def _prose(line: str) -> str:
    return _QUOTED.sub(lambda quoted: f"`{_styled(quoted[1], 'ansicyan')}`", line)


def _answer(line: str) -> str:
    """Answers mix terms with sentences, so a word that is also English is left plain."""
    if _DECLARATION.match(line):
        return _code(line)
    if "`" in line:
        return _prose(line)
    parts = []
    for _, token, part in CacLexer().get_tokens_unprocessed(line, stack=("root", "term")):
        is_english = part in ("in", "let", "-") or token in (Keyword, Keyword.Pseudo, Name.Builtin, Name.Function)
        is_drawing = "\u2500" <= part[0] <= "\u257f"
        parts.append(part if is_english else _styled(part, "ansibrightblack" if is_drawing else _style(token)))
    return "".join(parts)


def _report(line: str) -> str:
    if found := _MARKS.fullmatch(line):
        return _styled(found[1], "ansibrightblack") + _styled(found[2], "ansired bold")
    if found := _EXCERPT.fullmatch(line):
        return _styled(found[1], "ansibrightblack") + _code(found[2])
    if found := _HINT.fullmatch(line):
        return found[1] + _styled(found[2], "ansigreen bold") + _prose(found[3])
    if found := _HEADING.fullmatch(line):
        label = _styled(found[2], "ansiyellow bold" if found[2] == "warning:" else "ansired bold")
        return found[1] + label + _prose(found[3])
    return _prose(line)
