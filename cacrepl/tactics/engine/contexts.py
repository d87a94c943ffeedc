"""Names and dependencies among the variables of a goal."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence

from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import App, Pi, Term, Var, apply


def fresh_name(name: str, taken: Container[str]) -> str:
    """`name` with primes; for `_`, one of `h`, `h1`, `h2`…"""
    if name == "_":
        number, name = 0, "h"
        while name in taken:
            number += 1
            name = f"h{number}"
    while name in taken:
        name += "'"
    return name


def dependents(context: Sequence[Var], variables: Iterable[Var]) -> list[Var]:
    """The other variables of `context` whose types need one of `variables`, directly or not, in order."""
    needed = set(variables)
    found = []
    for variable in context:
        if variable not in needed and not needed.isdisjoint(free_variables(variable.type)):
            needed.add(variable)
            found.append(variable)
    return found


def without(context: Sequence[Var], removed: Iterable[Var]) -> list[Var]:
    gone = set(removed)
    return [variable for variable in context if variable not in gone]


def in_dependency_order(variables: Sequence[Var]) -> list[Var]:
    """The order given, except that each variable comes after those of the list that its type needs."""
    members = set(variables)
    ordered: dict[Var, None] = {}

    def place(variable: Var) -> None:
        if variable in members and variable not in ordered:
            for needed in free_variables(variable.type):
                place(needed)
            ordered[variable] = None

    for variable in variables:
        place(variable)
    return list(ordered)


def open_products(term: Term, count: int) -> tuple[list[Var], Term]:
    """Variables for the first `count` binders of `term`, and the rest."""
    variables: list[Var] = []
    while len(variables) < count and type(term) is Pi:
        variables.append(Var(term.name, specialise(term.domain, variables)))
        term = term.body
    return variables, specialise(term, variables)


def applied_type(function_type: Term, args: Sequence[Term]) -> Term:
    """What a function gives for `args`, where its type is written with a product for each."""
    for _ in args:
        function_type = function_type.body if type(function_type) is Pi else function_type
    return specialise(function_type, args)


def replace_terms(term: Term, replacements: Mapping[Term, Term]) -> Term:
    """Replaces locally closed subterms, also those that are applied to further arguments."""
    lengths = sorted({len(old.args) for old in replacements if type(old) is App}, reverse=True)

    def visit(part: Term, _depth: int) -> Term | None:
        if part in replacements:
            return replacements[part]
        if type(part) is App:
            for length in lengths:
                if length < len(part.args) and (new := replacements.get(App(part.head, part.args[:length]))):
                    return apply(new, [transform(arg, visit) for arg in part.args[length:]])
        return None

    return transform(term, visit)
