"""The searches, as `admit` and `merge` take them. Most rules need none, so each is imported on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cacrepl.admission.termination.prover import Diagnosis
    from cacrepl.admission.termination.sizes.proof import SizeProof
    from cacrepl.admission.termination.sizes.scope import SizeProblem
    from cacrepl.recheck.first_order.certificate import Certificate, Loop, Problem


class Searches:
    def first_order(self, problem: Problem) -> Certificate | Loop | None:
        from cacrepl.provers.termination import prove

        return prove(problem)

    def sizes(self, problem: SizeProblem) -> SizeProof | Diagnosis:
        from cacrepl.provers.budget import Budget
        from cacrepl.provers.sizes.search import STEPS, Failure, search

        found = search(problem, Budget(STEPS))
        if not isinstance(found, Failure):
            return found
        from cacrepl.provers.sizes.diagnosis import diagnosis

        return diagnosis(problem, found)


PROVER = Searches()
