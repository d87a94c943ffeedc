"""Why a group terminates, as plain data. `render` puts it in words, and `certificates` exports it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:  # most commands need none of these, and start faster without them
    from cacrepl.admission.size_change import Graph
    from cacrepl.admission.termination.calls import Call
    from cacrepl.admission.termination.sizes.proof import SizeProof
    from cacrepl.kernel.terms import Term
    from cacrepl.recheck.first_order.certificate import Certificate, Problem


class OrderEvidence(NamedTuple):
    """7a: each call, and how its arguments compare with the patterns of its rule."""

    calls: tuple[Call, ...]
    graphs: tuple[Graph, ...]


class StructuralCall(NamedTuple):
    call: Call
    field: Term  # the recursive argument that the call is on
    constructor: str


class RecursorEvidence(NamedTuple):
    """7b."""

    calls: tuple[StructuralCall, ...]


class FirstOrderEvidence(NamedTuple):
    """7c."""

    problem: Problem
    certificate: Certificate


class SizeEvidence(NamedTuple):
    """7d: the proof, the group's calls as they are marked in it, and how their measures compare."""

    proof: SizeProof
    calls: tuple[Call, ...]
    graphs: tuple[Graph, ...]


Evidence: TypeAlias = OrderEvidence | RecursorEvidence | FirstOrderEvidence | SizeEvidence
