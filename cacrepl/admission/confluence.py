"""Condition 8: every critical pair joins. Also the end of 6: a rule that computes a type has none."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.admission.coverage import missing_cases
from cacrepl.admission.declared import Declarations
from cacrepl.admission.theory import CriticalPair, Overlap
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.occurrences import free_variables, subterms
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Role, Rule
from cacrepl.kernel.stepper import match
from cacrepl.kernel.terms import App, Binder, Sym, Term, head_name


def joined(declarations: Declarations, pair: CriticalPair, culprit: Rule) -> CriticalPair:
    """The pair with its common normal form. The rules are known to terminate, or trusted to."""
    overlap = pair.typed
    if overlap is None:
        return pair
    if overlap.by_outer == overlap.by_inner:
        return replace(pair, meet=overlap.by_outer)
    one, other = (normalise(declarations.signature, term) for term in (overlap.by_outer, overlap.by_inner))
    if one == other:
        return replace(pair, meet=one)
    raise Refusal(
        Code.CONFLUENCE,
        Message("two rules rewrite `{}` to different results", overlap.term),
        notes=[
            *_path(overlap.outer, overlap.by_outer, one),
            *_path(overlap.inner, overlap.by_inner, other),
            "rules have no order, so either may be used, and the two results would count as equal",
        ],
        hint=_repair(declarations, overlap, one, other),
        culprit=culprit.written,
    )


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


def _repair(declarations: Declarations, overlap: Overlap, one: Term, other: Term) -> Message:
    for general, special in ((overlap.outer, overlap.inner), (overlap.inner, overlap.outer)):
        if overlap.at_root and match(general.lhs, special.lhs) is not None and match(special.lhs, general.lhs) is None:
            others = tuple(rule for rule in declarations.signature.rules(general.head) if rule is not general)
            cases = [case.term for case in missing_cases(declarations, general.head, others, general.lhs) if case.named]
            if cases:
                listed = Message.join(", ", [Message("`{}`", case) for case in cases])
                return Message('if `{}` means "otherwise", spell out its cases: {}', general.shown, listed)
    for lhs, rhs in sorted(((one, other), (other, one)), key=lambda rule: -len(list(subterms(rule[0])))):
        if _could_be_a_rule(declarations, lhs, rhs):
            return Message("if the two are meant to be equal, add the rule `{} --> {}`, or try `complete`", lhs, rhs)
    return Message("make the two left sides disjoint, or make their right sides agree")


def _could_be_a_rule(declarations: Declarations, lhs: Term, rhs: Term) -> bool:
    name = head_name(lhs)
    return (
        name is not None
        and declarations.signature[name].role is Role.SYMBOL
        and set(free_variables(rhs)) <= set(free_variables(lhs))
        and not any(isinstance(it, Binder) or (type(it) is App and type(it.head) is not Sym) for it in subterms(lhs))
    )
