"""`intro`, whose patterns take a value with one constructor apart."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from cacrepl.kernel.refusal import Span
from cacrepl.kernel.terms import Pi, Style
from cacrepl.syntax.commands import Parts, Tactic
from cacrepl.syntax.tree import Name
from cacrepl.tactics.elimination.motives import Motive
from cacrepl.tactics.elimination.refilling import refill
from cacrepl.tactics.engine.datatypes import Case, datatype
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.introduction import introduce

Pattern = Name | Parts | None


def intro(step: Step, tactic: Tactic) -> None:
    refill(step, tactic.patterns)
    _introduce(step, tactic.patterns or [None])


def _introduce(step: Step, patterns: Sequence[Pattern]) -> None:
    for _, group in groupby(patterns, key=lambda pattern: isinstance(pattern, Parts)):
        run = list(group)
        if names := [pattern for pattern in run if not isinstance(pattern, Parts)]:
            introduce(step, names)
        for pattern in run:
            if isinstance(pattern, Parts):
                _take_apart(step, pattern)


def _take_apart(step: Step, pattern: Parts) -> None:
    step.require_proposition("intro (…)")
    position = len(step.goal.context)
    introduce(step, [Name(pattern.span, "_")])
    if len(step.goal.context) == position:
        raise step.failure("a `let` takes a name, not a pattern", span=pattern.span)
    value = step.goal.context[position]
    data = datatype(step.solver, value.type)
    if data is None or len(data.cases) != 1:
        hint = "name it, and use `cases`" if data else None
        template = "a pattern needs a type with one constructor, which `{}` is not"
        raise step.failure(template, value.type, hint=hint, span=pattern.span)
    parts = _fitted(step, pattern, data.cases[0])
    motive = Motive(step, value, data, inductive=False)
    if not motive.is_well_typed:
        hint = "name it, and use `inversion`"
        raise step.failure("the goal depends on the indices of `{}`", value.type, hint=hint, span=pattern.span)
    (step.goal,) = motive.eliminate(named=False)
    _introduce(step, [*parts, *[Name(pattern.span, it.name) for it in (*motive.equations, *motive.moved)]])


def _fitted(step: Step, pattern: Parts, case: Case) -> Sequence[Pattern]:
    """One pattern for each argument. Implicit ones may be left out, and the last takes any surplus: `(a, (b, c))`."""
    parts, count = pattern.parts, len(case.fields)
    if len(parts) > count > 1:
        surplus = parts[count - 1 :]
        return [*parts[: count - 1], Parts(Span(surplus[0].span.start, surplus[-1].span.end), surplus)]
    if len(parts) == count:
        return parts
    implicit = _implicit_fields(step, case)
    if len(parts) == implicit.count(False):
        following = iter(parts)
        return [None if is_implicit else next(following) for is_implicit in implicit]
    template = "this pattern has {} part{}, and `{}` takes {}"
    plural = "" if len(parts) == 1 else "s"
    raise step.failure(template, len(parts), plural, case.constructor or "", count, span=pattern.span)


def _implicit_fields(step: Step, case: Case) -> list[bool]:
    flags, rest = [], step.signature[case.constructor or ""].type
    while type(rest) is Pi:
        flags.append(rest.style is Style.IMPLICIT)
        rest = rest.body
    return flags[len(flags) - len(case.fields) :]
