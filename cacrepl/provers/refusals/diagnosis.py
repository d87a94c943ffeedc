"""The whole of a refusal: the call at fault and what it lacks, a loop if one is found, and a repair."""

from __future__ import annotations

from cacrepl.admission.termination.prover import Diagnosis
from cacrepl.admission.termination.sizes.scope import SizeProblem
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import Term
from cacrepl.provers.decoding import Decoder
from cacrepl.provers.loops import Loop, verify_loop
from cacrepl.provers.refusals.loops import find_loop
from cacrepl.provers.refusals.missing_sizes import missing_sizes
from cacrepl.provers.sizes.search import Failure
from cacrepl.recheck.first_order.certificate import Problem


def diagnosis(problem: SizeProblem, failure: Failure, first_order: Problem | None, found: Loop | None) -> Diagnosis:
    fault, loop = missing_sizes(problem, failure), _loop(problem, first_order, found)
    if loop:
        remarks = [Message("    {}", loop[0]), *[Message("--> {}", term) for term in loop[1:]]]
        remarks.append(Message("the last term holds an instance of the first, so the same steps can go on for ever"))
    else:
        remarks = [Message("no proof by dependency pairs was found either")] if first_order else []
    return fault._replace(notes=(*fault.notes, *remarks), loops=bool(loop))


def _loop(problem: SizeProblem, first_order: Problem | None, found: Loop | None) -> tuple[Term, ...]:
    """One in the user's own variables comes first, and one from a new rule before that."""
    signature = problem.survey.signature
    newest_first = tuple(sorted(problem.group.rules, key=lambda rule: rule in problem.earlier))
    if loop := find_loop(signature, newest_first):
        return loop
    return (
        tuple(map(Decoder(signature), found.terms)) if first_order and found and verify_loop(first_order, found) else ()
    )
