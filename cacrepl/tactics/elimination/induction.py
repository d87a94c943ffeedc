"""`induction`, `cases` and `inversion`."""

from __future__ import annotations

from itertools import count

from cacrepl.kernel.occurrences import needed_variables, occurs, uses_index
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Pi, Sym, Term, Var, apply
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Name
from cacrepl.tactics.elimination.inversion import invert, is_dependent
from cacrepl.tactics.elimination.mutual import mutual_induction
from cacrepl.tactics.engine.contexts import dependents, replace_terms, without
from cacrepl.tactics.engine.datatypes import Case, Datatype, datatype, inductive_head
from cacrepl.tactics.engine.equations import Equation, equality, general_equality
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import sides
from cacrepl.tactics.logic.basics import introduce, term_of


def induction(step: Step, tactic: Tactic) -> None:
    expr = term_of(tactic)
    if type(expr) is Name and not step.has(expr.text) and mutual_induction(step, expr.text):
        return
    scrutinee, data, span = _scrutinee(step, tactic)
    if not _generalise(step, scrutinee, data, inductive=True):
        raise step.failure(
            "the goal has no type any more once `{}` and the indices of its type stand for any values",
            scrutinee,
            notes=[step.say("{} : {}", scrutinee, step.solver.type_of(scrutinee))],
            hint="state the theorem with variables for the indices, or use `inversion`",
            span=span,
        )


def cases(step: Step, tactic: Tactic) -> None:
    """One goal for each constructor, unless only inversion can give the goals a type."""
    scrutinee, data, span = _scrutinee(step, tactic)
    if _defines_variable(step, data) or not _generalise(step, scrutinee, data, inductive=False):
        _invert(step, scrutinee, data, span)


def inversion(step: Step, tactic: Tactic) -> None:
    _invert(step, *_scrutinee(step, tactic))


def _invert(step: Step, scrutinee: Term, data: Datatype, span: Span) -> None:
    if len(_index_variables(step, data)) == len(data.indices):
        if not _generalise(step, scrutinee, data, inductive=False) and not _match(step, scrutinee, data):
            raise step.failure("the goal has no type any more once `{}` stands for any value", scrutinee, span=span)
        return
    if _only_rewrites(step, data) and _generalise(step, scrutinee, data, inductive=False):
        return
    context, binders = step.goal.context, data.motive_binders()
    is_used = type(scrutinee) is Var and (
        scrutinee in needed_variables(step.goal.type) or dependents(context, [scrutinee])
    )
    if (is_used or any(is_dependent(index, binders) for index in binders[:-1])) and _match(step, scrutinee, data):
        return
    if not is_used:
        invert(step, scrutinee, data, [variable for variable in context if variable is not scrutinee])
    elif not _generalise(step, scrutinee, data, inductive=False):
        invert(step, scrutinee, data, context)


def _match(step: Step, scrutinee: Term, data: Datatype) -> bool:
    from cacrepl.tactics.elimination.matching import match

    return match(step, scrutinee, data)


def _as_equation(step: Step, data: Datatype) -> Equation | None:
    found = equality(step.solver, apply(Sym(data.name), [*data.parameters, *data.indices]), step.goal.term)
    return None if found is None else found[1]


def _defines_variable(step: Step, data: Datatype) -> bool:
    """Whether `data` is an equation such as `x = 1`, whose one case is best shown with `x` replaced."""
    equation = _as_equation(step, data)
    return equation is not None and type(step.solver.whnf(equation.left)) is Var


def _only_rewrites(step: Step, data: Datatype) -> bool:
    """Whether `data` is an equation that inversion cannot solve, as `f x = 1` is, with its right side in the goal."""
    equation = _as_equation(step, data)
    if equation is None:
        return False
    left, right = step.solver.whnf(equation.left), step.solver.whnf(equation.right)
    if type(left) is Var or type(right) is Var or sides(step, equation) is not None:
        return False
    return replace_terms(step.goal.type, {equation.right: equation.left}) != step.goal.type


