"""A proof by sizes, in a student's words: what the helpers promise, what is measured, and why each call is smaller."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.admission.size_change import Graph, strongest
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.evidence import SizeEvidence
from cacrepl.admission.termination.sizes.marks import Instance
from cacrepl.admission.termination.sizes.proof import Counting, SizeProof
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.terms import App, Sym, Term, spine
from cacrepl.provers.sizes.written import as_written
from cacrepl.render.termination.sized_types import Place, SizedType

_LAYERS = {
    Counting.DEEP: "layers of constructors",
    Counting.DIRECT: "layers of constructors, each directly inside the last",
    Counting.RECURSOR: "layers of constructors, counted through all their arguments",
}


def describe_sizes(survey: Survey, evidence: SizeEvidence) -> list[Message]:
    proof = evidence.proof
    claimed = {name: symbol for claim in (*proof.helpers, proof.group) for name, symbol in claim.items()}
    types = {name: SizedType(survey, name, symbol.type) for name, symbol in claimed.items()}
    lines = [Message("below, `T^i` is a `T` with at most i {}", _LAYERS[proof.counting])]
    for name, sized_type in types.items():
        if name in proof.group:
            lines += _measure(name, sized_type, claimed[name].constants)
        lines += [*sized_type.promises(), Message("  {}", sized_type.formula())]
    shown = set()  # the argument of a redex stands twice in a proof
    for call, graph in zip(evidence.calls, evidence.graphs, strict=True):
        written = as_written(survey.declarations, call, proof.group[call.rule.head].rules[call.rule].unfolded)
        if (key := (call.rule, written.term)) not in shown:
            shown.add(key)
            lines.append(_CallInWords(proof, types, written, spine(call.term)[0]).line(graph))
    return lines


def _measure(name: str, sized_type: SizedType, constants: tuple[int, ...]) -> list[Message]:
    measures = []
    for variable, constant in enumerate(constants):
        if places := [sized_type.named(place) for place in sized_type.places_of(variable)]:
            measure = places[0] if len(places) == 1 else f"the larger of {' and '.join(places)}"
            measures.append(measure + (f" plus {constant}" if constant else ""))
    return [Message("`{}` is measured by {}", name, ", and by ".join(measures))] if measures else []


class _CallInWords:
    def __init__(self, proof: SizeProof, types: dict[str, SizedType], call: Call, head: Term) -> None:
        """`head` is that of the call as it is marked."""
        self._proof = proof
        self._types = types
        self._head = head
        self._call = call

    def line(self, graph: Graph) -> Message:
        edges = sorted(strongest(graph), key=lambda edge: (not edge[2], edge))
        remarks = {str(remark): remark for edge in edges for remark in self._remarks(*edge)}
        return self._call.described(
            Message.join(", ", remarks.values()) if remarks else "no argument is shown to shrink"
        )

    def _remarks(self, source: int, target: int, strict: bool) -> Iterator[Message]:
        call = self._call
        sources = self._types[call.rule.head].places_of(source)
        if not sources or not (strict or source == target or call.callee != call.rule.head):
            return
        added = self._proof.group[call.callee].constants[target], self._proof.group[call.rule.head].constants[source]
        for place in self._types[call.callee].places_of(target):
            if (place.argument or 0) >= len(call.args):
                yield self._passed_on(strict)
                continue
            arg = _measured(place, call.args[place.argument or 0], added[0])
            patterns = [self._pattern(it, added[1]) for it in sources]
            pattern = (
                patterns[0] if len(patterns) == 1 else Message("the larger of {}", Message.join(" and ", patterns))
            )
            yield Message("{} is smaller than {}" if strict else "{} is no larger than {}", arg, pattern)

    def _pattern(self, place: Place, constant: int) -> Message:
        index = place.argument or 0
        if index >= len(self._call.rule.patterns):
            return Message(self._types[self._call.rule.head].named(place))
        return _measured(place, self._call.pattern(index), constant)

    def _passed_on(self, strict: bool) -> Message:
        """For a call that is still waiting for the argument."""
        rule = self._call.rule
        terms = "only smaller terms" if strict else "no larger terms"
        for part in subterms(self._proof.group[rule.head].rules[rule].rhs):
            is_holder = type(part) is App and any(spine(arg)[0] is self._head for arg in part.args)
            if is_holder and isinstance(holder := spine(part)[0], Sym | Instance):
                return Message("`{}` gives `{}` {}", holder.name, self._call.term, terms)
        return Message("`{}` is given {}", self._call.term, terms)


def _measured(place: Place, term: Term, constant: int) -> Message:
    shown = Message("`{}`", term) if place.is_outermost else Message("the {} in `{}`", place.type_name, term)
    return Message("{} plus {}", shown, constant) if constant else shown
