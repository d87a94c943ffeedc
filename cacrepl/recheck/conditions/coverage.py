"""Condition 9: what a declaration assumes.

If every symbol in a closed normal term is a constructor or has a rule for every case, then a term of an inductive type
starts with a constructor, and an empty type has no proof. Any other symbol is an assumption, as is every waiver.
"""

from ..calculus.patterns import Consequences, obstacles
from ..calculus.substitution import substitute
from ..calculus.terms import Symbol, Term, Variable, apply
from ..calculus.theory import Theory
from .rules import repeated_variables


def is_assumption(symbol: Symbol, theory: Theory) -> bool:
    if symbol.trusted or symbol.role == "axiom":
        return True
    if symbol.role == "recursor" or symbol.rules:
        lefts = [rule.left for rule in symbol.rules if not repeated_variables(rule)]
        return not _is_covered(_most_general(symbol, theory), lefts, theory)
    return symbol.body is None and symbol.role in ("symbol", "theorem")


def _most_general(symbol: Symbol, theory: Theory) -> Term:
    return apply(symbol, [Variable() for _ in theory.declared(symbol).domains])


def _is_covered(case: Term, lefts: list[Term], theory: Theory) -> bool:
    blocked = {left: found for left in lefts if (found := obstacles(left, case)) is not None}
    if [] in blocked.values():
        return True
    known = Consequences(case, theory.evaluator)
    if known.is_impossible:
        return True
    formers = {variable: theory.type_former(known.solved(type_)) for variable, type_ in known.types.items()}

    def split(variable: Term) -> list[Term]:
        constructors = theory.constructors(formers[variable])
        return [substitute(case, {variable: _most_general(constructor, theory)}) for constructor in constructors]

    splittable = [variable for variable, former in formers.items() if former.role == "inductive"]
    for variable in splittable:
        if any(variable in found for found in blocked.values()):
            return all([_is_covered(smaller, list(blocked), theory) for smaller in split(variable)])
    # No rule applies, so some argument must have no possible constructor.
    return any(all(Consequences(one, theory.evaluator).is_impossible for one in split(empty)) for empty in splittable)
