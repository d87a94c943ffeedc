"""Compares a term with a numeral by four rules, however large the numeral."""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.preservation import RuleDraft
from cacrepl.elaboration.cases.helpers import NumeralTest, Recipe
from cacrepl.elaboration.cases.rows import constructors_of
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import Pi, Sym, Term, Var, apply, arrow, head_name


def zero_and_successor(declarations: Declarations, pattern: Term) -> tuple[Sym, Sym] | None:
    """The constructors of the closed pattern's type, if that is a type of natural numbers."""
    name = None if pattern.newest else declarations.target(head_name(pattern) or "")
    by_type = {declarations.signature[it].type: Sym(it) for it in constructors_of(declarations, name) or ()}
    carrier = Sym(name or "")
    if len(constructors_of(declarations, name) or ()) != 2 or set(by_type) != {carrier, arrow(carrier, carrier)}:
        return None
    return by_type[carrier], by_type[arrow(carrier, carrier)]


def tested(declarations: Declarations, parameters: Iterable[Var], result: Term, number: Term) -> tuple[Recipe, Term]:
    """The helper for results of type `result`, which is over `parameters`, and the helper applied to those."""
    hidden = list(parameters)
    constructors = zero_and_successor(declarations, number)
    if constructors is None:
        raise TypeError("only natural numbers are tested")
    zero, succ = constructors
    carrier = declarations.signature[zero.name].type
    type_ = bind(Pi, hidden, arrow(carrier, arrow(carrier, arrow(result, arrow(result, result)))))
    declaration = NumeralTest("", type_, Role.RECURSOR, arity=len(hidden) + 4, hidden=len(hidden)).named()
    head = Sym(declaration.name)
    start = apply(head, [pattern_variable() for _ in hidden])
    m, n, same, other = map(pattern_variable, ("m", "n", "same", "other"))

    def rule(subject: Term, wanted: Term, right: Term) -> RuleDraft:
        return RuleDraft(apply(start, [subject, wanted, same, other]), lambda left: substitute(right, left.values))

    drafts = [
        rule(zero, zero, same),
        rule(zero, apply(succ, [n]), other),
        rule(apply(succ, [m]), zero, other),
        rule(apply(succ, [m]), apply(succ, [n]), apply(start, [m, n, same, other])),
    ]
    return Recipe(declaration, drafts), apply(head, hidden)
