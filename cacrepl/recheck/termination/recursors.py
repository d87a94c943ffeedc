"""Condition 7b: recursors (Sections 5 and 6 of the paper).

An inductive type can also be interpreted as the terms on which its recursors are computable. A recursor is then
computable by definition, with no need for accessibility or safety, provided that it learns nothing about types
beyond what one constructor says of its own indices, and recurses only on that constructor's recursive arguments.
"""

from __future__ import annotations

from cacrepl.recheck.calculus.patterns import Consequences, subterms
from cacrepl.recheck.calculus.terms import (
    Rule,
    Symbol,
    Term,
    Variable,
    apply,
    head_of,
    is_kind,
    is_predicate,
    spine,
    substitute,
)
from cacrepl.recheck.conditions.polarity import count_parameters
from cacrepl.recheck.conditions.positivity import Positivity
from cacrepl.recheck.conditions.rules import are_distinct_variables, repeated_variables
from cacrepl.recheck.termination.schema import calls_in

Scrutinees = dict[Term, int]
"""For each symbol of a group of recursors, which argument it takes apart."""


def _is_constructor(term: Term) -> bool:
    return isinstance(term, Symbol) and term.role == "constructor"


def scrutinees(group: list[Symbol], positivity: Positivity) -> Scrutinees | None:
    """None unless each symbol that has rules has the shape of a recursor."""
    found: Scrutinees = {}
    for symbol in [symbol for symbol in group if symbol.rules]:
        places = range(len(positivity.theory.declared(symbol).domains))
        fitting = [place for place in places if _takes_apart(symbol, place, positivity)]
        if is_predicate(symbol) or not fitting:
            return None
        found[symbol] = fitting[0]
    return found


def _takes_apart(symbol: Symbol, place: int, positivity: Positivity) -> bool:
    theory = positivity.theory
    variables, domains, _, _ = theory.declared(symbol)
    inductive, arguments = spine(domains[place])
    if not isinstance(inductive, Symbol) or inductive.role != "inductive":
        return False
    indices = list(arguments[count_parameters(inductive, theory) :])
    # An index may be spelled out if its type is first-order data and has no argument.
    spelled = [
        at for at, domain in enumerate(domains) if variables[at] in indices and domain in positivity.ranks.first_order
    ]
    rules = theory.typed[symbol]
    return are_distinct_variables(indices) and all(_has_shape(rule, place, spelled, positivity) for rule in rules)


def _has_shape(rule: Rule, place: int, spelled: list[int], positivity: Positivity) -> bool:
    if len(rule.patterns) <= place or repeated_variables(rule):
        return False
    constructor, fields = spine(rule.patterns[place])
    plain = [Variable() if at in spelled else pattern for at, pattern in enumerate(rule.patterns)]
    if not _is_constructor(constructor) or not are_distinct_variables([*plain[:place], *fields, *plain[place + 1 :]]):
        return False
    if not all(isinstance(part, Variable) or _is_constructor(head_of(part)) for at, part in subterms(rule.left) if at):
        return False
    # Spelling out an index may force no predicate variable that a plain variable there would leave free.
    known = Consequences(apply(rule.head, plain), positivity.theory.evaluator)
    free = [variable for variable, type_ in known.types.items() if is_kind(type_) and variable not in known.solution]
    return are_distinct_variables([substitute(variable, rule.forced) for variable in free])


def calls_are_structural(group: list[Symbol], places: Scrutinees, positivity: Positivity) -> bool:
    """Whether each call is on `x a…`, for a strictly positive recursive argument `x` of the constructor matched."""
    theory = positivity.theory
    for rule in [rule for symbol in group for rule in theory.typed[symbol]]:
        constructor, fields = spine(rule.patterns[places[rule.head]])
        if not isinstance(constructor, Symbol):
            return False
        types = frozenset(member for member in theory.block_of(constructor) if is_predicate(member))
        recursive = [
            field for index, field in enumerate(fields) if positivity.ends_strictly_in(types, constructor, index)
        ]
        for callee, arguments in map(spine, calls_in(rule.right, group)):
            place = places[callee]
            if len(arguments) <= place or head_of(theory.unfolder.head_normal(arguments[place])) not in recursive:
                return False
    return True
