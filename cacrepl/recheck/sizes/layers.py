"""Where sizes may stand (M1, M2, M5), and the sized types of constructors (L1, L2)."""

from ..calculus.substitution import bind, substitute
from ..calculus.terms import Product, Symbol, Term, Variable, apply, is_constant, is_predicate, spine
from ..conditions.positivity import Positivity
from ..verdict import Refused
from .evidence import Size, SizeProof, capped, plus, sized


def require(holds: object, condition: str) -> None:
    if not holds:
        raise Refused("termination", f"its proof by sizes does not meet condition {condition}")


class Layers:
    """An entry of the table is checked where it is used: the others might as well be left out."""

    def __init__(self, proof: SizeProof, group: list[Symbol], block: list[Symbol], positivity: Positivity) -> None:
        self.table, self.positivity, self._counting = proof.layers, positivity, proof.counting
        self._group, self._scrutinised = group, block
        self.allow_caps = proof.counting == "direct" and not any(is_predicate(one) and one.rules for one in group)
        self.is_plain = self.allow_caps and all(one.is_plain() for claim in proof.claims for one in claim.values())

    def check_carrier(self, head: Term) -> None:
        may_carry = is_constant(head) or (self._counting == "direct" and isinstance(head, Symbol) and head.rules)
        require(may_carry and is_predicate(head) and head not in self._group, "M1")
        require(self.positivity.ranks.at_or_below(head).isdisjoint(self._group), "M2")

    def _put(self, size: Size, heads: list[Term], term: Term) -> Term:
        for head in heads if size else ():
            self.check_carrier(head)
        return substitute(term, {head: sized(head, size) for head in heads})

    def is_open(self, constructor: Symbol, index: int) -> bool:
        target = self.positivity.theory.declared(constructor).target
        return is_constant(target) and self.positivity.is_accessible(constructor, index)

    def domain(self, constructor: Symbol, index: int, size: Size) -> Term:
        """The declared type of an argument, with the size on it if it takes one."""
        _, domains, target, _ = self.positivity.theory.declared(constructor)
        if index not in self.table.get(constructor, ()):
            return domains[index]
        if self._counting == "direct":
            head, arguments = spine(domains[index])
            require(head is target, "L2")
            return apply(self._put(size, [head], head), arguments)
        is_scrutinised = constructor.role == "constructor" and constructor in self._scrutinised
        require(self.is_open(constructor, index) if self._counting == "deep" else is_scrutinised, "L2")
        mates = self.positivity.ranks.mates[target] & domains[index].atoms
        return self._put(size, [mate for mate in mates if is_constant(mate)], domains[index])

    def type_of(self, constructor: Symbol, size: Size) -> Term:
        variables, _, target, indices = self.positivity.theory.declared(constructor)
        require(is_constant(target) or constructor not in self.table, "L1")
        context = {variable: self.domain(constructor, index, size) for index, variable in enumerate(variables)}
        if isinstance(target, Variable) and self.allow_caps:
            return bind(Product, context, capped(apply(target, indices), size))
        head = self._put(plus(size, constructor in self.table), [target], target)
        return bind(Product, context, apply(head, indices))
