"""Constructors are injective and distinct: the proofs of both."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import Lam, Num, Sym, Term, Var, apply, head_name, is_kind, numeral, spine
from cacrepl.tactics.engine.datatypes import TOP, TOP_PROOF, Branch, Case, Datatype, datatype
from cacrepl.tactics.engine.equations import Equation
from cacrepl.tactics.engine.step import Step


class Built(NamedTuple):
    """A term that reduces to a constructor with its arguments."""

    case: Case
    fields: list[Term]


def built(step: Step, data: Datatype, term: Term) -> Built | None:
    reduced = step.solver.whnf(term)
    name = head_name(reduced)
    if name is None or step.signature[name].role is not Role.CONSTRUCTOR:
        return None
    case = data.by_name.get(name)
    if case is None:
        return None
    arguments = dict(zip(spine(case.value)[1], spine(reduced)[1], strict=True))
    return Built(case, [arguments[field] for field in case.fields])


def is_free(step: Step, data: Datatype) -> bool:
    """Whether no rule can change a constructor."""
    return not any(step.signature.rules(name) for name in data.by_name)


def sides(step: Step, equation: Equation) -> tuple[Datatype, Built, Built] | None:
    """The two sides, if both start with a constructor that no rule can change."""
    data = datatype(step.solver, equation.carrier)
    if data is None or not is_free(step, data):
        return None
    left, right = built(step, data, equation.left), built(step, data, equation.right)
    return None if left is None or right is None else (data, left, right)


def injections(step: Step, equation: Equation) -> list[Equation] | None:
    """The equations between the arguments that differ, or None if the sides do not start with one constructor.

    An argument that has no projection is left out.
    """
    found = sides(step, equation)
    if found is None or found[1].case is not found[2].case:
        return None
    data, left, right = found
    if counting := _counting(data, left.case):
        return _without_successors(step, equation, data, *counting)
    parts = []
    for index, (a, b) in enumerate(zip(left.fields, right.fields, strict=True)):
        if not convertible(step.signature, a, b) and (project := projection(step, equation.carrier, data, left, index)):
            carrier = substitute(left.case.fields[index].type, dict(zip(left.case.fields, left.fields, strict=True)))
            parts.append(_projected(equation, project, carrier, a, b))
    return parts


def _counting(data: Datatype, case: Case) -> tuple[Sym, Sym] | None:
    """Zero and successor, if `data` is shaped like `nat` and `case` is the successor's."""
    if data.parameters or data.indices or len(data.all_cases) != 2 or len(data.motives) != 1:
        return None
    zero, succ = next(other.value for other in data.cases if other is not case), spine(case.value)[0]
    is_unary = [field.type for field in case.fields] == [Sym(data.name)]
    return (zero, succ) if is_unary and type(zero) is Sym and type(succ) is Sym else None


def _without_successors(step: Step, equation: Equation, data: Datatype, zero: Sym, succ: Sym) -> list[Equation]:
    """Takes off all the common successors at once, with a proof whose size does not grow with their number."""
    left, right, count = equation.left, equation.right, 0
    while True:
        a, b = step.solver.whnf(left), step.solver.whnf(right)
        if type(a) is Num and type(b) is Num and (a.zero, a.succ) == (b.zero, b.succ) == (zero, succ):
            common = min(a.value, b.value)
            left, right = numeral(a.value - common, zero, succ), numeral(b.value - common, zero, succ)
            count += common
        elif spine(a)[0] == succ == spine(b)[0]:
            left, right, count = spine(a)[1][0], spine(b)[1][0], count + 1
        else:
            break
    if convertible(step.signature, left, right):
        return []
    value = Var("z", equation.carrier)

    def predecessor(term: Term) -> Term:
        return data.match(term, equation.carrier, lambda _case, fields: fields[0] if fields else zero)

    def repeat(case: Case, case_type: Term) -> Term:
        binders = case.open(case_type).binders
        return bind(Lam, binders, predecessor(binders[-1])) if binders else value

    motive = Lam("_", equation.carrier, equation.carrier)
    smaller = predecessor(value) if count == 1 else data.eliminate(numeral(count, zero, succ), motive, repeat)
    return [_projected(equation, bind(Lam, (value,), smaller), equation.carrier, left, right)]


def _projected(equation: Equation, project: Term, carrier: Term, left: Term, right: Term) -> Equation:
    def transport(motive: Term, proof: Term) -> Term:
        return equation.transport(equation.predicate(lambda z: call(motive, (call(project, (z,)),))), proof)

    return Equation(carrier, left, right, transport)


def projection(step: Step, carrier: Term, data: Datatype, sample: Built, index: int) -> Term | None:
    """The function that gives one argument of the sample's constructor, and the sample's own at the others.

    A type has no projection. An argument whose type needs other arguments has one only if the indices tell them.
    """
    fields = sample.case.fields
    if is_kind(fields[index].type):
        return None
    binders = data.motive_binders()
    needed = [field for field in fields if occurs(field, fields[index].type)]
    told = {field: term for field in needed if (term := _from_indices(step, sample.case, binders, data, field))}
    if len(told) < len(needed):
        return None

    def branch(case: Case, case_type: Term) -> Term:
        opened = case.open(case_type)
        return bind(Lam, opened.binders, (opened if case is sample.case else sample).fields[index])

    value = Var("z", carrier)
    motive = bind(Lam, binders, substitute(fields[index].type, told))
    function = bind(Lam, (value,), data.eliminate(value, motive, branch))
    return function if not needed or step.solver.is_well_typed(function) else None


def _from_indices(step: Step, case: Case, binders: list[Var], data: Datatype, field: Var) -> Term | None:
    """`field` as a function of the indices, where one of the case's is the field or a constructor applied to it."""
    for pattern, actual, binder in zip(case.indices, data.indices, binders, strict=False):
        if pattern is field:
            return binder
        domain = datatype(step.solver, binder.type)
        shape, sample = (built(step, domain, pattern), built(step, domain, actual)) if domain else (None, None)
        if domain and shape and sample and shape.case is sample.case and field in shape.fields:
            project = projection(step, binder.type, domain, sample, shape.fields.index(field))
            return project and call(project, (binder,))
    return None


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
    return equation.transport(equation.predicate(by_constructor(step, data, first, TOP, goal)), TOP_PROOF)


def by_constructor(step: Step, data: Datatype, chosen: Case, if_so: Term, if_not: Term) -> Callable[[Term], Term]:
    """Gives for a term the type that computes to `if_so` at the chosen constructor, and to `if_not` at the others."""

    def branch(case: Case, opened: Branch) -> Term:
        return bind(Lam, opened.binders, if_so if case is chosen else if_not)

    if function := step.auxiliaries.by_cases(data, branch):
        return lambda term: apply(function, [*data.indices, term])
    # Without a strong recursor, the weak one can still map the type to a small one that has it.
    tags = step.auxiliaries.tags()

    def tag(case: Case, _fields: list[Var]) -> Term:
        return tags.same if case is chosen else tags.other

    return lambda term: apply(tags.by_cases, (if_so, if_not, data.match(term, tags.type, tag)))
