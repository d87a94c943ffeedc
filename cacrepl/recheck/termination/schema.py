"""Condition 7a: the General Schema, with size-change in place of a status.

A right side is computable if its variables are (condition 4), the symbols below the group are, and its calls are.
The calls are, by induction, if no endless chain of them is possible in a well-founded order on computable arguments.
"""

from collections.abc import Iterator

from ..calculus import terms
from ..calculus.patterns import Path, subterms
from ..calculus.rewriting import unfold
from ..calculus.substitution import instantiate, substitute, unbind
from ..calculus.terms import Rule, Symbol, Term, apply, head_of, is_constant, is_kind, spine
from ..conditions.positivity import Positivity
from ..conditions.ranks import crossed
from ..size_change import Call

Origin = tuple[int, Path, Term]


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


def call_graphs(group: list[Symbol], positivity: Positivity, by_branches: bool) -> Iterator[Call]:
    """How the arguments of each call compare with the left side, as proper subterms at any types or as branches.

    A call may write a part of the left side again with ρ applied, but what ρ puts in a position is only convertible
    to what was matched there, and may be larger. That does no harm where nothing can get at it.
    """
    theory = positivity.theory
    rules = [rule for symbol in group for rule in theory.typed[symbol]]
    calls = [(rule, *call) for rule in rules for call in calls_in(rule.right, group)]
    origins = [list(_origins(rule, arguments, positivity, by_branches)) for rule, _, arguments in calls]
    entered = {(head_of(holder), index) for found in origins for _, path, _ in found for holder, index in path[1:]}

    def is_out_of_reach(path: Path) -> bool:
        symbol, index = head_of(path[-1][0]), path[-1][1]
        domains = theory.declared(symbol).domains if isinstance(symbol, Symbol) else []
        is_type = index < len(domains) and is_kind(domains[index])  # no pattern looks into one
        return is_type or ((symbol, index) not in entered and all(is_constant(head_of(holder)) for holder, _ in path))

    for (rule, callee, _), found in zip(calls, origins, strict=True):
        edges = {
            (path[0][1], place, len(path) > 1)
            for place, path, part in found
            if all(is_out_of_reach(inner) for inner, leaf in subterms(part) if leaf in rule.forced)
        }
        yield rule.head, callee, frozenset(edges)


def _origins(rule: Rule, arguments: tuple[Term, ...], positivity: Positivity, by_branches: bool) -> Iterator[Origin]:
    """The parts of the left side that each argument of a call is, or with `by_branches` is an application of."""
    unfolder = positivity.theory.unfolder
    for path, part in subterms(rule.left):
        is_branch = by_branches and len(path) > 1
        for place, argument in enumerate(arguments if path and part not in rule.forced else ()):
            head, given = spine(unfolder.head_normal(argument))
            function = apply(head, given[: len(spine(part)[1])]) if is_branch else argument
            is_same = unfolder.convertible(substitute(part, rule.forced), function)
            if is_same and (not is_branch or _is_earlier(path[1:], positivity)):
                yield place, path, part


def _is_earlier(path: Path, positivity: Positivity) -> bool:
    """Whether `g a…`, for the `g` at the end of the path, enters its type's least fixed point before what holds it."""
    way = crossed(path, positivity.theory)
    return way is not None and all(positivity.is_accessible(*one) and positivity.is_recursive(*one) for one in way)
