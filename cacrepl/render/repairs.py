"""What to try when two rules disagree."""

from __future__ import annotations

from cacrepl.admission.confluence import Unjoinable
from cacrepl.admission.coverage import missing_cases
from cacrepl.admission.declared import Declarations
from cacrepl.kernel.occurrences import free_variables, subterms
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role
from cacrepl.kernel.stepper import match
from cacrepl.kernel.terms import App, Binder, Sym, Term, head_name


def repair(refusal: Unjoinable) -> Message:
    if found := otherwise(refusal):
        general, cases = found
        listed = Message.join(", ", [Message("`{}`", case) for case in cases])
        return Message('if `{}` means "otherwise", spell out its cases: {}', general.shown, listed)
    if sides := joining_rule(refusal):
        return Message("if the two are meant to be equal, add the rule `{} --> {}`, or try `complete`", *sides)
    return Message("make the two left sides disjoint, or make their right sides agree")


def otherwise(refusal: Unjoinable) -> tuple[Rule, list[Term]] | None:
    """The one of the two rules that looks like a default, and the cases that the other rules leave to it."""
    declarations, overlap = Declarations(refusal.signature), refusal.overlap
    for general, special in ((overlap.outer, overlap.inner), (overlap.inner, overlap.outer)):
        if overlap.at_root and match(general.lhs, special.lhs) is not None and match(special.lhs, general.lhs) is None:
            others = tuple(rule for rule in declarations.signature.rules(general.head) if rule is not general)
            cases = [case.term for case in missing_cases(declarations, general.head, others, general.lhs) if case.named]
            if cases:
                return general, cases
    return None


def joining_rule(refusal: Unjoinable) -> tuple[Term, Term] | None:
    """The sides of a rule that would take one of the two results to the other."""
    declarations, (one, other) = Declarations(refusal.signature), refusal.normal_forms
    orientations = sorted(((one, other), (other, one)), key=lambda rule: -len(list(subterms(rule[0]))))
    return next((sides for sides in orientations if _could_be_a_rule(declarations, *sides)), None)


def _could_be_a_rule(declarations: Declarations, lhs: Term, rhs: Term) -> bool:
    name = head_name(lhs)
    return (
        name is not None
        and declarations.signature[name].role is Role.SYMBOL
        and set(free_variables(rhs)) <= set(free_variables(lhs))
        and not any(isinstance(it, Binder) or (type(it) is App and type(it.head) is not Sym) for it in subterms(lhs))
    )
