"""The ways to use a lemma: with holes for its arguments, or one half at a time."""

from __future__ import annotations

from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.terms import Pi, Term, Var, apply, is_kind
from cacrepl.tactics.engine.datatypes import Case, datatype
from cacrepl.tactics.engine.step import Step


def instances(step: Step, term: Term, term_type: Term, span: Span | None) -> list[tuple[Term, Term]]:
    """`term` applied to no hole, to one, and so on while its type is written as a product; each with its type."""
    found = [(term, term_type := step.solver.resolve(term_type))]
    while type(term_type) is Pi:
        hole = step.argument(term_type, span)
        term, term_type = apply(term, (hole,)), specialise(term_type.body, (hole,))
        found.append((term, term_type))
    return found


def components(step: Step, term: Term, term_type: Term) -> list[tuple[Term, Term]]:
    """The parts of a conjunction, such as the two directions of an equivalence."""
    data = datatype(step.solver, term_type)
    if data is None or data.indices or len(data.all_cases) != 1 or data.all_cases[0].hypotheses:
        return []
    fields = data.all_cases[0].fields
    parts = []
    for index, field in enumerate(fields):
        if not is_kind(field.type) and not any(occurs(other, field.type) for other in fields):

            def project(_case: Case, values: list[Var], index: int = index) -> Term:
                return values[index]

            parts.append((data.match(term, field.type, project), field.type))
    return parts


def fully_applied(step: Step, lemma: Term, statement: Term, span: Span | None) -> tuple[Term, Term]:
    """The lemma with a hole for every argument, also those behind definitions, and its conclusion in head form."""
    conclusion = step.solver.whnf(statement)
    while type(conclusion) is Pi:
        lemma, conclusion = instances(step, lemma, conclusion, span)[-1]
        conclusion = step.solver.whnf(conclusion)
    return lemma, conclusion
