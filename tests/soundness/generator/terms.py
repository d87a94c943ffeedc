"""Random terms of a given type, over whatever a signature holds."""

from cacrepl.admission.declared import Declarations, Declared
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import whnf
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind, instantiate, substitute
from cacrepl.kernel.terms import STAR, App, Lam, Pi, Style, Sym, Var, apply, arrow, is_kind, spine

NAT, ZERO, SUCC = Sym("nat"), Sym("zero"), Sym("succ")

WEIGHTS = {Role.CONSTRUCTOR: 3, Role.INDUCTIVE: 2, Role.RECURSOR: 0.1}
VARIABLE_WEIGHT = 8
FAVOURITE_WEIGHT = 5
NUMERAL_WEIGHT = 4
LARGEST_NUMERAL = 256
POLYMORPHIC_FACTOR = 0.3  # a head that can return any type would otherwise crowd out the rest


class NoTerm(Exception):
    pass


def fit(pattern, term, unknowns, values):
    """Guesses the `unknowns` of `pattern` from `term`. The caller checks the guess."""
    (head, patterns), (other, args) = spine(pattern), spine(term)
    if head in unknowns:
        values.setdefault(head, bind(Lam, _binders(substitute(head.type, values), len(patterns)), term))
    elif type(pattern) is Pi and type(term) is Pi and not (pattern.body.loose or term.body.loose):
        fit(pattern.domain, term.domain, unknowns, values)
        fit(pattern.body, term.body, unknowns, values)
    elif head == other:
        for part, arg in zip(patterns, args, strict=False):
            fit(part, arg, unknowns, values)


def _binders(kind, count):
    variables = []
    while len(variables) < count and type(kind) is Pi:
        variables.append(Var("_", kind.domain))
        kind = instantiate(kind.body, variables[-1:])
    return variables


