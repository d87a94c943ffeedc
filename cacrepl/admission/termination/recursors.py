"""Groups shaped like recursors (7b), which need neither accessibility nor safety."""

from __future__ import annotations

from dataclasses import dataclass

from cacrepl.admission.accessibility import subpatterns
from cacrepl.admission.inductives import Constructor, Inductive, anatomy
from cacrepl.admission.survey import Survey
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.precedence import Group
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.signature import Role, Rule
from cacrepl.kernel.terms import Term, Var, head_name, spine


@dataclass(frozen=True, slots=True)
class Scrutinee:
    position: int
    inductive: Inductive

    def constructor(self, rule: Rule) -> Constructor:
        name = head_name(rule.patterns[self.position])
        return next(constructor for constructor in self.inductive.constructors if constructor.name == name)

    def fields(self, rule: Rule) -> tuple[Term, ...]:
        return spine(rule.patterns[self.position])[1]


def scrutinees(survey: Survey, group: Group) -> dict[str, Scrutinee] | None:
    """The argument that each symbol takes apart, if the whole group has the shape."""
    if not all(map(is_linear, group.rules)):
        return None
    found = {}
    for head in group.heads:
        positions = range(min(len(rule.patterns) for rule in survey.signature.rules(head)))
        candidates = (_scrutinee(survey, head, position) for position in reversed(positions))
        scrutinee = None if survey.declarations.is_predicate(head) else next(filter(None, candidates), None)
        if scrutinee is None:
            return None
        found[head] = scrutinee
    return found


def is_linear(rule: Rule) -> bool:
    variables = [part for part, _ in subpatterns(rule.lhs) if isinstance(part, Var)]
    return len(set(variables)) == len(variables)


def _scrutinee(survey: Survey, head: str, position: int) -> Scrutinee | None:
    declarations, rules = survey.declarations, survey.signature.rules(head)
    for rule in rules:
        pattern = rule.patterns[position]
        if not declarations.is_constructor(head_name(pattern)):
            return None
        if not all(isinstance(field, Var) for field in spine(pattern)[1]):
            return None
    type_ = declarations.argument_type(head, position)
    name = head_name(type_)
    if name is None or survey.signature[name].role is not Role.INDUCTIVE:
        return None
    inductive = anatomy(declarations, name)
    indices = spine(type_)[1][inductive.parameters :]
    if not all(isinstance(index, Var) for index in indices) or len(set(indices)) < len(indices):
        return None
    for rule in rules:
        for other, (variable, pattern) in enumerate(zip(declarations[head].variables, rule.patterns, strict=False)):
            spells_out_index = variable in indices and _is_plain_data(survey, pattern)
            if other != position and not isinstance(pattern, Var) and not spells_out_index:
                return None
    return Scrutinee(position, inductive)


def _is_plain_data(survey: Survey, pattern: Term) -> bool:
    """Matching an index against such a pattern tells nothing about any type."""
    declarations = survey.declarations
    names = [head_name(part) for part, _ in subpatterns(pattern) if not isinstance(part, Var)]
    return all(
        name is not None
        and declarations.is_constructor(name)
        and survey.ranks.is_first_order(declarations[name].result)
        for name in names
    )


def structural_argument(survey: Survey, call: Call, shape: dict[str, Scrutinee]) -> Message | None:
    """Describes the call, if it is on a strictly positive argument of the constructor that was matched."""
    caller, position = shape[call.rule.head], shape[call.callee].position
    if position >= len(call.args):
        return None
    head = spine(survey.declarations.unfold_head(call.args[position]))[0]
    constructor, fields = caller.constructor(call.rule), caller.fields(call.rule)
    if not any(fields[index] is head for index in constructor.recursive):
        return None
    return call.described(Message("`{}` is a recursive argument of `{}`", head, constructor.name))
