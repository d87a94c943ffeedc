"""The precedence, and conditions 4 to 7 for each group of symbols that are equivalent in it.

Symbols are shown computable by induction on the precedence. A symbol is at or above those on the right of its rules,
and strictly above those in its type, which must have a meaning before the symbol can be said to belong to it.
"""

from ..calculus.terms import Rule, Symbol, is_predicate, symbols_in
from ..conditions.confluence import check_no_overlap
from ..conditions.positivity import Positivity
from ..conditions.rules import check_elimination, check_safety
from ..graphs import components
from ..reader import Development
from ..size_change import every_cycle_shrinks, is_lexicographic
from ..sizes.claims import Claims
from ..verdict import Refused, blaming
from . import algebraic, recursors
from .schema import call_graphs


def check_groups(symbols: list[Symbol], positivity: Positivity, evidence: Development) -> dict[str, str]:
    """Returns, for each symbol that needed one, its criterion beyond the paper."""

    def below(symbol: Symbol) -> list[Symbol]:
        return symbols_in(symbol.body or symbol.type, *[rule.right for rule in positivity.theory.typed[symbol]])

    beyond = {}
    for group in components(symbols, below):
        names = [symbol.name for symbol in group if symbol.rules]
        if names and not any("termination" in symbol.trusted for symbol in group):
            _check_precedence(group)
            with blaming(names[0]):
                if criterion := _check_group(group, positivity, evidence):
                    beyond.update(dict.fromkeys(names, criterion))
    return beyond


def _check_precedence(group: list[Symbol]) -> None:
    """The one exception: the constructors of an inductive-recursive block may mention its predicates."""
    for symbol in [symbol for symbol in group if symbol.body is None]:
        for other in symbols_in(symbol.type):
            is_exempt = symbol.role == "constructor" and is_predicate(other) and other.block == symbol.block
            if other in group and not is_exempt:
                raise Refused("termination", f"`{other.name}` is in its type, but is not below it", symbol.name)


def _check_group(group: list[Symbol], positivity: Positivity, evidence: Development) -> str | None:
    rules = [rule for symbol in group for rule in positivity.theory.typed[symbol]]
    by_sizes = evidence.size_proofs.get(frozenset(symbol for symbol in group if symbol.rules))
    if places := recursors.scrutinees(group, positivity):
        if all(recursors.calls_are_structural(rule, group, places, positivity) for rule in rules):
            return "mutual recursors" if len(places) > 1 else None
        if by_sizes and by_sizes.counting == "recursor":
            Claims(by_sizes, group, places, positivity).check()
            return "sizes"
    for rule in rules:
        with blaming(rule.head.name):
            _check_rule(rule, positivity, is_recursor=bool(places))
    for by_branches in (False, True):  # the whole group must pass with one order
        if every_cycle_shrinks(calls := list(call_graphs(group, positivity, by_branches))):
            return None if is_lexicographic(calls) else "size-change"
    for about, proof in evidence.first_order_proofs:
        if any(symbol.name in about for symbol in group) and algebraic.proves(proof, group, positivity):
            return "dependency pairs"
    if by_sizes and by_sizes.counting != "recursor":
        Claims(by_sizes, group, {}, positivity).check()
        return "sizes"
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
