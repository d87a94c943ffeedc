"""What a size counts (L1, L2), and the sized types of constructors.

An argument may take the size only if it enters its type at an earlier stage than the term that holds it. Otherwise
some computable term might have no size at all.
"""

from __future__ import annotations

from collections.abc import Container, Mapping

from cacrepl.admission.rules.accessibility import Crossing, obstacle
from cacrepl.admission.termination.orders import counts_in_ranks
from cacrepl.admission.termination.sizes.arithmetic import Bound, Size, plus
from cacrepl.admission.termination.sizes.marks import capped, sized, with_size
from cacrepl.admission.termination.sizes.proof import Counting, require
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import Num, Pi, Sym, Term, apply, head_name


class Layers:
    def __init__(self, survey: Survey, counting: Counting, table: Mapping[str, tuple[int, ...]]) -> None:
        self.survey = survey
        self.counting = counting
        self.table = table
        self._open: dict[tuple[str, int], bool] = {}

    def check(self, block_constructors: Container[str]) -> None:
        declarations = self.survey.declarations
        for name, indices in self.table.items():
            require("L1", self.is_constructor(name) and declarations.target(name))
            for index in indices:
                require("L1", 0 <= index < len(declarations[name].variables))
                require("L2", self.may_take_size(name, index, block_constructors))

    def may_take_size(self, name: str, index: int, block_constructors: Container[str]) -> bool:
        declarations = self.survey.declarations
        if self.counting is Counting.RECURSOR:
            return name in block_constructors
        if self.counting is Counting.DIRECT:
            return head_name(declarations.argument_type(name, index)) == declarations.target(name)
        return self.is_open(name, index)

    def is_constructor(self, name: str) -> bool:
        signature = self.survey.signature
        return name in signature and signature.is_constant(name) and not self.survey.declarations.is_predicate(name)

    def is_open(self, name: str, index: int) -> bool:
        if (name, index) not in self._open:
            variables = self.survey.declarations[name].variables
            crossing = Crossing(apply(Sym(name), variables), name, index)
            is_settled = counts_in_ranks(self.survey, crossing) or self.survey.ranks.is_first_order(
                variables[index].type
            )
            self._open[name, index] = is_settled and not obstacle(self.survey, crossing)
        return self._open[name, index]

    def may_carry_size(self, name: str | None) -> bool:
        """M1, but for the symbols of the group."""
        signature = self.survey.signature
        if name is None or not self.survey.declarations.is_predicate(name) or signature[name].body is not None:
            return False
        return self.counting is Counting.DIRECT or signature.is_constant(name)

    def argument_type(self, name: str, index: int, declared: Term, size: Size) -> Term:
        """The `declared` type of an argument of a constructor, with the size on it if it takes it."""
        if index not in self.table.get(name, ()):
            return declared
        if self.counting is Counting.DIRECT:
            return with_size(declared, size)
        peers = self.survey.ranks.peers(self.survey.declarations.target(name) or name)

        def visit(part: Term, _depth: int) -> Term | None:
            if type(part) is Sym and part.name in peers and self.may_carry_size(part.name):
                return sized(part.name, size)
            return None

        return transform(declared, visit)

    def constructor_type(self, name: str, size: Size) -> Term:
        def from_argument(index: int, rest: Term) -> Term:
            if type(rest) is not Pi:
                put = with_size if head_name(rest) else capped
                return put(rest, plus(size, 1) if name in self.table else size)
            return rest.rebuilt(self.argument_type(name, index, rest.domain, size), from_argument(index + 1, rest.body))

        return from_argument(0, self.survey.declarations.unfold_types(self.survey.signature[name].type))

    def result_head(self, name: str) -> str | None:
        declarations = self.survey.declarations
        return head_name(declarations.unfold_head(declarations[name].result))

    def numeral_type(self, number: Num) -> Term:
        layers = number.value + (number.zero.name in self.table)
        return with_size(self.survey.signature[number.zero.name].type, (Bound(None, 0, layers),))