class TermMaker:
    """`favourites` are chosen often, the `avoided` never. Each of the `counters` is a zero and a successor.

    If `is_open`, a new free variable stands wherever no term is found.
    """

    def __init__(self, rng, signature, favourites=(), *, is_open=False, avoided=(), counters=()):
        self.rng = rng
        self.signature = signature
        self.declarations = Declarations(signature)
        self.free = [] if is_open else None
        self._fuel = 0
        self._heads = {}  # by the head of the result, or None for those that can return any type
        self._entries = {}
        for declaration in signature:
            weight = FAVOURITE_WEIGHT if declaration.name in favourites else WEIGHTS.get(declaration.role, 1)
            key, entry = self._entry(Sym(declaration.name), declaration.type, weight)
            if declaration.name not in avoided and declaration.name.replace("'", "").isidentifier():
                self._heads.setdefault(key, []).append(entry)
        counters = [pair for pair in counters if all(it.name in signature for it in pair)]  # some were refused
        for zero, succ in [*counters, *counters[-1:]]:
            key, entry = self._entry(self._numeral(zero, succ), signature[zero.name].type, NUMERAL_WEIGHT)
            self._heads.setdefault(key, []).append(entry)

    def _numeral(self, zero, succ):
        """Written out. It is one more head to choose from, so it may be applied, or be a pattern."""
        is_large = self.rng.random() < 0.12
        for _ in range(round(LARGEST_NUMERAL ** self.rng.uniform(0.25, 1)) if is_large else self.rng.randint(1, 3)):
            zero = apply(succ, [zero])
        return zero

    def telescope(self, type_):
        """As many products as reduction reveals, which may be more than a rule may use."""
        variables = []
        while type(type_ := whnf(self.signature, type_)) is Pi:
            variables.append(Var(type_.name, type_.domain))
            type_ = instantiate(type_.body, variables[-1:])
        return Declared(tuple(variables), (), type_)

    def make(self, goal, scope=(), depth=3):
        """Almost always of type `goal`: guesses about dependent arguments are not all checked."""
        self._fuel = 30
        return self.term(goal, list(scope), depth)

    def applied(self, symbol):
        values = {}
        for variable in self.telescope(self.signature[symbol.name].type).variables:
            values[variable] = self.make(substitute(variable.type, values), depth=2)
        return apply(symbol, list(values.values()))

    def term(self, goal, scope, depth):
        chance, goal = self.rng.random(), whnf(self.signature, goal)
        if type(goal) is Pi and (chance < 0.7 or is_kind(goal)):
            return self._abstraction(goal, scope, depth)
        if goal is STAR and depth > 0 and chance < 0.25:
            return self.product(scope, depth)
        if depth > 1 and chance > 0.94:
            return self._redex(goal, scope, depth)
        for _ in range(4):
            try:
                return self._application(goal, scope, depth)
            except NoTerm:
                continue
        if type(goal) is Pi:
            return self._abstraction(goal, scope, depth)
        return self._new_variable(goal, scope)

    def product(self, scope, depth):
        if self.rng.random() < 0.15:
            variable = Var("X", STAR)
            return bind(Pi, [variable], arrow(variable, self.term(STAR, [*scope, variable], depth - 1)))
        variable = Var("x", self.term(STAR, scope, depth - 1))
        return bind(Pi, [variable], self.term(STAR, [*scope, variable], depth - 1))

    def _entry(self, head, type_, weight):
        if head not in self._entries:
            declared = self.telescope(type_)
            key = spine(declared.result)[0]
            if key in declared.variables:
                key, weight = None, weight * POLYMORPHIC_FACTOR
            self._entries[head] = key, (head, declared, weight)
        return self._entries[head]

    def _abstraction(self, goal, scope, depth):
        variable = Var("x", goal.domain)
        return bind(Lam, [variable], self.term(instantiate(goal.body, [variable]), [*scope, variable], depth))

    def _redex(self, goal, scope, depth):
        """A β-redex or a `let`, whose annotation may hold calls too."""
        variable = Var("y", self.rng.choice([NAT, self.term(STAR, scope, 2)]))
        value = self.term(variable.type, scope, depth - 1)
        body = self.term(goal, [*scope, variable], depth - 1)
        return App(bind(Lam, [variable], body, [self.rng.choice([Style.LET, Style.EXPLICIT])]), (value,))

    def _new_variable(self, goal, scope):
        if self.free is None:
            raise NoTerm
        self.free.append(Var(f"a{len(self.free)}", bind(Pi, scope, goal)))
        return apply(self.free[-1], scope)

    def candidates(self, goal, scope=()):
        """The heads that may give a `goal`, each with its declared type, its weight and how many arguments to take."""
        missing = self.telescope(goal)
        local = {}
        for variable in [*scope, *(self.free or ())[-3:]]:
            key, entry = self._entry(variable, variable.type, VARIABLE_WEIGHT)
            local.setdefault(key, []).append(entry)
        keys = [spine(missing.result)[0]] + ([] if missing.variables or goal is STAR else [None])
        return [
            (head, declared, weight, taken)
            for table in (local, self._heads)
            for key in keys
            for head, declared, weight in table.get(key, ())
            if (taken := len(declared.variables) - len(missing.variables)) >= 0
        ]

    def _application(self, goal, scope, depth):
        self._fuel -= 1
        choices = [it for it in self.candidates(goal, scope) if it[3] <= (9 if depth > 0 else 1 + depth)]
        if not choices or self._fuel < 0:
            raise NoTerm
        head, declared, _, taken = self.rng.choices(choices, [choice[2] for choice in choices])[0]
        given, result = declared.variables[:taken], bind(Pi, declared.variables[taken:], declared.result)
        values = {}
        fit(result, goal, given, values)
        for variable in given:
            if variable in values:  # the annotations of a motive mention the arguments before it
                values[variable] = substitute(values[variable], values)
            else:
                values[variable] = self.term(substitute(variable.type, values), scope, depth - 1)
        if not convertible(self.signature, substitute(result, values), goal):
            raise NoTerm
        return apply(head, [values[variable] for variable in given])
