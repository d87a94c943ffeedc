"""Checks a proof by sizes: each claimed symbol has its sized type at all sizes, by induction along its calls."""

from functools import cache

from ..calculus.substitution import instantiate, map_parts, unbind
from ..calculus.terms import Abstraction, Product, Rule, Symbol, Term, apply, build, is_kind, is_predicate, spine
from ..conditions.polarity import NEGATIVE, POSITIVE, Variances, applications_of
from ..conditions.positivity import Positivity
from ..conditions.rules import check_safety
from ..size_change import Call, every_cycle_shrinks
from .evidence import CAP, Claimed, Instance, Sized, SizeProof, erase, marks_in, plus, unsized
from .layers import Layers, require
from .subtyping import SizedTyping


def spelled_out(right: Term, unfold: set[Symbol]) -> Term:
    """R1. A redex is computable if its parts terminate and its reduct is computable, so all three are kept."""

    @cache  # a chain of `let`s shares its values
    def spell(term: Term) -> Term:
        head, arguments = spine(term)
        if isinstance(head, Symbol) and head in unfold and head.body is not None:
            return spell(apply(head.body, arguments))
        if isinstance(head, Abstraction) and arguments:
            reduct = apply(instantiate(head.body, arguments[:1]), arguments[1:])
            return apply(build(Abstraction, spell(head.domain), spell(reduct)), [spell(arguments[0])])
        return map_parts(spell, term)

    return spell(right)


class Claims:
    """`places` has the scrutinees if the counting is `recursor`. If not, the group must have passed 4, 5 and 6."""

    def __init__(self, proof: SizeProof, group: list[Symbol], places: dict[Symbol, int], positivity: Positivity):
        self._proof, self._group, self._places = proof, group, places
        self._positivity, self._theory = positivity, positivity.theory
        formers = [spine(self._theory.declared(symbol).domains[place])[0] for symbol, place in places.items()]
        self._block = self._theory.block_of(formers[0]) if formers else []
        require(all(former in self._block for former in formers), "C4")
        self._layers = Layers(proof, group, self._block, positivity)
        self._claimed: dict[Symbol, Claimed] = {}

    def check(self) -> None:
        *helpers, last = self._proof.claims
        require(not any(is_predicate(symbol) and symbol.block for symbol in self._group), "M2")
        require(not (self._places and helpers), "C4")
        for helper in [symbol for claim in helpers for symbol in claim]:
            is_known = helper in self._theory.typed and helper.rules and "termination" not in helper.trusted
            require(is_known and not is_predicate(helper) and helper not in self._group, "C2")
            for rule in () if self._layers.is_plain else self._theory.typed[helper]:
                self._positivity.check_accessibility(rule)
                check_safety(rule, self._theory)
        for claim in self._proof.claims:
            require(claim.keys().isdisjoint(self._claimed), "C1")
            self._claimed |= {symbol: self._with_checked_type(symbol, claimed) for symbol, claimed in claim.items()}
            rules = [rule for symbol in claim for rule in self._theory.typed[symbol]]
            calls = [call for rule in rules for call in self._check_rule(rule, claim, claim is last)]
            is_exempt = claim is not last and all(self._calls_are_subterms(rule, claim) for rule in rules)
            require(is_exempt or every_cycle_shrinks(calls), "S1")

    def _with_checked_type(self, symbol: Symbol, claimed: Claimed) -> Claimed:
        typing, unfolder = SizedTyping(self._layers, {}, len(claimed.constants)), self._theory.unfolder
        for mark in marks_in(claimed.type):
            require(isinstance(mark, Sized) and any(i is not None for i, _, _ in mark.sizes[0]), "T1")
        typing.sort_of(claimed.type)  # T2
        require(unfolder.convertible(erase(claimed.type), symbol.type), "T1")
        sized_type = unfolder.normal(claimed.type)
        context, result = unbind(Product, sized_type)
        typing.assume(context)
        for domain in filter(marks_in, context.values()):
            require(not is_kind(domain) and typing.is_subtype(domain, erase(domain)), "T3")
        for part in [*context.values(), result]:
            if any(mark.symbol is CAP for mark in marks_in(part)):
                head, _, inner = unsized(part)
                require(head is CAP and not marks_in(inner[0]) and not isinstance(inner[0], Product), "M5")
        if self._places:
            self._check_recursor_type(list(context.values()), self._places[symbol], result)
        return claimed._replace(type=sized_type)

    def _check_recursor_type(self, domains: list[Term], place: int, result: Term) -> None:
        """The paper's positivity conditions on recursors."""
        variances, (head, arguments) = self._positivity.variances, spine(domains.pop(place))
        require(isinstance(head, Sized) and not any(marks_in(part) for part in [*domains, *arguments, result]), "C4")
        mates = self._positivity.ranks.mates[erase(head)]
        used = [part for index, part in enumerate(arguments) if len(variances.of(erase(head), index)) < 2]
        require(variances.only(POSITIVE, mates, result) and not any(mates & part.atoms for part in used), "C4")
        require(all(variances.only(NEGATIVE, mates, domain) for domain in domains), "C4")

    def _check_rule(self, rule: Rule, claim: dict[Symbol, Claimed], is_last: bool) -> list[Call]:
        constants, _, right_sides = claim[rule.head]
        require(rule in right_sides, "C1")
        unfold, right, repeats = right_sides[rule]
        require(erase(right) is spelled_out(rule.right, unfold), "R1")
        require(not any(symbol.body is not None and symbol in right.atoms for symbol in self._group), "R1")
        typing = SizedTyping(self._layers, self._claimed, len(constants))
        typing.check(right, typing.assume_patterns(rule, repeats))
        if is_predicate(rule.head):
            typing.variances = Variances(self._theory, is_wary=True)
            typing.variances.infer(list(self._theory.typed))
            computed, plain = erase(right, Instance), erase(right)
            require(typing.is_subtype(computed, plain) and typing.is_subtype(plain, computed), "R3")
        calls: list[Call] = [(rule.head, callee, frozenset()) for callee in claim if is_last and callee in right.atoms]
        for call in [mark for mark in marks_in(right, Instance) if mark.symbol in claim]:
            edges = {
                (i, k, strictly)
                for i, own in enumerate(constants)
                for k, (size, other) in enumerate(zip(call.sizes, claim[call.symbol].constants, strict=True))
                for strictly in (False, True)
                if typing.is_at_most(plus(size, other + strictly), frozenset([(i, 0, own)]))
            }
            calls.append((rule.head, call.symbol, frozenset(edges)))
        return calls

    def _calls_are_subterms(self, rule: Rule, claim: dict[Symbol, Claimed]) -> bool:
        """S2."""
        right = claim[rule.head].right_sides[rule].marked
        return all(
            len(arguments) >= len(self._theory.declared(call.symbol).domains) and not apply(call, arguments).loose
            for call in marks_in(right, Instance)
            if call.symbol in claim
            for _, arguments in applications_of({call}, right)
        )
