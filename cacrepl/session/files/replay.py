"""Runs the script again from where an edited file came in."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.session.context import Host
from cacrepl.session.entries import Entry, Origin
from cacrepl.session.files.scripts import gist
from cacrepl.session.history import History
from cacrepl.session.reports import word
from cacrepl.session.runner import Runner
from cacrepl.session.state import Step
from cacrepl.syntax.source import Source


def before_first(step: Step, is_stale: Callable[[Step], bool]) -> Step:
    """The latest step that no stale one leads to."""
    base = step
    while step.previous is not None:
        if is_stale(step):
            base = step.previous
        step = step.previous
    return base


def without_file(step: Step, origin: Origin) -> tuple[Step, list[Entry]]:
    """The step before the file was first run, and the commands from elsewhere that came after it."""
    base = before_first(step, lambda step: step.entry is not None and step.entry.origin.path == origin.path)
    return base, [entry for entry in step.entries(base) if entry.origin.path != origin.path]


def replay(host: Host, base: Step, entries: Iterable[Entry]) -> tuple[Step, list[Message]]:
    """The step that `entries` lead to from `base`, and a warning for each command or proof that is now refused."""
    history = History(base)
    dropped: list[Message] = []
    for unit in _units(entries):
        attempt = history
        for entry in unit:
            runner = Runner(host, Source(entry.origin.name, entry.text), entry.origin)
            try:
                outcome = runner.advance(attempt)
            except Refusal as refusal:
                if refusal.code is Code.LIMIT:
                    raise Refusal(Code.LIMIT, word(runner.context(attempt), refusal).message) from None
                reason = word(runner.context(attempt), refusal).message
                dropped.append(Message("dropped `{}`: {} (`undo;` brings it back)", gist(unit[0].text), reason))
                break
            attempt = outcome.history if outcome else attempt
        else:
            history = attempt
    return history.step, dropped


def _units(entries: Iterable[Entry]) -> list[list[Entry]]:
    """The commands that stand or fall together: a whole proof, or any other command alone."""
    units: list[list[Entry]] = []
    for entry in entries:
        if entry.in_proof and units:
            units[-1].append(entry)
        else:
            units.append([entry])
    return units
