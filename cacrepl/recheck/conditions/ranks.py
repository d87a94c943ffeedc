"""The ranks of predicate symbols (condition 3) and the first-order data types (condition 4).

Types are interpreted one rank after another, those of one rank together. So a type must rank at or above all that
its interpretation speaks of: its constructors' arguments, the right sides of its rules, and the arguments that rules
reach through it. A term of a first-order data type is computable as soon as it terminates, so a variable of such
a type reaches nothing. Reaching another argument makes a type cease to be first-order: a greatest fixed point.
"""

from ..calculus.patterns import Path, subterms
from ..calculus.terms import Rule, Symbol, Term, head_of, is_constant, is_kind, is_predicate, spine, symbols_in
from ..calculus.theory import Theory
from ..graphs import components

Argument = tuple[Symbol, int]
Need = tuple[Term | None, tuple[Argument, ...]]
"""The head of the type of a variable that a right side uses (None for a call), and the arguments on the way to it."""


def crossed(path: Path, theory: Theory) -> tuple[Argument, ...] | None:
    """The arguments on a path, if each belongs to a fully applied symbol into a constant type."""
    found = []
    for holder, index in path:
        symbol, arguments = spine(holder)
        if not isinstance(symbol, Symbol):
            return None
        _, domains, target, _ = theory.declared(symbol)
        if len(arguments) != len(domains) or not is_constant(target):
            return None
        found.append((symbol, index))
    return tuple(found)


def ways_to_variables(rule: Rule, theory: Theory) -> dict[Term, list[tuple[Argument, ...]]]:
    """For each variable on the right that is not an argument of the head, the ways down to it."""
    inner = rule.right.atoms - set(rule.patterns)  # not after ρ: what is convertible to an argument may not terminate
    ways: dict[Term, list[tuple[Argument, ...]]] = {variable: [] for variable in rule.context if variable in inner}
    for path, pattern in subterms(rule.left):
        if pattern in ways and (way := crossed(path[1:], theory)) is not None:
            ways[pattern].append(way)
    return ways


def needs_of(rule: Rule, theory: Theory) -> set[Need]:
    found = ways_to_variables(rule, theory)
    return {(theory.type_former(rule.context[variable]), way) for variable, ways in found.items() for way in ways}


class Ranks:
    def __init__(self, theory: Theory, needs: set[Need]) -> None:
        self._theory, self.needs = theory, needs
        self._predicates = [symbol for symbol in theory.typed if is_predicate(symbol) and symbol.body is None]
        constants = filter(is_constant, self._predicates)
        self.first_order: set[Term] = {one for one in constants if not any(map(is_kind, theory.declared(one).domains))}
        constructors = [symbol for symbol in theory.typed if symbol.role == "constructor"]
        held = {(symbol, index) for symbol in constructors for index in range(len(theory.declared(symbol).domains))}
        while True:
            self.reached = {argument for former, way in needs if former not in self.first_order for argument in way}
            self.counted = held | self.reached
            higher = {theory.declared(one).target for one, index in self.counted if not self.is_data(one, index)}
            if not higher & self.first_order:
                break
            self.first_order -= higher
        self._below = self._edges()
        ranks = components(self._below, self._below.__getitem__)
        self.mates = {symbol: frozenset(rank) for rank in ranks for symbol in rank}

    def at_or_below(self, symbol: Term) -> set[Term]:
        found = [symbol]
        for higher in found:
            found += [lower for lower in self._below[higher] if lower in self._below and lower not in found]
        return set(found)

    def is_data(self, symbol: Symbol, index: int) -> bool:
        return head_of(self._theory.declared(symbol).domains[index]) in self.first_order

    def allow_for(self, symbol: Symbol, index: int) -> bool:
        """Whether an argument counts, or counting it would change nothing. If not, its type may rank above."""
        _, domains, target, indices = self._theory.declared(symbol)
        if (symbol, index) in self.counted or self.is_data(symbol, index) or spine(domains[index]) == (target, indices):
            return True
        predicates = {one for one in symbols_in(domains[index]) if is_predicate(one)}
        is_of_rank = head_of(domains[index]) in predicates and predicates <= self.mates[target]
        return is_of_rank and target not in self.first_order

    def crossings(self, rule: Rule) -> set[Need]:
        """The arguments in a left side that have just another type of their holder's rank, and do not count yet."""
        steps = [crossed(path[-1:], self._theory) or () for path, _ in subterms(rule.left) if path[1:]]
        declared = {argument: self._theory.declared(argument[0]) for step in steps for argument in step}
        near = [(one, at) for (one, at), type_ in declared.items() if type_.domains[at] in self.mates[type_.target]]
        return {(None, (argument,)) for argument in near if not self.allow_for(*argument)}

    def _edges(self) -> dict[Term, set[Term]]:
        theory = self._theory
        below: dict[Term, set[Term]] = {symbol: set(theory.block_of(symbol)) for symbol in self._predicates}
        for symbol in self._predicates:
            below[symbol] |= theory.mentioned(*[rule.right for rule in theory.typed[symbol]])
            below[symbol] |= theory.mentioned(*[constructor.type for constructor in theory.constructors(symbol)])
        for symbol, index in self.counted:
            below[theory.declared(symbol).target].update(symbols_in(theory.declared(symbol).domains[index]))
        return below
