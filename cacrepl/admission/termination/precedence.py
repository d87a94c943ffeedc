"""The inferred precedence, and the groups of symbols that call each other."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from cacrepl.admission.graphs import components
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role, Signature
from cacrepl.kernel.terms import is_kind


@dataclass(frozen=True, slots=True)
class Group:
    members: tuple[str, ...]  # with the definitions that calls go through
    heads: tuple[str, ...]  # the members that have rules
    rules: tuple[Rule, ...]


def groups(signature: Signature, names: Iterable[str]) -> list[Group]:
    """The groups among `names`, lowest first. `names` holds every symbol that is above one of them."""

    def lower(name: str) -> list[str]:
        declaration = signature[name]
        body = [] if declaration.body is None else [declaration.body]
        return symbols(declaration.type, *body, *[rule.rhs for rule in signature.rules(name)])

    found = []
    for members in components(names, lower):
        if heads := tuple(name for name in members if signature.rules(name)):
            found.append(Group(tuple(members), heads, tuple(rule for head in heads for rule in signature.rules(head))))
    return found


def check_types_come_first(signature: Signature, group: Group) -> None:
    members = set(group.members)
    for name in group.members:
        declaration = signature[name]
        for used in symbols(declaration.type):
            other = signature[used]
            decodes = declaration.role is Role.CONSTRUCTOR and other.block is declaration.block and is_kind(other.type)
            if used in members and not decodes:
                raise Refusal(
                    Code.TERMINATION,
                    Message("could not show termination: `{}` leads to `{}`, whose type mentions it", used, name),
                    notes=[
                        Message("{} : {}", name, declaration.type),
                        "a symbol's type must be understood before the symbol is, and here each waits for the other",
                    ],
                    hint=Message("do not use `{}` in the rules that `{}` depends on", name, used),
                )
