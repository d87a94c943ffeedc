"""`f_equal`: two applications are equal if their parts are."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Term, Var, apply, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.engine.equations import Equality, Equation, equality
from cacrepl.tactics.engine.simplifier import Simplifier
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.equality import not_an_equation, side_notes
from cacrepl.tactics.logic.introduction import binder_count, introduce


def f_equal(step: Step, tactic: Tactic) -> None:
    introduce(step, [None] * binder_count(step.goal.type))
    found = equality(step.solver, step.goal.type, step.goal.term)
    if found is None:
        raise not_an_equation(step, tactic.word)
    shape, equation = found
    for lefts, rights in _alignments(step, equation):
        if step.solver.is_well_typed(apply(rights[0], lefts[1:])):
            step.solve(_part_by_part(step, shape, equation, lefts, rights))
            return
    if not step.solver.fits(equation.left, equation.right):
        raise step.failure("the two sides do not apply the same function", notes=side_notes(step, equation))
    step.solve(shape.reflexivity(equation.carrier, equation.left))


def _alignments(step: Step, equation: Equation) -> Iterator[tuple[list[Term], list[Term]]]:
    """The sides as a function and equally many arguments: as written, then computed, and last with other heads."""
    written = [spine(equation.left), spine(equation.right)]
    for view in (lambda term: term, Simplifier(step.signature).simplify, step.solver.whnf):
        (head, args), (other, other_args) = spine(view(equation.left)), spine(view(equation.right))
        if head == other and 0 < len(args) == len(other_args):
            yield [head, *args], [other, *other_args]
    if count := min([len(args) for _, args in written]):
        lefts, rights = [[apply(head, args[:-count]), *args[-count:]] for head, args in written]
        if convertible(step.signature, step.solver.type_of(lefts[0]), step.solver.type_of(rights[0])):
            yield lefts, rights


def _part_by_part(step: Step, shape: Equality, equation: Equation, lefts: list[Term], rights: list[Term]) -> Term:
    """Starts from `left = left`, and turns one part after another into the right side's."""
    proof = shape.reflexivity(equation.carrier, equation.left)
    for position, (left, right) in enumerate(zip(lefts, rights, strict=True)):
        if convertible(step.signature, left, right):
            continue
        part = Var("z", step.solver.type_of(left))
        mixed = [*rights[:position], part, *lefts[position + 1 :]]
        motive = bind(Lam, (part,), shape.statement(equation.carrier, equation.left, apply(mixed[0], mixed[1:])))
        if not step.solver.is_well_typed(motive):
            template = "`{}` and `{}` differ, and the type of another part depends on them"
            raise step.failure(template, left, right, hint="`rewrite` or `subst` makes them the same first")
        inner = shape if convertible(step.signature, part.type, equation.carrier) else step.equality_on(part.type)
        goal = step.subgoal(inner.statement(part.type, left, right))
        proof = inner.proved(step.solver, part.type, left, right, goal.term).transport(motive, proof)
    return proof
