"""The searches, as `admit` and `merge` take them. Most rules need none, so each is imported on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cacrepl.admission.termination.prover import Diagnosis
    from cacrepl.admission.termination.sizes.proof import SizeProof
    from cacrepl.admission.termination.sizes.scope import SizeProblem
    from cacrepl.provers.loops import Loop
    from cacrepl.recheck.first_order.certificate import Certificate, Problem


class Searches:
    def prove(self, problem: SizeProblem, first_order: Problem | None) -> Certificate | SizeProof | Diagnosis:
        from cacrepl.recheck.first_order.certificate import Certificate

        found = _by_dependency_pairs(first_order) if first_order else None
        if isinstance(found, Certificate):
            return found

        from cacrepl.provers.sizes.search import Failure, search

        outcome = search(problem)
        if not isinstance(outcome, Failure):
            return outcome

        from cacrepl.provers.refusals.diagnosis import diagnosis

        return diagnosis(problem, outcome, first_order, found)


def _by_dependency_pairs(problem: Problem) -> Certificate | Loop | None:
    from cacrepl.provers.termination import prove

    return prove(problem)


PROVER = Searches()
