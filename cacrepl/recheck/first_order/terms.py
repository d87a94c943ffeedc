"""First-order terms: a variable is an int, an application is `(name, argument, ...)`."""

from collections.abc import Iterable, Iterator
from typing import Any

Application = tuple[Any, ...]
FoTerm = int | Application
FoRule = tuple[FoTerm, FoTerm]
Rewrite = tuple[Application, FoTerm]
"""A rule whose left side is known not to be a variable."""
Position = tuple[int, ...]
"""A path of indices into applications, so the first argument is 1."""
Substitution = dict[int, FoTerm]


def subterms(term: FoTerm) -> list[FoTerm]:
    """Every occurrence, outermost first and the term itself at index 0."""
    found = [term]
    for subterm in found:
        if not isinstance(subterm, int):
            found += subterm[1:]
    return found


def applications(term: FoTerm) -> list[Application]:
    return [subterm for subterm in subterms(term) if not isinstance(subterm, int)]


def variables(term: FoTerm) -> list[int]:
    return [subterm for subterm in subterms(term) if isinstance(subterm, int)]


def arities(rules: Iterable[FoRule]) -> dict[str, int]:
    return {term[0]: len(term) - 1 for rule in rules for side in rule for term in applications(side)}


def positions(term: FoTerm) -> Iterator[tuple[Position, Application]]:
    """The applications in a term with their positions, in reading order."""
    pending: list[tuple[Position, FoTerm]] = [((), term)]
    while pending:
        position, subterm = pending.pop()
        if not isinstance(subterm, int):
            yield position, subterm
            pending += [((*position, index), subterm[index]) for index in range(len(subterm) - 1, 0, -1)]


def replace(term: Any, position: Position, new: FoTerm) -> FoTerm:
    if not position:
        return new
    index = position[0]
    return (*term[:index], replace(term[index], position[1:], new), *term[index + 1 :])


def substitute(term: FoTerm, substitution: Substitution) -> Any:
    if isinstance(term, int):
        return substitution.get(term, term)
    return (term[0], *[substitute(argument, substitution) for argument in term[1:]])


def renumber(terms: Iterable[FoTerm], start: int = 0) -> tuple[Any, ...]:
    """Renames the variables to `start`, `start + 1`, ... in reading order, so that variants become equal."""
    numbers: dict[int, int] = {}

    def rename(term: FoTerm) -> FoTerm:
        if isinstance(term, int):
            return numbers.setdefault(term, start + len(numbers))
        return (term[0], *[rename(argument) for argument in term[1:]])

    return tuple([rename(term) for term in terms])


def unused_variable(terms: Iterable[FoTerm]) -> int:
    """A number above every variable of the terms."""
    return 1 + max([variable for term in terms for variable in variables(term)], default=-1)


def canonical(rules: Iterable[FoRule]) -> tuple[Any, ...]:
    """The same rules, whatever their order, repeats and variable numbers were."""
    return tuple(sorted({renumber(rule) for rule in rules}, key=repr))


def unify(left: FoTerm, right: FoTerm) -> Substitution | None:
    """The most general unifier."""
    found: Substitution = {}
    pending = [(left, right)]
    while pending:
        left, right = pending.pop()
        if isinstance(left, int):
            left = found.get(left, left)
        if isinstance(right, int):
            right = found.get(right, right)
        if isinstance(left, int):
            right = substitute(right, found)
            if left == right:
                continue
            if left in variables(right):
                return None
            found = {variable: substitute(value, {left: right}) for variable, value in found.items()}
            found[left] = right
        elif isinstance(right, int):
            pending.append((right, left))
        elif left[0] == right[0]:
            pending += zip(left[1:], right[1:], strict=True)
        else:
            return None
    return found
