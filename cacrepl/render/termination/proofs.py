"""A proof of termination by any method: its name for a confirmation, and its steps for `explain`."""

from __future__ import annotations

from cacrepl.admission.size_change import Graph, strongest
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.evidence import FirstOrderEvidence, OrderEvidence, RecursorEvidence, SizeEvidence
from cacrepl.admission.theory import Termination
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.refusal import Message
from cacrepl.provers.decoding import Decoder


def method_name(proof: Termination) -> str:
    if isinstance(proof.evidence, FirstOrderEvidence):
        from cacrepl.render.termination.first_order import summary  # most rules never need it

        return summary(proof.evidence.certificate)
    return proof.method


def steps(survey: Survey, proof: Termination) -> list[Message]:
    match proof.evidence:
        case OrderEvidence(calls, graphs):
            return list(map(_on_parts, calls, graphs))
        case RecursorEvidence(calls):
            return [
                call.described(Message("`{}` is a recursive argument of `{}`", field, constructor))
                for call, field, constructor in calls
            ]
        case FirstOrderEvidence(problem, certificate):
            from cacrepl.render.termination.first_order import describe

            return describe(problem, certificate, Decoder(survey.signature))
        case SizeEvidence():
            from cacrepl.render.termination.sizes import describe_sizes

            return describe_sizes(survey, proof.evidence)
    return []


def _on_parts(call: Call, graph: Graph) -> Message:
    if not any(strict for _, _, strict in graph):
        return call.described("no argument is shown to shrink")
    remarks = [
        Message("`{}` is smaller than `{}`", call.args[arg], call.rule.patterns[pattern])
        if strict
        else Message("`{}` does not grow", call.args[arg])
        for pattern, arg, strict in sorted(strongest(graph))
        if strict or pattern == arg or call.callee != call.rule.head
    ]
    return call.described(Message.join(", ", remarks))
