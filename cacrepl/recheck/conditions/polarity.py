"""Positive and negative positions, and monotone arguments (Section 9 of the paper).

If X occurs only at positive positions of T, then T grows with X. An inductive type is a least fixed point, which
exists for that reason. Arguments are taken to be monotone and anti-monotone until a constructor or rule refutes it.
"""

from collections.abc import Iterator, Set

from ..calculus.substitution import substitute
from ..calculus.terms import Abstraction, Binder, Product, Symbol, Term, Variable, apply, is_kind, is_predicate, spine
from ..calculus.theory import Theory

POSITIVE, NEGATIVE = 1, -1


def applications_of(heads: Set[Term], root: Term) -> Iterator[tuple[Term, tuple[Term, ...]]]:
    """The occurrences of these heads, each with its arguments."""
    pending, seen = [root], set()
    while pending:
        term = pending.pop()
        if term not in seen and heads & term.atoms:
            seen.add(term)
            head, arguments = spine(term)
            if head in heads:
                yield head, arguments
            pending += [*arguments, head.domain, head.body] if isinstance(head, Binder) else arguments


def count_parameters(inductive: Symbol, theory: Theory) -> int:
    """The length of the longest prefix of arguments that its block's types share and its constructors pass on."""
    block, types = theory.block_of(inductive), theory.types_with(inductive)
    count, arities = 0, [theory.unfolder.normal(member.type) for member in block if member in types]
    while len(rows := [one for one in arities if isinstance(one, Product)]) == len(types):
        if any(row.domain is not rows[0].domain for row in rows):
            break
        count, arities = count + 1, [row.body for row in rows]
    for constructor in [member for member in block if member.role == "constructor"]:
        variables, domains, _, indices = theory.declared(constructor)
        uses = [arguments for domain in domains for _, arguments in applications_of(types, domain)]
        for arguments in [indices, *uses]:
            while list(arguments[:count]) != variables[:count] or len(arguments) < count:
                count -= 1
    return count


class Variances:
    """With `is_wary`, as R3 of the sizes asks, an inductive type has none at an argument that another depends on."""

    def __init__(self, theory: Theory, is_wary: bool = False) -> None:
        self._theory, self._is_wary = theory, is_wary
        self._known: dict[Term, set[tuple[int, int]]] = {}

    def of(self, symbol: Term, index: int) -> list[int]:
        """Has POSITIVE if the argument is monotone, and NEGATIVE if it is anti-monotone."""
        return [sign for sign in (POSITIVE, NEGATIVE) if (index, sign) in self._known.get(symbol, ())]

    def only(self, sign: int, atoms: Set[Term], term: Term) -> bool:
        """Whether the atoms occur in a β-normal term only at positions of this sign."""
        if not atoms & term.atoms:
            return True
        if isinstance(term, Product):
            return self.only(-sign, atoms, term.domain) and self.only(sign, atoms, term.body)
        if isinstance(term, Abstraction):
            return not atoms & term.domain.atoms and self.only(sign, atoms, term.body)
        head, arguments = spine(term)
        for index, argument in enumerate(arguments):
            variances = self.of(head, index)  # with both, the argument makes no difference
            is_harmless = len(variances) == 2 or not atoms & argument.atoms
            if not is_harmless and not (variances and self.only(sign * variances[0], atoms, argument)):
                return False
        return head not in atoms or sign == POSITIVE

    def infer(self, symbols: list[Symbol]) -> None:
        """The greatest fixed point, for symbols that may mention each other."""
        predicates = [one for one in symbols if is_predicate(one) and (one.rules or one.role == "inductive")]
        for symbol in predicates:
            places = [index for index, domain in enumerate(self._theory.declared(symbol).domains) if is_kind(domain)]
            self._known[symbol] = {(index, sign) for index in places for sign in (POSITIVE, NEGATIVE)}
        before = None
        while (now := [self._known[symbol] for symbol in predicates]) != before:
            before = now
            for symbol in predicates:
                holds = self._holds_in_rules if symbol.rules else self._holds_in_constructors
                self._known[symbol] = {claim for claim in self._known[symbol] if holds(symbol, *claim)}

    def _holds_in_constructors(self, inductive: Symbol, index: int, sign: int) -> bool:
        parameters = count_parameters(inductive, self._theory)
        arity = self._theory.declared(inductive)
        if index >= parameters or (self._is_wary and any(arity.variables[index] in one.atoms for one in arity.domains)):
            return False
        for variables, domains, _, indices in map(self._theory.declared, self._theory.constructors(inductive)):
            held = [domain for at, domain in enumerate(domains) if at >= parameters or not is_kind(domain)]
            is_in_index = any(variables[index] in other.atoms for other in indices[parameters:])
            if is_in_index or not all(self.only(sign, {variables[index]}, domain) for domain in held):
                return False
        return True

    def _holds_in_rules(self, symbol: Symbol, index: int, sign: int) -> bool:
        for rule in self._theory.typed[symbol]:
            missing = self._theory.declared(symbol).variables[len(rule.patterns) :]
            arguments = [*[substitute(pattern, rule.forced) for pattern in rule.patterns], *missing]
            right = self._theory.unfolder.normal(apply(rule.right, missing))
            if not isinstance(arguments[index], Variable) or not self.only(sign, {arguments[index]}, right):
                return False
        return True
