"""Condition 7b: recursors (Sections 5 and 6 of the paper).

An inductive type can also be interpreted as the terms on which its recursors are computable. A recursor is then
computable by definition, with no need for accessibility or safety, provided that it learns nothing about types
beyond what one constructor says of its own indices, and recurses only on that constructor's recursive arguments.
"""

from ..calculus.patterns import Consequences
from ..calculus.substitution import substitute
from ..calculus.terms import Rule, Symbol, Variable, apply, head_of, is_kind, is_predicate, spine, symbols_in
from ..calculus.theory import Theory
from ..conditions.polarity import count_parameters
from ..conditions.positivity import Positivity
from ..conditions.rules import are_distinct_variables, repeated_variables
from .schema import calls_in


def scrutinees(group: list[Symbol], positivity: Positivity) -> dict[Symbol, int]:
    """Which argument each symbol with rules takes apart. Empty unless all have the shape of a recursor."""
    found = {}
    for symbol in [symbol for symbol in group if symbol.rules]:
        places = range(len(positivity.theory.declared(symbol).domains))
        fitting = [place for place in places if _takes_apart(symbol, place, positivity)]
        if is_predicate(symbol) or not fitting:
            return {}
        found[symbol] = fitting[0]
    return found


def _takes_apart(symbol: Symbol, place: int, positivity: Positivity) -> bool:
    theory, data = positivity.theory, positivity.ranks.first_order
    variables, domains, _, _ = theory.declared(symbol)
    inductive, arguments = spine(domains[place])
    if not isinstance(inductive, Symbol) or inductive.role != "inductive":
        return False
    parameters = count_parameters(inductive, theory)
    indices = list(arguments[parameters:])
    # An index may be spelled out if its type is first-order data and has no argument.
    spelled = [at for at, domain in enumerate(domains) if variables[at] in indices and domain in data]
    shapes = (_has_shape(rule, place, parameters, spelled, theory) for rule in theory.typed[symbol])
    return are_distinct_variables(indices) and all(shapes)


def _has_shape(rule: Rule, place: int, parameters: int, spelled: list[int], theory: Theory) -> bool:
    constructor, fields = spine(rule.patterns[place] if place < len(rule.patterns) else Variable())
    # The constructor's copy of a parameter is only convertible to the recursor's own, and may not terminate.
    if constructor.role != "constructor" or repeated_variables(rule) or set(fields[:parameters]) - rule.forced.keys():
        return False
    plain = [Variable() if at in spelled else pattern for at, pattern in enumerate(rule.patterns)]
    if not are_distinct_variables([*plain[:place], *fields, *plain[place + 1 :]]):
        return False
    for symbol in symbols_in(*rule.patterns[:place], *rule.patterns[place + 1 :]):
        if symbol.role != "constructor" or theory.declared(symbol).indices:
            return False
    if not spelled:
        return True
    # Spelling out an index may force no predicate variable that a plain variable there would leave free.
    known = Consequences(apply(rule.head, plain), theory.evaluator)
    free = [variable for variable, type_ in known.types.items() if is_kind(type_) and variable not in known.solution]
    return are_distinct_variables([theory.unfolder.normal(substitute(variable, rule.forced)) for variable in free])


def calls_are_structural(rule: Rule, group: list[Symbol], places: dict[Symbol, int], positivity: Positivity) -> bool:
    """Whether each call is on `x a…`, for a strictly positive recursive argument `x` of the constructor matched."""
    theory, pattern = positivity.theory, rule.patterns[places[rule.head]]
    [constructor], fields = symbols_in(pattern), spine(pattern)[1]
    recursive = [field for index, field in enumerate(fields) if positivity.is_recursive(constructor, index)]
    return all(
        places[callee] < len(arguments) and head_of(theory.unfolder.head_normal(arguments[places[callee]])) in recursive
        for callee, arguments in calls_in(rule.right, group)
    )
