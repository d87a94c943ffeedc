"""Condition 7a: the General Schema, with size-change in place of a status.

A right side is computable if its variables are (condition 4), the symbols below the group are, and its calls are.
The calls are, by induction, if no endless chain of them is possible in a well-founded order on computable arguments.
"""

from collections.abc import Callable, Iterator

from ..calculus import terms
from ..calculus.patterns import Path, subterms
from ..calculus.rewriting import unfold
from ..calculus.substitution import instantiate, substitute, unbind
from ..calculus.terms import Rule, Symbol, Term, Variable, apply, head_of, is_constant, is_kind, spine
from ..conditions.positivity import Positivity
from ..conditions.ranks import crossed
from ..size_change import Call, every_cycle_shrinks


def calls_in(right: Term, group: list[Symbol]) -> Iterator[tuple[Symbol, tuple[Term, ...]]]:
    """Every occurrence of a symbol of the group that has rules, with its arguments, wherever it stands."""
    members = set(group)  # a definition that leads back into the group is a member too
    pending, seen = [right], set()
    while pending:
        term = pending.pop()
        if term in seen or members.isdisjoint(term.atoms):
            continue
        seen.add(term)
        head, arguments = spine(term)
        if isinstance(head, terms.Abstraction) and arguments:
            contractum = apply(instantiate(head.body, arguments[:1]), arguments[1:])
            pending += [head.domain, arguments[0], contractum]
        elif isinstance(head, terms.Binder):
            context, body = unbind(type(head), head)
            pending += [*context.values(), body]
        elif (unfolded := unfold(term)) is not None:
            pending.append(unfolded)
        else:
            pending += arguments
            if isinstance(head, Symbol) and head in members and head.rules:
                yield head, arguments


class Schema:
    def __init__(self, group: list[Symbol], positivity: Positivity) -> None:
        self._group, self._positivity, self._theory = group, positivity, positivity.theory
        self._rules = [rule for symbol in group for rule in self._theory.typed[symbol]]
        inner = [head_of(part) for rule in self._rules for path, part in subterms(rule.left) if path]
        self._matches_only_constants = all(isinstance(head, Variable) or is_constant(head) for head in inner)

    def holds(self) -> bool:
        """The whole group must pass with one order."""
        return any(every_cycle_shrinks(self._calls(order)) for order in (self._is_subterm, self._is_branch))

    def _calls(self, is_below: Callable[[Term, Path, Term, Rule], bool]) -> Iterator[Call]:
        for rule in self._rules:
            parts = [(path, part) for path, part in subterms(rule.left) if path]
            for callee, arguments in calls_in(rule.right, self._group):
                edges = {
                    (path[0][1], place, len(path) > 1)
                    for place, argument in enumerate(arguments)
                    for path, part in parts
                    if (is_below(argument, path[1:], part, rule) if path[1:] else self._is_same(argument, part, rule))
                }
                yield rule.head, callee, frozenset(edges)

    def _is_same(self, argument: Term, part: Term, rule: Rule) -> bool:
        """Whether an argument is a part of the left side, written again.

        What ρ puts in a position is only convertible to what was matched there, and may be a larger term. No pattern
        can tell, if it is a type or if all patterns are made of constant symbols, which conversion leaves in place.
        """
        forced = {variable: value for variable, value in rule.forced.items() if variable in part.atoms}
        if not self._matches_only_constants and not all(self._is_predicate(variable, rule) for variable in forced):
            return False
        return self._theory.unfolder.convertible(substitute(part, forced), argument)

    def _is_predicate(self, variable: Term, rule: Rule) -> bool:
        holder, index = next(path[-1] for path, part in subterms(rule.left) if part is variable)
        symbol = head_of(holder)
        domains = self._theory.declared(symbol).domains if isinstance(symbol, Symbol) else []
        return index < len(domains) and is_kind(domains[index])

    def _is_subterm(self, argument: Term, path: Path, part: Term, rule: Rule) -> bool:
        """The first order. On terminating terms it stays well founded together with reduction."""
        return self._is_same(argument, part, rule)

    def _is_branch(self, argument: Term, path: Path, part: Term, rule: Rule) -> bool:
        """The second order: `g a…` enters the least fixed point of its type before a term that holds `g` does."""
        positivity, way = self._positivity, crossed(path, self._theory)
        if way is None:
            return False
        for symbol, index in way:
            mates = positivity.ranks.mates[self._theory.declared(symbol).target]
            if not (positivity.is_accessible(symbol, index) and positivity.ends_strictly_in(mates, symbol, index)):
                return False
        head, arguments = spine(self._theory.unfolder.head_normal(argument))
        return any(self._is_same(apply(head, arguments[:taken]), part, rule) for taken in range(len(arguments) + 1))
