"""Constructors are injective and distinct: the proofs of both."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import STAR, Lam, Term, apply, head_name, is_kind, spine
from cacrepl.tactics.datatypes import TOP, TOP_PROOF, Branch, Case, Datatype, datatype
from cacrepl.tactics.equations import Equation
from cacrepl.tactics.step import Step


class Built(NamedTuple):
    """A term that reduces to a constructor with its arguments."""

    case: Case
    fields: list[Term]


def built(step: Step, data: Datatype, term: Term) -> Built | None:
    reduced = step.solver.whnf(term)
    name = head_name(reduced)
    if name is None or step.signature[name].role is not Role.CONSTRUCTOR:
        return None
    for case in data.cases:
        if case.constructor == name:
            arguments = dict(zip(spine(case.value)[1], spine(reduced)[1], strict=True))
            return Built(case, [arguments[field] for field in case.fields])
    return None


def sides(step: Step, equation: Equation) -> tuple[Datatype, Built, Built] | None:
    """The two sides, if both start with a constructor that no rule can change."""
    data = datatype(step.solver, equation.carrier)
    if data is None or any(step.signature.rules(case.constructor or "") for case in data.cases):
        return None
    left, right = built(step, data, equation.left), built(step, data, equation.right)
    return None if left is None or right is None else (data, left, right)


def injections(step: Step, equation: Equation) -> list[Equation] | None:
    """The equations between the arguments that differ, or None if the sides do not start with one constructor.

    An argument that is a type, or whose type depends on another argument, has no projection and is left out.
    """
    found = sides(step, equation)
    if found is None or found[1].case is not found[2].case:
        return None
    data, left, right = found
    fields = left.case.fields
    return [
        _projected(equation, data, left.case, index, a, b)
        for index, (field, a, b) in enumerate(zip(fields, left.fields, right.fields, strict=True))
        if not is_kind(field.type)
        and not any(occurs(other, field.type) for other in fields)
        and not convertible(step.signature, a, b)
    ]


def _projected(equation: Equation, data: Datatype, chosen: Case, index: int, left: Term, right: Term) -> Equation:
    carrier = chosen.fields[index].type

    def project(term: Term) -> Term:
        return data.match(term, carrier, lambda case, fields: fields[index] if case is chosen else left)

    def transport(motive: Term, proof: Term) -> Term:
        return equation.transport(equation.predicate(lambda z: call(motive, (project(z),))), proof)

    return Equation(carrier, left, right, transport)


def leaves(step: Step, equation: Equation) -> Iterator[Equation]:
    """What is left of `equation` when every constructor common to its sides is taken off."""
    pending = [equation]
    while pending:
        current = pending.pop()
        parts = injections(step, current)
        if parts is None:
            yield current
        else:
            pending += parts[::-1]


def refute(step: Step, equation: Equation, goal: Term) -> Term | None:
    """A proof of `goal`, if the two sides have different constructors at the same place."""
    for leaf in leaves(step, equation):
        found = sides(step, leaf)
        if found is not None:
            return _clash(step, leaf, found[0], found[1].case, goal)
    return None


def _clash(step: Step, equation: Equation, data: Datatype, first: Case, goal: Term) -> Term:
    """Transports along the type that is true at the left side's constructor, and `goal` at the others."""

    def branch(case: Case, opened: Branch) -> Term:
        return bind(Lam, opened.binders, TOP if case is first else goal)

    function = step.auxiliaries.by_cases(data, lambda _scrutinee: STAR, branch)
    return equation.transport(apply(function, data.indices), TOP_PROOF)
