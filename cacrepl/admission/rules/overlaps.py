"""Finds the terms that two rules both rewrite, and types them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import IllTyped, TypedPattern
from cacrepl.admission.rules.unification import Clash
from cacrepl.admission.theory import CriticalPair, Overlap
from cacrepl.kernel.occurrences import free_variables, occurs
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import App, Num, Sym, Term, Var, apply, head_name, spine

Position = tuple[int, ...]


def redex_candidates(signature: Signature, rule: Rule) -> Iterator[tuple[Position, Term, tuple[Rule, ...]]]:
    """The parts of a left side, itself included, whose head has rules."""
    pending: list[tuple[Position, Term]] = [((), rule.lhs)]
    while pending:
        position, part = pending.pop()
        head, args = spine(part)
        if type(head) is not Sym or type(part) is Num:
            continue
        if rules := signature.rules(head.name):
            yield position, part, rules
        pending += [((*position, index), arg) for index, arg in enumerate(args) if not isinstance(arg, Var)][::-1]


class RuleIndex:
    """Sets aside the rules of a symbol that have another symbol than a given term has, at some place."""

    def __init__(self, rules: tuple[Rule, ...]) -> None:
        self._rules = rules
        self._places: dict[tuple[int, int], int] = {}  # numbered by their parent and index; the root is 0
        self._having: dict[tuple[int, object], int] = defaultdict(int)  # sets of rules, one bit for each
        for number, rule in enumerate(rules):
            for place, part in self._parts(rule.lhs):
                for feature, value in _features(part):
                    self._having[place, feature] |= 1 << number
                    self._having[place, (feature, value)] |= 1 << number

    def candidates(self, term: Term) -> Iterator[Rule]:
        """The others, in order."""
        left = (1 << len(self._rules)) - 1
        for place, part in self._parts(term):
            for feature, value in _features(part):
                left &= ~self._having[place, feature] | self._having[place, (feature, value)]
        while left:
            yield self._rules[(left & -left).bit_length() - 1]
            left &= left - 1

    def _parts(self, term: Term) -> list[tuple[int, Term]]:
        """Those that are not variables, with their places."""
        parts = [(0, term)]
        for place, part in parts:
            for index, arg in enumerate(part.args if type(part) is App else ()):
                if not isinstance(arg, Var):
                    parts.append((self._places.setdefault((place, index), len(self._places) + 1), arg))
        return parts


def _features(part: Term) -> list[tuple[str, object]]:
    """Two terms that both have a feature unify only if they agree on it."""
    head = "head", head_name(part)
    return [head, ("number", part.value)] if type(part) is Num else [head]


def overlap(outer: Rule, position: Position, part: Term, inner: Rule) -> Overlap | None:
    """`inner` may be shorter than `part`: it then rewrites the front of the application."""
    head, args = spine(part)
    size = len(inner.patterns)
    if size > len(args):
        return None
    apart: dict[Var, Term] = {variable: Var(variable.name, variable.type) for variable in free_variables(inner.lhs)}
    unifier = _unify(apply(head, args[:size]), substitute(inner.lhs, apart))
    if unifier is None:
        return None
    by_inner = _put(outer.lhs, position, apply(substitute(inner.rhs, apart), args[size:]))
    term, by_outer, by_inner = (substitute(it, unifier) for it in (outer.lhs, outer.rhs, by_inner))
    return Overlap(outer, inner, term, by_outer, by_inner, at_root=not position)


def _unify(left: Term, right: Term) -> dict[Var, Term] | None:
    """Syntactic, on algebraic terms. The variables of `left` are kept where there is a choice."""
    found: dict[Var, Term] = {}
    pending = [(left, right)]
    while pending:
        a, b = (substitute(side, found) for side in pending.pop())
        if isinstance(b, Var):
            a, b = b, a
        if a == b:
            continue
        if isinstance(a, Var):
            if occurs(a, b):
                return None
            found = {variable: substitute(value, {a: b}) for variable, value in found.items()} | {a: b}
            continue
        if _too_long(a, b) or _too_long(b, a):
            return None
        (head, args), (other, other_args) = spine(a), spine(b)
        if head != other or len(args) != len(other_args) or not (a.newest or b.newest):
            return None
        pending += zip(args, other_args, strict=True)
    return found


def _too_long(chain: Term, number: Term) -> bool:
    """Whether `chain` starts with more applications than the numeral has. It saves taking them apart in step."""
    if type(number) is not Num:
        return False
    count = 0
    while type(chain) is App:
        count, chain = count + 1, chain.args[0]
    return count > number.value


def _put(term: Term, position: Position, new: Term) -> Term:
    if not position:
        return new
    head, args = spine(term)
    index = position[0]
    return apply(head, [*args[:index], _put(args[index], position[1:], new), *args[index + 1 :]])


def typed_overlap(declarations: Declarations, source: Overlap, defined: Container[str]) -> CriticalPair:
    """Applies the overlap's own ρ. An equation that merely cannot be solved is ignored."""
    pattern = TypedPattern(declarations, defined)
    try:
        pattern.read(source.term)
        for first, *repeats in pattern.occurrences.values():
            for repeat in repeats:
                pattern.unifier.equate(first, repeat)
    except (IllTyped, Clash):
        return CriticalPair(source, None, None, frozenset(pattern.unifier.constants))
    values = {variable: pattern.value(variable) for variable in pattern.occurrences}
    term, by_outer, by_inner = (substitute(it, values) for it in (source.term, source.by_outer, source.by_inner))
    typed = replace(source, term=term, by_outer=by_outer, by_inner=by_inner)
    return CriticalPair(source, typed, None, frozenset(pattern.unifier.constants))
