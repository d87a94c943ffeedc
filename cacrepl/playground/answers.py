"""What the page shows for one checked command."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from weakref import WeakValueDictionary

from cacrepl.document.fixes import fixes
from cacrepl.document.passages import Passage
from cacrepl.document.problems import Problem, problems_of
from cacrepl.document.snapshot import Snapshot
from cacrepl.document.text import Range
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.playground.stepping import Stage, can_step, stages
from cacrepl.render.refusals import harmless
from cacrepl.session.limits import Cancelled, Guard

_FORMATS = ("svg", "tex", "html", "json", "txt")
_LONGEST_OUTPUT = 20_000  # a browser stalls on megabytes of text
_HELD = 500


@dataclass(frozen=True, slots=True)
class Answer:
    id: str  # by which to ask for an export or a reduction
    range: Range
    word: str
    output: str
    problems: list[Problem]
    is_accepted: bool
    in_proof: bool  # whether the output only shows goals
    fixes: list[str]
    formats: list[str]
    can_step: bool
    html: str | None = None  # a derivation, a sequence or a graph, with all of the user's text escaped
    stages: list[Stage] | None = None  # for `step`


class Answers:
    """Makes answers, and finds the command behind one for as long as that is in the document or is recent."""

    def __init__(self, guard: Callable[[], Guard]) -> None:
        self._guard = guard
        self._prefix = os.urandom(4).hex()  # a page may still hold the answers of a worker that died
        self._numbers = count(1)
        self._passages: WeakValueDictionary[str, Passage] = WeakValueDictionary()
        self._recent: deque[Passage] = deque(maxlen=_HELD)

    def find(self, id: str) -> Passage | None:
        return self._passages.get(id)

    def hold(self, passage: Passage) -> None:
        """For a command of the prompt, which no document holds."""
        self._recent.append(passage)

    def of(self, snapshot: Snapshot, passage: Passage) -> Answer:
        answer = _plain(f"{self._prefix}-{next(self._numbers)}", snapshot, passage)
        self._passages[answer.id] = passage
        if not (answer.formats or (answer.word == "step" and answer.can_step)):
            return answer
        try:
            with self._guard() as guard:
                return guard.run(partial(_illustrated, answer, passage))
        except (Refusal, Cancelled):  # the text is there all the same
            return answer


def _plain(id: str, snapshot: Snapshot, passage: Passage) -> Answer:
    reply, word = passage.reply, passage.command.word if passage.command else ""
    problems = list(problems_of(snapshot, passage))
    mends = problems and fixes(snapshot, problems[0].range)
    formats = [*_FORMATS, *["dot"] * (word == "graph")] if reply and reply.export else []
    proof = passage.state_after.proof
    return Answer(
        id,
        snapshot.text.range(Span(passage.start, passage.end)),
        word,
        _shortened(harmless(reply.output)) if reply else "",
        problems,
        is_accepted=reply is not None,
        in_proof=proof is not None and proof is not passage.context.state.proof,
        fixes=[fix.title for fix in mends or []],
        formats=formats,
        can_step=can_step(passage),
    )


def _illustrated(answer: Answer, passage: Passage) -> Answer:
    if passage.reply and passage.reply.export:
        return replace(answer, html=passage.reply.export("html-fragment"))
    return replace(answer, stages=stages(passage, []))


def _shortened(output: str) -> str:
    if len(output) <= _LONGEST_OUTPUT:
        return output
    half = _LONGEST_OUTPUT // 2
    return f"{output[:half]}\n… {len(output) - _LONGEST_OUTPUT:,} characters left out …\n{output[-half:]}"
