"""`help`. The topics are in session/help/: `== names`, `use:` lines, paragraphs, then `example:` and its commands."""

from __future__ import annotations

import os
import textwrap
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Words

_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "help")
_GROUPS = {"commands": "command", "tactics": "tactic", "options": "option", "errors": "error", "language": "language"}
_WIDEST = 100
_INTRODUCTION = (
    "Every command ends in `;`, and takes full effect or none. A session starts empty: "
    "try `import nat list;` and then `eval 2 + 2;`."
)
_CLOSING = (
    "`help rule;` explains one of these with an example, and `help terms;` how terms are written. "
    "For a guided start, run `cacrepl tutorial`."
)


class Topic(NamedTuple):
    group: str
    names: tuple[str, ...]
    usage: tuple[str, ...]
    paragraphs: tuple[str, ...]
    example: str


def help(context: Context, command: Words) -> Reply:
    width = max(min(context.width, _WIDEST), 30)
    if not command.arguments:
        lists = [_index(group, width) for group in _GROUPS if group != "language"]
        return Reply(output="\n\n".join([_filled(_INTRODUCTION, width), *lists, _filled(_CLOSING, width)]))
    asked, *others = command.arguments
    if others or isinstance(asked, int):
        raise misuse(command, "help TOPIC;")
    if asked.text in _GROUPS:
        return Reply(output=_index(asked.text, width))
    pages = [_page(topic, asked.text, width) for topic in manual() if asked.text in topic.names]
    if not pages:
        close = get_close_matches(asked.text.lower(), topics(), n=1)
        hint = f"did you mean `help {close[0]};`?" if close else "`help;` lists the topics"
        if asked.text in context.state.signature:
            hint = f"`print {asked.text};` shows that symbol"
        raise Refusal(Code.SCOPE, Message("there is no help on `{}`", asked.text), hint=hint, span=asked.span)
    return Reply(output="\n\n".join(pages))


def topics() -> list[str]:
    """All that may follow `help`."""
    return list(dict.fromkeys([*_GROUPS, *[name for topic in manual() for name in topic.names]]))


@cache
def manual() -> tuple[Topic, ...]:
    found = []
    for group in _GROUPS:
        with open(os.path.join(_FOLDER, f"{group}.txt"), encoding="utf-8") as file:
            sections = ("\n" + file.read()).split("\n== ")[1:]
        for section in sections:
            description, example = section.split("\nexample:\n")
            names, *lines = description.split("\n")
            usage = [line.removeprefix("use: ") for line in lines if line.startswith("use: ")]
            paragraphs = [line for line in lines[len(usage) :] if line]
            found.append(Topic(group, tuple(names.split()), tuple(usage), tuple(paragraphs), example.strip()))
    return tuple(found)


def _index(group: str, width: int) -> str:
    names = [name for topic in manual() if topic.group == group for name in topic.names]
    return f"{group}:\n" + textwrap.indent(_filled(" ".join(names), width - 2), "  ")


def _page(topic: Topic, name: str, width: int) -> str:
    heading = "\n  ".join([f"{name} ({_GROUPS[topic.group]})", *topic.usage])
    paragraphs = [_filled(paragraph, width) for paragraph in topic.paragraphs]
    return "\n\n".join([heading, *paragraphs, "example:\n" + textwrap.indent(topic.example, "  ")])


def _filled(text: str, width: int) -> str:
    return textwrap.fill(text, width, break_on_hyphens=False)
