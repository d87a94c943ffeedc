"""Changes to pairs and rules under which an endless reduction stays endless."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Any

from cacrepl.admission.first_order.certificate import Pair
from cacrepl.admission.first_order.graph import Cycle
from cacrepl.admission.first_order.terms import (
    FoTerm,
    Rewrite,
    applications,
    arities,
    canonical,
    is_linear,
    positions,
    renumber,
    replace,
    substitute,
    unify,
    unused_variable,
)

APPLIED = "\0applied"
"""Added to the name of an uncurried symbol once for each argument it has taken."""


def narrowings(pair: Pair, cycle: Cycle) -> list[Pair] | None:
    """The call either is the next left side already, or first takes a step outside its variables.

    Steps inside the variables count as done beforehand, which needs each to occur once in the call: else None.
    """
    left, call = pair
    if not is_linear(call):
        return None
    fresh = unused_variable(pair)
    meetings = [unify(renumber(other, fresh)[0], call) for other in cycle.pairs if other[0][0] == call[0]]
    found = [(substitute(left, unifier), substitute(call, unifier)) for unifier in meetings if unifier is not None]
    for position, subterm in positions(call):
        for rule in cycle.rules.by_head.get(subterm[0], ()):
            pattern, result = renumber(rule, fresh)
            if (unifier := unify(pattern, subterm)) is not None:
                found.append((substitute(left, unifier), substitute(replace(call, position, result), unifier)))
    return found


def instantiations(pair: Pair, cycle: Cycle) -> list[Pair]:
    """The pair, once for each call that can lead to it, with what is certain of that call filled in."""
    left, call = pair
    caps = [
        cycle.rules.cap(earlier, count(-1, -1)) for _, earlier in cycle.pairs if cycle.rules.may_lead(earlier, left)
    ]
    unifiers = [unify(cap, left) for cap in caps]
    return [(substitute(left, unifier), substitute(call, unifier)) for unifier in unifiers if unifier is not None]


def uncurry(rules: Sequence[Rewrite], apply: str) -> tuple[Rewrite, ...] | None:
    """Rules in which `apply (f x) y` is a new symbol with the arguments `x y`, and which simulate the given ones.

    None if a left side applies a variable, since what that matches might be uncurried out of its reach.
    """
    arity = arities(rules)
    if arity.get(apply) != 2:
        return None

    def spine(term: FoTerm) -> tuple[str | None, int]:
        depth = 0
        while not isinstance(term, int) and term[0] == apply:
            term, depth = term[1], depth + 1
        return None if isinstance(term, int) else term[0], depth

    if any(spine(term)[0] is None for left, _ in rules for term in applications(left)):
        return None
    takes = dict.fromkeys(arity, 0)
    for head, depth in [spine(term) for rule in rules for side in rule for term in applications(side)]:
        if head is not None:
            takes[head] = max(takes[head], depth)

    def is_partial(term: FoTerm) -> bool:
        head, depth = spine(term)
        return head is not None and depth < takes[head]

    def translate(term: FoTerm) -> FoTerm:
        if isinstance(term, int):
            return term
        arguments: list[Any] = [translate(argument) for argument in term[1:]]
        if term[0] == apply and is_partial(term[1]):
            return (arguments[0][0] + APPLIED, *arguments[0][1:], arguments[1])
        return (term[0], *arguments)

    # A partial left side may be matched where further arguments hide it, so it gets a rule for each of them.
    saturated = list(rules)
    for left, right in saturated:
        if is_partial(left):
            extra = unused_variable([left])
            saturated.append(((apply, left, extra), (apply, right, extra)))
    result = [(translate(left), translate(right)) for left, right in saturated]
    for name, most in takes.items():
        for taken in range(most):
            *given, last = range(arity[name] + taken + 1)
            partial = name + APPLIED * taken
            result.append(((apply, (partial, *given), last), (partial + APPLIED, *given, last)))
    return canonical(result)
