"""The precedence, and conditions 4 to 7 for each group of symbols that are equivalent in it.

Symbols are shown computable by induction on the precedence. A symbol is at or above those on the right of its rules,
and strictly above those in its type, which must have a meaning before the symbol can be said to belong to it.
"""

from ..calculus.terms import Rule, Symbol, is_predicate, symbols_in
from ..conditions.confluence import check_no_overlap
from ..conditions.positivity import Positivity
from ..conditions.rules import check_elimination, check_safety
from ..first_order.verify import verify
from ..graphs import components
from ..reader import Development
from ..size_change import every_cycle_shrinks, is_lexicographic
from ..sizes.claims import Claims
from ..verdict import Refused
from . import recursors
from .algebraic import first_order_problem
from .schema import call_graphs


def check_groups(symbols: list[Symbol], positivity: Positivity, evidence: Development) -> dict[Symbol, list[str]]:
    """Returns, for each symbol with rules, the criteria beyond the paper that its group needed."""

    def below(symbol: Symbol) -> list[Symbol]:
        return symbols_in(symbol.body or symbol.type, *[rule.right for rule in positivity.theory.typed[symbol]])

    beyond: dict[Symbol, list[str]] = {}
    for group in components(symbols, below):
        defined = [symbol for symbol in group if symbol.rules]
        if defined and not any("termination" in symbol.trusted for symbol in group):
            _check_precedence(group)
            try:
                beyond |= dict.fromkeys(defined, _check_group(group, positivity, evidence))
            except Refused as refusal:
                raise Refused(refusal.code, refusal.reason, refusal.name or defined[0].name) from None
    return beyond


def _check_precedence(group: list[Symbol]) -> None:
    """The one exception: the constructors of an inductive-recursive block may mention its predicates."""
    for symbol in [symbol for symbol in group if symbol.body is None]:
        for other in symbols_in(symbol.type):
            is_exempt = symbol.role == "constructor" and is_predicate(other) and other in symbol.block
            if other in group and not is_exempt:
                raise Refused("termination", f"`{other.name}` is in its type, but is not below it", symbol.name)


def _check_group(group: list[Symbol], positivity: Positivity, evidence: Development) -> list[str]:
    rules = [rule for symbol in group for rule in positivity.theory.typed[symbol]]
    by_sizes = evidence.size_proofs.get(frozenset(symbol for symbol in group if symbol.rules))
    if places := recursors.scrutinees(group, positivity):
        if all(recursors.calls_are_structural(rule, group, places, positivity) for rule in rules):
            return ["mutual recursors"] if len(places) > 1 else []
        if by_sizes and by_sizes.counting == "recursor":
            Claims(by_sizes, group, places, positivity).check()
            return ["sizes"]
    for rule in rules:
        _check_rule(rule, positivity, is_recursor=bool(places))
    is_exempted = any(map(positivity.inaccessible, rules)) and not first_order_problem(group, positivity)
    liberties = ["first-order variables"] if is_exempted else []
    for by_branches in (False, True):  # the whole group must pass with one order
        if every_cycle_shrinks(calls := list(call_graphs(group, positivity, by_branches))):
            return liberties if is_lexicographic(calls) else [*liberties, "size-change"]
    for proof in [proof for about, proof in evidence.first_order_proofs if any(one.name in about for one in group)]:
        if (problem := first_order_problem(group, positivity)) and verify(problem, proof):
            return ["dependency pairs"]
    if by_sizes and by_sizes.counting != "recursor":
        Claims(by_sizes, group, {}, positivity).check()
        return [*liberties, "sizes"]
    raise Refused("termination", "no criterion shows that its rules terminate")


def _check_rule(rule: Rule, positivity: Positivity, is_recursor: bool) -> None:
    """Conditions 4, 5 and 6."""
    try:
        positivity.check_accessibility(rule)
        check_safety(rule, positivity.theory)
    except Refused:
        if is_recursor:
            raise Refused("termination", "it has the shape of a recursor, but a call is not structural") from None
        raise
    if is_predicate(rule.head):
        check_elimination(rule)
        check_no_overlap(rule, positivity.theory)
