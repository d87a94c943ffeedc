"""Checks a whole development: the hypotheses of the paper's theorem of strong normalisation, and then its assumptions.

The conditions are about the final signature, but typing needs rules to run, and a rule may run only once it is typed
and known to terminate. So symbols are taken after all that they mention. Where they mention each other, rounds of
typing alternate with admitting the rules typed so far. No rule takes part in its own typing, and no order is given.
"""

import threading

from .calculus.terms import BUILT, Rule, Symbol, Term, is_predicate, symbols_in
from .calculus.theory import Theory
from .calculus.typing_rules import Typing
from .conditions.confluence import check_confluence
from .conditions.coverage import is_assumption
from .conditions.polarity import Variances
from .conditions.positivity import Positivity
from .conditions.ranks import Need, Ranks, needs_of
from .conditions.rules import check_preservation, check_shape
from .graphs import components
from .reader import Development
from .termination.groups import check_groups
from .verdict import Refused, Report, Unfinished

_ONE_AT_A_TIME = threading.Lock()  # checks share the table of terms


def check_certificate(certificate: object) -> Report:
    with _ONE_AT_A_TIME:
        try:
            return Checker(Development(certificate)).check()
        except RecursionError:
            raise Unfinished("a term or a computation is nested too deeply") from None
        except MemoryError:
            raise Unfinished("memory ran out") from None
        finally:
            BUILT.clear()


def _own_terms(symbol: Symbol) -> list[Term]:
    return [symbol.type] if symbol.body is None else [symbol.type, symbol.body]


def _mentions(symbol: Symbol) -> list[Symbol]:
    in_rules = [[rule.left, rule.right, *rule.context.values(), *rule.forced.values()] for rule in symbol.rules]
    return symbols_in(*_own_terms(symbol), *[term for terms in in_rules for term in terms])


class Checker:
    def __init__(self, development: Development) -> None:
        self._development, self._symbols, self._theory = development, development.symbols, Theory()
        self._variances = Variances(self._theory)
        self._ranks = Ranks(self._theory, set())
        self._admitted: list[list[Symbol]] = []

    def check(self) -> Report:
        for component in components(self._symbols, lambda symbol: [*_mentions(symbol), *symbol.block]):
            self._check_component(component)
        beyond = self._check_conditions(self._admitted)  # once more, with the final ranks
        theorems = tuple(symbol.name for symbol in self._symbols if symbol.role == "theorem")
        return Report(theorems, self._assumptions(), beyond)

    def _assumptions(self) -> dict[str, tuple[str, ...]]:
        def rests_on(symbol: Symbol) -> list[Symbol]:
            waived = [member for member in self._theory.block_of(symbol) if "positivity" in member.trusted]
            return _mentions(symbol) + self._theory.constructors(symbol) + waived

        assumed: dict[str, tuple[str, ...]] = {}
        for component in components(self._symbols, rests_on):
            names = {symbol.name for symbol in component if is_assumption(symbol, self._theory)}
            names.update(*[assumed.get(other.name, ()) for symbol in component for other in rests_on(symbol)])
            assumed.update({symbol.name: tuple(sorted(names)) for symbol in component})
        return assumed

    def _check_component(self, component: list[Symbol]) -> None:
        in_order = [one for part in components(component, lambda one: symbols_in(*_own_terms(one))) for one in part]
        rules = [rule for symbol in component for rule in symbol.rules]
        waiting: list[Symbol | Rule] = [*in_order, *rules]
        while waiting:
            refusals = {item: refusal for item in waiting if (refusal := self._try_typing(item))}
            if len(refusals) == len(waiting):
                raise refusals[waiting[0]]
            waiting = list(refusals)
            if any(symbol.rules or symbol.block or is_predicate(symbol) for symbol in component):
                self._admit([symbol for symbol in in_order if symbol in self._theory.typed])
        self._admitted.append(in_order)
        for rule in rules:
            check_confluence(rule, self._theory)

    def _try_typing(self, item: Symbol | Rule) -> Refused | None:
        try:
            if isinstance(item, Symbol):
                self._type_declaration(item)
                self._theory.typed[item] = []
            else:
                check_shape(item)
                check_preservation(item, self._theory)
                self._theory.typed[item.head].append(item)
        except Refused as refusal:
            return Refused(refusal.code, refusal.reason, item.name if isinstance(item, Symbol) else item.head.name)
        return None

    def _type_declaration(self, symbol: Symbol) -> None:
        typing = Typing(self._theory.typed, self._theory.evaluator)
        typing.sort_of(symbol.type)
        if symbol.body is not None:
            typing.check(symbol.body, symbol.type)
        if symbol.role == "inductive" and not is_predicate(symbol):
            raise Refused("type", "the arity of an inductive type must end in `*`")
        if symbol.role == "constructor" and self._theory.declared(symbol).target not in self._theory.types_with(symbol):
            raise Refused("type", "the type of a constructor must end in an inductive type of its block")
        forbidden = [one for one in self._theory.block_of(symbol) if one.role == symbol.role != "symbol"]
        if forbidden and not self._theory.unfolder.normal(symbol.type).atoms.isdisjoint(forbidden):
            raise Refused("scope", f"its type mentions another {symbol.role} of its block")

    def _admit(self, symbols: list[Symbol]) -> None:
        """Lets the typed rules of these symbols run, if conditions 3 to 7 hold with them."""
        theory = self._theory
        self._variances.infer(symbols)
        rules = [rule for symbol in symbols if "termination" not in symbol.trusted for rule in theory.typed[symbol]]
        try:
            self._check_with_needs(symbols, {need for rule in rules for need in needs_of(rule, theory)})
        except Refused:
            # The order on branches may need to cross an argument that no rule reaches. It must then count too.
            if not (crossings := {need for rule in rules for need in self._ranks.crossings(rule)}):
                raise
            self._check_with_needs(symbols, crossings)
        theory.run(symbols)

    def _check_with_needs(self, symbols: list[Symbol], needs: set[Need]) -> None:
        old = self._ranks
        if not needs <= old.needs or any(is_predicate(one) and one.body is None for one in symbols):
            self._ranks = Ranks(self._theory, old.needs | needs)
        stands = old.first_order <= self._ranks.first_order and old.mates.items() <= self._ranks.mates.items()
        self._check_conditions([symbols] if stands else [*self._admitted, symbols])

    def _check_conditions(self, parts: list[list[Symbol]]) -> dict[str, tuple[str, ...]]:
        positivity = Positivity(self._theory, self._variances, self._ranks)
        beyond: dict[str, tuple[str, ...]] = {}
        for symbols in parts:
            for block in map(self._theory.block_of, {one.block[0]: one for one in symbols if one.block}.values()):
                if not any("positivity" in member.trusted for member in block):
                    positivity.check_block(block)
            criteria = check_groups(symbols, positivity, self._development)
            beyond |= {one.name: (*positivity.liberties(one), *criteria.get(one, ())) for one in symbols}
        return {name: found for name, found in beyond.items() if found}
