"""`induction`, `cases` and `inversion`."""

from __future__ import annotations

from dataclasses import replace

from cacrepl.kernel.occurrences import needed_variables, uses_index
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.terms import Pi, Sym, Term, Var, apply
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Apply, Expr, Name, Numeral
from cacrepl.tactics.elimination.inversion import invert, is_dependent
from cacrepl.tactics.elimination.motives import Motive, generalise, index_variables
from cacrepl.tactics.elimination.mutual import mutual_induction
from cacrepl.tactics.elimination.nested import nested_arguments, nested_induction
from cacrepl.tactics.elimination.refilling import invert_in_place
from cacrepl.tactics.engine.contexts import dependents, intro_names, replace_terms
from cacrepl.tactics.engine.datatypes import Datatype, datatype, inductive_head
from cacrepl.tactics.engine.equations import Equation, equality
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import sides
from cacrepl.tactics.logic.basics import term_of
from cacrepl.tactics.logic.introduction import introduce


def induction(step: Step, tactic: Tactic) -> None:
    expr, is_nested = _without_nested(step, term_of(tactic))
    if type(expr) is Name and not step.has(expr.text) and mutual_induction(step, expr.text):
        return
    scrutinee, data, span = _scrutinee(step, replace(tactic, term=expr))
    motive = Motive(step, scrutinee, data, inductive=True)
    if not motive.is_well_typed:
        raise step.failure(
            "the goal has no type any more once `{}` and the indices of its type stand for any values",
            scrutinee,
            notes=[step.say("{} : {}", scrutinee, step.solver.type_of(scrutinee))],
            hint="state the theorem with variables for the indices, or use `inversion`",
            span=span,
        )
    if (lost := motive.lost_indices()) and _as_equation(step, data) is None:
        template = (
            "`induction` forgets that an index of `{}` is `{}`, so the cases may be unprovable; "
            "`remember {} as k eqn:E` before it keeps that as an equation"
        )
        step.warn(step.say(template, scrutinee, lost[0], lost[0]))
    if is_nested:
        nested_induction(step, scrutinee, data, motive)
        return
    if held := nested_arguments(data):
        template = "there is no induction hypothesis about what `{}` holds; `induction {} nested` gives one"
        step.warn(step.say(template, held[0].type, scrutinee))
    motive.eliminate()


def _without_nested(step: Step, expr: Expr) -> tuple[Expr, bool]:
    """`nested` was read as an argument, and is one if something has that name."""
    last = expr.args[-1] if type(expr) is Apply else None
    if type(expr) is not Apply or type(last) is not Name or last.text != "nested" or step.knows("nested"):
        return expr, False
    return replace(expr, args=expr.args[:-1]) if expr.args[:-1] else expr.head, True


def cases(step: Step, tactic: Tactic) -> None:
    """One goal for each constructor, unless only inversion can give the goals a type."""
    scrutinee, data, span = _scrutinee(step, tactic)
    if tactic.equation is not None:
        _cases_with_equation(step, scrutinee, data, tactic.equation)
    elif _defines_variable(step, data) or not generalise(step, scrutinee, data):
        _invert(step, scrutinee, data, span)


def _cases_with_equation(step: Step, scrutinee: Term, data: Datatype, name: Name) -> None:
    if data.indices:
        template = "no equation can compare `{}` with each constructor, since their types differ in the indices"
        raise step.failure(template, scrutinee, hint="leave `eqn:` out", span=name.span)
    motive = Motive(step, scrutinee, data, inductive=False, equation=step.new_name(name, "E"))
    if not motive.is_well_typed:
        raise step.failure("the goal has no type any more once `{}` stands for any value", scrutinee)
    for goal in motive.eliminate():
        step.goal = goal
        introduce(step, [])


def inversion(step: Step, tactic: Tactic) -> None:
    scrutinee, data, span = _scrutinee(step, tactic)
    if not invert_in_place(step, scrutinee, data):
        _invert(step, scrutinee, data, span)


def _invert(step: Step, scrutinee: Term, data: Datatype, span: Span) -> None:
    if len(index_variables(step, data)) == len(data.indices):
        if not generalise(step, scrutinee, data) and not _match(step, scrutinee, data):
            raise step.failure("the goal has no type any more once `{}` stands for any value", scrutinee, span=span)
        return
    if _only_rewrites(step, data) and generalise(step, scrutinee, data):
        return
    context, binders = step.goal.context, data.motive_binders()
    is_used = type(scrutinee) is Var and (
        scrutinee in needed_variables(step.goal.type) or dependents(context, [scrutinee])
    )
    if (is_used or any(is_dependent(index, binders) for index in binders[:-1])) and _match(step, scrutinee, data):
        return
    if not is_used:
        invert(step, scrutinee, data, [variable for variable in context if variable is not scrutinee])
    elif not generalise(step, scrutinee, data):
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
    if type(expr) is Numeral:
        step.warn(step.say("this takes the number {} apart; for a premise, `intro` it and give its name", expr.value))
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
    if step.has(name) or step.definition(name):
        return 0
    written, rest = [], step.goal.type
    while type(rest) is Pi:
        written.append(rest.name)
        rest = rest.body
    for names in (written, intro_names(step.goal.type, step.names().taken, step.signature)):
        if name in names:
            return names.index(name) + 1
    return 0
