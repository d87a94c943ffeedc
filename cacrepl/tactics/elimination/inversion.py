"""Inversion, where an index is not a variable: each case gets equations between indices, which are then solved.

The equations are Leibniz's, so this works whether or not an equality type is declared.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import needed_variables, occurs
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply, arrow
from cacrepl.tactics.elimination.sieve import Sieve
from cacrepl.tactics.engine.contexts import dependents, in_dependency_order, let, open_products, without
from cacrepl.tactics.engine.datatypes import TOP_PROOF, Case, Datatype
from cacrepl.tactics.engine.equations import Equation, from_leibniz, general_equality, leibniz, leibniz_proof
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import injections, refute, sides
from cacrepl.tactics.equality.cycles import refute_cycle


class Problem(NamedTuple):
    context: list[Var]  # all that is in scope, the next two included
    arguments: list[Var]  # what goes back into the goal, for `intro`
    equations: list[Var]
    goal: Term
    case: str | None


def invert(step: Step, scrutinee: Term, data: Datatype, context: Sequence[Var]) -> None:
    """For a goal that does not depend on the scrutinee. An index whose type depends on another gets no equation."""
    binders = data.motive_binders()
    pairs = [pair for pair in zip(data.indices, binders, strict=False) if not is_dependent(pair[1], binders)]
    claim = _assuming(pairs, step.goal.type)
    sieve = Sieve.of(step, data, {binders.index(binder): binder for _, binder in pairs})

    def prove(case: Case, case_type: Term) -> Term:
        branch = case.open(case_type)
        if sieve is not None and case in sieve.excluded:
            return bind(Lam, branch.binders, TOP_PROOF)
        claimed = substitute(claim, dict(zip(binders, branch.indices, strict=False)))
        equations, goal = open_products(claimed, len(pairs))
        problem = Problem([*context, *branch.fields, *equations], branch.fields, equations, goal, case.constructor)
        proof = bind(Lam, equations, _solve(step, problem))
        return bind(Lam, branch.binders, proof if sieve is None else sieve.passed(branch.indices, claimed, proof))

    proofs = [leibniz_proof(binder.type, index) for index, binder in pairs]
    if sieve is None:
        step.solve(apply(data.eliminate(scrutinee, bind(Lam, binders, claim), prove), proofs))
        return
    # The sieve is as large as the type of the index, so it is named, and not copied into the type of each case.
    named = Var("P", data.motive.type)
    body = apply(data.eliminate(scrutinee, named, prove), proofs)
    step.solve(let(named, bind(Lam, binders, sieve.motive(binders, claim)), body))


def is_dependent(index: Var, binders: Sequence[Var]) -> bool:
    return any(occurs(other, index.type) for other in binders)


def _assuming(pairs: Sequence[tuple[Term, Var]], goal: Term) -> Term:
    for index, binder in reversed(pairs):
        goal = arrow(leibniz(binder.type, index, binder), goal)
    return goal


def _solve(step: Step, problem: Problem) -> Term:
    for hypothesis in problem.equations:
        rest = problem._replace(
            context=without(problem.context, [hypothesis]), equations=without(problem.equations, [hypothesis])
        )
        if proof := _use(step, from_leibniz(hypothesis), rest):
            return proof
    return leave(step, problem)


def _use(step: Step, equation: Equation, problem: Problem) -> Term | None:
    if convertible(step.signature, equation.left, equation.right):
        return _solve(step, problem)
    if (parts := injections(step, equation)) is not None:
        added = [Var("e", leibniz(part.carrier, part.left, part.right)) for part in parts]
        proof = _solve(step, problem._replace(context=problem.context + added, equations=added + problem.equations))
        return call(bind(Lam, added, proof), [part.as_leibniz() for part in parts])
    if sides(step, equation) is not None:
        return refute(step, equation, problem.goal)
    options = [(step.solver.whnf(option.right), option) for option in (equation, equation.reversed())]
    options.sort(key=lambda option: option[0] not in problem.arguments)  # the user's own variables stay if they can
    for variable, option in options:
        if type(variable) is Var and variable not in needed_variables(option.left):
            return _eliminate(step, variable, option, problem)
    return refute_cycle(step, equation, problem.goal)


def _eliminate(step: Step, variable: Var, equation: Equation, problem: Problem) -> Term:
    """Replaces `variable`, the right side, by the left side everywhere."""
    moved = dependents(problem.context, [variable])
    motive = bind(Lam, (variable,), bind(Pi, moved, problem.goal))
    replaced, goal = open_products(call(motive, (equation.left,)), len(moved))
    renamed = dict(zip(moved, replaced, strict=True))
    smaller = Problem(
        without(problem.context, [variable, *moved]) + replaced,
        [renamed.get(argument, argument) for argument in problem.arguments if argument is not variable],
        [renamed.get(other, other) for other in problem.equations],
        goal,
        problem.case,
    )
    return apply(equation.transport(motive, bind(Lam, replaced, _solve(step, smaller))), moved)


def leave(step: Step, problem: Problem) -> Term:
    """The goal for the user. The equations that could not be solved are premises of it."""
    proofs: dict[Var, Term] = {}
    for hypothesis in problem.equations:
        equation = from_leibniz(hypothesis)
        if shape := general_equality(step.signature, equation.carrier):
            proofs[Var("_", shape.statement(equation.carrier, equation.left, equation.right))] = shape.proof(equation)
        else:
            proofs[Var("_", hypothesis.type)] = hypothesis
    context = without(problem.context, problem.equations)
    returned = dependents(context, problem.arguments)
    step.send_back(returned)
    moved = in_dependency_order([*problem.arguments, *proofs, *returned])
    goal = step.subgoal(bind(Pi, moved, problem.goal), without(context, moved), problem.case)
    return apply(goal.term, [proofs.get(variable, variable) for variable in moved])
