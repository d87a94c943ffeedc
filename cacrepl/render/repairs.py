"""What to try when two rules disagree."""

from __future__ import annotations

from cacrepl.admission.confluence import Unjoinable
from cacrepl.admission.coverage import missing_cases
from cacrepl.admission.declared import Declarations
from cacrepl.kernel.occurrences import free_variables, subterms
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role
from cacrepl.kernel.stepper import match
from cacrepl.kernel.terms import App, Binder, Sym, Term, head_name


def repair(refusal: Unjoinable) -> Message:
    declarations, overlap, (one, other) = Declarations(refusal.signature), refusal.overlap, refusal.normal_forms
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
