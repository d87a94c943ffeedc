"""The typing rules of the paper's Figure 2, as an algorithm. Each branch names its rule."""

from __future__ import annotations

from collections.abc import Iterable

from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.numerals import check_numeral
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import bind, instantiate, substitute
from cacrepl.kernel.terms import KIND, STAR, App, Lam, Num, Pi, Sort, Style, Sym, Term, Var, apply


class Checker:
    """Types terms whose free variables are among `context`. Nothing is reduced before it is typed."""

    def __init__(self, signature: Signature, context: Iterable[Var] = ()) -> None:
        self.signature = signature
        self._context = {variable.newest for variable in context}  # a variable is known by its serial
        self._types: dict[int, tuple[Term, Term]] = {}  # by identity; holding the term keeps its id taken

    def infer(self, term: Term) -> Term:
        if type(term) is Sym:  # (symb)
            return self.signature[term.name].type
        known = self._types.get(id(term))
        if known is None:
            known = self._types[id(term)] = term, self._infer(term)
        return known[1]

    def check(self, term: Term, expected: Term) -> None:
        """(conv). `expected` is `KIND` or has passed `sort_of`."""
        found = self.infer(term)
        if found is not expected and not convertible(self.signature, found, expected):
            raise Refusal(
                Code.TYPE,
                Message("`{}` does not have the expected type", term),
                notes=[Message("expected: {}", expected), Message("found:    {}", found)],
                culprit=term,
            )

    def sort_of(self, term: Term) -> Sort:
        """The sort of a type or a kind."""
        found = self.infer(term)
        if type(found) is not Sort:  # nothing else reduces to a sort
            raise Refusal(Code.TYPE, Message("`{}` is not a type: it has type `{}`", term, found), culprit=term)
        return found

    def _infer(self, term: Term) -> Term:
        if type(term) is App:
            return self._application(term)
        if term is STAR:  # (ax)
            return KIND
        if isinstance(term, Var):  # (var) and (weak)
            if term.newest not in self._context:
                raise Refusal(Code.SCOPE, Message("the variable `{}` is not in scope here", term), culprit=term)
            self._check_variable(term)
            return term.type
        if type(term) is Pi:  # (prod)
            return self.sort_of(self._open(term)[2])
        if type(term) is Lam:  # (abs)
            variables, styles, body = self._open(term)
            codomain = self.infer(body)
            if codomain is KIND:
                raise Refusal(
                    Code.TYPE, Message("a function cannot return the kind `{}`: `Kind` has no type", body), culprit=term
                )
            return bind(Pi, variables, codomain, styles)
        if type(term) is Num:  # (app), `value` times
            check_numeral(self.signature, term)
            return self.infer(term.zero)
        if term is KIND:
            raise Refusal(Code.TYPE, "`Kind` has no type", culprit=term)
        raise Refusal(Code.SCOPE, "a bound variable stands outside its binder")

    def _application(self, term: App) -> Term:
        head, args = term.head, term.args
        if type(head) is Lam and head.style is Style.LET:  # short for its β-reduct
            local = self._assume(Var(head.name, head.domain, args[0]))
            function_type, start = substitute(self.infer(instantiate(head.body, (local,))), {local: args[0]}), 1
            if function_type is KIND:  # every check tells a kind by its shape
                raise Refusal(Code.TYPE, "a `let` cannot return a kind: `Kind` has no type", culprit=term)
        else:
            function_type, start = self.infer(head), 0
        for index in range(start, len(args)):  # (app); the arguments from `start` on are substituted late
            if type(function_type) is not Pi:
                function_type, start = whnf(self.signature, instantiate(function_type, args[start:index])), index
            if type(function_type) is not Pi:
                raise Refusal(
                    Code.TYPE,
                    Message("`{}` is not a function: it has type `{}`", apply(head, args[:index]), function_type),
                    culprit=term,
                )
            self.check(args[index], instantiate(function_type.domain, args[start:index]))
            function_type = function_type.body
        return instantiate(function_type, args[start:])

    def _open(self, term: Lam | Pi) -> tuple[list[Var], list[Style], Term]:
        variables: list[Var] = []
        styles: list[Style] = []
        body: Term = term
        while isinstance(body, type(term)):
            variables.append(self._assume(Var(body.name, instantiate(body.domain, variables))))
            styles.append(Style.IMPLICIT if body.style is Style.IMPLICIT else Style.EXPLICIT)
            body = body.body
        return variables, styles, instantiate(body, variables)

    def _assume(self, variable: Var) -> Var:
        self._check_variable(variable)
        self._types[id(variable)] = variable, variable.type
        return variable

    def _check_variable(self, variable: Var) -> None:
        self.sort_of(variable.type)
        if variable.value is not None:
            self.check(variable.value, variable.type)
