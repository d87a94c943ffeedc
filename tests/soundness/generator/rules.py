"""Random rules: left sides from the declared types, and right sides of the type that those get."""

from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.preservation import left_side
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.signature import Role
from cacrepl.kernel.substitution import bind, open_binders, substitute
from cacrepl.kernel.terms import App, Lam, Pi, Sym, Var, apply, head_name, is_kind, spine
from tests.soundness.generator.terms import NAT, SUCC, ZERO, NoTerm, TermMaker, fit


def symbols_of(signature):
    return [it.name for it in signature if it.role is Role.SYMBOL]


def ignoring(value, type_, result):
    """`result`, in a term that holds `value` too."""
    return App(bind(Lam, [Var("_", type_)], result), (value,))


class RuleMaker:
    """The rules of one command, for the `heads` or else for one symbol or two, mostly ones without rules."""

    def __init__(self, rng, signature, counters, heads=()):
        self._rng = rng
        names = symbols_of(signature)
        weights = [0.4 if signature.rules(name) else 2 if is_kind(signature[name].type) else 5 for name in names]
        self._heads = heads or list(dict.fromkeys(rng.choices(names, weights, k=rng.choice([1, 1, 1, 2]))))
        if not heads and rng.random() < 0.03:
            self._heads = [rng.choice([it.name for it in signature if it.role is not Role.RECURSOR])]
        if rng.random() < 0.25:
            self._terms = TermMaker(rng, signature, self._heads, counters=counters)
        else:  # then the only recursive calls are those of `_recursion`
            self._terms = TermMaker(rng, signature, rng.choices(names, k=3), avoided=self._heads, counters=counters)

    def rules(self):
        return tuple(self._rule(lhs) for head in self._heads for lhs in self._left_sides(head))

    def _left_sides(self, head):
        """By cases on one argument, as people write them, or anyhow."""
        rng, terms = self._rng, self._terms
        splits = [
            (position, makers)
            for position, variable in enumerate(terms.declarations[head].variables)
            if not is_kind(variable.type) and (makers := self._makers(variable.type))
        ]
        if not splits or terms.signature.rules(head) or rng.random() < 0.25:
            return [PatternMaker(terms).left_side(head) for _ in range(rng.choice([1, 1, 1, 2]))]
        position, makers = rng.choice(splits + splits[-1:])
        depth = rng.choice([1, 1, 2])
        chosen = rng.sample(makers, min(len(makers), 3))
        return [PatternMaker(terms).left_side(head, {position: maker}, depth=depth) for maker in chosen]

    def _makers(self, type_):
        """What may head a pattern of the type, as `candidates` gives it: mostly constructors, where it has some."""
        signature, name = self._terms.signature, head_name(type_)
        heads = [it for it in self._terms.candidates(type_) if not isinstance(spine(it[1].result)[0], Var)]
        if name and signature[name].role is Role.INDUCTIVE and self._rng.random() < 0.8:
            return [it for it in heads if type(it[0]) is Sym and signature[it[0].name].role is Role.CONSTRUCTOR]
        return heads

    def _rule(self, lhs):
        rng = self._rng
        if self._terms.signature[head_name(lhs)].body is not None:
            return lhs, self._guess(lhs)
        try:
            left = left_side(self._terms.declarations, lhs, self._heads)
        except Refusal:
            if rng.random() < 0.7:
                raise NoTerm from None
            return lhs, self._guess(lhs)
        calls = dict(filter(None, [self._recursion(rng.choice(self._heads), left) for _ in range(3)]))
        goal = left.type if rng.random() < 0.98 else NAT
        rhs = self._terms.make(goal, [*left.context, *calls, *calls], rng.choice([1, 2, 2, 3]))
        if calls and calls.keys().isdisjoint(free_variables(rhs)) and not is_kind(goal):
            call = rng.choice(list(calls))
            rhs = ignoring(call, call.type, rhs)
        written = {value: variable for variable, value in left.values.items() if value in left.context}
        return lhs, substitute(substitute(rhs, calls), written)

    def _guess(self, lhs):
        """A right side for a left side that has no Γ: a closed term of its type, or else one of its variables."""
        head, patterns = spine(lhs)
        declared = self._terms.telescope(self._terms.signature[head.name].type)
        goal = bind(Pi, declared.variables[len(patterns) :], declared.result)
        return self._rng.choice(free_variables(lhs) or [lhs]) if free_variables(goal) else self._terms.make(goal, [], 1)

    def _recursion(self, head, left):
        """A term that calls `head` on something inside a pattern, with a variable to stand for it; or None."""
        patterns = spine(substitute(left.lhs, left.forced))[1]
        parts = [it for it in left.context if it not in patterns and not is_kind(it.type)]
        if not parts:
            return None
        part = self._rng.choice(parts)
        binders, result = open_binders(part.type)
        checker = Checker(self._terms.signature, left.context)
        try:
            if head_name(part.type) == "list" and "map" in self._terms.signature and self._rng.random() < 0.7:
                element = Var("x", spine(part.type)[1][0])
                function = bind(Lam, [element], self._call(head, left, element, element.type))
                term = apply(Sym("map"), [element.type, checker.infer(function).body, function, part])
            elif len(binders) == 1 and type(domain := binders[0].type) is Pi and domain.body == NAT:
                element = Var("x", domain.domain)
                call = self._call(head, left, element, element.type)
                type_ = Checker(self._terms.signature, [*left.context, element]).infer(call)
                term = apply(part, [bind(Lam, [element], ignoring(call, type_, ZERO))])
            else:
                term = bind(Lam, binders, self._call(head, left, apply(part, binders), result))
            return Var("r", checker.infer(term)), term
        except (Refusal, NoTerm):
            return None

    def _call(self, head, left, smaller, type_):
        rng, variables = self._rng, self._terms.declarations[head].variables
        places = [it for it in variables if head_name(it.type) == head_name(type_) is not None]
        if not places:
            raise NoTerm
        place, values = rng.choice(places), {}
        fit(place.type, type_, variables, values)
        values[place] = smaller
        if type_ == NAT and "pred" in self._terms.signature and rng.random() < 0.3:
            values[place] = apply(Sym("pred"), [apply(SUCC, [smaller])])
        own = spine(substitute(left.lhs, left.forced))[1] if head == head_name(left.lhs) else ()
        for position, variable in enumerate(variables):
            if variable not in values and position < len(own) and rng.random() < 0.7:
                values[variable] = own[position]
            elif variable not in values:
                values[variable] = self._terms.make(substitute(variable.type, values), left.context, 1)
        return apply(Sym(head), [values[variable] for variable in variables])


