"""The recursive calls of a group."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.admission.termination.precedence import Group
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import instantiate, open_binder
from cacrepl.kernel.terms import Binder, Lam, Num, Sym, Term, apply, spine


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    rule: Rule
    callee: str
    term: Term

    @property
    def args(self) -> tuple[Term, ...]:
        return spine(self.term)[1]

    def pattern(self, index: int) -> Term:
        """As the user wrote it."""
        written = spine(self.rule.shown)[1]
        return (written if len(written) == len(self.rule.patterns) else self.rule.patterns)[index]

    def described(self, remark: Message | str) -> Message:
        return Message("{}  calls  {}: {}", self.rule.shown, self.term, remark)


def calls_of(declarations: Declarations, group: Group) -> list[Call]:
    """Every occurrence of a symbol of the group: under binders, in annotations, discarded or partly applied."""
    members = frozenset(group.members)
    return [call for rule in group.rules for call in calls_in(declarations, members, rule)]


def calls_in(declarations: Declarations, members: frozenset[str], rule: Rule) -> list[Call]:
    signature = declarations.signature
    found: list[Call] = []
    seen: set[Term] = set()
    pending = [declarations.expand(rule.rhs, members.__contains__)]
    if members.isdisjoint(symbols(pending[0])):
        return []
    while pending:
        term = pending.pop()
        if term in seen or (type(term) is Num and members.isdisjoint(symbols(term))):
            continue
        seen.add(term)
        head, args = spine(term)
        if type(head) is Lam and args:
            # A redex terminates if its parts and its reduct do, so the body is read with the argument in place.
            pending += head.domain, args[0], apply(instantiate(head.body, args[:1]), args[1:])
        elif isinstance(head, Binder):
            pending += head.domain, open_binder(head)[1]
        else:
            if type(head) is Sym and head.name in members and signature.rules(head.name):
                found.append(Call(rule, head.name, term))
            pending += reversed(args)
    return found
