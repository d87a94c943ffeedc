"""Induction on all the types of a mutual block at once, for a goal with one conjunct about each."""

from __future__ import annotations

from typing import NamedTuple

from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.substitution import bind, open_binders
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply
from cacrepl.tactics.engine.contexts import without
from cacrepl.tactics.engine.datatypes import TOP, TOP_PROOF, Datatype, constant, datatype
from cacrepl.tactics.engine.step import Step


class _Claim(NamedTuple):
    """A conjunct: `binders` lead up to a variable of the type `data`, and `rest` is said of it."""

    statement: Term
    binders: list[Var]
    data: Datatype
    rest: Term

    @property
    def position(self) -> int:
        return self.data.motives.index(self.data.motive)

    @property
    def subject(self) -> list[Var]:
        return [*[index for index in self.data.indices if type(index) is Var], self.binders[-1]]

    @property
    def others(self) -> list[Var]:
        return without(self.binders, self.subject)


def mutual_induction(step: Step, name: str) -> bool:
    """False unless the goal is a conjunction, one part of which binds `name` in a type of a mutual block."""
    statements = _conjuncts(step, step.goal.type)
    named = [binder for statement in statements for binder in open_binders(statement)[0] if binder.name == name]
    data = datatype(step.solver, named[0].type) if named and len(statements) > 1 else None
    if data is None or len(data.motives) == 1:
        return False
    claims: dict[int, _Claim] = {}
    for statement in statements:
        claim = _claim(step, statement, data)
        if claims.setdefault(claim.position, claim) is not claim:
            raise step.failure("two parts of the goal are about `{}`", claim.data.name, hint="join them into one")
    motives = [
        _motive(step, claims[position]) if position in claims else constant(motive.type, TOP)
        for position, motive in enumerate(data.motives)
    ]
    proofs = [
        step.subgoal(case_type, case=case.constructor).term
        if data.motives.index(case.motive) in claims
        else bind(Lam, case.open(case_type).binders, TOP_PROOF)
        for case, case_type in zip(data.all_cases, data.case_types(motives), strict=True)
    ]
    proved = {
        claim.statement: bind(
            Lam, claim.binders, apply(claim.data.recursor, [*motives, *proofs, *claim.subject, *claim.others])
        )
        for claim in claims.values()
    }
    step.solve(_joined(step, step.goal.type, proved))
    return True


def _conjunction(step: Step, statement: Term) -> Datatype | None:
    data = datatype(step.solver, statement)
    return data if data is not None and data.is_conjunction else None


def _conjuncts(step: Step, statement: Term) -> list[Term]:
    data = _conjunction(step, statement)
    if data is None:
        return [statement]
    return [conjunct for field in data.cases[0].fields for conjunct in _conjuncts(step, field.type)]


def _joined(step: Step, statement: Term, proved: dict[Term, Term]) -> Term:
    data = _conjunction(step, statement)
    if data is None:
        return proved[statement]
    return data.cases[0].built([_joined(step, field.type, proved) for field in data.cases[0].fields])


def _claim(step: Step, statement: Term, member: Datatype) -> _Claim:
    binders, conclusion = open_binders(statement)
    for count, binder in enumerate(binders, 1):
        data = datatype(step.solver, binder.type)
        if data is None or step.signature[data.name].block is not step.signature[member.name].block:
            continue
        bound = set(binders)
        if (
            len(bound.intersection(data.indices)) == len(data.indices)
            and bound.isdisjoint(needed_variables(*data.parameters))
            and data.parameters == member.parameters
        ):
            return _Claim(statement, binders[:count], data, bind(Pi, binders[count:], conclusion))
        raise step.failure(
            "mutual induction cannot start from `{}`",
            binder.type,
            hint="its parameters must be in the context and the same in each part, and its indices bound in this part",
        )
    raise step.failure("`{}` is not about every term of a type declared with `{}`", statement, member.name)


def _motive(step: Step, claim: _Claim) -> Term:
    motive = bind(Lam, claim.subject, bind(Pi, claim.others, claim.rest))
    if not set(claim.others).isdisjoint(needed_variables(motive)):
        raise step.failure("the type of an index of `{}` depends on a variable that is not one", claim.binders[-1].type)
    return motive
