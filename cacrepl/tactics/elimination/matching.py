"""`cases` where the goal or an index depends on the indices, which equations between them cannot express.

The indices are unified with each constructor's, and a symbol with one rule for each possible constructor does the rest.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum

from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.occurrences import needed_variables
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import STAR, Lam, Pi, Sym, Term, Var, apply, head_name, spine
from cacrepl.tactics.elimination.inversion import Problem, leave
from cacrepl.tactics.engine.contexts import dependents, in_dependency_order, open_products, without
from cacrepl.tactics.engine.datatypes import Case, Datatype
from cacrepl.tactics.engine.step import Step


class _Outcome(Enum):
    POSSIBLE = "possible"
    IMPOSSIBLE = "impossible"
    STUCK = "stuck"


class _Refinement:
    """What the variables of a type and the arguments of a constructor must be, for the one to build the other."""

    def __init__(self, step: Step, variables: Sequence[Var], data: Datatype, case: Case) -> None:
        self._step = step
        self.case = case
        self.values: dict[Var, Term] = {variable: variable for variable in (*variables, *case.fields)}
        self.origins = {variable: variable for variable in self.values}  # of those that stay free, in dependency order
        self.outcome = self._unify(list(zip(data.indices, case.indices, strict=True)))

    def _unify(self, pending: list[tuple[Term, Term]]) -> _Outcome:
        signature = self._step.signature
        while pending:
            left, right = [self._step.solver.whnf(side) for side in pending.pop(0)]
            if convertible(signature, left, right):
                continue
            if self._step.is_constructed(left) and self._step.is_constructed(right):
                if head_name(left) != head_name(right):
                    return _Outcome.IMPOSSIBLE
                pending[:0] = zip(spine(left)[1], spine(right)[1], strict=True)
                continue
            sides = [(right, left), (left, right)] if self._is_field(right) else [(left, right), (right, left)]
            for variable, value in sides:
                if type(variable) is Var and variable not in needed_variables(value):
                    changes = self._assign(variable, value)
                    pending = [(substitute(a, changes), substitute(b, changes)) for a, b in pending]
                    break
            else:
                return _Outcome.STUCK
        return _Outcome.POSSIBLE

    def _is_field(self, term: Term) -> bool:
        return type(term) is Var and self.origins.get(term) in self.case.fields

    def _assign(self, variable: Var, value: Term) -> dict[Var, Term]:
        changes, origins = {variable: value}, {}
        moved = dependents(list(self.origins), [variable])
        for free, origin in self.origins.items():
            if free in moved:
                changes[free] = new = Var(free.name, substitute(free.type, changes))
                origins[new] = origin
            elif free is not variable:
                origins[free] = origin
        self.origins = {free: origins[free] for free in in_dependency_order(list(origins))}
        self.values = {origin: substitute(old, changes) for origin, old in self.values.items()}
        return changes

    def binders(self, fixed: Sequence[Var]) -> list[Var]:
        return without(list(self.origins), fixed)

    def instance(self, varying: Sequence[Var]) -> list[Term]:
        """The arguments of the motive in this case."""
        return [substitute(term, self.values) for term in (*varying, self.case.value)]


def match(step: Step, scrutinee: Term, data: Datatype) -> bool:
    """False if unification is stuck, or admission refuses the symbol or finds that it misses a case."""
    family = apply(Sym(data.name), [*data.parameters, *data.indices])
    needed = needed_variables(family)
    if any(variable.holes or variable.type.holes for variable in needed):
        return False
    context = step.goal.context
    variables = [variable for variable in context if variable in needed]
    refinements = [_Refinement(step, variables, data, case) for case in data.cases]
    if any(each.outcome is _Outcome.STUCK for each in refinements):
        return False
    possible = [each for each in refinements if each.outcome is _Outcome.POSSIBLE]
    varying = [variable for variable in variables if any(each.values[variable] is not variable for each in possible)]
    fixed = without(variables, varying)
    subject = Var("x", family)
    eliminator = _eliminator(step, data.name, fixed, varying, subject, possible)
    if eliminator is None:
        return False

    own = [scrutinee] if type(scrutinee) is Var else []
    moved = without(dependents(context, [*varying, *own]), own)
    about_scrutinee = dependents(context, own)
    step.send_back(about_scrutinee)
    general = substitute(bind(Pi, moved, step.goal.type), dict.fromkeys(own, subject))
    motive = bind(Lam, [*varying, subject], general)
    kept = without(context, [*varying, *own, *moved])
    proofs = []
    for each in possible:
        binders = each.binders(fixed)
        hypotheses, goal = open_products(call(motive, each.instance(varying)), len(moved))
        fields = [binder for binder in binders if each.origins[binder] in each.case.fields]
        returned = [new for old, new in zip(moved, hypotheses, strict=True) if old in about_scrutinee]
        problem = Problem([*kept, *binders, *hypotheses], [*fields, *returned], [], goal, each.case.constructor)
        proofs.append(bind(Lam, [*binders, *hypotheses], leave(step, problem)))
    step.solve(apply(eliminator, [*fixed, motive, *proofs, *varying, scrutinee, *moved]))
    return True


def _eliminator(
    step: Step, type_name: str, fixed: list[Var], varying: list[Var], subject: Var, possible: list[_Refinement]
) -> Term | None:
    """Like a recursor without induction hypotheses, for the type of `subject` alone."""
    motive = Var("P", bind(Pi, [*varying, subject], STAR))
    cases = [
        Var(f"on_{each.case.constructor}", bind(Pi, each.binders(fixed), apply(motive, each.instance(varying))))
        for each in possible
    ]
    front = [*fixed, motive, *cases, *varying]

    def rule(symbol: Sym, each: _Refinement, case: Var) -> RuleDraft:
        patterns = {variable: pattern_variable(variable.name) for variable in (*front, *each.case.fields)}
        constructor, args = spine(each.case.value)
        inner = [pattern_variable() for _ in args[len(each.case.fields) :]]
        inner += [patterns[field] for field in each.case.fields]

        def right_side(left: LeftSide) -> Term:
            values = [left.values[patterns[each.origins[binder]]] for binder in each.binders(fixed)]
            return apply(left.values[patterns[case]], values)

        return RuleDraft(apply(symbol, [*[patterns[it] for it in front], apply(constructor, inner)]), right_side)

    return step.auxiliaries.eliminator(
        type_name,
        bind(Pi, [*front, subject], apply(motive, [*varying, subject])),
        lambda symbol: [rule(symbol, each, case) for each, case in zip(possible, cases, strict=True)],
    )
