"""Backward reasoning: `apply`, and the tactics that apply a constructor."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.elaboration.holes import Meta, holes_in
from cacrepl.elaboration.mistakes import glance
from cacrepl.kernel.refusal import Message, Refusal, Span
from cacrepl.kernel.terms import Pi, Sym, Term, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.engine.datatypes import constructors, datatype, inductive_head
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.basics import term_of
from cacrepl.tactics.logic.forward import apply_in
from cacrepl.tactics.logic.lemmas import components, instances


def apply_(step: Step, tactic: Tactic) -> None:
    expr = term_of(tactic)
    if tactic.target is not None:
        apply_in(step, expr, tactic.target)
        return
    lemma, lemma_type = step.elaborator.infer(expr)
    proof = _applied(step, lemma, lemma_type, expr.span)
    if proof is None:
        conclusion = instances(step, lemma, lemma_type, expr.span)[-1][1]
        data = datatype(step.solver, conclusion)
        raise step.failure(
            "found no arguments with which `{}` proves the goal",
            lemma,
            notes=[*goal_notes(step), step.say("it proves: {}", conclusion)],
            hint="`cases` on a proof of it closes any goal" if data is not None and not data.cases else None,
            span=expr.span,
        )
    step.solve(proof)


def _applied(step: Step, lemma: Term, lemma_type: Term, span: Span | None) -> Term | None:
    candidates = instances(step, lemma, lemma_type, span)
    premises, rest = 0, step.goal.type
    while type(rest) is Pi:
        premises, rest = premises + 1, rest.body
    likely = max(len(candidates) - 1 - premises, 0)  # leaves as many premises as the goal has
    for term, conclusion in (candidates[likely], *candidates[:likely][::-1], *candidates[likely + 1 :]):
        if step.solver.fits(conclusion, step.goal.type):
            return term
    term, conclusion = candidates[-1]
    reduced = step.solver.whnf(conclusion)
    if type(reduced) is Pi:
        return _applied(step, term, reduced, span)
    parts, before = components(step, term, reduced), step.solver.snapshot()
    for may_leave_unknowns in (False, True):
        for component, component_type in parts:
            proof = _applied(step, component, component_type, span)
            if proof and (may_leave_unknowns or not _has_unknowns(step, proof)):
                return proof
            step.solver.restore(before)
    return None


def _has_unknowns(step: Step, proof: Term) -> bool:
    """Whether a premise mentions an argument that the goal did not determine."""
    premises = [step.solver.resolve(hole.type) for hole in holes_in(step.solver.resolve(proof))]
    return any(hole.horizon for hole in holes_in(*premises))


def goal_notes(step: Step) -> list[Message]:
    notes = [step.say("the goal:  {}", step.goal.type)]
    if not step.goal.type.holes and (normal := glance(step.signature, step.goal.type)) != step.goal.type:
        notes.append(step.say("  that is  {}", normal))
    return notes


def _constructors(step: Step, word: str, count: int | None = None) -> Sequence[str]:
    reduced = step.solver.whnf(step.goal.type)
    declaration = inductive_head(step.signature, reduced)
    if declaration is None:
        hint = "`intro` comes first" if type(reduced) is Pi else None
        raise step.failure("`{}` needs a goal that is an inductive type, not `{}`", word, step.goal.type, hint=hint)
    names = constructors(declaration)
    if count is not None and len(names) != count:
        raise step.failure(
            "`{}` needs a type with {}, and `{}` has {}",
            word,
            "one constructor" if count == 1 else "two constructors",
            declaration.name,
            len(names) or "none",
            hint={0: None, 1: "try `split`", 2: "try `left` or `right`"}.get(len(names), "`apply` the one you want"),
        )
    return names


def construct(step: Step, name: str) -> Term | None:
    """The constructor applied to holes, if it can build the goal."""
    term, conclusion = instances(step, Sym(name), step.signature[name].type, None)[-1]
    return term if step.solver.fits(conclusion, step.goal.type) else None


def _first_that_fits(step: Step, names: Sequence[str]) -> Term:
    for name in names:
        if term := construct(step, name):
            return term
    raise _no_constructor(step, names)


def _no_constructor(step: Step, names: Sequence[str]) -> Refusal:
    notes = goal_notes(step) + [Message("{} : {}", name, step.signature[name].type) for name in names]
    if len(names) == 1:
        return step.failure("the constructor `{}` does not build the goal", names[0], notes=notes)
    return step.failure("no constructor builds the goal", notes=notes)


def constructor(step: Step, tactic: Tactic) -> None:
    step.solve(_first_that_fits(step, _constructors(step, tactic.word)))


def split(step: Step, tactic: Tactic) -> None:
    step.solve(_first_that_fits(step, _constructors(step, tactic.word, 1)))


def left(step: Step, tactic: Tactic) -> None:
    step.solve(_first_that_fits(step, _constructors(step, tactic.word, 2)[:1]))


def right(step: Step, tactic: Tactic) -> None:
    step.solve(_first_that_fits(step, _constructors(step, tactic.word, 2)[1:]))


def exists(step: Step, tactic: Tactic) -> None:
    term = step.solver.resolve(_first_that_fits(step, _constructors(step, tactic.word, 1)))
    witness = next((arg for arg in spine(term)[1] if isinstance(arg, Meta) and arg.horizon), None)
    if witness is None:
        raise step.failure("`{}` does not ask for a witness", step.goal.type, hint="try `split`")
    expr = term_of(tactic)
    step.solver.equate(witness, step.elaborator.check(expr, witness.type), expr.span)
    step.solve(term)
