"""Where a session has been. It only points back, as steps do, so `undo` and `reset` copy nothing."""

from __future__ import annotations

from dataclasses import dataclass, field

from cacrepl.session.state import Step


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class History:
    """The present step, and what `undo` goes back to. They part after `reset`, which can be undone too."""

    step: Step = field(default_factory=Step)
    earlier: History | None = None
    cause: str = ""  # the command that `undo` would take back

    def then(self, step: Step, cause: str) -> History:
        return History(step, self, cause)
