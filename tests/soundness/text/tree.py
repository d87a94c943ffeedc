"""Source text as a tree, which shares nothing with the parser under test.

A term is a name (a `str`, such as `x`, `@cons`, `_` or `*`), a numeral (an `int`) or a `Node`. A command is a
`Command`, or a `str` that is passed on as it stands.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Node(NamedTuple):
    """The parts of `apply` are a head and its arguments. Those of a binder end with its body."""

    kind: str  # apply, ascribe, fun, forall or let
    parts: tuple
    name: str | None = None
    implicit: bool = False


class Declaration(NamedTuple):
    word: str  # symbol, inductive, constructor, axiom, def or theorem; constructors follow their type
    name: str
    type: object  # None for a `def` whose type is inferred
    body: object = None


@dataclass(frozen=True)
class Command:
    declarations: tuple = ()
    rules: tuple = ()  # pairs of a left and a right side
    style: str = "rules"  # for one symbol with its rules, also `cases` and `match`

    def mapped(self, on_term, on_left):
        def optional(term):
            return None if term is None else on_term(term)

        declarations = [it._replace(type=optional(it.type), body=optional(it.body)) for it in self.declarations]
        rules = [(on_left(left), on_term(right)) for left, right in self.rules]
        return replace(self, declarations=tuple(declarations), rules=tuple(rules))

    def terms(self):
        """In the order in which `mapped` meets them, each with whether it is a left side."""
        found = []
        self.mapped(lambda term: found.append((term, False)), lambda term: found.append((term, True)))
        return found

    def with_term(self, index, new):
        terms = [term for term, _ in self.terms()]
        terms[index] = new
        rest = iter(terms)
        return self.mapped(lambda _: next(rest), lambda _: next(rest))


def applied(head, *args):
    return Node("apply", (*spine(head), *args)) if args else head


def spine(term):
    """The head, then the arguments."""
    return term.parts if is_a(term, "apply") else (term,)


def is_a(term, kind):
    return isinstance(term, Node) and term.kind == kind


def is_kind(term):
    return is_kind(term.parts[1]) if is_a(term, "forall") else term == "*"


def arrow(domain, codomain):
    return Node("forall", (domain, codomain), "_")


def rebuilt(node, parts):
    return applied(*parts) if node.kind == "apply" else node._replace(parts=tuple(parts))


def places(term, path=(), bound=frozenset()):
    """Each subterm, as its path, itself and the names bound above it."""
    found = [(path, term, bound)]
    for index, part in enumerate(term.parts if isinstance(term, Node) else ()):
        is_body = term.name is not None and index == len(term.parts) - 1
        found += places(part, (*path, index), bound | {term.name} if is_body else bound)
    return found


def part_at(term, path):
    return part_at(term.parts[path[0]], path[1:]) if path else term


def replaced(term, path, new):
    if not path:
        return new
    parts = list(term.parts)
    parts[path[0]] = replaced(parts[path[0]], path[1:], new)
    return rebuilt(term, parts)


def free_names(term):
    """A hole counts as the name `_`, which nothing binds."""
    if not isinstance(term, Node):
        return {term.lstrip("@")} - {"*"} if isinstance(term, str) else set()
    *others, last = [free_names(part) for part in term.parts]
    return (last - {term.name} if term.name != "_" else last).union(*others)


def substituted(term, values):
    """`values` maps names to terms. A binder that would capture is renamed."""
    if not isinstance(term, Node):
        return values.get(term, term)
    *others, last = term.parts
    others = [substituted(part, values) for part in others]
    if term.name not in (None, "_"):
        used = free_names(last)
        values = {name: value for name, value in values.items() if name != term.name and name in used}
        taken = set().union(*[free_names(value) for value in values.values()])
        if term.name in taken:
            fresh = term.name
            while fresh in taken | used:
                fresh += "'"
            values, term = values | {term.name: fresh}, term._replace(name=fresh)
    return rebuilt(term, [*others, substituted(last, values)])


def names_in(command):
    """Those that it declares or mentions."""
    if isinstance(command, str):
        return set(command.replace(";", " ").replace("(", " ").replace(")", " ").split())
    return declared_by(command).union(*[free_names(term) for term, _ in command.terms()])


def declared_by(command):
    return set() if isinstance(command, str) else {it.name for it in command.declarations}
