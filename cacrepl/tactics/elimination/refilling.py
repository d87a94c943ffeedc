"""Inversion of a type such as `SN t`, whose constructors hold for any indices. The variables of the indices stay.

A script may still name them in its `intro`, as it would after `cases`. For that the goal keeps in `refilled` what
`cases` would ask for, in order: the name of a variable that stayed, or None for a binder that the goal has.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply
from cacrepl.syntax.commands import Parts
from cacrepl.syntax.tree import Name
from cacrepl.tactics.elimination.motives import Motive, index_variables
from cacrepl.tactics.engine.contexts import dependents, open_products, retyped, without
from cacrepl.tactics.engine.datatypes import Case, Datatype
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.introduction import binder_count


def invert_in_place(step: Step, scrutinee: Term, data: Datatype) -> bool:
    """False unless the indices are distinct variables here and in each constructor, and the scrutinee is unused."""
    indices = list(index_variables(step, data))
    if not 0 < len(indices) == len(data.indices) or not all(_is_uniform(case) for case in data.cases):
        return False
    own = [scrutinee] if type(scrutinee) is Var else []
    if dependents(step.goal.context, own) or scrutinee in needed_variables(step.goal.type):
        return False
    motive = Motive(step, scrutinee, data, inductive=False)
    if not motive.is_well_typed:
        return False
    context = without(step.goal.context, own)

    def prove(case: Case, case_type: Term) -> Term:
        branch = case.open(case_type)
        stays = dict(zip(branch.indices, indices, strict=True))
        moved, _ = open_products(branch.conclusion, len(motive.moved))
        asked = [field for field in branch.fields if field not in stays]
        values: dict[Var, Term] = {field: stays[field] for field in branch.fields if field in stays}
        goal = step.subgoal(bind(Pi, retyped(asked, {}, dict(values)), step.goal.type), context, case.constructor)
        layout = [stays[field].name if field in stays else None for field in branch.fields]
        step.amend(replace(goal, refilled=(*layout, *[variable.name for variable in moved])))
        theirs = {ours: field for field, ours in stays.items()} | dict(zip(motive.moved, moved, strict=True))
        proof = apply(goal.hole, [*[theirs.get(variable, variable) for variable in context], *asked])
        return bind(Lam, [*branch.binders, *moved], proof)

    step.solve(apply(data.eliminate(scrutinee, motive.term, prove), motive.moved))
    return True


def _is_uniform(case: Case) -> bool:
    return len(set(case.indices).intersection(case.fields)) == len(case.indices)


def refill(step: Step, patterns: Sequence[Name | Parts]) -> None:
    """Goes on with the goal that `cases` would have left, if the names are too many otherwise or repeat an index."""
    layout = step.goal.refilled
    repeats = any(type(it) is Name and it.text == name for it, name in zip(patterns, layout, strict=False))
    if not layout or not (repeats or len(patterns) > _available(step)):
        return
    asked, conclusion = open_products(step.goal.type, layout.count(None))
    by_name, following = {variable.name: variable for variable in step.goal.context}, iter(asked)
    binders = [next(following) if name is None else by_name[name] for name in layout]
    step.send_back(without(binders, asked))
    goal = step.subgoal(bind(Pi, binders, conclusion), without(step.goal.context, binders))
    step.move_on(goal, bind(Lam, asked, apply(goal.term, binders)))


def _available(step: Step) -> int:
    total, rest = 0, step.goal.type
    while count := binder_count(rest := step.solver.whnf(rest)):
        total, rest = total + count, open_products(rest, count)[1]
    return total
