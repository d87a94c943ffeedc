"""What an editor underlines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cacrepl.document.passages import Passage
from cacrepl.document.snapshot import Snapshot
from cacrepl.document.text import Range
from cacrepl.kernel.refusal import Span
from cacrepl.render.refusals import evidence, harmless
from cacrepl.session.reports import Wording
from cacrepl.session.runner import open_proof_refusal


class Problem(NamedTuple):
    range: Range
    code: str | None  # the error code, or None for a warning
    message: str  # a sentence, then the evidence and the hints on lines of their own


def problems(snapshot: Snapshot) -> list[Problem]:
    """Those of the commands checked so far. A refusal that only follows from another is left out."""
    found = [problem for passage in snapshot.checked for problem in problems_of(snapshot, passage)]
    left_open = proof_left_open(snapshot)
    return found if left_open is None else [*found, left_open]


def proof_left_open(snapshot: Snapshot) -> Problem | None:
    proof = snapshot.context.state.proof
    if proof is None or not snapshot.is_finished:
        return None
    opening = next(passage for passage in reversed(snapshot.checked) if passage.context.state.proof is None)
    refusal = open_proof_refusal(proof.name)
    wording = Wording(refusal.code.value, str(refusal.message), hint=str(refusal.hint))
    return _error(snapshot, opening.headline, wording)


def problems_of(snapshot: Snapshot, passage: Passage) -> Iterator[Problem]:
    if passage.rejection is not None and not passage.rejection.follows:
        yield _error(snapshot, passage.rejection.span, passage.rejection.wording)
    for warning in passage.warnings:
        yield Problem(snapshot.text.range(passage.headline), None, warning)


def _error(snapshot: Snapshot, span: Span, wording: Wording) -> Problem:
    lines = [wording.message, *evidence(wording.notes, wording.hint, snapshot.host.width)]
    return Problem(snapshot.text.range(span), wording.code, harmless("\n".join(lines)))
