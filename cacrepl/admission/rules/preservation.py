"""Condition 2: infers the paper's Γ and ρ, and checks that the right side has the left side's type.

ρ holds only equations that every well-typed instance of the left side satisfies. So each such instance is one of lρ
up to conversion, and rewrites to a term of its own type.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import ANONYMOUS, IllTyped, TypedPattern
from cacrepl.admission.rules.unification import Clash, Unifier
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import App, Bound, Pi, Term, Var, apply, head_name, is_kind, spine

_GIRARD = "a rule that tests types can make a well-typed term loop, as Girard's J does"


@dataclass(frozen=True, slots=True)
class LeftSide:
    """The fields of a `Rule` that its left side settles, and what a right side may use."""

    signature: Signature
    lhs: Term
    written: Term
    context: tuple[Var, ...]
    forced: Mapping[Var, Term]
    values: Mapping[Var, Term]  # what each variable as written stands for, in `context`
    type: Term
    constants: frozenset[str]


@dataclass(frozen=True, slots=True)
class RuleDraft:
    """A left side over `pattern_variable`s, and an untrusted way to get the right side once Γ is known.

    The first `passed` arguments are left out of `written`. They are the head's variables as declared, which ρ does not
    touch, and they open Γ. So the n rules of a recursor need not each type its n cases.
    """

    written: Term
    right_side: Callable[[LeftSide], Term]
    passed: int = 0


def typed_rule(declarations: Declarations, head: str, draft: RuleDraft, defined: Container[str]) -> Rule:
    left = left_side(declarations, draft.written, defined, draft.passed)
    rhs = draft.right_side(left)
    Checker(declarations.signature, left.context).check(rhs, left.type)
    return Rule(head, left.lhs, rhs, left.context, left.forced, left.written, left.constants)


def check_still_typed(homes: Sequence[Declarations], rule: Rule, defined: Container[str]) -> None:
    """Refuses if ρ needed a symbol to have no rules, and it is now `defined`. Any home's rules may find ρ again."""
    lost = sorted(name for name in rule.constants if name in defined)
    if not lost or any(_has_same_left_side(home, rule, defined) for home in homes):
        return
    # Some may have got their rules earlier, and harmlessly.
    name = next((name for name in lost if not _has_same_left_side(homes[0], rule, {name})), lost[0])
    raise Refusal(
        Code.TYPE,
        Message("`{}` cannot get rules: an earlier rule of `{}` is well typed only while it has none", name, rule.head),
        notes=[
            Message("that rule is {}", rule),
            Message("it takes equal terms headed by `{}` to have equal arguments, which a rule can make false", name),
        ],
        hint=Message("give `{}` its rules before those of `{}`, or use another symbol", name, rule.head),
    )


def _has_same_left_side(declarations: Declarations, rule: Rule, defined: Container[str]) -> bool:
    try:
        left = left_side(declarations, rule.shown, defined)
    except Refusal:
        return False
    return _outline(left.lhs, left.forced) == _outline(rule.lhs, rule.forced)


def _outline(lhs: Term, forced: Mapping[Var, Term]) -> tuple[Term, Term]:
    """The left side before and after ρ, without the identity of its variables."""
    numbers = {variable: Bound(index) for index, variable in enumerate(free_variables(lhs))}
    return substitute(lhs, numbers), substitute(substitute(lhs, forced), numbers)


def left_side(declarations: Declarations, written: Term, defined: Container[str], passed: int = 0) -> LeftSide:
    for part in _evaluated_parts(declarations, written):
        literal = _read(TypedPattern(declarations, defined, literal=True), part)
        _tested_repeats(literal, part)
        _require_solved(literal, part)
    pattern = _read(TypedPattern(declarations, defined), written, passed)
    aliases = _forced_predicates(declarations, pattern, defined, written)
    tested = _tested_repeats(pattern, written)
    _require_solved(pattern, written)
    values = {variable: pattern.value(variable) for variable in pattern.occurrences}
    values |= {variable: pattern.unifier.resolve(value) for variable, value in aliases.items()}
    return _assemble(declarations, pattern, written, values, tested, passed)


