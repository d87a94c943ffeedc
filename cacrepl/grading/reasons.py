"""Why an exercise fails, in one line that a student can act on."""

from __future__ import annotations

from cacrepl.grading.running import Mistake, Run
from cacrepl.kernel.refusal import Code
from cacrepl.syntax.source import printable

_LONGEST = 600  # characters


def one_line(text: str) -> str:
    """No text of a submission can start a line of the report, or drive the terminal."""
    line = " ".join(printable(text).split())
    return line if len(line) <= _LONGEST else line[: _LONGEST - 3] + "..."


def mistake_text(mistake: Mistake) -> str:
    wording = mistake.wording
    notes = [] if wording.code == Code.IMPORT else list(wording.notes)  # those name folders of the marker's
    return one_line("; ".join([f"line {mistake.line}: {wording.message}", *notes]))


def why_unproved(run: Run, name: str, *, is_declared: bool) -> str:
    """For a theorem that is missing, or stands without a proof."""
    own = next((mistake for mistake in run.mistakes if mistake.owner == name), None)
    if own is not None:
        earlier = run.mistakes[: run.mistakes.index(own)]
        return mistake_text(own) + _also([mistake for mistake in earlier if not mistake.is_in_theorem])
    if is_declared:
        return "its proof still uses `admit`"
    if run.stopped_at is not None:
        return f"the submission ran out of time or memory at line {run.stopped_at}, before a proof of `{name}`"
    return f"there is no theorem `{name}`" + _also(run.mistakes)


def _also(mistakes: list[Mistake]) -> str:
    """The first of the mistakes that may be the real cause."""
    if not mistakes:
        return ""
    first = mistakes[0]
    rule = "; a submission may import only the library and what the handout imports"
    return f" (see also {mistake_text(first)}{rule if first.wording.code == Code.IMPORT else ''})"
