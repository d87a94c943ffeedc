"""The tactics that move things between the context and the goal, or give a term."""

from __future__ import annotations

from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import KIND, Pi, Term, Var, apply
from cacrepl.syntax.advice.usage import USAGE
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Expr, Name
from cacrepl.tactics.engine.contexts import dependents, in_dependency_order, let, replace_terms, without
from cacrepl.tactics.engine.step import Step


def term_of(tactic: Tactic) -> Expr:
    if tactic.term is None:
        raise Refusal(
            Code.SYNTAX, Message("`{}` needs a term", tactic.word), hint=f"for example `{USAGE[tactic.word]}`"
        )
    return tactic.term


def revert(step: Step, tactic: Tactic) -> None:
    for name in reversed(tactic.names):
        if definition := step.definition(name.text):
            _revert_definition(step, definition)
    defined = {definition.name for definition in step.proof.goals[0].trail.definitions}
    named = list(dict.fromkeys([step.variable(name) for name in tactic.names if name.text not in defined]))
    moved = in_dependency_order([*named, *dependents(step.goal.context, named)])
    step.returned -= {variable.name for variable in moved}
    goal = step.subgoal(bind(Pi, moved, step.goal.type), without(step.goal.context, moved))
    step.solve(apply(goal.term, moved))


def _revert_definition(step: Step, definition: Var) -> None:
    value = definition.value or definition
    statement = let(definition, value, replace_terms(step.goal.type, {value: definition}))
    goal = step.subgoal(statement, trail=step.goal.trail.without(definition.name))
    step.move_on(goal, goal.term)


def clear(step: Step, tactic: Tactic) -> None:
    trail = step.goal.trail
    named: dict[Var, Name] = {}
    for name in tactic.names:
        if step.definition(name.text):
            trail = trail.without(name.text)
        else:
            named[step.variable(name)] = name
    kept = without(step.goal.context, named)
    users = [("the goal", step.goal.type), *[(f"`{variable.name}`", variable.type) for variable in kept]]
    for user, statement in users:
        for needed in free_variables(statement):
            if needed in named:
                template = "`{}` cannot be cleared: {} mentions it"
                notes = [step.say("{}", statement)]
                raise step.failure(template, needed.name, user, notes=notes, span=named[needed].span)
    step.solve(step.subgoal(step.goal.type, kept, trail=trail.passed_on(step.goal.context, kept)).term)


def exact(step: Step, tactic: Tactic) -> None:
    step.solve(step.complete(step.elaborator.check(term_of(tactic), step.goal.type)))


def refine(step: Step, tactic: Tactic) -> None:
    step.keep_order = True
    step.solve(step.elaborator.check(term_of(tactic), step.goal.type))


def assumption(step: Step, _tactic: Tactic) -> None:
    for variable in reversed(step.goal.context):
        if step.solver.fits(variable.type, step.goal.type):
            step.solve(variable)
            return
    has_premise = type(step.goal.type) is Pi
    hint = "`intro` comes first" if has_premise else "`apply h` uses one that has premises or quantifiers"
    raise step.failure("no hypothesis has the type `{}`", step.goal.type, hint=hint)


def have(step: Step, tactic: Tactic) -> None:
    if tactic.type is None:
        value, stated = step.infer(term_of(tactic))
        if stated is KIND:
            raise step.failure("a kind cannot be given a name", span=term_of(tactic).span)
        value, stated = step.complete(value), step.complete(stated)
    elif tactic.term is None:
        stated = step.complete(step.elaborator.check_type(tactic.type))
        value = step.subgoal(stated).term
    else:
        stated = step.elaborator.check_type(tactic.type)
        value = step.complete(step.elaborator.check(tactic.term, stated))
        stated = step.complete(stated)
    variable = Var(tactic.names[0].text, stated)
    body: Term = step.subgoal(step.goal.type, (*step.goal.context, variable)).term
    step.solve(let(variable, value, body))


def admit(step: Step, _tactic: Tactic) -> None:
    step.admitted = True
    step.solve(Var("admitted", step.goal.type))
