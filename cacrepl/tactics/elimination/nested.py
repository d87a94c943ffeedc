"""`induction t nested`: hypotheses also about the terms that a constructor holds inside another type, such as a list.

The hypothesis about `l : list rose` is induction on `l` in which each element has the property. It needs no predicate
to be declared. The principle is a symbol with rules, defined together with one symbol for each such container.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.kernel.occurrences import needed_variables, symbols
from cacrepl.kernel.substitution import bind, open_binders, substitute
from cacrepl.kernel.terms import Lam, Pi, Sym, Term, Var, apply, head_name, spine
from cacrepl.tactics.elimination.motives import Motive
from cacrepl.tactics.engine.contexts import applied_type, open_products, without
from cacrepl.tactics.engine.datatypes import Case, Datatype, datatype
from cacrepl.tactics.engine.step import Step


class _Hypothesis(NamedTuple):
    statement: Term
    proof: Callable[[], Term]  # put off, since it takes the cases, whose types are made of such statements


class _Container(NamedTuple):
    """The container whose constructors are being read, and the hypothesis about a smaller one."""

    type: Term
    smaller: Callable[[Term], _Hypothesis]


def nested_arguments(data: Datatype) -> list[Var]:
    """The arguments of constructors that hold the type itself, and get no hypothesis from its recursor."""
    found = []
    for case in data.cases:
        for binder, following in zip(case.binders, (*case.binders[1:], None), strict=False):
            if binder not in case.hypotheses and following not in case.hypotheses and _holds(binder.type, data.name):
                found.append(binder)
    return found


def _holds(container: Term, name: str) -> bool:
    return name in symbols(*spine(container)[1])


def nested_induction(step: Step, scrutinee: Term, data: Datatype, motive: Motive) -> None:
    principle = _Principle(step, data)
    if len(data.motives) > 1 or not step.auxiliaries.declare_together(principle.types, principle.rules()):
        hint = "define the induction principle that you need as a `symbol` with rules, and `apply` it"
        raise step.failure("no principle of nested induction is admitted for `{}`", data.name, hint=hint)
    front = [*principle.fixed, motive.term]
    asked = open_products(applied_type(principle.types[principle.symbol.name], front), len(data.cases))[0]
    goals = [motive.goal(it.type, case.constructor) for case, it in zip(data.cases, asked, strict=True)]
    motive.conclude(apply(principle.symbol, [*front, *[goal.term for goal in goals], *data.indices, scrutinee]))


class _Principle:
    def __init__(self, step: Step, data: Datatype) -> None:
        self._step, self._data = step, data
        self.fixed = needed_variables(*data.parameters)
        self._subjects: dict[str, tuple[list[Var], Term]] = {}  # of each symbol, the type after the common arguments
        self._rules: list[Callable[[], RuleDraft]] = []
        self.symbol = self._new_symbol()
        binders = data.motive_binders()
        self._subjects[self.symbol.name] = binders, apply(data.motive, binders)
        cases = [self._case(case, data.motive, None) for case in data.cases]
        self._front = [*self.fixed, data.motive, *[variable for variable, _ in cases]]
        for case, (variable, arguments) in zip(data.cases, cases, strict=True):
            self._add_rule(self.symbol, binders[:-1], case, [], variable, arguments)
        self.types = {name: bind(Pi, [*self._front, *own], rest) for name, (own, rest) in self._subjects.items()}

    def rules(self) -> list[RuleDraft]:
        return [rule() for rule in self._rules]

    def _new_symbol(self) -> Sym:
        return Sym(self._step.auxiliaries.name(f"{self._data.name}_nested{len(self._subjects) or ''}"))

    def _case(self, case: Case, motive: Var, inside: _Container | None) -> tuple[Var, list[Callable[[], Term]]]:
        """A variable for the proof of the case, and the arguments that a rule gives it."""
        binders: list[Var] = []
        arguments: list[Callable[[], Term]] = []
        for field in case.fields:
            binders.append(field)
            arguments.append(_given(field))
            if hypothesis := self._hypothesis(field, field.type, inside):
                binders.append(Var("ih", hypothesis.statement))
                arguments.append(hypothesis.proof)
        return Var("_", bind(Pi, binders, apply(motive, [*case.indices, case.value]))), arguments

    def _hypothesis(self, value: Term, value_type: Term, inside: _Container | None) -> _Hypothesis | None:
        reduced = self._step.solver.whnf(value_type)
        if self._data.name not in symbols(reduced):
            return None
        if type(reduced) is Pi:
            binders, result = open_binders(reduced)
            inner = self._hypothesis(apply(value, binders), result, inside)
            return inner and _Hypothesis(bind(Pi, binders, inner.statement), lambda: bind(Lam, binders, inner.proof()))
        if inside is not None and reduced == inside.type:
            return inside.smaller(value)
        if head_name(reduced) == self._data.name:
            subject = [*spine(reduced)[1][len(self._data.parameters) :], value]
            return _Hypothesis(apply(self._data.motive, subject), lambda: apply(self.symbol, [*self._front, *subject]))
        container = datatype(self._step.solver, reduced)
        if container is None or container.indices or len(container.motives) > 1:
            return None
        return self._about_container(value, reduced, container)

    def _about_container(self, value: Term, value_type: Term, container: Datatype) -> _Hypothesis:
        symbol, motive = self._new_symbol(), Var("Q", container.motive.type)
        others = without(needed_variables(value_type), self.fixed)
        subject = Var("x", value_type)
        self._subjects[symbol.name] = [], subject  # keeps the name taken while inner containers get theirs

        def recursion(term: Term) -> Term:
            return apply(symbol, [*self._front, *others, term])

        def smaller(term: Term) -> _Hypothesis:
            return _Hypothesis(apply(motive, (term,)), lambda: apply(recursion(term), asked))

        cases = [self._case(case, motive, _Container(value_type, smaller)) for case in container.cases]
        asked = [motive, *[variable for variable, _ in cases]]
        for case, (variable, arguments) in zip(container.cases, cases, strict=True):
            self._add_rule(symbol, others, case, asked, variable, arguments)
        self._subjects[symbol.name] = [*others, subject], bind(Pi, asked, apply(motive, (subject,)))
        return _Hypothesis(bind(Pi, asked, apply(motive, (value,))), lambda: recursion(value))

    def _add_rule(
        self,
        symbol: Sym,
        before: Sequence[Var],
        case: Case,
        asked: Sequence[Var],
        function: Var,
        arguments: Sequence[Callable[[], Term]],
    ) -> None:
        """`symbol … before (constructor fields) --> fun asked => function arguments`."""

        def rule() -> RuleDraft:
            patterns = {it: pattern_variable(f"x{n}") for n, it in enumerate((*self._front, *before, *case.fields))}
            constructor, args = spine(case.value)
            inner = [pattern_variable() for _ in args[len(case.fields) :]] + [patterns[it] for it in case.fields]
            body = bind(Lam, asked, apply(function, [argument() for argument in arguments]))

            def right_side(left: LeftSide) -> Term:
                return substitute(body, {variable: left.values[pattern] for variable, pattern in patterns.items()})

            outer = [patterns[variable] for variable in (*self._front, *before)]
            return RuleDraft(apply(symbol, [*outer, apply(constructor, inner)]), right_side)

        self._rules.append(rule)


def _given(term: Term) -> Callable[[], Term]:
    return lambda: term
