"""The bit of cycles.py where the way leads through another type, as in `t = node [t]`.

No recursor follows such a way, so each step of it becomes a symbol, whose rules go on to the next step.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import STAR, Num, Pi, Sym, Term, Var, apply, arrow, spine
from cacrepl.tactics.engine.datatypes import Case, Datatype, datatype
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import built


class Descent(NamedTuple):
    type: Term
    data: Datatype
    constructor: str | None
    field: int


def nested_way(step: Step, wanted: Term, term: Term) -> list[Descent] | None:
    """From `term` down to `wanted`, through constructors of types without indices."""
    type_ = step.solver.whnf(step.solver.type_of(term))
    data = datatype(step.solver, type_)
    found = None if data is None or data.indices else built(step, data, term)
    if data is None or found is None:
        return None
    for field, part in enumerate(found.fields):
        if type(part) is Num:
            continue
        if step.is_constructed(part):
            way = nested_way(step, wanted, part)
        else:
            way = [] if convertible(step.signature, part, wanted) else None
        if way is not None:
            return [Descent(type_, data, found.case.constructor, field), *way]
    return None


def round_counter(step: Step, way: list[Descent]) -> Term | None:
    """A function of a type, a start, a successor and a term: it counts how often the term goes along `way`.

    None if admission refuses its rules.
    """
    counter = _Counter(step, way)
    rules = [counter.rule(place, case) for place, descent in enumerate(way) for case in descent.data.cases]
    return apply(counter.symbols[0], counter.fixed) if step.auxiliaries.declare_together(counter.types, rules) else None


class _Counter:
    def __init__(self, step: Step, way: list[Descent]) -> None:
        self._way = way
        self.fixed = needed_variables(*[descent.type for descent in way])
        count = Var("N", STAR)
        self._start, self._next = Var("start", count), Var("next", arrow(count, count))
        self._front = [*self.fixed, count, self._start, self._next]
        self.symbols = [Sym(step.auxiliaries.name(f"cycle{place}_rounds")) for place in range(len(way))]
        self.types = {
            symbol.name: bind(Pi, self._front, arrow(descent.type, count))
            for symbol, descent in zip(self.symbols, way, strict=True)
        }

    def rule(self, place: int, case: Case) -> RuleDraft:
        patterns = {it: pattern_variable(f"x{number}") for number, it in enumerate((*self._front, *case.fields))}
        constructor, args = spine(case.value)
        parameters = [pattern_variable() for _ in args[len(case.fields) :]]
        subject = apply(constructor, [*parameters, *[patterns[field] for field in case.fields]])
        left = apply(self.symbols[place], [*[patterns[variable] for variable in self._front], subject])
        return RuleDraft(left, _right_side(self._result(place, case), patterns))

    def _result(self, place: int, case: Case) -> Term:
        descent = self._way[place]
        if case.constructor != descent.constructor:
            return self._start
        further = apply(self.symbols[(place + 1) % len(self._way)], [*self._front, case.fields[descent.field]])
        return further if place else apply(self._next, (further,))


def _right_side(body: Term, patterns: dict[Var, Var]) -> Callable[[LeftSide], Term]:
    return lambda left: substitute(body, {variable: left.values[pattern] for variable, pattern in patterns.items()})