def _evaluated_parts(declarations: Declarations, written: Term) -> list[Term]:
    """The applied definitions and predicates in a left side. Reading it reduces them, so they are typed first."""
    found: list[Term] = []
    pending = list(spine(written)[1])
    for part in pending:
        if type(part) is App and (name := head_name(part)):
            if declarations.signature[name].body is not None or declarations.is_predicate(name):
                found.append(part)
            else:
                pending += part.args
    return found


def _read(pattern: TypedPattern, written: Term, passed: int = 0) -> TypedPattern:
    try:
        pattern.read(written, passed)
    except IllTyped as error:
        raise Refusal(
            Code.TYPE,
            Message("the pattern `{}` does not have the type expected here", error.part),
            notes=[Message("expected: {}", error.expected), Message("found:    {}", error.found)],
            hint="no well-typed term matches this left side; if the case is impossible, leave its rule out",
            culprit=error.part,
        ) from None
    return pattern


def _require_solved(pattern: TypedPattern, written: Term) -> None:
    for expected, found in pattern.unifier.unsolved:
        raise Refusal(
            Code.TYPE,
            Message("the left side is well typed only if `{}` and `{}` are convertible", expected, found),
            notes=["that equation has no single solution: only products and symbols without rules are taken apart"],
            hint="put a variable or `_` at the index, and let typing work it out",
            culprit=written,
        )


def _forced_predicates(
    declarations: Declarations, pattern: TypedPattern, defined: Container[str], written: Term
) -> dict[Var, Term]:
    """Refuses the predicate arguments that typing does not force. Gives the variables named only inside them."""
    unifier = pattern.unifier
    for variable, (first, *repeats) in pattern.occurrences.items():
        for repeat in repeats:
            if is_kind(first.type) and not unifier.agree(first, repeat):
                raise Refusal(
                    Code.SAFETY,
                    Message("the type variable `{}` is repeated, and typing does not force the repeat", variable),
                    notes=[_GIRARD],
                    hint="use two variables; to learn that two types are equal, match on a proof that they are",
                    culprit=written,
                )
    known = {variable: pattern.value(variable) for variable in pattern.occurrences}
    matcher = Unifier(declarations.signature, defined)
    for fresh, part in pattern.written_out:
        name = head_name(part)
        if name is not None and not declarations.is_predicate(name):
            message = Message("a type is expected here, but `{}` is not one", part)
            raise Refusal(Code.TYPE, message, culprit=part)
        matcher.unknowns |= {variable: 0 for variable in free_variables(part) if variable not in known}
        try:
            matcher.equate(substitute(part, known), unifier.resolve(fresh))
        except Clash:
            raise _inspects_type(part) from None
        if matcher.unsolved:
            raise _inspects_type(part)
    return {variable: value for variable, value in matcher.solution.items() if not _mentions(value, matcher.unknowns)}


def _mentions(term: Term, variables: Container[Var]) -> bool:
    return any(variable in variables for variable in free_variables(term))


def _inspects_type(part: Term) -> Refusal:
    return Refusal(
        Code.SAFETY,
        Message("the pattern `{}` inspects a type, and typing does not force it", part),
        notes=[_GIRARD],
        hint="put a variable here; to compute by cases on types, match on an inductive type of codes",
        culprit=part,
    )


