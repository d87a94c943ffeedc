"""The untrusted searches that a caller may plug in. Whatever they find is checked before it is believed."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Term

if TYPE_CHECKING:  # most commands need none of these, and start faster without them
    from cacrepl.admission.termination.sizes.proof import SizeProof
    from cacrepl.admission.termination.sizes.scope import SizeProblem
    from cacrepl.recheck.first_order.certificate import Certificate, Loop, Problem


class Diagnosis(NamedTuple):
    """What to tell the user where no sizes are found. It changes no verdict."""

    notes: tuple[Message, ...]
    repair: Message
    culprit: Term


class Prover(Protocol):
    def first_order(self, problem: Problem) -> Certificate | Loop | None: ...

    def sizes(self, problem: SizeProblem) -> SizeProof | Diagnosis: ...
