"""The part of a development that has been typed so far, and the rules of it that may be run."""

from typing import NamedTuple

from .rewriting import Evaluator
from .substitution import unbind
from .terms import Product, Rule, Symbol, Term, head_of, spine, symbols_in


class Declared(NamedTuple):
    """A type `(x:T) C v`, with definitions unfolded and β-redexes contracted, so that nothing hides behind one."""

    variables: list[Term]
    domains: list[Term]
    target: Term
    indices: tuple[Term, ...]


class Theory:
    def __init__(self) -> None:
        self.typed: dict[Symbol, list[Rule]] = {}
        self._running: dict[Term, list[Rule]] = {}
        self.evaluator = Evaluator(self._running)
        self.unfolder = Evaluator({})
        self._declared: dict[Symbol, Declared] = {}

    def run(self, symbols: list[Symbol]) -> None:
        """From now on conversion uses the typed rules of these symbols."""
        self._running.update({symbol: list(self.typed[symbol]) for symbol in symbols})
        self.evaluator = Evaluator(self._running)

    def declared(self, symbol: Symbol) -> Declared:
        if symbol not in self._declared:
            context, result = unbind(Product, self.unfolder.normal(symbol.type))
            self._declared[symbol] = Declared(list(context), list(context.values()), *spine(result))
        return self._declared[symbol]

    def mentioned(self, *terms: Term) -> set[Term]:
        """The symbols in these terms and in the definitions that they use, even where β would discard them."""
        found: set[Term] = set()
        while new := set(symbols_in(*terms)) - found:
            found |= new
            terms = tuple(symbol.body for symbol in new if symbol.body is not None)
        return found

    def block_of(self, symbol: Term) -> list[Symbol]:
        return [member for member in symbol.block if member in self.typed]

    def types_with(self, symbol: Term) -> set[Term]:
        """The inductive types of a symbol's block."""
        return {member for member in self.block_of(symbol) if member.role == "inductive"}

    def constructors(self, inductive: Term) -> list[Symbol]:
        members = [member for member in self.block_of(inductive) if member.role == "constructor"]
        return [member for member in members if self.declared(member).target is inductive]

    def type_former(self, type_: Term) -> Term:
        """The head of a type as it is written: one that rules compute is no data type, whatever it comes to."""
        return head_of(self.unfolder.head_normal(type_))
