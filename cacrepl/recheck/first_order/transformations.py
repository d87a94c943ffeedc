"""Changes to pairs and rules under which an endless reduction stays endless."""

from collections.abc import Mapping, Sequence
from itertools import count, islice
from typing import Any

from . import terms
from .certificate import Pair, Specialisation
from .graph import Cycle, Rules
from .terms import Application, FoRule, FoTerm, Rewrite, Substitution, canonical, positions, substitute, unify

APPLIED = "\0applied"
"""Added to the name of an uncurried symbol once for each argument it has taken."""
SPECIAL = "\0special"
"""Added to the name of a symbol where its arguments are in the case singled out."""


def narrowings(pair: Pair, cycle: Cycle) -> list[Pair] | None:
    """The call either is the next left side already, or first takes a step outside its variables.

    Steps inside a variable that occurs once count as done beforehand. The occurrences of a repeated variable may
    each go their own way, so they are told apart, and the answer is None if it matters what one of them is.
    """
    left, call = pair
    occurrences = terms.variables(call)
    originals: Substitution = {}

    def tell_apart(term: FoTerm) -> FoTerm:
        if not isinstance(term, int):
            return (term[0], *[tell_apart(argument) for argument in term[1:]])
        if occurrences.count(term) == 1:
            return term
        copy = -1 - len(originals)
        originals[copy] = term
        return copy

    linear = tell_apart(call)
    fresh = terms.unused_variable(pair)
    next_lefts = [terms.renumber(other, fresh)[0] for other in cycle.pairs if other[0][0] == call[0]]
    cases = [(unify(next_left, linear), linear) for next_left in next_lefts]
    for position, subterm in positions(linear):
        for rule in cycle.rules.by_head.get(subterm[0], ()):
            pattern, result = terms.renumber(rule, fresh)
            cases.append((unify(pattern, subterm), terms.replace(linear, position, result)))
    found = []
    for unifier, reduct in cases:
        if unifier is not None:
            instance = substitute(left, unifier)
            if any(copy in unifier or copy in terms.variables(instance) for copy in originals):
                return None
            found.append((instance, substitute(substitute(reduct, unifier), originals)))
    return found


def instantiations(pair: Pair, cycle: Cycle) -> list[Pair]:
    """The pair, once for each call that can lead to it, with what is certain of that call filled in."""
    left, call = pair
    before = [earlier for _, earlier in cycle.pairs if cycle.rules.may_lead(earlier, left)]
    unifiers = [unify(cycle.rules.cap(earlier, count(-1, -1)), left) for earlier in before]
    return [(substitute(left, unifier), substitute(call, unifier)) for unifier in unifiers if unifier is not None]


def case_patterns(step: Specialisation, cycle: Cycle) -> dict[str, Application] | None:
    """Each case as a linear term with negative variables. None unless rewriting arguments cannot leave the case."""
    arity = terms.arities([*cycle.pairs, *cycle.rules.all])
    fresh = count(-1, -1)
    patterns = {}
    for name, heads in step.cases:
        if name not in cycle.rules.by_head or name + SPECIAL in arity or len(heads) != arity[name]:
            return None
        if any(head is not None and (head not in arity or head in cycle.rules.by_head) for head in heads):
            return None
        arguments = [next(fresh) if head is None else (head, *islice(fresh, arity[head])) for head in heads]
        patterns[name] = (name, *arguments)
    return patterns


def specialise(cycle: Cycle, patterns: Mapping[str, Application]) -> Cycle:
    """Marking every term that is in its case turns a chain into one of the result; erasing marks turns it back."""

    def starts_with(argument: FoTerm, case: FoTerm) -> bool:
        return isinstance(case, int) or (not isinstance(argument, int) and argument[0] == case[0])

    def mark(term: FoTerm) -> FoTerm:
        if isinstance(term, int):
            return term
        is_special = term[0] in patterns and all(map(starts_with, term[1:], patterns[term[0]][1:]))
        return (term[0] + SPECIAL * is_special, *[mark(argument) for argument in term[1:]])

    def variants(rule: FoRule) -> list[FoRule]:
        """A part of the left side may be in its case because of what a variable stands for."""
        found = [rule]
        for position, subterm in positions(rule[0]):
            for left, right in list(found) if subterm[0] in patterns else ():
                (pattern,) = terms.renumber([patterns[subterm[0]]], terms.unused_variable([left]))
                if (unifier := unify(pattern, dict(positions(left))[position])) is not None:
                    found.append((substitute(left, unifier), substitute(right, unifier)))
        return [(mark(left), mark(right)) for left, right in found]

    entering = [(pattern, mark(pattern)) for pattern in patterns.values()]
    rules = canonical([*entering, *[variant for rule in cycle.rules.all for variant in variants(rule)]])
    return Cycle(canonical(variant for pair in cycle.pairs for variant in variants(pair)), Rules(rules))


def uncurry(rules: Sequence[Rewrite], apply: str) -> tuple[Rewrite, ...] | None:
    """Rules in which `apply (f x) y` is a new symbol with the arguments `x y`, and which simulate the given ones.

    None if a left side applies a variable, since what that matches might be uncurried out of its reach.
    """
    arity = terms.arities(rules)
    if arity.get(apply) != 2:
        return None

    def spine(term: FoTerm) -> tuple[str | None, int]:
        depth = 0
        while not isinstance(term, int) and term[0] == apply:
            term, depth = term[1], depth + 1
        return None if isinstance(term, int) else term[0], depth

    if any(spine(term)[0] is None for left, _ in rules for term in terms.applications(left)):
        return None
    takes = dict.fromkeys(arity, 0)
    for head, depth in [spine(term) for rule in rules for side in rule for term in terms.applications(side)]:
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
            extra = terms.unused_variable([left])
            saturated.append(((apply, left, extra), (apply, right, extra)))
    result = [(translate(left), translate(right)) for left, right in saturated]
    for name, most in takes.items():
        for taken in range(most):
            *given, last = range(arity[name] + taken + 1)
            partial = name + APPLIED * taken
            result.append(((apply, (partial, *given), last), (partial + APPLIED, *given, last)))
    return canonical(result)
