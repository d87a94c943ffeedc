"""Bidirectional type inference: `check` pushes a known type into a term, `infer` finds one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from cacrepl.elaboration.abbreviations import expanded
from cacrepl.elaboration.cases.helpers import written_symbols
from cacrepl.elaboration.holes import Meta, Origin
from cacrepl.elaboration.mistakes import NotAFunction, UnknownName, no_argument, readable
from cacrepl.elaboration.redexes import specialise
from cacrepl.elaboration.scope import Scope
from cacrepl.elaboration.solver import Snapshot, Solver
from cacrepl.kernel.normaliser import is_rigid
from cacrepl.kernel.numerals import numeral_term
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.substitution import abstract, substitute
from cacrepl.kernel.terms import KIND, STAR, App, Lam, Pi, Sort, Style, Sym, Term, Var, apply, is_kind, spine
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import (
    Apply,
    Ascription,
    Binding,
    Conditional,
    Expr,
    Function,
    Hole,
    Let,
    Match,
    Name,
    Numeral,
    Product,
    SortName,
)

_LOOKAHEAD = 12  # the result type is looked at from at most this many arguments before it


class Inference:
    def __init__(self, solver: Solver, notation: Notation, scope: Scope) -> None:
        self.solver = solver
        self.notation = notation
        self.scope = scope
        self.goals: list[tuple[Meta, tuple[Var, ...]]] = []  # each `?name` with the local variables around it
        self.places: dict[int, tuple[Sym, Span]] = {}  # by identity; holding the symbol keeps its id taken
        self.watched: dict[str, list[Meta]] = {}  # for the names put here, the holes for their implicit arguments
        self.retried: set[Expr] = set()  # the matches whose first reading has failed
        self._takes_second: dict[Expr, bool] = {}

    def infer(self, expr: Expr) -> tuple[Term, Term]:
        if type(expr) is Name:
            return self._application(expr, expr, (), None)
        if type(expr) is Apply:
            return self._application(expr, expr.head, expr.args, None)
        if type(expr) is Product:
            return self._product(expr)
        if type(expr) is SortName:
            if expr.is_kind:
                hint = "`Kind` may only follow the colon of `check` or `assert`"
                raise Refusal(Code.TYPE, "`Kind` has no type", hint=hint, span=expr.span)
            return STAR, KIND
        if type(expr) is Numeral:
            return self._numeral(expr)
        if type(expr) is Function:
            return self._infer_function(*_merged(expr))
        if type(expr) is Let:
            return self._let(expr, None)
        if type(expr) is Match or type(expr) is Conditional:
            return self._cases(expr, None)
        if type(expr) is Ascription:
            is_top = type(expr.type) is SortName and expr.type.is_kind
            ascribed = KIND if is_top else self.check_type(expr.type)
            return self.check(expr.term, ascribed), ascribed
        hole_type = _type_hole(expr.span, Message("the type of this term"))
        return self.check(expr, hole_type), hole_type

    def check(self, expr: Expr, expected: Term) -> Term:
        if expected.holes:
            expected = self.solver.resolve(expected)
        if type(expr) is Hole:
            return self._hole(expr, expected)
        if type(expr) is Function:
            return self._check_function(expr, expected)
        if type(expr) is Let:
            return self._let(expr, expected)[0]
        if type(expr) is Match or type(expr) is Conditional:
            return self._cases(expr, expected)[0]
        if _is_implicit(expected):
            return self._either(
                expr, lambda: self._check_plain(expr, expected), lambda: self._bind_against((), expr, expected, False)
            )
        if type(expected) is not Pi and not is_rigid(self.solver.signature, spine(expected)[0]):
            return self._check_behind_a_name(expr, expected)
        return self._check_plain(expr, expected)

    def _check_behind_a_name(self, expr: Expr, expected: Term) -> Term:
        """The expected type may compute to an implicit product. That takes time, so it is asked only on failure."""
        if expr not in self._takes_second:
            snapshot, goals, depth = self.solver.snapshot(), len(self.goals), len(self.scope.locals)
            try:
                return self._check_plain(expr, expected)
            except Refusal as refusal:
                if refusal.code is not Code.TYPE or not self._takes_implicit(expected):
                    raise
            self._go_back(snapshot, goals, depth)
        unfolded = self.solver.whnf(expected)
        return self.check(expr, unfolded) if _is_implicit(unfolded) else self._check_plain(expr, expected)

    def _go_back(self, snapshot: Snapshot, goals: int, depth: int) -> None:
        self.solver.restore(snapshot)
        self.scope.truncate(depth)
        del self.goals[goals:]

    def check_type(self, expr: Expr) -> Term:
        if type(expr) is Hole:
            return self._hole(expr, STAR, any_sort=True)
        term, found = self.infer(expr)
        if found.holes:
            found = self.solver.resolve(found)
        if type(found) is Sort:
            return term
        if isinstance(spine(found)[0], Meta):
            return self.solver.coerce(term, found, STAR, expr.span)
        shown = readable(self.solver, term), readable(self.solver, found)
        raise Refusal(
            Code.TYPE,
            Message("`{}` is not a type: it has type `{}`", *shown),
            hint="it becomes a type once it has all its arguments" if is_kind(found) else None,
            span=expr.span,
        )

    def assume(self, bindings: Sequence[Binding], *, exposed: bool = False) -> tuple[list[Var], list[Style]]:
        """Puts the names in scope; the caller takes them out."""
        variables: list[Var] = []
        written: Expr | None = None
        domain: Term = STAR
        for binding in bindings:
            if binding.type is None:
                hint = Message("write it: `({} : TYPE)`", binding.name)
                domain = _type_hole(binding.span, Message("the type of `{}`", binding.name), hint)
            elif binding.type is not written:
                domain = self.check_type(binding.type)
            written = binding.type
            if domain.holes:
                domain = self.solver.expose(domain, self.scope.locals if exposed else ())
            variables.append(Var(binding.name, domain))
            self.scope.push(variables[-1])
        return variables, [Style.IMPLICIT if binding.implicit else Style.EXPLICIT for binding in bindings]

    def _check_plain(self, expr: Expr, expected: Term) -> Term:
        if type(expr) is Name:
            term, found = self._application(expr, expr, (), expected)
        elif type(expr) is Apply:
            term, found = self._application(expr, expr.head, expr.args, expected)
        else:
            term, found = self.infer(expr)
        return self.solver.coerce(term, found, expected, expr.span)

    def _either(self, expr: Expr, first: Callable[[], Term], second: Callable[[], Term]) -> Term:
        """The first reading that has a type. If neither has, the refusal that came later in the text.

        When an enclosing term is read again, the choice made here stands, or nesting would cost exponential time.
        """
        if expr in self._takes_second:
            return second() if self._takes_second[expr] else first()
        snapshot, goals, depth = self.solver.snapshot(), len(self.goals), len(self.scope.locals)
        try:
            return first()
        except Refusal as refusal:
            if refusal.code is not Code.TYPE:
                raise
            failure = refusal
        self._go_back(snapshot, goals, depth)
        self._takes_second[expr] = True
        try:
            return second()
        except Refusal as refusal:
            further = refusal.span and failure.span and refusal.span.start > failure.span.start
            if further or refusal.code is not Code.TYPE:
                raise
            self._takes_second[expr] = False
            raise failure from None

    def _hole(self, expr: Hole, hole_type: Term, *, any_sort: bool = False) -> Meta:
        name = "_" if expr.goal is None else f"?{expr.goal}"
        origin = Origin(expr.span, Message("this `{}`", name), Message("write the term in its place"), any_sort)
        hole = Meta(name, hole_type, origin)
        if expr.goal is not None:
            self.goals.append((hole, tuple(self.scope.locals)))
        return hole

    def _symbol(self, name: str, span: Span) -> Sym:
        symbol = Sym(name)
        self.places[id(symbol)] = symbol, span
        return symbol

    def _numeral(self, expr: Numeral) -> tuple[Term, Term]:
        if self.notation.numerals is None:
            hint = "say what they stand for with `numerals zero succ;`, or `import nat;`"
            raise Refusal(Code.SCOPE, "numerals have no meaning yet", hint=hint, span=expr.span)
        zero, succ = self.notation.numerals
        term = numeral_term(self.solver.signature, expr.value, *[self._symbol(it, expr.span) for it in (zero, succ)])
        return term, self.solver.signature[zero].type

    def _name(self, name: Name, span: Span) -> tuple[Term, Term]:
        local = None if name.operator else self.scope.names.get(name.text)
        if local is not None:
            local_type = self.solver.type_of(local)
            name.local_type = partial(readable, self.solver, local_type)
            return local, local_type
        declaration = self.solver.signature.get(name.text)
        if declaration is not None:
            return self._symbol(name.text, span), declaration.type
        if abbreviation := self.notation.abbreviations.get(name.text):
            return abbreviation.value, abbreviation.type
        symbols = [declaration.name for declaration in written_symbols(self.solver.signature)]
        raise UnknownName(name.text, name.span, [*self.scope.names, *symbols, *self.notation.abbreviations])

    def _application(self, expr: Expr, head: Expr, given: Sequence[Expr], expected: Term | None) -> tuple[Term, Term]:
        """The type returned is `expected` itself where the two have been unified already."""
        function, rest = self._name(head, expr.span) if type(head) is Name else self.infer(head)
        if not given and type(rest) is not Pi:
            return function, rest
        solver, inserting = self.solver, not (type(head) is Name and head.explicit)
        args: list[Term] = []
        values: list[Term] = []  # the arguments not yet substituted in `rest`
        late: list[tuple[int, Expr, Term]] = []
        position, open_holes, anticipated, settled = 0, False, expected is None, False
        while position < len(given) or (inserting and _is_implicit(rest) and not self._takes_implicit(expected)):
            if type(rest) is not Pi:
                self._check_late(late, args)
                rest = self._as_product(specialise(rest, values), function, args, given[position])
                values = []
            domain = specialise(rest.domain, values)
            if inserting and rest.style is Style.IMPLICIT:
                arg: Term = self._implicit_argument(head, rest.name, domain)
            else:
                if open_holes and not anticipated and expected is not None:
                    result = _result(rest, values, len(given) - position, inserting)
                    if result is not None:
                        anticipated, settled = True, solver.anticipate(result, expected)
                written = given[position]
                position += 1
                if type(written) is Function and domain.holes and not uses_index(rest.body):
                    late.append((len(args), written, domain))  # the other arguments may tell its binders' types
                    arg = STAR
                else:
                    arg = self.check(written, domain)
            open_holes = open_holes or arg.holes
            args.append(arg)
            values.append(arg)
            rest = rest.body
        self._check_late(late, args)
        if open_holes:
            args = [solver.resolve(arg) if type(arg) is Meta else arg for arg in args]
        return self._applied(expr, head, function, args), expected if settled and expected else specialise(rest, values)

    def _applied(self, expr: Expr, head: Expr, function: Term, args: list[Term]) -> Term:
        if type(head) is Name and (abbreviation := self.notation.abbreviations.get(head.text)):
            is_meant = function is abbreviation.value
            return expanded(head.text, abbreviation, args, expr.span) if is_meant else apply(function, args)
        return apply(function, args)

    def _implicit_argument(self, head: Expr, parameter: str, domain: Term) -> Meta:
        hole = Meta("_", domain, _implicit_origin(head, parameter))
        if type(head) is Name and head.text in self.watched:
            self.watched[head.text].append(hole)
        return hole

    def _check_late(self, late: list[tuple[int, Expr, Term]], args: list[Term]) -> None:
        for index, written, domain in late:
            args[index] = self.check(written, domain)
        late.clear()

    def _takes_implicit(self, expected: Term | None) -> bool:
        return expected is not None and _is_implicit(expected if type(expected) is Pi else self.solver.whnf(expected))

    def _head_form(self, term: Term) -> Term:
        """The weak head normal form, guessing at postponed problems if they are what hides it."""
        result = self.solver.whnf(term)
        if result.holes and type(result) is not Pi and self.solver.postponed:
            self.solver.guess()
            return self.solver.whnf(result)
        return result

    def _as_product(self, function_type: Term, function: Term, args: list[Term], argument: Expr) -> Pi:
        product, span = self._head_form(function_type), argument.span
        if type(product) is Pi:
            return product
        if not isinstance(spine(product)[0], Meta):
            raise NotAFunction(self.solver, apply(function, args), function_type, argument)
        subject = Message("the type of `{}`", readable(self.solver, apply(function, args)))
        hint = Message("write it at its binder, as in `(x : TYPE)`")
        variable = Var("x", _type_hole(span, subject, hint))
        codomain = self.solver.expose(_type_hole(span, subject, hint), (variable,))
        invented = Pi("x", variable.type, abstract(codomain, (variable,)))
        self.solver.equate(product, invented, span)
        self.solver.guess()
        if type(self.solver.whnf(product)) is not Pi:
            raise Refusal(Code.UNSOLVED, Message("cannot infer {}", subject), hint=hint, span=span)
        return invented

    def _product(self, expr: Product) -> tuple[Term, Term]:
        bindings, body = _merged(expr)
        depth = len(self.scope.locals)
        variables, styles = self.assume(bindings)
        codomain = self.check_type(body)
        self.scope.truncate(depth)
        return self.solver.close(Pi, variables, codomain, styles), KIND if is_kind(codomain) else STAR

    def _infer_function(self, bindings: Sequence[Binding], body: Expr) -> tuple[Term, Term]:
        depth = len(self.scope.locals)
        variables, styles = self.assume(bindings)
        term, codomain = self.infer(body)
        self.scope.truncate(depth)
        if codomain is KIND:
            message = Message("a function cannot return the kind `{}`: `Kind` has no type", readable(self.solver, term))
            raise Refusal(Code.TYPE, message, hint="for a kind with arguments write `A -> *`", span=body.span)
        return self.solver.close(Lam, variables, term, styles), self.solver.close(Pi, variables, codomain, styles)

    def _check_function(self, expr: Function, expected: Term) -> Term:
        bindings, body = _merged(expr)
        product = expected if type(expected) is Pi else self.solver.whnf(expected)
        binder, implicit_names = product, set()
        while type(binder) is Pi:
            if binder.style is Style.IMPLICIT:
                implicit_names.add(binder.name)
            binder = binder.body
        if not implicit_names:
            return self._bind_against(bindings, body, expected, False)
        plain = any(not binding.implicit and binding.name in implicit_names for binding in bindings)
        return self._either(
            expr,
            lambda: self._bind_against(bindings, body, expected, plain),
            lambda: self._bind_against(bindings, body, expected, not plain),
        )

    def _bind_against(self, bindings: Sequence[Binding], body: Expr, rest: Term, plain: bool) -> Term:
        """Checks `fun bindings => body`. An implicit argument gets a binder of its own, unless `plain`."""
        depth = len(self.scope.locals)
        variables: list[Var] = []
        styles: list[Style] = []
        values: list[Term] = []
        position, annotation = 0, None
        while position < len(bindings) or (not bindings and _is_implicit(rest)):
            if type(rest) is not Pi:
                rest, values = specialise(rest, values), []
                product = self.solver.whnf(rest)
                if type(product) is not Pi:
                    break
                rest = product
            domain = self.solver.resolve(specialise(rest.domain, values))
            if rest.style is Style.IMPLICIT and not (bindings and (plain or bindings[position].implicit)):
                variable = Var(rest.name, domain)
                self.scope.push(variable, visible=False)
            else:
                binding = bindings[position]
                if binding.type is not None:
                    if annotation is None or binding.type is not bindings[position - 1].type:
                        annotation = self.check_type(binding.type)
                    domain = self._annotated(binding, annotation, domain)
                variable = Var(binding.name, domain)
                self.scope.push(variable)
                position += 1
            variables.append(variable)
            values.append(variable)
            styles.append(Style.IMPLICIT if rest.style is Style.IMPLICIT else Style.EXPLICIT)
            rest = rest.body
        rest = specialise(rest, values)
        if position < len(bindings):
            if not self.solver.resolve(rest, unfold=True).holes:
                raise no_argument(bindings[position].name, self.solver.resolve(rest), bindings[position].span)
            term, found = self._infer_function(bindings[position:], body)
            term = self.solver.coerce(term, found, rest, Span(bindings[position].span.start, body.span.end))
        else:
            term = self.check(body, rest)
        self.scope.truncate(depth)
        return self.solver.close(Lam, variables, term, styles)

    def _annotated(self, binding: Binding, annotation: Term, domain: Term) -> Term:
        waiting = len(self.solver.postponed)
        try:
            self.solver.equate(annotation, domain, binding.type.span if binding.type else binding.span)
        except Refusal as refusal:
            if binding.type is not None and refusal.span == binding.type.span:
                refusal.message = Message("`{}` is given a type other than that of the argument expected", binding.name)
            raise
        # While the two are not known to agree, only the expected one keeps the rest of the expected type well typed.
        return domain if len(self.solver.postponed) > waiting else self.solver.resolve(annotation)

    def _cases(self, expr: Match | Conditional, expected: Term | None) -> tuple[Term, Term]:
        from cacrepl.elaboration.cases.matches import elaborate_match  # many files have none, and start faster

        return elaborate_match(self, expr, expected)

    def _let(self, expr: Let, expected: Term | None) -> tuple[Term, Term]:
        solver, binding, depth = self.solver, expr.binding, len(self.scope.locals)
        if binding.type is None:
            value, domain = self.infer(expr.value)
            if domain is KIND:
                raise Refusal(Code.TYPE, "a kind cannot be given a name: `Kind` has no type", span=expr.value.span)
        else:
            domain = self.check_type(binding.type)
            value = self.check(expr.value, domain)
        value = solver.resolve(value)
        variable = Var(binding.name, solver.resolve(domain), value)
        variable.holes = value.holes
        self.scope.push(variable)
        body, found = self.infer(expr.body) if expected is None else (self.check(expr.body, expected), expected)
        self.scope.truncate(depth)
        if expected is None:
            found = substitute(solver.expose(found, (variable,)), {variable: value})
        body = solver.expose(body, (variable,))
        if found is KIND:  # no function returns a kind, so the name goes
            return substitute(body, {variable: value}), found
        return App(Lam(binding.name, variable.type, abstract(body, (variable,)), Style.LET), (value,)), found


def _is_implicit(term: Term) -> bool:
    return type(term) is Pi and term.style is Style.IMPLICIT


def _type_hole(span: Span, subject: Message, hint: Message | None = None) -> Meta:
    return Meta("_", STAR, Origin(span, subject, hint, any_sort=True))


def _implicit_origin(head: Expr, parameter: str) -> Origin:
    if type(head) is not Name:
        return Origin(head.span, Message("the implicit argument `{}` of this function", parameter), parameter=parameter)
    return Origin(
        head.span,
        Message("the implicit argument `{}` of `{}`", parameter, head.text),
        Message("say what type is meant, as in `(t : T)`, or give every argument after `@{}`", head.text),
        parameter=parameter,
    )


def _merged(expr: Function | Product) -> tuple[list[Binding], Expr]:
    """The binders of directly nested functions or products, which are then closed in one pass."""
    bindings: list[Binding] = []
    body: Expr = expr
    while isinstance(body, type(expr)):
        bindings += body.bindings
        body = body.body
    return bindings, body


def _result(rest: Term, values: list[Term], remaining: int, inserting: bool) -> Term | None:
    """The type after `remaining` more written arguments, if it does not depend on them."""
    if remaining > _LOOKAHEAD:
        return None
    skipped = 0
    while remaining:
        if type(rest) is not Pi:
            return None
        remaining -= not (inserting and rest.style is Style.IMPLICIT)
        rest, skipped = rest.body, skipped + 1
    if _is_implicit(rest) or any(uses_index(rest, index) for index in range(skipped)):
        return None
    return specialise(rest, [*values, *[STAR] * skipped])