def _scrutinee(step: Step, tactic: Tactic) -> tuple[Term, Datatype, Span]:
    """The premises of a scrutinee that is an implication become goals."""
    step.require_proposition(tactic.word)
    expr = term_of(tactic)
    if type(expr) is Name and (depth := _binders_up_to(step, expr.text)):
        introduce(step, [*[None] * (depth - 1), expr])
        scrutinee: Term = step.goal.context[-1]
        scrutinee_type = step.goal.context[-1].type
    else:
        scrutinee, scrutinee_type = step.infer(expr)
        scrutinee = step.complete(scrutinee)
    while type(product := step.solver.whnf(scrutinee_type)) is Pi and not uses_index(product.body):
        scrutinee, scrutinee_type = apply(scrutinee, (step.argument(product, expr.span),)), product.body
    data = datatype(step.solver, scrutinee_type)
    if data is not None:
        return scrutinee, data, expr.span
    reduced = step.solver.whnf(scrutinee_type)
    if declaration := inductive_head(step.signature, reduced):
        hint: str | None = f"`explain {declaration.name};` says why"
        raise step.failure("`{}` has no recursor to reason with", declaration.name, hint=hint, span=expr.span)
    hint = "give it its arguments first" if type(reduced) is Pi else None
    template = "`{}` has type `{}`, which is not an inductive type"
    raise step.failure(template, scrutinee, scrutinee_type, hint=hint, span=expr.span)


def _binders_up_to(step: Step, name: str) -> int:
    """How many binders of the goal lead up to `name`, if it is there and not yet in the context."""
    if step.has(name):
        return 0
    depth, rest = 1, step.goal.type
    while type(rest) is Pi:
        if rest.name == name:
            return depth
        depth, rest = depth + 1, rest.body
    return 0


def _index_variables(step: Step, data: Datatype) -> dict[Var, int]:
    """The indices that are distinct variables which the parameters do not need, with their positions."""
    fixed = set(needed_variables(*data.parameters))
    found: dict[Var, int] = {}
    for position, index in enumerate(data.indices):
        reduced = step.solver.whnf(index)
        if type(reduced) is Var and reduced not in fixed:
            found.setdefault(reduced, position)
    return found


def _generalise(step: Step, scrutinee: Term, data: Datatype, *, inductive: bool) -> bool:
    """Eliminates with the goal as motive, if that has a type. What depends on the variables goes into the goal."""
    context = step.goal.context
    positions = _index_variables(step, data)
    fixed = needed_variables(*data.parameters)
    cleared = [*positions, scrutinee] if type(scrutinee) is Var else list(positions)
    others = () if type(scrutinee) is Var else without(context, [*fixed, *cleared])
    mentioning = [other for other in others if replace_terms(other.type, {scrutinee: other}) is not other.type]
    chosen = {*mentioning, *dependents(context, [*cleared, *mentioning])} - set(cleared)
    moved = [variable for variable in context if variable in chosen]
    binders = data.motive_binders()
    replacements: dict[Term, Term] = {scrutinee: binders[-1]}
    for index, binder in zip(data.indices, binders, strict=False):
        replacements.setdefault(index, binder)
    replacements |= {variable: binders[position] for variable, position in positions.items()}
    general = replace_terms(bind(Pi, moved, step.goal.type), replacements)
    equations = {} if inductive else _index_equations(step, data, binders, general)
    motive = bind(Lam, binders, bind(Pi, list(equations), general))
    is_plain = type(scrutinee) is Var and not data.indices
    if not is_plain and not step.solver.is_well_typed(motive):
        return False
    kept = without(context, [*cleared, *moved])
    step.send_back([*equations, *moved])

    def prove(case: Case, case_type: Term) -> Term:
        shown = {hypothesis for hypothesis, motive in case.hypotheses.items() if inductive and motive is data.motive}
        if len(shown) == len(case.hypotheses):
            return step.subgoal(case_type, kept).term
        branch = case.open(case_type)
        given = [
            new for old, new in zip(case.binders, branch.binders, strict=True) if old in shown or new in branch.fields
        ]
        return bind(Lam, branch.binders, apply(step.subgoal(bind(Pi, given, branch.conclusion), kept).term, given))

    step.solve(apply(data.eliminate(scrutinee, motive, prove), [*equations.values(), *moved]))
    return True


def _index_equations(step: Step, data: Datatype, binders: list[Var], goal: Term) -> dict[Var, Term]:
    """For each index that would be forgotten, as `goal` does not mention it, a premise and its proof."""
    positions = _index_variables(step, data)
    generalised: dict[Term, Term] = {variable: binders[position] for variable, position in positions.items()}
    names = (name for number in count() if not step.has(name := f"e{number or ''}") and name not in step.signature)
    equations = {}
    for position, (index, binder) in enumerate(zip(data.indices, binders, strict=False)):
        is_kept = position in positions.values() or occurs(binder, goal) or is_dependent(binder, binders)
        if not is_kept and (shape := general_equality(step.signature, binder.type)):
            statement = shape.statement(binder.type, replace_terms(index, generalised), binder)
            equations[Var(next(names), statement)] = shape.reflexivity(binder.type, index)
    return equations
