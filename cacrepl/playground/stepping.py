"""Reduction by hand: a term, with the place of each redex in its text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from cacrepl.document.passages import Passage
from cacrepl.kernel.stepper import Redex, contract, redexes
from cacrepl.kernel.terms import Term
from cacrepl.render.refusals import harmless
from cacrepl.render.views.sequences import Narrator
from cacrepl.render.wrapping import plain
from cacrepl.render.writing.tasks import MARK_END, MARK_START
from cacrepl.session.commands.questions.judgements import judgement
from cacrepl.syntax.commands import Query

_REDUCING = ("eval", "whnf", "steps", "graph")
_LONGEST_TERM = 2000
_LONGEST_REDEX = 60


@dataclass(frozen=True, slots=True)
class Choice:
    span: tuple[int, int] | None  # in characters; None where notation or an implicit argument hides the redex
    redex: str
    reason: str


@dataclass(frozen=True, slots=True)
class Stage:
    text: str
    choices: list[Choice]  # numbered as by `step`, less one
    has_more: bool  # than `max_steps` allows


def can_step(passage: Passage) -> bool:
    if passage.reply is None or passage.command is None:
        return False
    return passage.command.word == "step" or (passage.command.word in _REDUCING and isinstance(passage.command, Query))


def stages(passage: Passage, path: Sequence[int]) -> list[Stage]:
    """The last stage of contracting these choices in turn, after those before it."""
    context, term = passage.context, _first_term(passage)
    signature, most = context.state.signature, context.state.options.max_steps
    narrator = Narrator(context.printer(), most, _LONGEST_TERM)
    found = []
    for number in (*path, None):
        listed = list(islice(redexes(signature, term), most + 1))
        text = narrator.text(term)
        choices = [_choice(narrator, term, text, redex) for redex in listed[:most]]
        found.append(Stage(text, choices, len(listed) > most))
        if number is not None:
            term = contract(term, listed[number])
    return found


def _first_term(passage: Passage) -> Term:
    command, stepping = passage.command, passage.state_after.stepping
    if isinstance(command, Query) and command.word != "step":
        return judgement(passage.context, command)[0]
    if stepping is None:
        raise ValueError("this command has no term to reduce")
    return stepping


def _choice(narrator: Narrator, term: Term, text: str, redex: Redex) -> Choice:
    marked = narrator.printer.brief(term, narrator.limit, mark=redex.position)
    is_shown = MARK_START in marked and plain(marked) == text
    span = (marked.index(MARK_START), marked.index(MARK_END) - 1) if is_shown else None
    shown = narrator.printer.brief(redex.term, _LONGEST_REDEX, known=True)
    return Choice(span, harmless(shown), harmless(plain(narrator.explanation(redex))))
