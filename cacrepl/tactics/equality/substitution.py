"""`subst` trades a variable for a term, and `remember` a term for a variable."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.kernel.occurrences import needed_variables, occurs
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import KIND, Lam, Pi, Term, Var, apply
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.engine.contexts import dependents, in_dependency_order, replace_terms, retyped, without
from cacrepl.tactics.engine.equations import Equation, equality, flipped
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.basics import term_of


def subst(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    for name in tactic.names:
        wanted = step.variable(name)
        found = next((it for it in _definitions(step) if it[1] is wanted), None)
        if found is None:
            template = "no hypothesis has the form `{} = t` or `t = {}`, where `t` does not depend on `{}`"
            hint = "`inversion` solves an equation between constructors, and `rewrite` uses any"
            raise step.failure(template, wanted, wanted, wanted, hint=hint, span=name.span)
        _eliminate(step, *found)
    while not tactic.names and (found := next(_definitions(step), None)):
        _eliminate(step, *found)
    step.solve(step.subgoal(step.goal.type).term)


def _definitions(step: Step) -> Iterator[tuple[Var, Var, Equation]]:
    """Each hypothesis that gives a variable a value, that variable, and the equation with it on the right."""
    for hypothesis in step.goal.context:
        found = equality(step.solver, hypothesis.type, hypothesis)
        for equation in (flipped(step.solver, *found), found[1]) if found else ():
            variable = equation.right
            if type(variable) is Var and variable not in needed_variables(equation.left):
                yield hypothesis, variable, equation


def _eliminate(step: Step, hypothesis: Var, variable: Var, equation: Equation) -> None:
    """The hypothesis goes too, unless something mentions it."""
    context = list(step.goal.context)
    if not dependents(context, [hypothesis]) and not occurs(hypothesis, step.goal.type):
        context.remove(hypothesis)
    moved = dependents(context, [variable])
    values = {variable: equation.left}
    replaced = retyped(moved, {}, values)
    successors = dict(zip(moved, replaced, strict=True))
    remaining = in_dependency_order([successors.get(it, it) for it in context if it is not variable])
    trail = step.goal.trail.renamed({it: it for it in context} | values)
    goal = step.subgoal(substitute(step.goal.type, values), remaining, trail=trail)
    motive = bind(Lam, (variable,), bind(Pi, moved, step.goal.type))
    step.move_on(goal, apply(equation.transport(motive, bind(Lam, replaced, goal.term)), moved))


def remember(step: Step, tactic: Tactic) -> None:
    term, carrier = [step.complete(part) for part in step.infer(term_of(tactic))]
    if carrier is KIND:
        raise step.failure("a kind cannot be given a name", span=term_of(tactic).span)
    shape = step.equality_on(carrier)
    variable = Var(step.new_name(tactic.names[0], "x"), carrier)
    equation = Var(step.new_name(tactic.equation, "E"), shape.statement(carrier, variable, term))
    others = without(step.goal.context, needed_variables(term))
    values: dict[Var, Term] = {}
    restated = retyped(others, {it: replace_terms(it.type, {term: variable}) for it in others}, values)
    changed = {new: old for old, new in zip(others, restated, strict=True) if new is not old}
    conclusion = substitute(replace_terms(step.goal.type, {term: variable}), values)
    added = [variable, equation, *changed]
    if not step.solver.is_well_typed(bind(Pi, added, conclusion)):
        raise step.failure("the goal has no type any more once `{}` stands for any value", term)
    kept = without(step.goal.context, changed.values())
    goal = step.subgoal(conclusion, [*kept, *added])
    step.solve(apply(goal.hole, [*kept, term, shape.reflexivity(carrier, term), *changed.values()]))
