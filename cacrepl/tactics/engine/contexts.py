"""Names and dependencies among the variables of a goal."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import count

from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.occurrences import free_variables, uses_index
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import bind, open_binders, substitute, transform
from cacrepl.kernel.terms import App, Lam, Pi, Style, Term, Var, apply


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


class Names:
    """Chooses names that hide no variable and no symbol."""

    def __init__(self, taken: Iterable[str], signature: Signature) -> None:
        self.taken = set(taken)
        self._signature = signature
        self._hypotheses = (f"h{number or ''}" for number in count())

    def __contains__(self, name: object) -> bool:
        return name in self.taken or (isinstance(name, str) and name in self._signature)

    def like(self, wanted: str) -> str:
        name = next(it for it in self._hypotheses if it not in self) if wanted == "_" else fresh_name(wanted, self)
        self.taken.add(name)
        return name

    def of(self, product: Pi) -> str:
        return self.like("x" if product.name == "_" and uses_index(product.body) else product.name)


def intro_names(goal: Term, taken: Iterable[str], signature: Signature) -> list[str]:
    """What `intro` would call each leading binder."""
    names = Names(taken, signature)
    binders, conclusion = open_binders(goal)
    used = set(free_variables(conclusion, *[binder.type for binder in binders]))
    return [names.like("x" if binder.name == "_" and binder in used else binder.name) for binder in binders]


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


def retyped(context: Sequence[Var], types: Mapping[Var, Term], values: dict[Var, Term]) -> list[Var]:
    """The context with these new types and `values` put in. Each variable that is replaced is added to `values`."""
    result = []
    for old in context:
        new_type = substitute(types.get(old, old.type), values)
        if new_type is old.type:
            result.append(old)
        else:
            result.append(Var(old.name, new_type))
            values[old] = result[-1]
    return result


def let(variable: Var, value: Term, body: Term) -> Term:
    return App(bind(Lam, (variable,), body, (Style.LET,)), (value,))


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
