"""`cases` where an index is not a variable: each case gets equations between indices, which are then solved.

The equations are Leibniz's, so this works whether or not an equality type is declared.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import needed_variables, occurs
from cacrepl.kernel.substitution import bind, open_binders
from cacrepl.kernel.terms import STAR, App, Lam, Pi, Sym, Term, Var, apply, arrow
from cacrepl.tactics.confusion import built, injections, refute, sides
from cacrepl.tactics.contexts import dependents, in_dependency_order, open_products, replace_terms, without
from cacrepl.tactics.datatypes import TOP, TOP_PROOF, Branch, Case, Datatype, datatype
from cacrepl.tactics.equations import Equation, from_leibniz, general_equality, leibniz, leibniz_proof
from cacrepl.tactics.step import Step


class _Problem(NamedTuple):
    context: list[Var]  # all that is in scope, the next two included
    arguments: list[Var]  # what goes back into the goal, for `intro`
    equations: list[Var]
    goal: Term


def invert(step: Step, scrutinee: Term, data: Datatype, context: Sequence[Var]) -> None:
    """For a goal that does not depend on the scrutinee. An index whose type depends on another gets no equation."""
    binders = data.motive_binders()
    pairs = [
        (index, binder)
        for index, binder in zip(data.indices, binders, strict=False)
        if not any(occurs(other, binder.type) for other in binders)
    ]

    def prove(case: Case, case_type: Term) -> Term:
        branch = case.open(case_type)
        equations, goal = open_products(branch.conclusion, len(pairs))
        problem = _Problem([*context, *branch.fields, *equations], branch.fields, equations, goal)
        return bind(Lam, [*branch.binders, *equations], _solve(step, problem))

    motive = bind(Lam, binders, _assuming(pairs, step.goal.type))
    proofs = [leibniz_proof(binder.type, index) for index, binder in pairs]
    step.solve(apply(data.eliminate(scrutinee, motive, prove), proofs))


def _assuming(pairs: Sequence[tuple[Term, Var]], goal: Term) -> Term:
    for index, binder in reversed(pairs):
        goal = arrow(leibniz(binder.type, index, binder), goal)
    return goal


def invert_dependently(step: Step, scrutinee: Term, data: Datatype) -> bool:
    """For a goal about the scrutinee itself, where its one index starts with a constructor.

    The motive is computed by cases on the index: it is the goal at that constructor, and trivial at the others.
    """
    domain = datatype(step.solver, data.motive_binders()[0].type) if len(data.indices) == 1 else None
    pattern = built(step, domain, data.indices[0]) if domain else None
    if domain is None or domain.indices or pattern is None or type(scrutinee) is not Var:
        return False
    fixed = needed_variables(*data.parameters)
    originals = [step.solver.whnf(field) for field in pattern.fields]
    variables = [original for original in originals if type(original) is Var and original not in fixed]
    if not all(built(step, domain, case.indices[0]) for case in data.cases):
        return False
    context, chosen = step.goal.context, pattern.case
    moved = dependents(context, [*variables, scrutinee])
    about_scrutinee = set(dependents(context, [scrutinee]))
    family = apply(Sym(data.name), data.parameters)
    binders = [*chosen.fields, Var(scrutinee.name, apply(family, (chosen.value,)))]
    pairs = list(zip(originals, binders, strict=False))
    renamed = {original: binder for original, binder in pairs if original in variables}
    general = replace_terms(
        bind(Pi, moved, step.goal.type), {**renamed, data.indices[0]: chosen.value, scrutinee: binders[-1]}
    )
    predicate = bind(Lam, binders, _assuming(pairs, general))
    selector = _selector(step, domain, chosen) if step.solver.is_well_typed(predicate) else None
    if selector is None:
        return False
    kept = without(context, [scrutinee, *moved])

    def prove(case: Case, case_type: Term) -> Term:
        branch = case.open(case_type)
        index = built(step, domain, branch.indices[0])
        if index is None or index.case is not chosen:
            return bind(Lam, branch.binders, TOP_PROOF)
        premises, goal = open_products(call(predicate, [*index.fields, branch.value]), len(pairs) + len(moved))
        equations, hypotheses = premises[: len(pairs)], premises[len(pairs) :]
        returned = [new for old, new in zip(moved, hypotheses, strict=True) if old in about_scrutinee]
        problem = _Problem([*kept, *branch.fields, *premises], [*branch.fields, *returned], equations, goal)
        return bind(Lam, [*branch.binders, *premises], _solve(step, problem))

    index, value = data.motive_binders()
    motive = bind(Lam, (index, value), apply(selector, (index, family, predicate, value)))
    proofs = [leibniz_proof(binder.type, original) for original, binder in pairs]
    step.solve(apply(data.eliminate(scrutinee, motive, prove), [*proofs, *moved]))
    return True


def _selector(step: Step, domain: Datatype, chosen: Case) -> Term | None:
    """`select d F P y` for `y : F d` is `P args y` where `d` is the chosen constructor applied to `args`."""

    def kind(scrutinee: Var) -> Term:
        generic = datatype(step.solver, scrutinee.type) or domain
        case = generic.cases[domain.cases.index(chosen)]
        family = Var("F", arrow(scrutinee.type, STAR))
        predicate = bind(Pi, case.fields, arrow(App(family, (case.value,)), STAR))
        return bind(Pi, (family,), arrow(predicate, arrow(App(family, (scrutinee,)), STAR)))

    def branch(case: Case, opened: Branch) -> Term:
        family, predicate, value = open_binders(opened.conclusion)[0]
        body = apply(predicate, [*opened.fields, value]) if case is chosen else TOP
        return bind(Lam, [*opened.binders, family, predicate, value], body)

    return step.auxiliaries.by_cases(domain, kind, branch)


def _solve(step: Step, problem: _Problem) -> Term:
    for hypothesis in problem.equations:
        rest = problem._replace(
            context=without(problem.context, [hypothesis]), equations=without(problem.equations, [hypothesis])
        )
        if proof := _use(step, from_leibniz(hypothesis), rest):
            return proof
    return _leave(step, problem)


def _use(step: Step, equation: Equation, problem: _Problem) -> Term | None:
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
    return None


def _eliminate(step: Step, variable: Var, equation: Equation, problem: _Problem) -> Term:
    """Replaces `variable`, the right side, by the left side everywhere."""
    moved = dependents(problem.context, [variable])
    motive = bind(Lam, (variable,), bind(Pi, moved, problem.goal))
    replaced, goal = open_products(call(motive, (equation.left,)), len(moved))
    renamed = dict(zip(moved, replaced, strict=True))
    smaller = _Problem(
        without(problem.context, [variable, *moved]) + replaced,
        [renamed.get(argument, argument) for argument in problem.arguments if argument is not variable],
        [renamed.get(other, other) for other in problem.equations],
        goal,
    )
    return apply(equation.transport(motive, bind(Lam, replaced, _solve(step, smaller))), moved)


def _leave(step: Step, problem: _Problem) -> Term:
    """The goal for the user. The equations that could not be solved are premises of it."""
    proofs: dict[Var, Term] = {}
    for hypothesis in problem.equations:
        equation = from_leibniz(hypothesis)
        if shape := general_equality(step.signature, equation.carrier):
            proofs[Var("_", shape.statement(equation.carrier, equation.left, equation.right))] = shape.proof(equation)
        else:
            proofs[Var("_", hypothesis.type)] = hypothesis
    context = without(problem.context, problem.equations)
    moved = in_dependency_order([*problem.arguments, *proofs, *dependents(context, problem.arguments)])
    goal = step.subgoal(bind(Pi, moved, problem.goal), without(context, moved))
    return apply(goal.term, [proofs.get(variable, variable) for variable in moved])
