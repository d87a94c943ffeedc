"""Builds derivations in the paper's rules. Nothing here is trusted: `verifier` checks what comes out."""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.derivation.meeting import WORK, Search
from cacrepl.derivation.tree import Attempt, Conversion, Inference, Node, Scope, prefixes, without_let
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.occurrences import children, needed_variables
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import halves
from cacrepl.kernel.substitution import abstract, instantiate, substitute
from cacrepl.kernel.terms import KIND, STAR, Binder, Lam, Num, Pi, Sort, Sym, Term, Var, arrow

NODES = 150_000
_SPELT_OUT = 20  # the greatest numeral that gets an (app) node for each `succ`
_LARGE = 150


class Underivable(Exception):
    def __init__(self, attempt: Attempt) -> None:
        self.attempt = attempt


class EvaluatorsDisagree(Exception):
    """A fault of cacrepl, or of rules whose confluence was trusted. It is no verdict on the terms."""


class Builder:
    """Derivations from one builder share their common parts. A conversion may be cut after `steps` steps."""

    def __init__(self, signature: Signature, steps: int = 50, *, work: int = WORK, nodes: int = NODES) -> None:
        self._signature = signature
        self._search = Search(signature, steps, work)
        self._most_nodes = nodes
        self._nodes: dict[tuple[Scope | None, Term], Node] = {}
        self._converted: dict[tuple[Node, Term], Node] = {}
        self._conversions: dict[tuple[Term, Term], Conversion | None] = {}
        self._scopes: dict[tuple[Scope | None, str, Term], Scope] = {}
        self._sizes: dict[Term, int] = {}

    def derive(self, term: Term, type_: Term | None = None) -> Node:
        """The context holds the variables that the judgement needs; those with a value are replaced by it."""
        scope: Scope | None = None
        values: dict[Var, Term] = {}
        for variable in needed_variables(term, type_ or term):
            if variable.value is None:
                scope = self._extend(scope, variable.name, without_let(substitute(variable.type, values)))
                values[variable] = scope.variable
            else:
                values[variable] = substitute(variable.value, values)
        term = without_let(substitute(term, values))
        if type_ is None:
            return self._infer(scope, term)
        return self._check(scope, term, without_let(substitute(type_, values)))

    def conversion(self, left: Term, right: Term) -> Conversion | None:
        """None if there is none. Where the steps are too many to find, the normaliser's word is taken."""
        if (left, right) not in self._conversions:
            found = self._search.conversion(left, right)
            holds = (found is not None and not found.cut) or convertible(self._signature, left, right)
            if holds and found is None:
                raise EvaluatorsDisagree("the steps end in two different normal forms, yet the normaliser joins them")
            self._conversions[left, right] = found if holds else None
        return self._conversions[left, right]

    def _infer(self, scope: Scope | None, term: Term) -> Node:
        node = self._nodes.get((scope, term))
        if node is None:
            if len(self._nodes) > self._most_nodes:
                raise Refusal(
                    Code.LIMIT,
                    f"the derivation has more than {self._most_nodes:,} different judgements",
                    hint="derive a part of the term, or raise `max_nodes` with `set`",
                )
            node = self._nodes[scope, term] = self._by_shape(scope, term)
        return node

    def _by_shape(self, scope: Scope | None, term: Term) -> Node:
        if term is KIND:
            raise Underivable(Attempt(None, scope, term, None, obstacle=Message("no rule gives `{}` a type", term)))
        if scope is not None and term is scope.variable:
            premise = self._sorted(scope.parent, scope.variable.type)
            return Node(Inference.VAR, scope, term, scope.variable.type, (premise,))
        if scope is not None and term.newest < scope.variable.newest and self._weakens(term):
            try:
                premise = self._infer(scope.parent, term)
            except Underivable as failure:
                raise _above(failure, Inference.WEAK, scope, term) from None
            side = self._sorted(scope.parent, scope.variable.type)
            return Node(Inference.WEAK, scope, term, premise.type, (premise, side))
        if term is STAR:
            return Node(Inference.AX, None, STAR, KIND)
        if type(term) is Sym:
            type_ = without_let(self._signature[term.name].type)
            return Node(Inference.SYMB, None, term, type_, (self._sorted(None, type_),))
        if isinstance(term, Binder):
            return self._binder(scope, term)
        if type(term) is Num and term.value > _SPELT_OUT:
            zero = self._infer(scope, term.zero)
            succ = self._check(scope, term.succ, arrow(zero.type, zero.type))
            return Node(Inference.APP, scope, term, zero.type, (succ, zero), repeat=term.value)
        return self._application(scope, term)

    def _weakens(self, term: Term) -> bool:
        """Books weaken at the leaves. Doing so at products and large terms too lets contexts share their trees."""
        return isinstance(term, Sort | Sym | Var | Pi) or self._size(term) > _LARGE

    def _size(self, term: Term) -> int:
        if term not in self._sizes:
            self._sizes[term] = min(1 + sum([self._size(child) for child in children(term)]), _LARGE + 1)
        return self._sizes[term]

    def _binder(self, scope: Scope | None, term: Binder) -> Node:
        rule = Inference.PROD if type(term) is Pi else Inference.ABS
        premises: list[Node] = []
        try:
            domain = self._sorted(scope, term.domain)
            inner = self._extend(scope, term.name, term.domain)
            body = instantiate(term.body, (inner.variable,))
            if type(term) is not Lam:
                premises.append(domain)
                premises.append(self._sorted(inner, body))
                return Node(rule, scope, term, premises[1].type, tuple(premises))
            premises.append(self._infer(inner, body))
            type_ = Pi(term.name, term.domain, abstract(premises[0].type, (inner.variable,)), term.style)
            return Node(rule, scope, term, type_, (premises[0], self._sorted(scope, type_)))
        except Underivable as failure:
            raise _above(failure, rule, scope, term, premises) from None

    def _application(self, scope: Scope | None, term: Term) -> Node:
        function, argument = halves(term)
        premises: list[Node] = []
        try:
            left = self._infer(scope, function)
            product = left.type if type(left.type) is Pi else without_let(whnf(self._signature, left.type))
            if type(product) is not Pi:
                obstacle = Message("`{}` is not a product, so `{}` takes no argument", left.type, function)
                raise Underivable(Attempt(Inference.CONV, scope, function, None, (left,), obstacle))
            premises.append(self._convert(left, product))
            premises.append(self._check(scope, argument, product.domain))
        except Underivable as failure:
            raise _above(failure, Inference.APP, scope, term, premises) from None
        return Node(Inference.APP, scope, term, instantiate(product.body, (argument,)), tuple(premises))

    def _check(self, scope: Scope | None, term: Term, expected: Term) -> Node:
        return self._convert(self._infer(scope, term), expected)

    def _convert(self, node: Node, expected: Term) -> Node:
        if node.type == expected:
            return node
        if (node, expected) not in self._converted:
            try:  # nothing is reduced before it is typed
                sorts = () if expected is KIND else (self._sorted(node.scope, expected),)
            except Underivable as failure:
                raise _above(failure, Inference.CONV, node.scope, node.term, [node], expected) from None
            conversion = self.conversion(node.type, expected)
            if conversion is None:
                obstacle = Message("`{}` and `{}` have no common reduct", node.type, expected)
                raise Underivable(Attempt(Inference.CONV, node.scope, node.term, expected, (node,), obstacle))
            converted = Node(Inference.CONV, node.scope, node.term, expected, (node, *sorts), conversion)
            self._converted[node, expected] = converted
        return self._converted[node, expected]

    def _sorted(self, scope: Scope | None, term: Term) -> Node:
        node = self._infer(scope, term)
        if type(node.type) is not Sort:
            obstacle = Message("`{}` is not a sort, so `{}` is not a type", node.type, term)
            raise Underivable(Attempt(Inference.CONV, scope, term, None, (node,), obstacle))
        return node

    def _extend(self, scope: Scope | None, name: str, type_: Term) -> Scope:
        """The new variable is named unlike any other in the context, and is the newest in it."""
        key = scope, name, type_
        if key not in self._scopes:
            self._scopes[key] = Scope(scope, Var(self._unused(scope, "x" if name == "_" else name), type_))
        return self._scopes[key]

    def _unused(self, scope: Scope | None, base: str) -> str:
        taken = {prefix.variable.name for prefix in prefixes(scope)}
        name, count = base, 0
        while name in taken or (count and name in self._signature):
            name, count = f"{base}{count}" if count else f"{base}'", count + 1
        return name


def _above(
    failure: Underivable,
    rule: Inference,
    scope: Scope | None,
    term: Term,
    premises: Iterable[Node] = (),
    type_: Term | None = None,
) -> Underivable:
    return Underivable(Attempt(rule, scope, term, type_, (*premises, failure.attempt)))
