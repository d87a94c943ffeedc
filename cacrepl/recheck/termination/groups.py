"""The precedence, and conditions 4 to 7 for each group of symbols that are equivalent in it.

Symbols are shown computable by induction on the precedence. A symbol is at or above those on the right of its rules,
and strictly above those in its type, which must have a meaning before the symbol can be said to belong to it.
"""

from __future__ import annotations

from cacrepl.recheck.calculus.terms import Symbol, is_predicate, symbols_in
from cacrepl.recheck.conditions.confluence import check_no_overlap
from cacrepl.recheck.conditions.positivity import Positivity
from cacrepl.recheck.conditions.rules import check_elimination, check_safety
from cacrepl.recheck.graphs import components
from cacrepl.recheck.reader import Development
from cacrepl.recheck.termination import algebraic, recursors
from cacrepl.recheck.termination.schema import Schema, calls_in
from cacrepl.recheck.verdict import Refused, blaming


class Termination:
    def __init__(self, development: Development) -> None:
        self._development = development
        self.beyond: dict[Symbol, tuple[str, ...]] = {}

    def check(self, symbols: list[Symbol], positivity: Positivity) -> None:
        def below(symbol: Symbol) -> list[Symbol]:
            return symbols_in(symbol.body or symbol.type, *[rule.right for rule in positivity.theory.typed[symbol]])

        for group in components(symbols, below):
            defined = [symbol for symbol in group if symbol.rules]
            if defined and not any("termination" in symbol.trusted for symbol in group):
                with blaming(defined[0].name):
                    _check_precedence(group)
                    self.beyond.update(dict.fromkeys(defined, self._criteria(group, positivity)))

    def _criteria(self, group: list[Symbol], positivity: Positivity) -> tuple[str, ...]:
        """Raises unless the group passes. Returns what it needed beyond the paper."""
        rules = [rule for symbol in group for rule in positivity.theory.typed[symbol]]
        places = recursors.scrutinees(group, positivity)
        if places is not None and recursors.calls_are_structural(group, places, positivity):
            return ("mutual recursors",) if len(places) > 1 else ()
        try:
            _check_rules(group, positivity)
        except Refused:
            if places is None:
                raise
            raise Refused("termination", "it has the shape of a recursor, but a call is not structural") from None
        if not any(any(calls_in(rule.right, group)) for rule in rules):
            return ()
        if Schema(group, positivity).holds():
            return ("size-change",)
        names = {symbol.name for symbol in group}
        for about, proof in self._development.proofs:
            if names.intersection(about) and algebraic.proves(proof, group, positivity):
                return ("dependency pairs",)
        raise Refused("termination", "no criterion shows that its rules terminate")


def _check_precedence(group: list[Symbol]) -> None:
    for symbol in group:
        for other in symbols_in(symbol.type) if symbol.body is None else ():
            if other in group and (symbol.block is None or (other.body is None and other.block != symbol.block)):
                raise Refused("termination", f"`{other.name}` is in its type, but is not below it", symbol.name)


def _check_rules(group: list[Symbol], positivity: Positivity) -> None:
    """Conditions 4, 5 and 6."""
    theory = positivity.theory
    for rule in [rule for symbol in group for rule in theory.typed[symbol]]:
        with blaming(rule.head.name):
            positivity.check_accessibility(rule)
            check_safety(rule, theory)
            check_elimination(rule, theory)
            if is_predicate(rule.head):
                check_no_overlap(rule, theory)
