"""The prompt under the editor. It goes on from the end of the document, whatever that has become."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from cacrepl.document.checking import Attempt
from cacrepl.document.passages import Passage
from cacrepl.document.snapshot import Snapshot
from cacrepl.document.text import Text
from cacrepl.session.context import Context
from cacrepl.session.history import History
from cacrepl.session.limits import Guard
from cacrepl.session.state import Step


class Download(NamedTuple):
    name: str
    text: str


def entry(text: str, context: Context, history: History, width: int) -> Snapshot:
    """`text` as typed after `history`, with the modules and the folder of `context`."""
    origin = context.origin._replace(name="<prompt>", from_file=False, path=None)
    host = replace(context.host, interactive=True, width=width)
    return Snapshot(Text(origin.name, text), host, origin, start=history)


def run(snapshot: Snapshot, guard: Guard) -> Iterator[Snapshot]:
    """Gives the snapshot after each command, up to the first refusal. Raises `Cancelled`."""
    last = None
    while (last := Attempt(snapshot.text.source, snapshot.context, last).run(guard)) is not None:
        if last.reply is None:
            last = replace(last, after=last.context.history)  # here the author mends it, so nothing is assumed
        snapshot = replace(snapshot, checked=(*snapshot.checked, last))
        yield snapshot
        if last.reply is None or last.reply.quit:
            return


def download(passage: Passage) -> Download | None:
    """What `save` or `export` would have written."""
    document = passage.reply.document if passage.reply else None
    return document and Download(os.path.basename(document.path), document.text)


@dataclass(frozen=True, slots=True)
class Trail:
    """The commands that the prompt has added to a document. The page keeps them, so a new worker can catch up."""

    base: Step
    commands: tuple[str, ...]
    end: History

    def then(self, passage: Passage) -> Trail:
        if passage.after is self.end:
            return self
        text = passage.source.text[passage.begin : passage.end].strip()
        return Trail(self.base, (*self.commands, text), passage.after)


def replayed(context: Context, commands: list[str], guard: Guard) -> tuple[Trail, list[str]]:
    """The trail of `commands` after `context`, and those that are refused there. `undo` stops at the document."""
    trail, dropped = Trail(context.history.step, (), History(context.history.step)), []
    for command in commands:
        for snapshot in run(entry(command, context, trail.end, context.width), guard):
            passage = snapshot.checked[-1]
            trail = trail.then(passage)
            dropped += [command] * (passage.reply is None)
    return trail, dropped