def _tested_repeats(pattern: TypedPattern, written: Term) -> list[list[Var]]:
    """The groups of occurrences that matching must compare. Their equations are added to ρ."""
    unifier = pattern.unifier
    groups = []
    for first, *repeats in pattern.occurrences.values():
        group = [first]
        for repeat in repeats:
            if not any(unifier.agree(member, repeat) for member in group):
                group.append(repeat)
        if len(group) > 1:
            groups.append(group)
    for first, *repeats in groups:
        for repeat in repeats:
            try:
                if is_kind(first.type) != is_kind(repeat.type) or not unifier.agree(first.type, repeat.type):
                    raise Clash(first.type, repeat.type)
                unifier.equate(first, repeat)
            except Clash as clash:
                raise Refusal(
                    Code.TYPE,
                    Message("the two occurrences of `{}` cannot be the same term", first),
                    notes=[Message("`{}` and `{}` would have to be convertible", clash.left, clash.right)],
                    culprit=written,
                ) from None
    return groups


def _assemble(
    declarations: Declarations,
    pattern: TypedPattern,
    written: Term,
    values: dict[Var, Term],
    tested: list[list[Var]],
    passed: int,
) -> LeftSide:
    unifier = pattern.unifier
    names = {value: old.name for old, value in reversed(values.items()) if old.name != ANONYMOUS}
    names |= {value: old.name for old, value in values.items() if isinstance(value, Var) and value.name == old.name}
    context = _in_dependency_order(unifier, names, written)

    def settled(term: Term) -> Term:
        return substitute(unifier.resolve(term), context)

    renaming: dict[Var, Term] = dict(context)
    for group in tested:
        kept = next((member for member in group if member in context), group[0])
        renaming |= dict.fromkeys(group, context.get(kept, kept))
    lhs = substitute(pattern.linear, renaming)
    forced = {variable: settled(variable) for variable in free_variables(lhs) if variable in unifier.solution}
    values = {variable: substitute(value, context) for variable, value in values.items()}
    shown = {
        old: renaming.get(first, first) for old, (first, *_) in pattern.occurrences.items() if old.name != ANONYMOUS
    }
    shown |= {old: value for old, value in values.items() if isinstance(value, Var) and value.name == old.name}

    head, patterns = spine(lhs)
    front = declarations[head_name(head) or ""].variables[:passed]
    lhs_type = _type_of(declarations, substitute(lhs, forced), front, tuple(context.values()))
    return LeftSide(
        declarations.signature,
        apply(head, (*front, *patterns)),
        apply(head, (*front, *spine(substitute(written, shown))[1])),
        (*front, *context.values()),
        forced,
        values,
        lhs_type,
        frozenset(unifier.constants),
    )


def _type_of(declarations: Declarations, lhs: Term, front: tuple[Var, ...], context: tuple[Var, ...]) -> Term:
    """The kernel's check of Γ and of lρ."""
    if front:  # the head applied to its own variables has the rest of its declared type
        head, patterns = spine(lhs)
        declared = declarations[head_name(head) or ""]
        rest = bind(Pi, declared.variables[len(front) :], declared.result, declared.styles[len(front) :])
        context = (*context, Var(head_name(head) or "", rest))
        lhs = apply(context[-1], patterns)
    checker = Checker(declarations.signature, (*front, *context))
    lhs_type = checker.infer(lhs)
    for variable in context:
        checker.infer(variable)
    return lhs_type


def _in_dependency_order(unifier: Unifier, names: Mapping[Term, str], written: Term) -> dict[Var, Var]:
    """Γ: for each unknown that is left, a variable with ρ applied to its type."""
    context: dict[Var, Var] = {}
    started: set[Var] = set()

    def add(variable: Var) -> None:
        if variable in context or variable not in unifier.unknowns:
            return
        if variable in started:
            message = Message("the type of `{}` would depend on `{}` itself", variable, variable)
            raise Refusal(Code.TYPE, message, culprit=written)
        started.add(variable)
        type_ = unifier.resolve(variable.type)
        for needed in free_variables(type_):
            add(needed)
        context[variable] = Var(names.get(variable, variable.name), substitute(type_, context))

    for unknown in unifier.unknowns:
        if unknown not in unifier.solution:
            add(unknown)
    return context
