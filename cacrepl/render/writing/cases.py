"""Reads an application of a helper symbol back as the `match` or `if` that it stands for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.elaboration.cases.helpers import ANYTHING, Clause, Helper, Lifted, Matcher, NumeralTest
from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import match
from cacrepl.kernel.substitution import instantiate, lift
from cacrepl.kernel.terms import STAR, App, Binder, Bound, Lam, Pi, Style, Sym, Term, Var, apply, spine

NOWHERE = -1


class Part(NamedTuple):
    term: Term
    argument: int  # of the helper, that this is or lies in; `NOWHERE` if it is made up
    depth: int = 0  # how many abstractions of that argument stand above it


class Arm(NamedTuple):
    binders: Sequence[Lam]
    patterns: Sequence[Term]
    body: Part


class Cases(NamedTuple):
    word: str
    scrutinees: Sequence[Part]
    arms: Sequence[Arm]
    taken: int  # how many arguments of the helper it stands for
    annotation: Term | None  # its type, where the arms do not tell it


def cases_of(signature: Signature, helper: Helper, given: Sequence[Term], *, implicits: bool) -> Cases:
    """The arguments that a partial application lacks are shown as `_`."""
    args = [*given, *[ANYTHING] * (helper.arity - len(given))]
    if type(helper) is Lifted:
        return _lifted(signature, helper, args, implicits)
    if type(helper) is NumeralTest:
        subject, number, same, other = [Part(args[place], place) for place in range(helper.hidden, helper.arity)]
        return Cases("match", [subject], [Arm((), [number.term], same), Arm((), [ANYTHING], other)], helper.arity, None)
    if type(helper) is not Matcher:
        raise TypeError("an unknown kind of helper")
    first = helper.hidden + helper.columns
    scrutinees = [Part(args[place], place) for place in range(helper.hidden, first)]
    arms = [_arm(signature, it, args[place], place, implicits) for place, it in enumerate(helper.clauses, first)]
    annotation = _result(helper, args) if (helper.is_dependent or not arms) and len(given) >= first else None
    return Cases(helper.word, scrutinees, arms, helper.arity, annotation)


def step_name(signature: Signature, rule: Rule) -> str | None:
    """What a step by a helper's rule does to the `match`. None for any other rule."""
    helper = signature.get(rule.head)
    if not isinstance(helper, Helper):
        return None
    number = _clause_number(signature, helper, rule)
    if helper.word == "if":
        return "the `then` branch" if number == 1 else "the `else` branch"
    return "the `match` compares with its numeral" if number is None else f"clause {number} of the `match`"


def _clause_number(signature: Signature, helper: Helper, rule: Rule) -> int | None:
    if type(helper) is Lifted:
        head, args = spine(instantiate(_meaning(helper), rule.patterns))
        rules = signature.rules(head.name) if type(head) is Sym else ()
        rule = next((it for it in rules if match(it.lhs, apply(head, args)) is not None), rule)
    matcher, function = signature[rule.head], spine(rule.rhs)[0]
    if not isinstance(matcher, Matcher | NumeralTest) or function not in rule.patterns:
        return None
    clauses = len(matcher.clauses) if type(matcher) is Matcher else 2
    return rule.patterns.index(function) - (matcher.arity - clauses) + 1


def _meaning(helper: Lifted) -> Term:
    """With indices for its arguments."""
    body = helper.meaning
    for _ in range(helper.arity):
        body = body.body if isinstance(body, Binder) else body
    return body


def _lifted(signature: Signature, helper: Lifted, args: Sequence[Term], implicits: bool) -> Cases:
    head, parts = spine(_meaning(helper))
    matcher = signature[head.name] if type(head) is Sym else None
    if not isinstance(matcher, Helper):
        raise TypeError("a lifted helper stands for a match")
    cases = cases_of(signature, matcher, [instantiate(it, args[: helper.arity]) for it in parts], implicits=implicits)

    def traced(part: Part) -> Part:
        source = parts[part.argument]
        return Part(part.term, helper.arity - 1 - source.index if type(source) is Bound else NOWHERE)

    arms = [arm._replace(body=Part(arm.body.term, NOWHERE)) for arm in cases.arms]
    return cases._replace(scrutinees=[traced(part) for part in cases.scrutinees], arms=arms, taken=helper.arity)


def _result(helper: Matcher, args: Sequence[Term]) -> Term:
    rest = helper.type
    for _ in range(helper.arity):
        rest = rest.body if type(rest) is Pi else rest
    return specialise(rest, args[: helper.arity])


def _arm(signature: Signature, clause: Clause, function: Term, place: int, implicits: bool) -> Arm:
    binders: list[Lam] = []
    while len(binders) < clause.binders and type(function) is Lam:
        binders.append(function)
        function = function.body
    body = Part(function, place, len(binders))
    if lacking := clause.binders - len(binders):
        binders += [Lam("_", STAR, STAR)] * lacking
        variables = [] if function is ANYTHING else [Bound(index) for index in reversed(range(lacking))]
        body = Part(apply(lift(function, lacking), variables), NOWHERE)
    unnamed = {Bound(index) for index, binder in enumerate(reversed(binders)) if binder.name == "_"}
    unused = {variable for variable in unnamed if not uses_index(body.term, variable.index)}
    hidden: set[Term] = {ANYTHING, *(unused if implicits else unnamed)}
    return Arm(binders, [_pattern(signature, pattern, {*unused}, hidden) for pattern in clause.patterns], body)


def _pattern(signature: Signature, pattern: Term, unused: set[Term], hidden: set[Term]) -> Term:
    """With `_` for the `unused` variables, and with `@` where an implicit argument is none of the `hidden`."""
    if type(pattern) is not App or type(pattern.head) is not Sym:
        return ANYTHING if pattern in unused else pattern
    head: Term = pattern.head
    rest = signature[pattern.head.name].type
    for arg in pattern.args:
        if type(rest) is Pi:
            if rest.style is Style.IMPLICIT and arg not in hidden:
                head = Var(f"@{pattern.head.name}", STAR)  # a name that has no implicit argument to leave out
            rest = rest.body
    return apply(head, [_pattern(signature, arg, unused, hidden) for arg in pattern.args])
