"""The tactics that move things between the context and the goal, or give a term."""

from __future__ import annotations

from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.substitution import abstract, bind
from cacrepl.kernel.terms import KIND, App, Lam, Pi, Style, Term, Var, apply
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Expr, Name
from cacrepl.syntax.usage import USAGE
from cacrepl.tactics.engine.contexts import dependents, fresh_name, in_dependency_order, without
from cacrepl.tactics.engine.step import Step


def term_of(tactic: Tactic) -> Expr:
    if tactic.term is None:
        raise Refusal(
            Code.SYNTAX, Message("`{}` needs a term", tactic.word), hint=f"for example `{USAGE[tactic.word]}`"
        )
    return tactic.term


def intro(step: Step, tactic: Tactic) -> None:
    introduce(step, [name for name in tactic.patterns if isinstance(name, Name)] or [None])


def introduce(step: Step, names: list[Name | None]) -> None:
    """Goes on with the goal that has these variables in its context. A missing name is chosen."""
    variables: list[Var] = []
    styles = []
    rest = step.goal.type
    taken = {variable.name for variable in step.goal.context}
    for name in names:
        product = rest if type(rest) is Pi else step.solver.whnf(rest)
        if type(product) is not Pi:
            raise step.failure(
                "there is nothing to introduce{}: `{}` is not an implication or a `forall`",
                "" if name is None else f" as `{name.text}`",
                rest,
                span=name.span if name else None,
            )
        text = _chosen_name(step, product, taken) if name is None or name.text == "_" else name.text
        taken.add(text)
        variables.append(Var(text, product.domain))
        styles.append(product.style)
        rest = specialise(product.body, variables[-1:])
    goal = step.subgoal(rest, (*step.goal.context, *variables))
    step.solve(bind(Lam, variables, goal.term, styles))
    step.goal = goal


def _chosen_name(step: Step, product: Pi, taken: set[str]) -> str:
    wanted = "x" if product.name == "_" and uses_index(product.body) else product.name
    name = fresh_name(wanted, taken)
    while name in step.signature:
        taken.add(name)
        name = fresh_name(wanted, taken)
    return name


def revert(step: Step, tactic: Tactic) -> None:
    named = list(dict.fromkeys([step.variable(name) for name in tactic.names]))
    moved = in_dependency_order([*named, *dependents(step.goal.context, named)])
    step.returned -= {variable.name for variable in moved}
    goal = step.subgoal(bind(Pi, moved, step.goal.type), without(step.goal.context, moved))
    step.solve(apply(goal.term, moved))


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
    raise step.failure(
        "no hypothesis has the type `{}`", step.goal.type, hint="`apply h` uses one that has premises or quantifiers"
    )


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
    step.solve(App(Lam(variable.name, stated, abstract(body, (variable,)), Style.LET), (value,)))


def admit(step: Step, _tactic: Tactic) -> None:
    step.admitted = True
    step.solve(Var("admitted", step.goal.type))
