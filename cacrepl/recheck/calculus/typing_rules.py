"""The typing rules of Figure 2, read from conclusion to premises.

A term is reduced only after it has been typed, so with rules that terminate this always comes to an end.
"""

from collections.abc import Container, Mapping

from ..verdict import Refused
from .rewriting import Evaluator
from .substitution import bind, instantiate, unbind
from .terms import KIND, STAR, Abstraction, Application, Product, Symbol, Term, is_kind


class Typing:
    """Judgements Γ ⊢ t : T. No variable is bound twice, so one growing Γ serves them all: that is (weak)."""

    def __init__(self, typed_symbols: Container[Symbol], evaluator: Evaluator) -> None:
        self._typed_symbols, self._evaluator = typed_symbols, evaluator
        self._types: dict[Term, Term] = {STAR: KIND}  # (ax)

    def assume(self, context: Mapping[Term, Term]) -> None:
        """(var): a variable enters Γ once its type has a sort."""
        for variable, domain in context.items():
            self.sort_of(domain)
            self._types[variable] = self._in_a_type(domain, is_object=False)

    def sort_of(self, term: Term) -> Term:
        sort = self.infer(term)
        if sort not in (STAR, KIND):
            raise Refused("type", "a term that is neither a type nor a kind stands where one must")
        return sort

    def check(self, term: Term, expected: Term) -> None:
        """(conv), for an expected type that is known to have a sort."""
        if not self._evaluator.convertible(self.infer(term), expected):
            raise Refused("type", "a term does not have the type that is expected of it")

    def infer(self, term: Term) -> Term:
        if term not in self._types:
            self._types[term] = self._infer(term)
        return self._types[term]

    def _infer(self, term: Term) -> Term:
        if isinstance(term, Symbol):  # (symb)
            if term not in self._typed_symbols:
                raise Refused("scope", f"`{term.name}` is used where its own declaration cannot be typed yet")
            return term.type
        if isinstance(term, Product):  # (prod)
            context, codomain = unbind(Product, term)
            self.assume(context)
            return self.sort_of(codomain)
        if isinstance(term, Abstraction):  # (abs): every type of a term has a sort, but for Kind
            context, body = unbind(Abstraction, term)
            self.assume(context)
            if self.infer(body) is KIND:
                raise Refused("type", "a function returns a kind")
            return bind(Product, {variable: self._types[variable] for variable in context}, self.infer(body))
        if isinstance(term, Application):  # (app)
            return self._infer_application(term)
        raise Refused("scope", "a variable is not in the environment")

    def _infer_application(self, term: Application) -> Term:
        result = self.infer(term.head)
        given: list[Term] = []  # the arguments that are yet to be put into `result`
        for argument in term.arguments:
            if not isinstance(result, Product):
                result, given = self._head_normal(instantiate(result, given)), []
            if not isinstance(result, Product):
                raise Refused("type", "a term that is not a function is applied")
            self.check(argument, instantiate(result.domain, given))
            given.append(self._in_a_type(argument, is_object=not is_kind(result.domain)))
            result = result.body
        return instantiate(result, given)

    # Typing with sizes overrides these two.
    def _in_a_type(self, term: Term, is_object: bool) -> Term:
        return term

    def _head_normal(self, type_: Term) -> Term:
        return self._evaluator.head_normal(type_)
