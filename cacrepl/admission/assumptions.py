"""Condition 9: all that a symbol rests on unproved."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import reachable
from cacrepl.admission.rules.coverage import missing_cases
from cacrepl.admission.theory import Theory
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role, Signature


@dataclass(frozen=True, slots=True)
class Assumption:
    name: str
    reason: Message


def mentions(signature: Signature, name: str) -> list[str]:
    """The symbols in the type, body and rules of `name`; for an inductive type, its constructors too."""
    declaration = signature[name]
    terms = [declaration.type, *[side for rule in signature.rules(name) for side in (rule.lhs, rule.rhs)]]
    found = symbols(*terms, declaration.body or declaration.type)
    return [*found, *declaration.block.constructors.get(name, ())] if declaration.block else found


def assumptions(theory: Theory, name: str) -> list[Assumption]:
    signature = theory.signature
    declarations = Declarations(signature)
    used = sorted(reachable([name], lambda symbol: mentions(signature, symbol)))
    return [Assumption(symbol, reason) for symbol in used if (reason := own_assumption(theory, declarations, symbol))]


def own_assumption(theory: Theory, declarations: Declarations, name: str) -> Message | None:
    declaration, rules = theory.signature[name], theory.signature.rules(name)
    if waived := theory.waivers(name):
        return Message("admitted by `trust {}`", " ".join(sorted(waived)))
    if declaration.role is Role.AXIOM:
        return Message("an axiom")
    if declaration.role in (Role.THEOREM, Role.DEFINITION) and declaration.body is None:
        return Message("closed by `admit`")
    if declaration.role is Role.SYMBOL and not rules:
        return Message("a symbol without rules")
    if declaration.role in (Role.SYMBOL, Role.RECURSOR) and (cases := missing_cases(declarations, name, rules)):
        return Message("no rule covers {}", Message.join(", ", [Message("`{}`", case.term) for case in cases]))
    return None
