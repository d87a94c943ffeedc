"""The untrusted search that a caller may plug in. Whatever it finds is checked before it is believed."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, Protocol

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Term

if TYPE_CHECKING:  # most commands need none of these, and start faster without them
    from cacrepl.admission.termination.sizes.proof import SizeProof
    from cacrepl.admission.termination.sizes.scope import SizeProblem
    from cacrepl.recheck.first_order.certificate import Certificate, Problem


class Diagnosis(NamedTuple):
    """What to tell the user where no proof is found. It changes no verdict."""

    notes: tuple[Message, ...]
    repair: Message
    culprit: Term
    loops: bool = False  # whether the notes show a loop


class Prover(Protocol):
    def prove(self, problem: SizeProblem, first_order: Problem | None) -> Certificate | SizeProof | Diagnosis:
        """`first_order` is the same group as a first-order system, where it is one."""
