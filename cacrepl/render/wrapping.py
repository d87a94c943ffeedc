"""Breaking a printed line to a width, at the joints that lie outermost."""

from __future__ import annotations

from cacrepl.render.widths import character_width
from cacrepl.render.writing.tasks import MARK_END, MARK_START

JOINT = "\x1f"
"""A space at which to break first."""

GLUE = "\x1e"
"""A space at which not to break. It stays in the wrapped lines."""

_BEFORE_BRANCH = {"|": -1, "else": 0, "then": 1}  # what it costs to start a line with one
_NARROWEST = 12
_RAGGED = 9  # what an empty line would cost, on the scale where one more bracket costs 3
_NESTING = 7  # the most that a break costs beyond the cheapest on its line, or deep terms would form stairs


def plain(text: str) -> str:
    return text.replace(JOINT, " ").replace(GLUE, " ").replace(MARK_START, "").replace(MARK_END, "")


def columns(text: str) -> int:
    """How wide `text` is on a terminal."""
    text = plain(text)
    return len(text) if text.isascii() else sum(map(character_width, text))


def wrap(text: str, width: int, indent: int = 2, *, prose: bool = False) -> list[str]:
    """Lines after the first hang by `indent`. A marked stretch that is broken is marked on each of its lines.

    In `prose`, only what stands between backticks is kept together.
    """
    width = max(width, _NARROWEST)
    if columns(text) <= width:
        return [text.replace(JOINT, " ")]
    words, costs = _words(text, width - indent, prose)
    sizes = [columns(word) for word in words]
    lines: list[str] = []
    start, marked = 0, False
    while start < len(words):
        margin = indent if lines else 0
        used, unused = margin - 1, list[float]()
        while start + len(unused) < len(words) and (used := used + sizes[start + len(unused)] + 1) <= width:
            unused.append((width - used) / width)
        fitting = costs[start : start + len(unused)]
        ceiling = min([cost for cost in fitting if cost >= 0], default=0) + _NESTING
        totals = [min(cost, ceiling) + _RAGGED * gap for cost, gap in zip(fitting, unused, strict=True)]
        end = start + 1 + min(reversed(range(len(totals))), key=totals.__getitem__, default=0)
        line = MARK_START * marked + " ".join(words[start:end])
        marked = line.rfind(MARK_START) > line.rfind(MARK_END)
        lines.append(" " * margin + line + MARK_END * marked)
        start = end
    return lines


def _words(text: str, longest: int, prose: bool) -> tuple[list[str], list[float]]:
    """The words, and what a break after each one costs."""
    words: list[str] = []
    costs: list[float] = []
    depth, quoted = 0, False
    for phrase in text.split(JOINT):
        for word in phrase.split(" "):
            if columns(word) > longest:
                size = longest if word.isascii() else longest // 2
                *pieces, word = [word[start : start + size] for start in range(0, len(word), size)]
                words += pieces
                costs += [-float("inf")] * len(pieces)
                depth += _opened("".join(pieces))
            depth += _opened(word)
            if costs and not prose and word in _BEFORE_BRANCH:
                costs[-1] = min(costs[-1], 3 * (depth + quoted) + _BEFORE_BRANCH[word])
            quoted ^= word.count("`") % 2 == 1
            words.append(word)
            costs.append(3 * quoted if prose else 3 * (depth + quoted) + _tightness(plain(word)))
        costs[-1] = -_RAGGED
    costs[-1] = -float("inf")
    return words, costs


def _opened(word: str) -> int:
    return sum([word.count(opening) - word.count(closing) for opening, closing in ("()", "{}", "[]")])


def _tightness(word: str) -> int:
    if word in ("⊢", "|-"):
        return -2
    if word in ("=>", "in", ":=") or word.endswith((".", ",", ";")):
        return 1
    if word in ("→", "->", "⟶", "-->"):
        return 0
    if word in (":", "|", "if", "then", "else", "match"):
        return 4
    return 3 if word[-1:].isalnum() or word.endswith((")", "}", "]", "'")) else 2
