"""Terms and rules:  t ::= s | x | f | [x:t]t | t t | (x:t)t.

A bound variable is a de Bruijn index. Each term is built once, so `is` decides α-equality and sharing is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


class Term:
    loose = 0  # how many binders it takes to close the term
    atoms: frozenset["Term"] = frozenset()  # the symbols and free variables in it
    role = ""  # only a symbol has one
    block: Sequence["Symbol"] = ()  # and the members of its inductive block, if it is in one


STAR, KIND = Term(), Term()  # the two sorts


class Variable(Term):
    def __init__(self, name: str = "_") -> None:
        self.name, self.atoms = name, frozenset([self])


class Symbol(Term):
    """A declaration. `rules` are all that it has in the end, so a symbol with none and no body is constant."""

    type: Term
    body: Term | None = None

    def __init__(self, name: str, role: str, block: list["Symbol"], trusted: Sequence[str]) -> None:
        self.name, self.role, self.block, self.trusted = name, role, block, trusted
        self.rules: list[Rule] = []
        self.atoms = frozenset([self])


class Bound(Term):
    def __init__(self, index: int) -> None:
        self.index, self.loose = index, index + 1


class Application(Term):
    def __init__(self, head: Term, *arguments: Term) -> None:
        self.head, self.arguments = head, arguments
        self.loose = max(head.loose, *[argument.loose for argument in arguments])
        self.atoms = head.atoms.union(*[argument.atoms for argument in arguments])


class Binder(Term):
    def __init__(self, domain: Term, body: Term) -> None:
        self.domain, self.body = domain, body
        self.loose, self.atoms = max(domain.loose, body.loose - 1), domain.atoms | body.atoms


class Abstraction(Binder):
    """[x:t]u"""


class Product(Binder):
    """(x:t)u"""


@dataclass(eq=False)
class Rule:
    """`left --> right`, with the paper's environment Γ as `context` and its substitution ρ as `forced`."""

    head: Symbol
    patterns: tuple[Term, ...]
    left: Term
    right: Term
    context: dict[Term, Term]
    forced: dict[Term, Term]


BUILT: dict[tuple[Any, ...], Term] = {}
"""The compound terms of the certificate being checked."""


def build(form: type[Term], *parts: object) -> Term:
    key = (form, *parts)
    return BUILT.get(key) or BUILT.setdefault(key, form(*parts))


def apply(function: Term, arguments: Sequence[Term]) -> Term:
    """The head of an application is never an application, so a term has one spelling."""
    head, earlier = spine(function)
    return build(Application, head, *earlier, *arguments) if arguments else function


def spine(term: Term) -> tuple[Term, tuple[Term, ...]]:
    return (term.head, term.arguments) if isinstance(term, Application) else (term, ())


def head_of(term: Term) -> Term:
    return spine(term)[0]


def end_of(term: Term) -> Term:
    """What a row of products ends in."""
    while isinstance(term, Product):
        term = term.body
    return term


def is_kind(term: Term) -> bool:
    """No definition and no rule computes a kind, so a kind shows itself."""
    return end_of(term) is STAR


def is_constant(term: Term) -> bool:
    return isinstance(term, Symbol) and not term.rules and term.body is None


def is_predicate(term: Term) -> bool:
    return isinstance(term, Symbol) and is_kind(term.type)


def symbols_in(*terms: Term) -> list[Symbol]:
    """In the order of their names, so that no verdict depends on the order of a set."""
    found = {atom for term in terms for atom in term.atoms if isinstance(atom, Symbol)}
    return sorted(found, key=lambda symbol: symbol.name)


def variables_in(term: Term) -> set[Term]:
    return {atom for atom in term.atoms if isinstance(atom, Variable)}
