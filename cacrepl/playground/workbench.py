"""All that the page can ask, a method each. playground/src/protocol.ts has the same types."""

from __future__ import annotations

import json
from collections.abc import Callable, Generator
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import TypeVar

from cacrepl.document import cursor, structure
from cacrepl.document.definitions import definition
from cacrepl.document.document import Document
from cacrepl.document.entry import is_ready, with_semicolon
from cacrepl.document.fixes import fixes
from cacrepl.document.passages import Passage
from cacrepl.document.problems import Problem, proof_left_open
from cacrepl.document.snapshot import Snapshot
from cacrepl.document.text import Edit, Position, Range
from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.playground import prompt
from cacrepl.playground.answers import Answer, Answers
from cacrepl.playground.stepping import Stage, stages
from cacrepl.session.files.library import LIBRARY, SUFFIX
from cacrepl.session.limits import Cancelled, Guard
from cacrepl.session.reports import Wording
from cacrepl.session.state import Module

T = TypeVar("T")

_NAMES = ("type", "constructor", "function")  # the page can colour the other kinds by itself


@dataclass(frozen=True, slots=True)
class Progress:
    kept: int  # how many of the answers given so far still stand
    answers: list[Answer]
    pending: Range | None
    is_finished: bool
    left_open: Problem | None


@dataclass(slots=True)
class Exchange:
    trail: list[str]
    dropped: list[str] = field(default_factory=list)  # of the earlier trail, since the document has changed
    answers: list[Answer] = field(default_factory=list)
    downloads: list[prompt.Download] = field(default_factory=list)
    was_stopped: bool = False


