"""Groups shaped like recursors (7b), which need neither accessibility nor safety."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.accessibility import subpatterns
from cacrepl.admission.rules.patterns import IllTyped, TypedPattern, pattern_variable
from cacrepl.admission.termination.calls import Call
from cacrepl.admission.termination.evidence import StructuralCall
from cacrepl.admission.termination.precedence import Group
from cacrepl.admission.types.inductives import Constructor, Inductive, anatomy
from cacrepl.admission.types.survey import Defined, Survey
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Sym, Term, Var, apply, head_name, is_kind, spine


@dataclass(frozen=True, slots=True)
class Scrutinee:
    position: int
    inductive: Inductive
    spells_out: bool  # whether some rule spells out an index

    def constructor(self, rule: Rule) -> Constructor:
        name = head_name(rule.patterns[self.position])
        return next(constructor for constructor in self.inductive.constructors if constructor.name == name)

    def fields(self, rule: Rule) -> tuple[Term, ...]:
        return spine(rule.patterns[self.position])[1]


def scrutinees(survey: Survey, proven: Declarations, group: Group) -> dict[str, Scrutinee] | None:
    """The argument that each symbol takes apart, if the whole group has the shape."""
    if not all(rule.is_linear for rule in group.rules):
        return None
    found = {}
    for head in group.heads:
        positions = range(min(len(rule.patterns) for rule in survey.signature.rules(head)))
        candidates = (_scrutinee(survey, head, position) for position in reversed(positions))
        scrutinee = None if survey.declarations.is_predicate(head) else next(filter(None, candidates), None)
        if scrutinee is None:
            return None
        rules = survey.signature.rules(head) if scrutinee.spells_out else ()
        if not all(_forces_no_more_types(survey, proven, rule, scrutinee) for rule in rules):
            return None
        found[head] = scrutinee
    return found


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
    spelled = [(other, rule.patterns[other]) for rule in rules for other in _spelled_positions(rule, position)]
    for other, pattern in spelled:
        variable = declarations[head].variables[other]
        if variable not in indices or not _spells_out_index(survey, variable, pattern):
            return None
    return Scrutinee(position, inductive, bool(spelled))


def _spells_out_index(survey: Survey, variable: Var, pattern: Term) -> bool:
    """Whether the pattern is made of constructors, and it and its parts have types that mention nothing else."""
    declarations = survey.declarations
    names = [head_name(part) for part, _ in subpatterns(pattern) if not isinstance(part, Var)]
    if not all(map(declarations.is_constructor, names)):
        return False
    types = [variable.type, *[declarations[name].result for name in names if name]]
    return all(type(declarations.unfold_head(it)) is Sym and survey.ranks.is_first_order(it) for it in types)


def _spelled_positions(rule: Rule, scrutinee: int) -> list[int]:
    return [index for index, it in enumerate(rule.patterns) if not isinstance(it, Var) and index != scrutinee]


def _forces_no_more_types(survey: Survey, proven: Declarations, rule: Rule, scrutinee: Scrutinee) -> bool:
    """Whether ρ leaves as many predicate variables free as it would with variables for the indices spelled out."""
    spelled = _spelled_positions(rule, scrutinee.position)
    patterns = [pattern_variable() if position in spelled else it for position, it in enumerate(rule.patterns)]
    plain = TypedPattern(proven, Defined(survey.signature))
    try:
        plain.read(apply(Sym(rule.head), patterns))
    except IllTyped:
        return False
    left_free = [unknown for unknown in plain.unifier.unknowns if unknown not in plain.unifier.solution]
    return _count_predicates(rule.context) == _count_predicates(left_free)


def _count_predicates(variables: Iterable[Var]) -> int:
    return sum(is_kind(variable.type) for variable in variables)


def structural_call(survey: Survey, call: Call, shape: dict[str, Scrutinee]) -> StructuralCall | None:
    """The call, if it is on a strictly positive argument of the constructor that was matched."""
    caller, position = shape[call.rule.head], shape[call.callee].position
    if position >= len(call.args):
        return None
    head = spine(survey.declarations.unfold_head(call.args[position]))[0]
    constructor, fields = caller.constructor(call.rule), caller.fields(call.rule)
    if not any(fields[index] is head for index in constructor.recursive):
        return None
    return StructuralCall(call, head, constructor.name)
