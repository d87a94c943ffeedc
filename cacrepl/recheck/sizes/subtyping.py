"""The typing rules again, with subtyping in place of conversion (R2), and the types that patterns give (P1 to P5)."""

from collections.abc import Mapping

from ..calculus.patterns import subterms
from ..calculus.substitution import instantiate, substitute, unbind
from ..calculus.terms import Binder, Product, Rule, Symbol, Term, Variable, apply, is_constant, is_kind, spine
from ..calculus.typing_rules import Typing
from ..conditions.polarity import NEGATIVE, POSITIVE
from .evidence import CAP, INFINITY, Claimed, Instance, Mark, Size, at_sizes, capped, erase, marks_in, sized, unsized
from .layers import Layers, require


class SizedTyping(Typing):
    """For the type or one rule of a symbol that has `count` size variables."""

    def __init__(self, layers: Layers, claimed: Mapping[Symbol, Claimed], count: int) -> None:
        self._layers, self._claimed = layers, claimed
        self._theory, self.variances = layers.positivity.theory, layers.positivity.variances
        super().__init__(self._theory.typed, self._theory.evaluator)
        self._depths: dict[int | None, int] = dict.fromkeys([None, *range(count)], 0)  # D

    def _infer(self, term: Term) -> Term:
        if not isinstance(term, Mark):
            return super()._infer(term)
        require(all(d <= self._depths.get(i, -1) for size in term.sizes for i, d, _ in size), "M4")
        if term.symbol is CAP:
            require(self._layers.allow_caps, "M5")
            return CAP.type
        symbol, declared_type = term.symbol, self.infer(term.symbol)
        if not isinstance(term, Instance):
            self._layers.check_carrier(symbol)
            return declared_type
        if is_constant(symbol) and not is_kind(declared_type) and len(term.sizes) == 1:
            return self._layers.type_of(symbol, term.sizes[0])
        require(symbol in self._claimed and len(term.sizes) == len(self._claimed[symbol].constants), "M3")
        return at_sizes(self._claimed[symbol].type, term.sizes)

    def _in_a_type(self, term: Term, is_object: bool) -> Term:
        return erase(term, Mark if is_object else Instance)

    def check(self, term: Term, expected: Term) -> None:
        require(self.is_subtype(self.infer(term), expected), "R2")

    def _head_normal(self, type_: Term) -> Term:
        """Of the type of a function, so without a cap."""
        head, _, arguments = unsized(type_ := self._head_form(type_))
        return arguments[0] if head is CAP else type_

    def _head_form(self, type_: Term, is_expected: bool = False) -> Term:
        """A size on a computed type moves to the head of its reduct. Forgetting it there makes the type larger."""
        symbol, size, arguments = unsized(self._evaluator.head_normal(type_))
        if not size:
            return apply(symbol, arguments)
        reduct = self._evaluator.head_normal(apply(symbol, arguments))
        head, arguments = spine(reduct)
        if isinstance(head, Symbol):
            return apply(sized(head, size), arguments)
        if symbol is CAP:
            return capped(self._head_form(reduct, is_expected), size)
        require(not is_expected, "R2")
        return self._head_form(reduct)

    def is_at_most(self, small: Size, large: Size) -> bool:
        def is_below(i: int | None, d: int, m: int, j: int | None, e: int, n: int) -> bool:
            if i is None:
                return m <= n + self._depths[j] - e
            return i == j and m <= n + d - e and (d >= e or self._layers.is_plain)  # only an ordinal may be a limit

        return not large or (bool(small) and all(any(is_below(*low, *high) for high in large) for low in small))

    def is_subtype(self, small: Term, large: Term) -> bool:
        if not self._evaluator.convertible(erase(small), erase(large)):
            return False
        if small is large or not (marks_in(small) or marks_in(large)):
            return True
        small, large = self._head_form(small), self._head_form(large, is_expected=True)
        if isinstance(small, Binder) and isinstance(large, Binder):
            variable = Variable()
            self._types[variable] = large.domain
            if isinstance(small, Product) and not self.is_subtype(large.domain, small.domain):
                return False
            return self.is_subtype(instantiate(small.body, [variable]), instantiate(large.body, [variable]))
        (head, size, lows), (other_head, bound, highs) = unsized(small), unsized(large)
        if head is CAP and other_head is not CAP:
            return self.is_subtype(lows[0], large)
        if head is not other_head or not self.is_at_most(size, bound):
            return False
        if head is CAP:
            return self.is_subtype(lows[0], highs[0])
        domains = list(unbind(Product, self.infer(head))[0].values())
        for index, (low, high) in enumerate(zip(lows, highs, strict=True)):
            signs = self.variances.of(head, index) if is_kind(domains[index]) else [POSITIVE, NEGATIVE]
            grows = NEGATIVE in signs or self.is_subtype(low, high)
            shrinks = POSITIVE in signs or self.is_subtype(high, low)
            if not (grows and shrinks and self._evaluator.convertible(erase(low), erase(high))):
                return False
        return True

    def assume_patterns(self, rule: Rule, repeats: Mapping[Term, int]) -> Term:
        """Gives the variables of a rule their sized types, and returns that of its left side."""
        types: dict[Term, list[Term]] = {variable: [] for variable in rule.context}
        remaining = self._claimed[rule.head].type
        for pattern in rule.patterns:
            if isinstance(remaining, Product):  # it is: by T1, and condition 1
                self._read(pattern, remaining.domain, rule, types)
                remaining = instantiate(remaining.body, [substitute(pattern, rule.forced)])
        for variable in rule.context:
            require(repeats.get(variable, 0) < len(types[variable]), "P1")
            self._types[variable] = types[variable][repeats.get(variable, 0)]
        return remaining

    def _read(self, pattern: Term, type_: Term, rule: Rule, types: dict[Term, list[Term]]) -> None:
        constructor, fields = spine(pattern)
        former, size, given = unsized(self._head_form(type_))
        if isinstance(constructor, Symbol) and is_constant(constructor):
            variables, domains, target, indices = self._theory.declared(constructor)
            if target is former and len(fields) == len(variables):  # P2, P3
                require(is_constant(target) or constructor not in self._layers.table, "L1")
                below = self._below(size) if constructor in self._layers.table else INFINITY
                plain = {one: substitute(field, rule.forced) for one, field in zip(variables, fields, strict=True)}
                predicates = {one for one, domain in zip(variables, domains, strict=True) if is_kind(domain)}
                parameters = {one: given[indices.index(one)] for one in predicates if one in indices}
                for index, field in enumerate(fields):
                    values = plain | parameters if self._layers.is_open(constructor, index) else plain
                    self._read(field, substitute(self._layers.domain(constructor, index, below), values), rule, types)
                return
        for _, part in subterms(pattern):
            if part in rule.context:
                types[part].append(type_ if part is pattern else rule.context[part])  # P1, P5

    def _below(self, size: Size) -> Size:
        i, d, n = next(iter(size)) if len(size) == 1 else (None, 0, 0)
        if i is None:
            return INFINITY
        self._depths[i] = max(self._depths[i], d if n else d + 1)
        return frozenset([(i, d, n - 1) if n else (i, d + 1, 0)])