class PatternMaker:
    """The left side of one rule. Every variable is named, and now and then one is repeated."""

    def __init__(self, terms):
        self._terms = terms
        self._rng = terms.rng
        self._variables = []  # each with a guess at its type

    def left_side(self, name, split=None, *, depth=2):
        """`split` maps the position of an argument to the candidate that heads it."""
        parameters = self._terms.declarations[name].variables
        if self._rng.random() < 0.3:
            parameters = self._terms.telescope(self._terms.signature[name].type).variables
        count = len(parameters) - (bool(parameters) and self._rng.random() < 0.06)
        values = {}
        for position, parameter in enumerate(parameters[:count]):
            type_ = substitute(parameter.type, values)
            if split and position in split:
                head, declared, _, taken = split[position]
                values[parameter] = self._application(head, declared, type_, depth - 1, taken)
            else:
                values[parameter] = self._pattern(type_, 0 if split and self._rng.random() < 0.7 else depth)
        return apply(Sym(name), list(values.values()))

    def _pattern(self, type_, depth):
        rng, chance = self._rng, self._rng.random()
        if chance < 0.06 and (same := [variable for variable, known in self._variables if known == type_]):
            return rng.choice(same)
        if is_kind(type_):
            return NAT if chance > 0.99 else self._variable(type_, "B")
        if depth > 0 and chance > 0.5:
            goal = type_ if head_name(type_) or type(type_) is Pi or chance < 0.7 else NAT
            if choices := [it for it in self._terms.candidates(goal) if it[3] <= 4]:
                head, declared, _, taken = rng.choices(choices, [choice[2] for choice in choices])[0]
                return self._application(head, declared, goal, depth - 1, taken)
        return self._variable(type_, "v")

    def _application(self, head, declared, type_, depth, taken):
        guesses, args = {}, []
        fit(declared.result, type_, declared.variables, guesses)
        for parameter in declared.variables[:taken]:
            args.append(self._pattern(substitute(parameter.type, guesses), 0 if parameter in guesses else depth))
            guesses.setdefault(parameter, args[-1])
        return apply(head, args)

    def _variable(self, type_, letter):
        self._variables.append((pattern_variable(f"{letter}{len(self._variables)}"), type_))
        return self._variables[-1][0]
