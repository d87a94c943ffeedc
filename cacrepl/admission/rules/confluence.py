"""Condition 8: every critical pair joins. Also the end of 6: a rule that computes a type has none.

With termination, that gives confluence by Newman's lemma. The pairs are joined by the stepper: the normaliser takes
short cuts that are right only for rules already known to be confluent.
"""

from __future__ import annotations

from dataclasses import replace

from cacrepl.admission.declared import Declarations
from cacrepl.admission.theory import CriticalPair, Overlap
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.stepper import normal_form
from cacrepl.kernel.terms import Term


class Unjoinable(Refusal):
    """Carries what it takes to suggest a repair."""

    def __init__(self, overlap: Overlap, one: Term, other: Term, culprit: Rule) -> None:
        super().__init__(
            Code.CONFLUENCE,
            Message("two rules rewrite `{}` to different results", overlap.term),
            notes=[
                *_path(overlap.outer, overlap.by_outer, one),
                *_path(overlap.inner, overlap.by_inner, other),
                "rules have no order, so either may be used, and the two results would count as equal",
            ],
            culprit=culprit.written,
        )
        self.overlap = overlap
        self.normal_forms = one, other


def joined(declarations: Declarations, pair: CriticalPair, culprit: Rule) -> CriticalPair:
    """The pair with its common normal form. The rules are known to terminate, or trusted to."""
    overlap = pair.typed
    if overlap is None:
        return pair
    if overlap.by_outer == overlap.by_inner:
        return replace(pair, meet=overlap.by_outer)
    one, other = (normal_form(declarations.signature, term) for term in (overlap.by_outer, overlap.by_inner))
    if one == other:
        return replace(pair, meet=one)
    raise Unjoinable(overlap, one, other, culprit)


def refuse_overlap_of_types(overlap: Overlap, culprit: Rule) -> Refusal:
    return Refusal(
        Code.CONFLUENCE,
        Message("two rules rewrite the type `{}`, and rules that compute types may not overlap at all", overlap.term),
        notes=[
            *_path(overlap.outer, overlap.by_outer, overlap.by_outer),
            *_path(overlap.inner, overlap.by_inner, overlap.by_inner),
            "the termination proof gives a type the meaning of the one rule that applies to it",
        ],
        hint="make the patterns disjoint, and match on constructors only; `trust termination` waives this condition",
        culprit=culprit.written,
    )


def _path(rule: Rule, reduct: Term, normal: Term) -> list[Message]:
    lines = [Message("by  {}", rule), Message("    it becomes {}", reduct)]
    return lines if normal == reduct else [*lines, Message("    and ends as {}", normal)]