class Workbench:
    """One document is open at a time. `folder` is its own to fill, and `cancelled` is asked while a command runs."""

    def __init__(self, folder: str, cancelled: Callable[[], bool] = bool, timeout: float = 60) -> None:
        self._folder = Path(folder)
        self._cancelled = cancelled
        self._timeout = timeout
        self._modules: dict[str, Module] = {}
        self._answers = Answers(self._guard)
        self._document = self._new_document(None, 80)
        self._reference = self._new_document(None, 80)
        self._checking: Generator[Snapshot, None, None] | None = None
        self._answered: tuple[Passage, ...] = ()
        self._trail: prompt.Trail | None = None

    def handle(self, method: str, arguments: str) -> str:
        """Both ways in JSON: an object of arguments, then `{"result": …}` or `{"refusal": TEXT}`."""
        try:
            reply = {"result": getattr(self, method)(**json.loads(arguments))}
        except Refusal as refusal:
            reply = {"refusal": str(refusal.message)}
        except Cancelled:
            reply = {"refusal": "stopped"}
        return json.dumps(reply, default=asdict)

    def open(self, text: str, name: str, neighbours: dict[str, str] | None, width: int) -> Progress:
        """`neighbours` are the texts that it may import, by file name. Without them it is a module of the library."""
        self._folder.mkdir(parents=True, exist_ok=True)
        for old in self._folder.glob(f"*{SUFFIX}"):
            old.unlink()
        for neighbour, content in (neighbours or {}).items():
            (self._folder / Path(neighbour).name).write_text(content, "utf-8", "replace")
        folder = Path(LIBRARY) if neighbours is None else self._folder
        self._document = self._new_document(str(folder / Path(name).name), width)
        return self.edit(text)

    def edit(self, text: str) -> Progress:
        self._rest()
        self._document.edit(text)
        return self._progress()

    def advance(self, refusal: str | None = None) -> Progress:
        """Checks one command, so that other questions can come in between. With `refusal`, it is refused for that."""
        if refusal is not None:
            self._document.refuse_next(Wording(Code.LIMIT.value, refusal, hint="“Check again” runs it once more"))
        else:
            self._checking = self._checking or self._document.check(self._cancelled)
            if next(self._checking, None) is None or self._document.snapshot.is_finished:
                self._rest()
        return self._progress()

    def goals(self, at: list[int]) -> str | None:
        return cursor.goals(self._document.snapshot, Position(*at))

    def describe(self, at: list[int]) -> cursor.Description | None:
        return cursor.describe(self._document.snapshot, Position(*at))

    def complete(self, at: list[int], entry: str | None = None) -> list[cursor.Completion]:
        """In the document, or in an `entry` of the prompt."""
        snapshot = self._document.snapshot if entry is None else self._entry(entry)
        return cursor.completions(snapshot, Position(*at)) or []

    def definition(self, at: list[int]) -> tuple[str | None, bool, Range] | None:
        """The name of the file if it is another, whether that is in the library, and the place in it."""
        found = definition(self._document.snapshot, Position(*at))
        if found is None or found.path is None:
            return found and (None, False, found.range)
        return Path(found.path).name, Path(found.path).parent == Path(LIBRARY), found.range

    def names(self) -> list[structure.Highlight]:
        return [each for each in structure.highlights(self._document.snapshot) or [] if each.kind in _NAMES]

    def fix(self, at: list[int], title: str) -> Edit | None:
        offered = fixes(self._document.snapshot, Range(Position(*at), Position(*at))) or []
        return next((fix.edit for fix in offered if fix.title == title), None)

    def entered(self, text: str) -> str | None:
        """The commands to run for Enter at the prompt, or None if the text goes on in a new line."""
        return with_semicolon(text) if is_ready(text, self._entry(text).context.state.notation) else None

    def submit(self, text: str, trail: list[str], width: int) -> Exchange:
        """`trail` is that of the last exchange."""
        context, exchange = self._document.snapshot.context, Exchange(trail)
        try:
            with self._guard() as guard:
                self._trail = self._present_trail()
                if self._trail is None or list(self._trail.commands) != trail:
                    self._trail, exchange.dropped = prompt.replayed(context, trail, guard)
                exchange.trail = list(self._trail.commands)
                for snapshot in prompt.run(prompt.entry(text, context, self._trail.end, width), guard):
                    self._trail = self._trail.then(snapshot.checked[-1])
                    exchange.trail = list(self._trail.commands)
                    self._record(snapshot, exchange)
        except Cancelled:
            exchange.was_stopped = True
        return exchange

    def reduce(self, id: str, path: list[int]) -> list[Stage]:
        return self._guarded(partial(stages, self._passage(id), path))

    def export(self, id: str, format: str) -> str:
        reply = self._passage(id).reply
        if reply is None or reply.export is None:
            raise Refusal(Code.IO, "this command shows nothing that can be exported")
        return self._guarded(partial(reply.export, format))

    def judge(self, lesson: str, part: int) -> tuple[str, str]:
        """`open`, `unfinished`, `wrong` or `right`, and why."""
        from cacrepl.playground.exercises import standing
        from cacrepl.session.lessons import lesson_files, read_lesson

        with self._guard() as guard:
            read = read_lesson(lesson_files()[lesson])
            verdict, reason = standing(self._document.snapshot, read, part, self._reference, guard)
        return verdict.name.lower(), reason

    def _new_document(self, path: str | None, width: int) -> Document:
        return Document("", path, timeout=self._timeout, memory=0, width=width, cache=False, modules=self._modules)

    def _guard(self) -> Guard:
        return Guard(self._timeout, 0, self._cancelled)

    def _guarded(self, job: Callable[[], T]) -> T:
        with self._guard() as guard:
            return guard.run(job)

    def _rest(self) -> None:
        if self._checking is not None:
            self._checking.close()
        self._checking = None

    def _progress(self) -> Progress:
        snapshot = self._document.snapshot
        pairs = zip(self._answered, snapshot.checked, strict=False)
        kept = len(list(takewhile(lambda pair: pair[0] is pair[1], pairs)))
        answers = [self._answers.of(snapshot, passage) for passage in snapshot.checked[kept:]]
        self._answered = snapshot.checked
        pending = snapshot.pending and snapshot.text.range(Span(snapshot.pending.start, snapshot.pending.end))
        return Progress(kept, answers, pending, snapshot.is_finished, proof_left_open(snapshot))

    def _present_trail(self) -> prompt.Trail | None:
        """None if the document's end is no longer the state that it started from."""
        is_present = self._trail is not None and self._trail.base is self._document.snapshot.context.history.step
        return self._trail if is_present else None

    def _entry(self, text: str) -> Snapshot:
        """For questions about it, which do not wait for the trail to be run again."""
        context, trail = self._document.snapshot.context, self._present_trail()
        return prompt.entry(text, context, trail.end if trail else context.history, context.width)

    def _record(self, snapshot: Snapshot, exchange: Exchange) -> None:
        passage = snapshot.checked[-1]
        self._answers.hold(passage)
        exchange.answers.append(self._answers.of(snapshot, passage))
        if file := prompt.download(passage):
            exchange.downloads.append(file)

    def _passage(self, id: str) -> Passage:
        passage = self._answers.find(id)
        if passage is None:
            raise Refusal(Code.SCOPE, "this answer is out of date: run its command again")
        return passage
