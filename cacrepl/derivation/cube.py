"""Barendregt's λ-cube: which product rules a term needs, and the least corner that has them."""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.elaboration.cases.helpers import Matcher, NumeralTest
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import instantiate
from cacrepl.kernel.terms import STAR, App, Binder, Bound, Lam, Num, Pi, Style, Sym, Term, Var, apply, is_kind

Product = tuple[str, str]
"""The sorts of a product's domain and of its codomain."""

_FUNCTIONS, _POLYMORPHISM, _OPERATORS, _DEPENDENCY = ("*", "*"), ("Kind", "*"), ("Kind", "Kind"), ("*", "Kind")
_MEANINGS = {
    _POLYMORPHISM: "terms that depend on types",
    _OPERATORS: "types that depend on types",
    _DEPENDENCY: "types that depend on terms",
}

SYSTEMS: dict[str, tuple[Product, ...]] = {
    "stlc": (_FUNCTIONS,),
    "f": (_FUNCTIONS, _POLYMORPHISM),
    "womega": (_FUNCTIONS, _OPERATORS),
    "lf": (_FUNCTIONS, _DEPENDENCY),
    "fomega": (_FUNCTIONS, _POLYMORPHISM, _OPERATORS),
    "p2": (_FUNCTIONS, _POLYMORPHISM, _DEPENDENCY),
    "pomega": (_FUNCTIONS, _OPERATORS, _DEPENDENCY),
    "cc": (_FUNCTIONS, _POLYMORPHISM, _OPERATORS, _DEPENDENCY),
}
"""A corner comes after all that it contains."""

TITLES = {
    "stlc": "the simply typed lambda calculus",
    "f": "System F, with polymorphism",
    "womega": "weak omega, with type operators",
    "lf": "LF, with dependent types",
    "fomega": "F-omega, with polymorphism and type operators",
    "p2": "P2, with polymorphism and dependent types",
    "pomega": "weak P-omega, with type operators and dependent types",
    "cc": "the Calculus of Constructions",
}

Witness = tuple[Term, Sym | Var | None]
"""A binder that needs a product rule, and the symbol or variable in whose type it stands, if any."""


def require(system: str, signature: Signature, terms: Iterable[Term]) -> None:
    """Refuses well-typed `terms` that need a product which `system` lacks."""
    if system == "cc":
        return
    needed = products(signature, terms)
    if missing := [product for product in needed if product not in SYSTEMS[system]]:
        least, wider = least_system(needed), least_system([*needed, *SYSTEMS[system]])
        rules = " and ".join([f"({', '.join(product)})" for product in missing])
        keeping = "" if wider == least else f", or `set system {wider};` to keep the rules of {system} too"
        raise Refusal(
            Code.SYSTEM,
            f"the system {system} lacks the product rule{'s' * (len(missing) > 1)} {rules}",
            notes=[evidence(product, needed[product]) for product in missing],
            hint=f"the least corner that allows this is {least}: try `set system {least};`{keeping}",
            culprit=needed[missing[0]][1] or needed[missing[0]][0],
        )


def least_system(needed: Iterable[Product]) -> str:
    wanted = set(needed)
    return next(name for name, allowed in SYSTEMS.items() if wanted.issubset(allowed))


def evidence(product: Product, witness: Witness) -> Message:
    term, owner = witness
    place = Message("`{}`", term) if owner is None else Message("`{}`, in the type of `{}`,", term, owner)
    return Message("{} needs ({}, {}), the rule for {}", place, *product, _MEANINGS[product])


def products(signature: Signature, terms: Iterable[Term]) -> dict[Product, Witness]:
    """The rules beyond (*, *) that the terms need, with the types of the symbols and variables that they use."""
    survey = _Survey(signature)
    for term in terms:
        survey.add(term)
    return survey.found


class _Survey:
    """In a well-typed term, shape alone tells objects, predicates and kinds apart, so nothing is typed or reduced."""

    def __init__(self, signature: Signature) -> None:
        self.found: dict[Product, Witness] = {}
        self._signature = signature
        self._owners: dict[Sym | Var, None] = {}
        self._waiting: list[Witness] = []
        self._above: list[Binder] = []
        self._owner: Sym | Var | None = None
        self._ranks: dict[tuple[int, int], tuple[Term, int]] = {}

    def add(self, term: Term) -> None:
        self._waiting.append((term, None))
        while self._waiting:
            term, self._owner = self._waiting.pop()
            self._rank(term, 0)

    def _rank(self, term: Term, predicates: int) -> int:
        """0 for an object, 1 for a predicate and 2 for a kind. Bit i of `predicates` tells that of index i."""
        if type(term) is Bound:
            return predicates >> term.index & 1
        if isinstance(term, Sym | Var):
            return int(is_kind(self._type_of(term)))
        if type(term) is Num:
            return min(self._rank(term.succ, 0), self._rank(term.zero, 0))
        key = id(term), predicates & (1 << term.loose) - 1
        if key not in self._ranks:
            self._ranks[key] = term, self._compound(term, key[1])
        return self._ranks[key][1]

    def _compound(self, term: Term, predicates: int) -> int:
        if type(term) is App:
            head, args = term.head, term.args
            if type(head) is Lam and head.style is Style.LET:  # an abbreviation: it forms no product
                self._rank(head.domain, predicates)
                self._rank(args[0], predicates)
                return self._rank(apply(instantiate(head.body, args[:1]), args[1:]), predicates)
            rank = self._rank(head, predicates)
            for arg in args:
                self._rank(arg, predicates)
            return rank
        if not isinstance(term, Binder):
            return 2 if term is STAR else 3
        over_kind = self._rank(term.domain, predicates) == 2
        self._above.append(term)
        rank = self._rank(term.body, predicates << 1 | over_kind)
        self._above.pop()
        into_kind = rank == (2 if type(term) is Pi else 1)
        product = "Kind" if over_kind else "*", "Kind" if into_kind else "*"
        if product != _FUNCTIONS and product not in self.found:
            self.found[product] = self._opened(term), self._owner
        return rank

    def _type_of(self, named: Sym | Var) -> Term:
        type_ = named.type if isinstance(named, Var) else self._signature[named.name].type
        if named not in self._owners and not self._is_case_analysis(named):
            self._owners[named] = None
            self._waiting.append((type_, named))
            if isinstance(named, Var) and named.value is not None:
                self._waiting.append((named.value, None))
        return type_

    def _is_case_analysis(self, named: Sym | Var) -> bool:
        """Every corner has `match` and `if` on objects: that one helper serves all types is no polymorphism."""
        helper = None if isinstance(named, Var) else self._signature[named.name]
        return isinstance(helper, Matcher | NumeralTest) and not is_kind(helper.type)

    def _opened(self, term: Term) -> Term:
        variables: list[Var] = []
        for binder in self._above:
            variables.append(Var(binder.name, instantiate(binder.domain, variables)))
        return instantiate(term, variables)
