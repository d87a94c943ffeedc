"""What holds at the cursor: the goals, the meaning of the word under it, and what may be typed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from cacrepl.document.completion import Completer
from cacrepl.document.mentions import Mention
from cacrepl.document.passages import Passage
from cacrepl.document.snapshot import Snapshot, query
from cacrepl.document.text import Edit, Position, Range
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.signature import Declaration
from cacrepl.kernel.terms import Term, Var
from cacrepl.render.refusals import harmless
from cacrepl.session.commands import proofs
from cacrepl.session.commands.help import manual
from cacrepl.session.files.library import importable
from cacrepl.syntax.commands import Words
from cacrepl.syntax.lexing.tokens import Token

_LONGEST_TYPE = 2000
_LONGEST_ANSWER = 4000


class Description(NamedTuple):
    range: Range
    code: str  # a name with its type, or what a command answered
    documentation: str


class Completion(NamedTuple):
    edit: Edit
    label: str
    kind: str  # as for an `Offer`
    detail: str


@query
def goals(snapshot: Snapshot, position: Position) -> str | None:
    """As `goals;` shows them: inside a tactic those before it, from its `;` on those after it."""
    if not snapshot.knows_scope(position):
        return None
    context = snapshot.context_at(snapshot.text.offset(position))
    if context.state.proof is None:
        return None
    return harmless(proofs.goals(context, Words(Span(0, 0), "goals", ())).output)


@query
def describe(snapshot: Snapshot, position: Position) -> Description | None:
    """The type and documentation of a name. For the word of a command, its answer and its help."""
    offset = snapshot.text.offset(position)
    if found := mention_at(snapshot, offset):
        passage, mention = found
        meaning = _meaning(passage, mention)
        return meaning and Description(snapshot.text.range(mention.span), *map(harmless, meaning))
    holder = snapshot.passage_at(offset)
    for token in holder.tokens if holder else ():
        if holder and token.start <= offset < token.end and (meaning := _about_word(holder, token)):
            return Description(snapshot.text.range(token.span), *map(harmless, meaning))
    return None


@query
def completions(snapshot: Snapshot, position: Position) -> list[Completion]:
    offset = snapshot.text.offset(position)
    passage, context = snapshot.passage_at(offset), snapshot.context_at(offset)
    last = snapshot.passages[-1].end if snapshot.passages else 0
    modules = partial(importable, snapshot.host, snapshot.origin.folder)
    completer = Completer(context, modules, _names_written(passage, offset) if passage else ())
    typed, offers = completer.complete(snapshot.text.source.text[passage.begin if passage else last : offset])
    replaced = snapshot.text.range(Span(offset - len(typed), offset))
    return [
        Completion(Edit(replaced, each.text), each.label or each.text, each.kind, each.meaning()) for each in offers
    ]


def mention_at(snapshot: Snapshot, offset: int) -> tuple[Passage, Mention] | None:
    """The name that starts at or holds `offset`, or else the one that ends there."""
    passage = snapshot.passage_at(offset)
    if passage is None:
        return None
    touched = [mention for mention in passage.mentions if mention.span.start <= offset <= mention.span.end]
    return (passage, touched[-1]) if touched else None


def variable_named(passage: Passage, mention: Mention) -> Var | None:
    """The hypothesis or `variable` that it means: one from before the command, or one that the command introduces."""
    if mention.name is not None and mention.name.operator:
        return None
    state = passage.state_after
    introduced = [variable for goal in state.proof.goals for variable in goal.context] if state.proof else []
    if mention.binder is not None:
        known = introduced
    elif mention.text in passage.context.state.signature:
        known = list(passage.context.variables[::-1])
    else:
        known = [*passage.context.variables[::-1], *introduced, *state.environment]
    return next((variable for variable in known if variable.name == mention.text), None)


def symbol_named(passage: Passage, mention: Mention) -> Declaration | None:
    return passage.state_after.signature.get(mention.text) or passage.context.state.signature.get(mention.text)


def _meaning(passage: Passage, mention: Mention) -> tuple[str, str] | None:
    refusal = passage.rejection and passage.rejection.refusal
    printer = passage.context.printer(passage.state_after, signature=refusal.signature if refusal else None)
    show = partial(printer.brief, limit=_LONGEST_TYPE)
    if mention.binder is not None and (bound_type := _bound_type(passage, mention.binder, show)):
        return f"{mention.text} : {bound_type}", ""
    if variable := variable_named(passage, mention):
        return f"{variable.name} : {show(variable.type)}", ""
    if mention.binder is None and (symbol := symbol_named(passage, mention)):
        return f"{symbol.role} {mention.text} : {show(symbol.type)}", symbol.doc
    if mention.binder is None and (abbreviation := passage.state_after.notation.abbreviations.get(mention.text)):
        return f"abbreviation {mention.text} := {show(abbreviation.value)}", abbreviation.doc
    proof = passage.state_after.proof
    if proof is not None and mention.declared_by is not None:
        return f"theorem {proof.name} : {show(proof.statement)}", proof.doc
    return None


def _bound_type(passage: Passage, binder: Span, show: Callable[[Term], str]) -> str | None:
    """As the elaborator found it at any use of the name, or else as it is written."""
    occurrences = [mention for mention in passage.mentions if mention.binder == binder]
    for mention in occurrences:
        if mention.name is not None and mention.name.local_type is not None:
            return show(mention.name.local_type())
    written = occurrences[0].written_type
    return None if written is None else passage.source.text[written.span.start : written.span.end]


def _about_word(passage: Passage, token: Token) -> tuple[str, str] | None:
    topics = [topic for topic in manual() if token.text in topic.names and topic.group in ("commands", "tactics")]
    shows_goals = passage.state_after.proof is not None and passage.state_after is not passage.context.state
    is_first = token.start == passage.start
    answer = passage.reply.output if passage.reply and is_first and not shows_goals else ""
    if len(answer) > _LONGEST_ANSWER:
        answer = answer[:_LONGEST_ANSWER] + " ..."
    if passage.context.state.proof is not None:
        topics.sort(key=lambda topic: topic.group != "tactics")
    summary = topics[0].paragraphs[0] if topics and token.type != "NAME" else ""
    return (answer, summary) if answer or summary else None


def _names_written(passage: Passage, offset: int) -> tuple[str, ...]:
    """The new names before the cursor. They are taken from the tokens, as a command being typed seldom parses."""
    known = passage.context.state
    names = [token.text for token in passage.tokens if token.type == "NAME" and token.end < offset]
    return tuple([name for name in names if name not in known and name != "_"])
