"""Reduction by β, definitions and rules, and conversion: two terms are convertible if they have a common reduct.

Every answer comes from real steps, so "convertible" is right whether or not the rules are confluent. That is what
lets this evaluator join critical pairs. Remembering each head normal form makes it call by need.
"""

from collections.abc import Mapping, Sequence

from .substitution import instantiate, map_parts, substitute
from .terms import Abstraction, Binder, Rule, Symbol, Term, Variable, apply, spine


def unfold(term: Term) -> Term | None:
    """The step at the head by β or by a definition, if there is one."""
    head, arguments = spine(term)
    if isinstance(head, Symbol) and head.body is not None:
        return apply(head.body, arguments)
    taken = 0
    while isinstance(head, Abstraction) and taken < len(arguments):
        head, taken = head.body, taken + 1
    return apply(instantiate(head, arguments[:taken]), arguments[taken:]) if taken else None


class Evaluator:
    """Runs the given rules, and no others."""

    def __init__(self, rules: Mapping[Term, Sequence[Rule]]) -> None:
        self._rules = rules
        self._head_normal: dict[Term, Term] = {}
        self._normal: dict[Term, Term] = {}
        self._convertible: set[tuple[Term, Term]] = set()

    def head_normal(self, term: Term) -> Term:
        """A reduct whose head no further step can change."""
        passed = []
        while term not in self._head_normal:
            passed.append(term)
            reduct = unfold(term) or self._rewrite(term)
            if reduct is None:
                self._head_normal[term] = term
            else:
                term = reduct
        self._head_normal.update(dict.fromkeys(passed, self._head_normal[term]))
        return self._head_normal[term]

    def _rewrite(self, term: Term) -> Term | None:
        head, arguments = spine(term)
        for rule in self._rules.get(head, ()):
            taken = len(rule.patterns)
            values: dict[Term, Term] = {}
            if self._match(rule.patterns, arguments[:taken], values):
                return apply(substitute(rule.right, values), arguments[taken:])
        return None

    def _match(self, patterns: Sequence[Term], terms: Sequence[Term], values: dict[Term, Term]) -> bool:
        """Reduces the terms as far as the patterns look into them."""
        if len(patterns) != len(terms):
            return False
        for pattern, term in zip(patterns, terms, strict=True):
            if not isinstance(pattern, Variable):
                symbol, inner = spine(pattern)
                head, arguments = spine(self.head_normal(term))
                if head is not symbol or not self._match(inner, arguments, values):
                    return False
            elif values.setdefault(pattern, term) is not term:
                # A tested repeat: both occurrences are reduced to one term, and the variable stands for that.
                if not self.convertible(values[pattern], term):
                    return False
                values[pattern] = self.normal(term)
        return True

    def normal(self, term: Term) -> Term:
        if term not in self._normal:
            self._normal[term] = map_parts(self.normal, self.head_normal(term))
        return self._normal[term]

    def convertible(self, left: Term, right: Term) -> bool:
        """Compares normal forms from the top, and computes no more of them than it has to."""
        pending, seen = [(left, right)], set()
        while pending:
            pair = left, right = pending.pop()
            if left is right or pair in seen or pair in self._convertible:
                continue
            seen.add(pair)
            parts = matching_parts(self.head_normal(left), self.head_normal(right))
            if parts is None:
                return False
            pending += reversed(parts)
        self._convertible |= seen
        return True


def matching_parts(left: Term, right: Term) -> list[tuple[Term, Term]] | None:
    """The corresponding parts of two head normal terms, or None if they differ at the top."""
    if left is right:
        return []
    if isinstance(left, Binder) and isinstance(right, Binder) and type(left) is type(right):
        opening = [Variable()]
        return [(left.domain, right.domain), (instantiate(left.body, opening), instantiate(right.body, opening))]
    (head, arguments), (other_head, others) = spine(left), spine(right)
    return list(zip(arguments, others, strict=True)) if head is other_head and len(arguments) == len(others) else None
