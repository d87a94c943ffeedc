"""Conditions 3 and 4: inductive types, and the arguments that a rule may take out of a term.

A constant type is interpreted as the terms whose accessible arguments are computable, in every reduct. That is a least
fixed point if the types of its rank occur only positively in those arguments. The variables of a rule then stand
for computable terms whenever the arguments of its head do, which is where every proof of termination starts.
"""

from ..calculus import terms
from ..calculus.substitution import map_parts, unbind
from ..calculus.terms import Rule, Symbol, Term, head_of, is_constant, is_kind, is_predicate, spine, symbols_in
from ..calculus.theory import Theory
from ..verdict import Refused
from .polarity import POSITIVE, Variances, applications_of
from .ranks import Ranks, ways_to_variables

_DECODED = terms.Variable("a decoded type")


class Positivity:
    def __init__(self, theory: Theory, variances: Variances, ranks: Ranks) -> None:
        self.theory, self.variances, self.ranks = theory, variances, ranks

    def domain(self, symbol: Symbol, index: int) -> Term:
        """The declared type of an argument, with the occurrences that Dybjer's schema allows put out of sight."""
        variables, domains, _, _ = self.theory.declared(symbol)
        types = self.theory.types_with(symbol) if symbol.role == "constructor" else set()
        decoders = {one for one in self.theory.block_of(symbol) if types and is_predicate(one) and one.rules}
        earlier = {variables[place] for place in range(index) if head_of(terms.end_of(domains[place])) in types}

        def decodes(decoder: Symbol, arguments: tuple[Term, ...]) -> bool:
            coded = [at for at, domain in enumerate(self.theory.declared(decoder).domains) if types & domain.atoms]
            return bool(coded) and all(at < len(arguments) and head_of(arguments[at]) in earlier for at in coded)

        def hide(term: Term) -> Term:
            head, arguments = spine(term)
            if isinstance(head, Symbol) and head in decoders and decodes(head, arguments):
                term = terms.apply(_DECODED, arguments)
            return map_parts(hide, term) if decoders & term.atoms else term

        return hide(domains[index])

    def check_block(self, block: list[Symbol]) -> None:
        """Condition 3."""
        theory = self.theory
        predicates: set[Term] = {member for member in block if is_predicate(member)}
        constants = {member for member in predicates if is_constant(member)}
        opaque = constants - theory.types_with(block[0])
        for member in block:
            if member in predicates and self.ranks.mates[member] != predicates:
                raise Refused("positivity", "a type outside its block ranks with it", member.name)
            if member.role == "constructor":
                self._check_constructor(member, predicates)
            for rule in theory.typed[member]:
                if (constants if member in predicates else opaque) & theory.mentioned(rule.right):
                    raise Refused("positivity", "a rule of it mentions a constant type of its block", member.name)
        for symbol, _ in sorted(self.ranks.reached, key=lambda argument: argument[0].name):
            if theory.declared(symbol).target in opaque:
                raise Refused("positivity", "a rule reaches through it into a constant of a block", symbol.name)

    def _check_constructor(self, constructor: Symbol, predicates: set[Term]) -> None:
        _, domains, _, indices = self.theory.declared(constructor)
        types = self.theory.types_with(constructor)
        inner = [part for domain in domains for _, parts in applications_of(types, domain) for part in parts]
        if any(types & part.atoms for part in [*indices, *inner]):
            raise Refused("positivity", "a type of its block is in an argument of such a type", constructor.name)
        for index in range(len(domains)):
            if not self.variances.only(POSITIVE, predicates, self.domain(constructor, index)):
                raise Refused("positivity", f"argument {index + 1} is not positive in its block", constructor.name)

    def is_accessible(self, symbol: Symbol, index: int) -> bool:
        """Whether an argument of a symbol into a constant type is computable whenever the whole term is."""
        variables, domains, target, indices = self.theory.declared(symbol)
        mates, domain = self.ranks.mates[target], self.domain(symbol, index)
        if not self.ranks.allow_for(symbol, index):
            return False
        if symbol.role != "constructor" and any(one.rules and one in mates for one in symbols_in(domain)):
            return False
        for variable, kind in zip(variables, domains, strict=True):
            if is_kind(kind) and variable in domains[index].atoms:
                places = [place for place, given in enumerate(indices) if given is variable]
                signs = [sign for place in places for sign in self.variances.of(target, place)]
                if not places or not all(self.variances.only(sign, {variable}, domains[index]) for sign in signs):
                    return False  # (I6), and the monotone arguments of the type
        return self.variances.only(POSITIVE, mates, domain)

    def is_recursive(self, symbol: Symbol, index: int) -> bool:
        """Whether an argument's type ends, strictly positively, in a constant type of its holder's block or rank."""
        types = self.ranks.mates[self.theory.declared(symbol).target]
        types = types.intersection(self.theory.block_of(symbol)) if symbol.role == "constructor" else types
        context, result = unbind(terms.Product, self.domain(symbol, index))
        head, indices = spine(result)
        is_elsewhere = any(types & part.atoms for part in [*context.values(), *indices])
        return head in types and is_constant(head) and not is_elsewhere

    def inaccessible(self, rule: Rule) -> list[Term]:
        """The variables on the right of a rule that no accessible arguments lead to."""
        found = ways_to_variables(rule, self.theory).items()
        return [one for one, ways in found if not any(all(self.is_accessible(*step) for step in way) for way in ways)]

    def check_accessibility(self, rule: Rule) -> None:
        """Condition 4."""
        for variable in self.inaccessible(rule):
            if self.theory.type_former(rule.context[variable]) not in self.ranks.first_order:
                raise Refused("accessibility", "a right side uses a variable that is not accessible", rule.head.name)

    def liberties(self, symbol: Symbol) -> list[str]:
        """Whether a constructor needs Dybjer's schema, which is beyond the paper."""
        predicates = {member for member in self.theory.block_of(symbol) if is_predicate(member)}
        domains = self.theory.declared(symbol).domains if symbol.role == "constructor" else []
        is_positive = all(self.variances.only(POSITIVE, predicates, domain) for domain in domains)
        return [] if is_positive or symbol.trusted else ["Dybjer's schema"]
