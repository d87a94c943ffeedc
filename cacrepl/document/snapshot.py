"""One version of a document's text, and as much as has been checked of it. It never changes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import ParamSpec, TypeVar

from cacrepl.document.passages import Passage, unchecked
from cacrepl.document.text import Position, Text
from cacrepl.kernel.refusal import Refusal
from cacrepl.session.context import Context, Host
from cacrepl.session.entries import Origin
from cacrepl.session.history import History
from cacrepl.session.limits import Guard
from cacrepl.session.runner import Runner
from cacrepl.syntax.lexing.skimming import Skimmed, skim

P = ParamSpec("P")
T = TypeVar("T")

_SECONDS_FOR_AN_ANSWER = 5


@dataclass(frozen=True, eq=False)
class Snapshot:
    text: Text
    host: Host
    origin: Origin
    checked: tuple[Passage, ...] = ()
    is_finished: bool = False
    start: History = field(default_factory=History)  # what the text goes on from

    @cached_property
    def context(self) -> Context:
        """After the last command that is checked."""
        history = self.checked[-1].after if self.checked else self.start
        return Runner(self.host, self.text.source, self.origin).context(history)

    @cached_property
    def passages(self) -> tuple[Passage, ...]:
        """The checked ones, then the rest."""
        return (*self.checked, *unchecked(self.text.source, self._checked_end, self.context))

    @cached_property
    def pending(self) -> Skimmed | None:
        """The command that is next to be checked."""
        commands = skim(self.text.source.text, self._checked_end, self.context.state.notation)
        return None if self.is_finished else next(commands, None)

    def has_checked(self, position: Position) -> bool:
        return self.pending is None or self.text.offset(position) < self.pending.start

    def knows_scope(self, position: Position) -> bool:
        """Whether all the commands before the one at `position` are checked."""
        return self.pending is None or self.text.offset(position) <= self.pending.end

    def passage_at(self, offset: int) -> Passage | None:
        """The one that text typed at `offset` would go into, or None after the last."""
        for passage, following in zip(self.passages, (*self.passages[1:], None), strict=False):
            if offset < passage.end:
                return passage
            is_before_next = following is None or offset < following.start or offset == passage.end
            if is_before_next and passage.is_open_ended:
                return passage
        return None

    def context_at(self, offset: int) -> Context:
        passage = self.passage_at(offset)
        return self.context if passage is None else passage.context

    @property
    def _checked_end(self) -> int:
        return self.checked[-1].end if self.checked else 0


def query(answer: Callable[P, T]) -> Callable[P, T | None]:
    """Runs a question under limits of its own, since trees and terms may be deep or huge. At one, it gives None."""

    @wraps(answer)
    def guarded(*arguments: P.args, **options: P.kwargs) -> T | None:
        try:
            with Guard(_SECONDS_FOR_AN_ANSWER, 0) as guard:
                return guard.run(lambda: answer(*arguments, **options))
        except Refusal:
            return None

    return guarded
