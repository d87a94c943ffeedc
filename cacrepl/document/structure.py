"""The whole text at a glance: an outline of its declarations, and a kind for each word to colour it by."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from cacrepl.document.cursor import symbol_named, variable_named
from cacrepl.document.mentions import Declaring, Mention, declared_names, extent
from cacrepl.document.passages import Passage
from cacrepl.document.snapshot import Snapshot, query
from cacrepl.document.text import Range
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Pi, Sort, Term
from cacrepl.syntax.commands import Command, Constructor, Declare, InductiveType, SymbolGroup, Wrapped
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.words import is_name

KINDS = ("keyword", "type", "constructor", "function", "variable", "module", "number", "string", "operator", "comment")

_TOKEN_KINDS = {
    "SORT": "type",
    "NUMBER": "number",
    "STRING": "string",
    "GOAL": "variable",
    **dict.fromkeys(("FUN", "FORALL", "LET", "IN", "WITH"), "keyword"),
    **dict.fromkeys(("NAME", "EXPLICIT", "BAD_NAME", "STRAY", "OPEN_STRING", "OPEN_COMMENT"), ""),
}
_PUNCTUATION = frozenset("(){}[];:,.|")
_NOT_BLANK = re.compile(r"\S(?:.*\S)?")


class Heading(NamedTuple):
    name: str
    kind: str  # the word that declares it, or `constructor`
    detail: str  # its type as written
    range: Range  # for a theorem, with its proof
    name_range: Range
    children: list[Heading]


class Highlight(NamedTuple):
    range: Range  # within one line
    kind: str  # one of `KINDS`
    declares: bool = False


@query
def outline(snapshot: Snapshot) -> list[Heading]:
    headings = []
    for number, passage in enumerate(snapshot.passages):
        if passage.command is None or _is_expected_to_fail(passage.command):
            continue
        members = dict.fromkeys([mention.declared_by for mention in passage.mentions if mention.declared_by])
        tops = [member for member in members if not isinstance(member, Constructor)]
        for member in tops:
            span = Span(passage.start, _end_of_proof(snapshot, number)) if len(tops) == 1 else extent(member)
            headings += _headings(snapshot, member, span)
    return headings


@query
def highlights(snapshot: Snapshot) -> list[Highlight]:
    """In the order of the text, without overlap."""
    text, found, end = snapshot.text, [], 0
    marks: list[tuple[Span, str, bool]] = []
    for passage in snapshot.passages:
        named = {mention.span: mention for mention in passage.mentions}
        for token in passage.tokens:
            mention = named.get(token.span)
            marks += _comments(text.source.text, end, token.start)
            marks.append((token.span, _kind(passage, token, mention), bool(mention and mention.declared_by)))
            end = token.start if token.type == "OPEN_COMMENT" else token.end
    for span, kind, declares in [*marks, *_comments(text.source.text, end, len(text.source.text))]:
        if kind:
            found += [Highlight(part, kind, declares) for part in text.line_ranges(span) if part.start != part.end]
    return found


def _is_expected_to_fail(command: Command) -> bool:
    return isinstance(command, Wrapped) and (command.word == "fail" or _is_expected_to_fail(command.command))


def _end_of_proof(snapshot: Snapshot, number: int) -> int:
    """Of the passage with that number, and of the proof that it opens, if it does."""
    passages = snapshot.passages
    while number + 1 < len(snapshot.checked) and passages[number].state_after.proof is not None:
        number += 1
    return passages[number].end


def _headings(snapshot: Snapshot, member: Declaring, span: Span) -> list[Heading]:
    text = snapshot.text
    written = member.arity if isinstance(member, InductiveType) else member.type
    detail = " ".join(text.source.text[written.span.start : written.span.end].split()) if written else ""
    constructors = member.constructors if isinstance(member, InductiveType) else ()
    children = [heading for each in constructors for heading in _headings(snapshot, each, extent(each))]
    return [
        Heading(name.text, _declaring_word(member), detail, text.range(span), text.range(name.span), children)
        for name in declared_names(member)
    ]


def _declaring_word(member: Declaring) -> str:
    if isinstance(member, Declare):
        return member.word
    return (
        "symbol"
        if isinstance(member, SymbolGroup)
        else "constructor"
        if isinstance(member, Constructor)
        else "inductive"
    )


def _comments(text: str, start: int, end: int) -> Iterator[tuple[Span, str, bool]]:
    """Whatever the lexer passed over between two tokens."""
    return ((Span(*line.span()), "comment", False) for line in _NOT_BLANK.finditer(text, start, end))


def _kind(passage: Passage, token: Token, mention: Mention | None) -> str:
    if token.operator is not None:
        return "operator"
    is_notation = (
        mention is not None and mention.text != token.text and token.text in passage.context.state.notation.words
    )
    if mention is not None and token.type in ("NAME", "EXPLICIT", "POWER") and not is_notation:
        return _kind_of_name(passage, mention)
    if token.type == "NAME" and passage.command is not None and passage.command.word == "import":
        return "keyword" if token.text in ("as", "hiding") else "module"
    if token.type in _TOKEN_KINDS and not is_notation:
        return _TOKEN_KINDS[token.type]
    return "keyword" if is_name(token.text) else "" if token.text in _PUNCTUATION else "operator"


def _kind_of_name(passage: Passage, mention: Mention) -> str:
    if mention.binder is not None or variable_named(passage, mention):
        return "variable"
    if symbol := symbol_named(passage, mention):
        return "constructor" if symbol.role is Role.CONSTRUCTOR else "type" if _makes_types(symbol.type) else "function"
    if abbreviation := passage.state_after.notation.abbreviations.get(mention.text):
        return "type" if _makes_types(abbreviation.type) else "function"
    return "function" if mention.declared_by else ""


def _makes_types(type_: Term) -> bool:
    while isinstance(type_, Pi):
        type_ = type_.body
    return isinstance(type_, Sort)
