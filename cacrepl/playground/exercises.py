"""Judges the open document as the answer to an exercise."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.document.document import Document
from cacrepl.document.snapshot import Snapshot
from cacrepl.playground import prompt
from cacrepl.session.context import Context
from cacrepl.session.lessons import Example, Exercise, Lesson, Standing, judge
from cacrepl.session.limits import Guard
from cacrepl.session.reports import refused
from cacrepl.session.result import Result
from cacrepl.session.state import State


@dataclass(frozen=True, slots=True)
class _Candidate:
    context: Context
    guard: Guard

    @property
    def state(self) -> State:
        return self.context.state

    def run(self, text: str) -> list[Result]:
        """Only the refusal, if there is one."""
        context = self.context
        entry = prompt.entry(text, context, context.history, context.width)
        passages = [snapshot.checked[-1] for snapshot in prompt.run(entry, self.guard)]
        return [
            refused(passage.source, passage.start, passage.rejection.span, passage.rejection.wording, context.width)
            for passage in passages
            if passage.rejection is not None
        ]


def standing(
    snapshot: Snapshot, lesson: Lesson, number: int, reference: Document, guard: Guard
) -> tuple[Standing, str]:
    """On the part with that number. `reference` is for the lesson's own commands, which tell what may be assumed."""
    exercise, context = lesson.parts[number], snapshot.context
    if not isinstance(exercise, Exercise):
        raise ValueError("this part of the lesson is no exercise")
    if exercise.name not in context.state or _stands_in(snapshot, exercise.name):
        return Standing.OPEN, ""
    reference.edit("\n".join(map(_commands, lesson.parts[:number])))
    return judge(_Candidate(context, guard), exercise, reference.checked().context.state)


def _stands_in(snapshot: Snapshot, name: str) -> bool:
    """Whether the name is only there because checking went on after its failed proof."""
    step = snapshot.context.history.step
    while step.previous is not None and name in step.previous.state:
        step = step.previous
    return step.entry is not None and step.entry.origin.stands_in


def _commands(part: Example | Exercise) -> str:
    return part.code if isinstance(part, Example) else f"{part.start}\n{part.solution}"
