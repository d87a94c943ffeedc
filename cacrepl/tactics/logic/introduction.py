"""Moves the leading binders of the goal into its context."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.substitution import bind, instantiate
from cacrepl.kernel.terms import App, Lam, Pi, Style, Term, Var, apply
from cacrepl.syntax.tree import Name
from cacrepl.tactics.engine.step import Step


def introduce(step: Step, names: Sequence[Name | None]) -> None:
    """Goes on with the goal that has these variables in its context. A missing name is chosen."""
    opening = _Opening(step)
    for name in names:
        opening.take_equations(but=name)
        opening.take(name)
    opening.take_equations()
    opening.finish()


def introduce_all(step: Step) -> None:
    """Also what stands behind a definition such as `not`."""
    while count := binder_count(step.solver.whnf(step.goal.type)):
        introduce(step, [None] * (1 if step.goal.trail.awaited else count))


def binder_count(term: Term) -> int:
    count = 0
    while type(term) is Pi:
        count, term = count + 1, term.body
    return count


class _Opening:
    def __init__(self, step: Step) -> None:
        self._step = step
        self._names = step.names()
        self._awaited = list(step.goal.trail.awaited)
        self._variables: list[Var] = []
        self._styles: list[Style] = []
        self._definitions: dict[str, Var] = {}
        self._rest = step.goal.type
        self._pending: list[Var] = []  # not yet put into `_rest`, so that many binders cost one pass

    def take(self, name: Name | None) -> None:
        given = None if name is None or name.text == "_" else name.text
        if type(self._rest) is not Pi:
            self._rest, self._pending = specialise(self._rest, self._pending), []
            reduced = self._step.solver.whnf(self._rest)
            if self._take_definition(given, could_skip=type(reduced) is Pi):
                return
            if type(reduced) is not Pi:
                raise self._nothing_left(name)
            self._rest = reduced
        self._assume(self._rest, given or self._names.of(self._rest))

    def take_equations(self, but: Name | None = None) -> None:
        while type(product := self._rest) is Pi and product.name in self._awaited:
            self._awaited.remove(product.name)
            if but is not None and but.text == product.name:
                return
            self._assume(product, product.name)

    def _assume(self, product: Pi, name: str) -> None:
        variable = Var(name, specialise(product.domain, self._pending))
        self._names.taken.add(name)
        self._definitions.pop(name, None)
        self._variables.append(variable)
        self._pending.append(variable)
        self._styles.append(product.style)
        self._rest = product.body

    def _take_definition(self, name: str | None, *, could_skip: bool) -> bool:
        """Where there is a binder behind the `let`, any other name than its own is meant for that binder."""
        term = self._rest
        if type(term) is not App or type(binder := term.head) is not Lam or binder.style is not Style.LET:
            return False
        if could_skip and name != binder.name:
            return False
        name = name or self._names.like(binder.name)
        self._names.taken.add(name)
        self._definitions[name] = Var(name, binder.domain, term.args[0])
        self._rest = apply(instantiate(binder.body, term.args[:1]), term.args[1:])
        return True

    def _nothing_left(self, name: Name | None) -> Refusal:
        return self._step.failure(
            "there is nothing to introduce{}: `{}` is not an implication or a `forall`",
            "" if name is None else f" as `{name.text}`",
            self._rest,
            span=name.span if name else None,
        )

    def finish(self) -> None:
        step = self._step
        context = (*step.goal.context, *self._variables)
        trail = step.goal.trail.passed_on(step.goal.context, context)
        for name, definition in self._definitions.items():
            trail = trail.without(name)
            trail = replace(trail, definitions=(*trail.definitions, definition))
        goal = step.subgoal(specialise(self._rest, self._pending), context, trail=trail)
        step.move_on(goal, bind(Lam, self._variables, goal.term, self._styles))
