"""Positive and negative positions (the paper's Section 9), and the inference of monotone arguments."""

from __future__ import annotations

from collections.abc import Callable
from enum import Flag

from cacrepl.admission.declared import Declarations
from cacrepl.admission.graphs import reachable
from cacrepl.admission.types.inductives import parameter_count
from cacrepl.kernel.occurrences import occurs, symbols
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import KIND, Lam, Num, Pi, Sym, Term, Var, apply, is_kind, spine


class Sign(Flag):
    """A position may have no sign, or both where it is an argument that is never used."""

    NONE = 0
    POSITIVE = 1
    NEGATIVE = 2
    BOTH = 3

    def times(self, other: Sign) -> Sign:
        if not self or not other:
            return Sign.NONE
        if Sign.BOTH in (self, other):
            return Sign.BOTH
        return Sign.POSITIVE if self is other else Sign.NEGATIVE


Occurrence = tuple[Term, Sign]  # a whole application, and the sign of its position


class Polarity:
    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._variance: dict[str, list[Sign]] = {}

    def occurrences(self, term: Term, is_wanted: Callable[[Term], bool]) -> list[Occurrence]:
        """The subterms of an unfolded type whose head is wanted."""
        found: list[Occurrence] = []
        seen: set[tuple[int, Sign]] = set()
        pending = [(term, Sign.POSITIVE)]
        while pending:
            part, sign = pending.pop()
            if (id(part), sign) in seen or type(part) is Num:
                continue
            seen.add((id(part), sign))
            if type(part) is Pi:
                pending += (part.body, sign), (part.domain, sign.times(Sign.NEGATIVE))
            elif type(part) is Lam:
                pending += (part.body, sign), (part.domain, Sign.NONE)
            else:
                head, args = spine(part)
                if is_wanted(head):
                    found.append((part, sign))
                signs = self.variance(head.name) if args and type(head) is Sym else []
                signs = signs + [Sign.NONE] * len(args)
                pending += [(arg, sign.times(signs[index])) for index, arg in enumerate(args)]
        return found

    def sign_of(self, variable: Var, term: Term) -> Sign:
        """The signs that all the occurrences of `variable` have."""
        common = Sign.BOTH
        for _, sign in self.occurrences(term, lambda head: head is variable):
            common &= sign
        return common

    def variance(self, name: str) -> list[Sign]:
        """For each argument of a predicate symbol, whether it is monotone: a greatest fixed point."""
        if name not in self._variance:
            uses: dict[str, list[tuple[int, Var, Term]]] = {}

            def needed(symbol: str) -> list[str]:
                self._variance[symbol], uses[symbol] = self._constraints(symbol)
                return [used for used in symbols(*[use[2] for use in uses[symbol]]) if used not in self._variance]

            reachable([name], needed)
            changed = True
            while changed:
                changed = False
                for symbol, constraints in uses.items():
                    for index, variable, term in constraints:
                        sign = self._variance[symbol][index] & self.sign_of(variable, term)
                        changed |= sign is not self._variance[symbol][index]
                        self._variance[symbol][index] = sign
        return self._variance[name]

    def _constraints(self, name: str) -> tuple[list[Sign], list[tuple[int, Var, Term]]]:
        """The signs to start from, and for each argument the variables and types that may lower its sign."""
        declarations = self._declarations
        if not declarations.is_predicate(name):
            return [], []
        signs = [Sign.BOTH if is_kind(variable.type) else Sign.NONE for variable in declarations[name].variables]
        declaration, rules = declarations.signature[name], declarations.signature.rules(name)
        if Sign.BOTH not in signs:
            return signs, []
        uses: list[tuple[int, Var, Term]] = []
        if declaration.role is Role.INDUCTIVE and declaration.block is not None:
            count = parameter_count(declarations, declaration.block)
            signs[count:] = [Sign.NONE] * (len(signs) - count)
            for constructor in declaration.block.constructors[name]:
                declared = declarations[constructor]
                indices = spine(declarations.unfold_types(declared.result))[1][count:]
                types = [
                    declarations.argument_type(constructor, index)
                    for index, variable in enumerate(declared.variables)
                    if index >= count or not is_kind(variable.type)
                ]
                for index, variable in enumerate(declared.variables[:count]):
                    if any(occurs(variable, term) for term in indices):
                        signs[index] = Sign.NONE
                    uses += [(index, variable, term) for term in types]
        elif not rules:
            signs = [Sign.NONE] * len(signs)
        for rule in rules:
            rest = [Var("x", KIND) for _ in signs[len(rule.patterns) :]]
            rhs = declarations.unfold_types(apply(rule.rhs, rest))
            args = [*rule.patterns, *rest]
            typed = [rule.forced.get(arg, arg) if isinstance(arg, Var) else arg for arg in args]
            for index, arg in enumerate(args):
                if isinstance(arg, Var) and typed.count(arg) == 1:
                    uses.append((index, arg, rhs))
                else:
                    signs[index] = Sign.NONE
        return signs, [use for use in uses if signs[use[0]]]
