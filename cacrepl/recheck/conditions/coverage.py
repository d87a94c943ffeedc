"""Condition 9: what a declaration assumes.

If every symbol in a closed normal term is a constructor or has a rule for every case, then a term of an inductive type
starts with a constructor, and an empty type has no proof. Any other symbol is an assumption, as is every waiver.
"""

from ..calculus.patterns import Consequences
from ..calculus.substitution import substitute
from ..calculus.terms import Symbol, Term, Variable, apply, head_of, spine, symbols_in
from ..calculus.theory import Theory
from .rules import repeated_variables

Demands = dict[Term, Term]
"""What keeps a rule from matching a case: the pattern that it asks of each variable that it looks into."""


def is_assumption(symbol: Symbol, theory: Theory) -> bool:
    if symbol.trusted or symbol.role == "axiom":
        return True
    if symbol.role == "recursor" or symbol.rules:
        case = _most_general(symbol, theory)
        lefts = [rule.patterns for rule in symbol.rules if not repeated_variables(rule)]
        lefts = [left for left in lefts if all(one.role == "constructor" for one in symbols_in(*left))]
        return not _is_covered(case, [_demands(spine(case)[1][: len(left)], left) for left in lefts], theory)
    return symbol.body is None and symbol.role in ("symbol", "theorem")


def _most_general(symbol: Symbol, theory: Theory) -> Term:
    return apply(symbol, [Variable() for _ in theory.declared(symbol).domains])


def _demands(variables: tuple[Term, ...], patterns: tuple[Term, ...]) -> Demands:
    return {one: pattern for one, pattern in zip(variables, patterns, strict=True) if not isinstance(pattern, Variable)}


def _after_split(rules: list[Demands], variable: Term, value: Term) -> list[Demands]:
    """The rules that may still match once the variable is a constructor over new variables."""
    constructor, fields = spine(value)
    remaining = [demands for demands in rules if variable not in demands]
    for demands in [dict(demands) for demands in rules if variable in demands]:
        head, patterns = spine(demands.pop(variable))
        if head is constructor and len(patterns) == len(fields):
            remaining.append(demands | _demands(fields, patterns))
    return remaining


def _is_covered(case: Term, rules: list[Demands], theory: Theory) -> bool:
    if {} in rules or (known := Consequences(case, theory.evaluator)).is_impossible:
        return True
    formers = {one: head_of(theory.evaluator.head_normal(known.solved(type_))) for one, type_ in known.types.items()}
    splittable = [variable for variable, former in formers.items() if former.role == "inductive"]
    demanded = [variable for variable in splittable if any(variable in demands for demands in rules)]

    def split(variable: Term) -> list[tuple[Term, Term]]:
        values = [_most_general(constructor, theory) for constructor in theory.constructors(formers[variable])]
        return [(value, substitute(case, {variable: value})) for value in values]

    def is_empty(variable: Term) -> bool:
        return all(Consequences(smaller, theory.evaluator).is_impossible for _, smaller in split(variable))

    if not demanded:  # no rule applies, so some argument must have no possible constructor
        return any(is_empty(variable) for variable in splittable)
    return all(_is_covered(part, _after_split(rules, demanded[0], value), theory) for value, part in split(demanded[0]))
