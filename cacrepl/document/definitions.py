"""Where a name was introduced: by a binder, a tactic or a declaration, in the document or in a module."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from cacrepl.document.cursor import mention_at, variable_named
from cacrepl.document.passages import Passage, unchecked
from cacrepl.document.snapshot import Snapshot, query
from cacrepl.document.text import Position, Range, Text
from cacrepl.kernel.refusal import Span
from cacrepl.session.context import Context
from cacrepl.session.entries import Request
from cacrepl.session.files.library import find_module
from cacrepl.session.naming import Identity
from cacrepl.session.state import Module, State
from cacrepl.syntax.source import Source


class Location(NamedTuple):
    path: str | None  # None for the document itself
    range: Range


@query
def definition(snapshot: Snapshot, position: Position) -> Location | None:
    offset = snapshot.text.offset(position)
    found = mention_at(snapshot, offset)
    if found is None:
        return _imported_file(snapshot, offset)
    passage, mention = found
    earlier = snapshot.passages[: snapshot.passages.index(passage) + 1]
    if mention.binder is not None or mention.declared_by is not None:
        span: Span | None = mention.binder or mention.span
    elif variable_named(passage, mention):
        span = _introduction(earlier, mention.text)
    elif imported := _in_modules(passage.context.state, mention.text, snapshot.text.encoding):
        return imported
    else:
        span = _declaration(earlier, mention.text)
    return span and Location(None, snapshot.text.range(span))


def _imported_file(snapshot: Snapshot, offset: int) -> Location | None:
    passage = snapshot.passage_at(offset)
    if passage is None or passage.command is None or passage.command.word != "import":
        return None
    for token in passage.tokens:
        if token.start <= offset <= token.end and token.type in ("NAME", "STRING"):
            request = Request(token.text.strip('"'), token.type == "STRING")
            if path := find_module(snapshot.host, snapshot.origin.folder, request):
                return Location(path, Range(Position(0, 0), Position(0, 0)))
    return None


def _introduction(passages: Sequence[Passage], name: str) -> Span | None:
    """In the last command that binds the variable for those after it, or before which no goal had it."""
    for passage in reversed(passages):
        own = [mention for mention in passage.mentions if mention.text == name]
        is_new = not _has_variable(passage.context.state, name)
        if is_new or (passage.reply and any(each.name and each.binder == each.span for each in own)):
            return own[0].span if own else passage.headline
    return None


def _has_variable(state: State, name: str) -> bool:
    contexts = [state.environment, *[goal.context for goal in (state.proof.goals if state.proof else ())]]
    return any(variable.name == name for context in contexts for variable in context)


def _declaration(passages: Sequence[Passage], name: str) -> Span | None:
    """The command that brought the symbol in, or else the last that tried to."""
    attempts = []
    for passage in reversed(passages):
        written = _declared_in(passage, name)
        attempts += [written] if written else []
        if _has(passage.context.state, name):
            continue
        if written and _has(passage.state_after, name):
            return written
        if _has(passage.state_after, name) and passage.context.state.proof is None:
            return passage.headline  # a recursor, which no one wrote
    return attempts[0] if attempts else None


def _declared_in(passage: Passage, name: str) -> Span | None:
    return next((each.span for each in passage.mentions if each.declared_by and each.text == name), None)


def _has(state: State, name: str) -> bool:
    return name in state.signature or name in state.notation.abbreviations


def _in_modules(state: State, name: str, encoding: str) -> Location | None:
    """The module knows the symbol without the qualifier that an import may have given it."""
    declared = name.rpartition(".")[2]
    for module in state.modules.values() if _has(state, name) else ():
        is_meant = state.naming.of(Identity(module.path, declared)).primary == name
        if is_meant and _has(module.step.state, declared) and (span := _in_module(module, declared)):
            return Location(module.path, _as_on_disk(module, encoding).range(span))
    return None


def _in_module(module: Module, name: str) -> Span | None:
    """None if the module has it by an import of its own."""
    step = module.step
    while step.previous and (_has(step.previous.state, name) or (step.entry and step.entry.in_proof)):
        step = step.previous
    if step.entry is None or step.previous is None or step.entry.word == "import":
        return None
    passage = next(unchecked(Source("", step.entry.text), 0, Context(step.previous.state)))
    start, end = _declared_in(passage, name) or passage.headline
    shift = module.text.find(step.entry.text[passage.start :]) - passage.start
    return Span(start + shift, end + shift)


def _as_on_disk(module: Module, encoding: str) -> Text:
    with suppress(OSError, UnicodeError), open(module.path, encoding="utf-8-sig", newline="") as file:
        text = Text(module.path, file.read(), encoding)
        if text.source.text == module.text:
            return text
    return Text(module.path, module.text, encoding)
