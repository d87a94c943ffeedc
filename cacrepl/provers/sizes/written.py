"""From a call in a spelled-out right side back to the call that the user wrote, for messages."""

from __future__ import annotations

from cacrepl.admission.declared import Declarations
from cacrepl.admission.termination.calls import Call, calls_in
from cacrepl.admission.termination.sizes.marks import Speller, erased
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.substitution import abstract, beta_normal
from cacrepl.kernel.terms import Term


def as_written(declarations: Declarations, call: Call, unfolded: frozenset[str]) -> Call:
    """If unfolding or a redex made the call, it is not written anywhere, and is given in its plainest form."""
    term = erased(call.term)

    def closed(part: Term) -> Term:
        return abstract(part, [it for it in free_variables(part) if it not in call.rule.context])

    for written in calls_in(declarations, frozenset([call.callee]), call.rule):
        if closed(Speller().spelled_out(declarations.expand(written.term, unfolded.__contains__))) == closed(term):
            return written
    return Call(call.rule, call.callee, beta_normal(term))
