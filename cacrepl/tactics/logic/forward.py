"""Reasoning from hypotheses: `apply … in`, `specialize`, `exfalso` and `contradiction`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import STAR, Bound, Pi, Sym, Term, Var, apply, is_kind, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Apply, Expr, Name
from cacrepl.tactics.engine.datatypes import Datatype, constructors, datatype
from cacrepl.tactics.engine.equations import equality
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.logic.basics import term_of
from cacrepl.tactics.logic.introduction import introduce_all
from cacrepl.tactics.logic.lemmas import components, instances

_ANYTHING = Pi("X", STAR, Bound(0))  # falsity, where no empty type is declared


def apply_in(step: Step, expr: Expr, target: Name) -> None:
    hypothesis = step.variable(target)
    lemma, statement = step.elaborator.infer(expr)
    found = _consequence(step, lemma, statement, hypothesis, expr.span)
    if found is None:
        notes = [step.say("{} : {}", lemma, statement), step.say("{} : {}", hypothesis, hypothesis.type)]
        raise step.failure("no premise of `{}` fits `{}`", lemma, hypothesis, notes=notes, span=expr.span)
    step.replace_hypothesis(hypothesis, found[1], found[0])


def _consequence(step: Step, lemma: Term, statement: Term, hypothesis: Var, span: Span) -> tuple[Term, Term] | None:
    """The lemma with `hypothesis` for the last premise that it fits, and what that proves."""
    stages = instances(step, lemma, statement, span)
    for (_, product), (term, _) in reversed(list(pairwise(stages))):
        is_premise = type(product) is Pi and not uses_index(product.body)
        hole = spine(term)[1][-1]
        if is_premise and step.solver.fits(step.solver.type_of(hole), hypothesis.type):
            step.solver.equate(hole, hypothesis, span)
            return stages[-1]
    term, conclusion = stages[-1]
    reduced = step.solver.whnf(conclusion)
    inner = [(term, reduced)] if type(reduced) is Pi else components(step, term, reduced)
    for part, part_type in inner:
        if found := _consequence(step, part, part_type, hypothesis, span):
            return found
    return None


def specialize(step: Step, tactic: Tactic) -> None:
    expr = term_of(tactic)
    head = expr.head if type(expr) is Apply else expr
    if type(head) is not Name or (not step.has(head.text) and step.knows(head.text)):
        hint = "for any other term, write `have h := t`"
        raise step.failure("`specialize` takes a hypothesis, and then its arguments", hint=hint, span=head.span)
    hypothesis = step.variable(head)
    proof, statement = step.infer(expr)
    proof = step.complete(proof)
    step.replace_hypothesis(hypothesis, step.complete(statement), proof)


def exfalso(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    for data in _empty_types(step):
        step.solve(_absurd(step, data, step.subgoal(Sym(data.name)).term))
        return
    step.solve(apply(step.subgoal(_ANYTHING).term, (step.goal.type,)))


def _empty_types(step: Step) -> Iterator[Datatype]:
    """In the order declared, but one that is called `False` first."""
    empty = [it.name for it in step.signature if it.role is Role.INDUCTIVE and it.type is STAR and not constructors(it)]
    for name in sorted(empty, key=lambda name: name != step.notation.of_library("False")):
        if data := datatype(step.solver, Sym(name)):
            yield data


def _absurd(step: Step, empty: Datatype, proof: Term) -> Term:
    return empty.match(proof, step.goal.type, lambda _case, _fields: proof)


def contradiction(step: Step, tactic: Tactic) -> None:
    step.require_proposition(tactic.word)
    introduce_all(step)
    hypotheses = [variable for variable in reversed(step.goal.context) if not is_kind(variable.type)]
    for hypothesis in hypotheses:
        if proof := _refutation(step, hypothesis, hypotheses):
            step.solve(proof)
            return
    raise step.failure(
        "found no contradiction among the hypotheses",
        notes=["looked for one that has no constructor, and for `~ A` where `A` is a hypothesis or plainly true"],
        hint="`discriminate` refutes an equation between different constructors, and `inversion` an impossible case",
    )


def _refutation(step: Step, hypothesis: Var, others: list[Var]) -> Term | None:
    proof: Term = hypothesis
    statement = step.solver.whnf(hypothesis.type)
    premise = None
    if type(statement) is Pi and not uses_index(statement.body):
        premise, statement = statement.domain, specialise(statement.body, (hypothesis,))
    data = datatype(step.solver, statement)
    if (data is None or data.cases) and step.solver.whnf(statement) != _ANYTHING:
        return None
    if premise is not None:
        evidence = _evidence(step, premise, others)
        if evidence is None:
            return None
        proof = apply(proof, (evidence,))
    return apply(proof, (step.goal.type,)) if data is None else _absurd(step, data, proof)


def _evidence(step: Step, statement: Term, hypotheses: list[Var]) -> Term | None:
    """A hypothesis, or the only constructor if it needs no argument."""
    for hypothesis in hypotheses:
        if step.solver.fits(hypothesis.type, statement):
            return hypothesis
    if found := equality(step.solver, statement, step.goal.term):
        shape, equation = found
        is_true = step.solver.fits(equation.left, equation.right)
        return shape.reflexivity(equation.carrier, equation.left) if is_true else None
    data = datatype(step.solver, statement)
    is_trivial = data is not None and not data.indices and len(data.cases) == 1 and not data.cases[0].fields
    return data.cases[0].value if data and is_trivial else None
