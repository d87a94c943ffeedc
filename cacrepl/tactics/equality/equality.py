"""`reflexivity`, `symmetry`, `discriminate` and `injection`."""

from __future__ import annotations

from cacrepl.elaboration.eta import eta_hint
from cacrepl.elaboration.mistakes import glance
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import subterms, uses_index
from cacrepl.kernel.refusal import Message, Refusal
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply, arrow
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Expr
from cacrepl.tactics.engine.contexts import replace_terms
from cacrepl.tactics.engine.datatypes import constructors, datatype, inductive_head
from cacrepl.tactics.engine.equations import Equality, Equation, equality, general_equality
from cacrepl.tactics.engine.simplifier import Simplifier
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import injections, leaves, refute
from cacrepl.tactics.logic.application import construct, goal_notes
from cacrepl.tactics.logic.basics import term_of
from cacrepl.tactics.logic.introduction import introduce, introduce_all


def reflexivity(step: Step, tactic: Tactic) -> None:
    while type(step.goal.type) is Pi:
        introduce(step, [None])
    found = equality(step.solver, step.goal.type, step.goal.term)
    if found is None:
        step.solve(_heterogeneous(step, tactic))
        return
    shape, equation = found
    if not step.solver.fits(equation.left, equation.right):
        raise step.failure(
            "the two sides do not compute to the same term",
            notes=side_notes(step, equation),
            hint=eta_hint(step.signature, equation.left, equation.right)
            or "`rewrite` with an equation, or use `induction` or `cases` on a variable that blocks the computation",
        )
    step.solve(shape.reflexivity(equation.carrier, equation.left))


def _heterogeneous(step: Step, tactic: Tactic) -> Term:
    """For a relation with more indices than `eq`, whose only constructor takes nothing but parameters."""
    declaration = inductive_head(step.signature, step.solver.whnf(step.goal.type))
    data = datatype(step.solver, step.goal.type)
    names = constructors(declaration) if declaration else ()
    if len(names) != 1 or (data is not None and (not data.indices or data.cases[0].fields)):
        raise not_an_equation(step, tactic.word)
    term = construct(step, names[0])
    if term is None:
        raise step.failure("the two sides do not compute to the same term", notes=goal_notes(step))
    return term


def not_an_equation(step: Step, word: str) -> Refusal:
    hint = "`intro` comes first" if type(step.solver.whnf(step.goal.type)) is Pi else None
    return step.failure("`{}` needs a goal that is an equation, not `{}`", word, step.goal.type, hint=hint)


def side_notes(step: Step, equation: Equation) -> list[Message]:
    notes = []
    for label, side in (("left: ", equation.left), ("right:", equation.right)):
        notes.append(step.say("{} {}", label, side))
        if not side.holes and (normal := glance(step.signature, side)) != side:
            notes.append(step.say("  that is {}", normal))
    return notes


def symmetry(step: Step, tactic: Tactic) -> None:
    if tactic.target is not None:
        shape, equation = _hypothesis(step, tactic.target, tactic.word)
        swapped = shape.statement(equation.carrier, equation.right, equation.left)
        step.replace_hypothesis(step.variable(tactic.target), swapped, shape.symmetric_proof(equation))
        return
    while type(step.goal.type) is Pi:
        introduce(step, [None])
    found = equality(step.solver, step.goal.type, step.goal.term)
    if found is None:
        step.solve(_symmetric_negation(step, tactic.word))
        return
    shape, equation = found
    goal = step.subgoal(shape.statement(equation.carrier, equation.right, equation.left))
    _, given = equality(step.solver, goal.type, goal.term) or found
    step.solve(shape.symmetric_proof(given))


def _symmetric_negation(step: Step, word: str) -> Term:
    """For `x <> y`. The new goal is written like the old one, if swapping the sides in that does the same."""
    negation = step.solver.whnf(step.goal.type)
    if type(negation) is not Pi or uses_index(negation.body):
        raise not_an_equation(step, word)
    premise = Var("e", negation.domain)
    found = equality(step.solver, premise.type, premise)
    if found is None:
        raise not_an_equation(step, word)
    shape, equation = found
    plain = arrow(shape.statement(equation.carrier, equation.right, equation.left), negation.body)
    swapped = replace_terms(step.goal.type, {equation.left: equation.right, equation.right: equation.left})
    fits = step.solver.is_well_typed(swapped) and convertible(step.signature, swapped, plain)
    goal = step.subgoal(swapped if fits else plain)
    return bind(Lam, (premise,), apply(goal.term, (shape.symmetric_proof(equation),)))


def _hypothesis(step: Step, expr: Expr, word: str) -> tuple[Equality, Equation]:
    proof, statement = step.infer(expr)
    found = equality(step.solver, step.complete(statement), step.complete(proof))
    if found is None:
        data = datatype(step.solver, statement)
        hint = "`inversion` on it drops the impossible cases and solves the indices" if data and data.indices else None
        template = "`{}` needs an equation, and `{}` has type `{}`"
        raise step.failure(template, word, proof, statement, hint=hint, span=expr.span)
    return found


def discriminate(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    if tactic.term is not None:
        equation = _hypothesis(step, tactic.term, tactic.word)[1]
        proof = refute(step, equation, step.goal.type)
        if proof is None:
            raise step.failure(
                "the two sides do not have different constructors at the same place",
                notes=side_notes(step, equation),
                hint="`injection` takes off a constructor that both start with" if injections(step, equation) else None,
                span=tactic.term.span,
            )
        step.solve(proof)
        return
    introduce_all(step)
    for variable in reversed(step.goal.context):
        found = equality(step.solver, variable.type, variable)
        if found is not None and (proof := refute(step, found[1], step.goal.type)):
            step.solve(proof)
            return
    raise step.failure("no hypothesis is an equation between different constructors")


def injection(step: Step, tactic: Tactic) -> None:
    expr = term_of(tactic)
    shape, equation = _hypothesis(step, expr, tactic.word)
    if injections(step, equation) is None:
        raise step.failure(
            "the two sides do not start with the same constructor",
            notes=side_notes(step, equation),
            hint="where they start with different ones, `discriminate` closes the goal",
            span=expr.span,
        )
    premises: list[Term] = []
    proofs: list[Term] = []
    written, simplify = set(subterms(equation.left, equation.right)), Simplifier(step.signature).simplify
    for leaf in leaves(step, equation):
        fits = shape.is_polymorphic or convertible(step.signature, leaf.carrier, equation.carrier)
        if stated := shape if fits else general_equality(step.signature, leaf.carrier):
            left, right = [side if side in written else simplify(side) for side in (leaf.left, leaf.right)]
            premises.append(stated.statement(leaf.carrier, left, right))
            proofs.append(stated.proof(leaf))
    if not premises:
        raise step.failure(
            "no equation between the arguments can be stated",
            notes=side_notes(step, equation),
            hint="an argument is left out if it is equal already, is a type, or has a type the indices do not fix",
            span=expr.span,
        )
    goal_type = step.goal.type
    for premise in reversed(premises):
        goal_type = arrow(premise, goal_type)
    step.solve(apply(step.subgoal(goal_type).term, proofs))
