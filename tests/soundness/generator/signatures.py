"""Random commands, made to fit the signature so far: types, symbols, definitions, counting symbols and rules."""

from dataclasses import replace
from itertools import count

from cacrepl.kernel.checker import Checker
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Block, Declaration, Role
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import STAR, Lam, Pi, Style, Sym, Var, apply, arrow, is_kind
from tests.soundness.generator.library import providing
from tests.soundness.generator.rules import RuleMaker, symbols_of
from tests.soundness.generator.source import SourceMaker
from tests.soundness.generator.terms import NAT, SUCC, ZERO, NoTerm, TermMaker
from tests.soundness.text import tree

OPTIONAL = [["False"], ["list"], ["list", "map"], ["eq"], ["vec"], ["plus", "one"], ["pred"]]
_X = Var("X", STAR)
CHURCH = bind(Pi, [_X], arrow(arrow(_X, _X), arrow(_X, _X)))


def random_base(rng):
    return providing(["nat", "bool", *[name for names in rng.sample(OPTIONAL, 2) for name in names]])


class CommandMaker:
    """Names end in `tag`, so that two modules made on one base can be imported together.

    Each maker has its own taste in commands, so that what is rare overall is common in some programs.
    """

    def __init__(self, rng, tag="", *, computes_types=False):
        self._rng = rng
        self._computes_types = computes_types  # of the symbols that numerals are made of
        self._names = (f"{number}{tag}" for number in count())
        self._first_order = rng.random() < 0.2
        self._inferring = rng.choice([0, 0.3, 0.6])
        self._counters = [(ZERO, SUCC)]
        usual = {
            self._open_type: 1,
            self._inductive: 1.5,
            self._universe: 0 if self._first_order else 0.5,
            self._symbol: 2.5,
            self._function: 2.5,
            self._definition: 1,
            self._counter: 1,
            self._projection: 1,
        }
        self._taste = {maker: weight * rng.choice([0.1, 1, 1, 3]) for maker, weight in usual.items()}

    def make(self, signature, *, is_shared=False):
        """A few commands that belong together. What `is_shared` leaves symbols for modules to give rules to."""
        undefined = sum(not signature.rules(name) for name in symbols_of(signature))
        taste = self._taste | {self._rules: bool(symbols_of(signature)) + 2 * min(undefined, 4)}
        if is_shared:
            taste |= {self._symbol: sum(taste.values()), self._rules: 0}
        return self._chosen(taste, signature)

    def rules(self, signature):
        """Rules for the symbols that there are, or else a new symbol."""
        return self._chosen({self._rules: 20 * bool(symbols_of(signature)), self._symbol: 1}, signature)

    def counting(self, signature):
        """New numerals, and rules that use them."""
        return self._chosen({self._counter: 1}, signature)

    def _chosen(self, taste, signature):
        while True:
            try:
                return self._rng.choices(list(taste), list(taste.values()))[0](signature)
            except NoTerm:
                continue

    def _command(self, signature, declarations=(), rules=()):
        source = SourceMaker(self._rng, _with(signature, *declarations), self._inferring)
        written = [
            tree.Declaration(it.role.value, it.name, source.term(it.type), it.body and source.term(it.body))
            for it in declarations
        ]
        sides = [source.rule(left, right) for left, right in rules]
        return tree.Command(tuple(written), tuple(sides))

    def _rules(self, signature):
        return [self._with_rules(signature, (), ())]

    def _with_rules(self, signature, declarations, heads):
        maker = RuleMaker(self._rng, _with(signature, *declarations), self._counters, heads)
        return self._command(signature, declarations, maker.rules())

    def _terms(self, signature, favourites=()):
        recent = [it.name for it in signature if it.role is not Role.RECURSOR][-4:]
        return TermMaker(self._rng, signature, favourites or recent, counters=self._counters)

    def _type(self, terms, scope):
        if self._first_order:
            simple = [it for it in terms.signature if it.type is STAR]
            return self._rng.choice([NAT, NAT, Sym(self._rng.choice(simple).name), Sym(simple[-1].name)])
        type_ = terms.make(STAR, scope, self._rng.choice([1, 1, 2]))
        return self._rng.choice([type_] * 8 + [arrow(terms.make(STAR, scope, 0), type_), _nested(terms, type_)])

    def _binders(self, terms, scope, most):
        variables = list(scope)
        if not self._first_order and self._rng.random() < 0.25:
            variables += [Var(name, STAR) for name in self._rng.choice(["X", "X", "XY"])]
        for _ in range(self._rng.randint(0, most) or self._rng.randint(0, 1)):
            variables.append(Var(f"x{len(variables)}", self._type(terms, variables)))
        return variables

    def _product(self, variables, result):
        """An argument that a later one's type mentions may be implicit."""
        hides = self._rng.random() < self._inferring
        inferable = [any(occurs(it, later.type) for later in variables) for it in variables]
        return bind(Pi, variables, result, [Style.IMPLICIT if hides and it else Style.EXPLICIT for it in inferable])

    def _arity(self, terms):
        """Its indices may be data, types, data that holds types, or of a type that another index gives."""
        if self._first_order or self._rng.random() < 0.55:
            return STAR
        return bind(Pi, self._binders(terms, [], 2) or [Var("X", STAR)], STAR)

    def _open_type(self, signature):
        declaration = Declaration("T" + next(self._names), self._arity(self._terms(signature)), Role.SYMBOL)
        return [self._command(signature, [_checked(signature, declaration)])]

    def _symbol(self, signature):
        return [self._command(signature, [self._new_symbol(signature)])]

    def _function(self, signature):
        symbols = [self._new_symbol(signature) for _ in range(self._rng.choice([1, 1, 1, 2]))]
        return [self._with_rules(signature, symbols, [it.name for it in symbols])]

    def _new_symbol(self, signature):
        terms = self._terms(signature)
        variables = self._binders(terms, [], 2)
        if self._rng.random() < 0.7:
            variables += self._data_argument(terms, variables)
        if not self._first_order and self._rng.random() < 0.2:
            name, result = "F", STAR
        else:
            name, result = "f", self._rng.choice([self._type(terms, variables), *[it.type for it in variables[-1:]]])
        return _checked(signature, Declaration(name + next(self._names), self._product(variables, result), Role.SYMBOL))

    def _data_argument(self, terms, scope):
        """An argument to match on, mostly of a recent type, after variables for its indices."""
        types = [it.name for it in terms.signature if is_kind(it.type) and terms.signature.is_constant(it.name)]
        if self._first_order:
            types = [name for name in types if terms.signature[name].type is STAR]
        indexed = [name for name in types if terms.signature[name].type is not STAR]
        name = self._rng.choice([*types, *types[-2:] * 2, *indexed, "nat"])
        variables, values = [], {}
        for it in terms.declarations[name].variables:
            if self._rng.random() < 0.7:
                variables.append(Var(f"i{len(variables)}", substitute(it.type, values)))
                values[it] = variables[-1]
            else:
                values[it] = terms.make(substitute(it.type, values), scope, 1)
        return [*variables, Var("t", apply(Sym(name), list(values.values())))]

    def _definition(self, signature):
        terms = self._terms(signature)
        variables = self._binders(terms, [], 1)
        result = STAR if self._rng.random() < 0.3 else self._type(terms, variables)
        body = bind(Lam, variables, terms.make(result, variables, 2))
        declaration = Declaration("d" + next(self._names), bind(Pi, variables, result), Role.DEFINITION, body)
        return [self._command(signature, [_checked(signature, declaration)])]

    def _counter(self, signature):
        """A zero and a successor for numerals, at any type. Each is old or new, a symbol or a definition."""
        rng, terms, commands, pair = self._rng, self._terms(signature), [], []
        values = [it for it in signature if not is_kind(it.type) and it.role is not Role.RECURSOR]
        carrier = rng.choice([self._type(terms, []), self._type(terms, []), rng.choice(values).type, NAT, CHURCH])
        for letter, type_ in ("z", carrier), ("s", arrow(carrier, carrier)):
            if (known := [it.name for it in values if it.type == type_]) and rng.random() < 0.6:
                pair.append(Sym(rng.choice(known)))
                continue
            body = terms.make(type_, [], 2) if rng.random() < 0.3 else None
            if self._computes_types and rng.random() < 0.4:
                signature, type_ = self._computed(signature, type_, commands)
            role = Role.DEFINITION if body else Role.SYMBOL
            new = _checked(signature, Declaration(letter + next(self._names), type_, role, body))
            if not body and rng.random() < 0.4:
                commands.append(self._with_rules(signature, [new], [new.name]))
            else:
                commands.append(self._command(signature, [new]))
            signature = _with(signature, new)
            pair.append(Sym(new.name))
        self._counters.append(tuple(pair))
        return commands + self._using(signature, carrier, [it.name for it in pair])

    def _computed(self, signature, type_, commands):
        """Adds to `commands` a symbol that rewrites to the type. Gives the signature with it, and the symbol."""
        name = Declaration("T" + next(self._names), STAR, Role.SYMBOL)
        commands.append(self._command(signature, [name], [(Sym(name.name), type_)]))
        return _with(signature, name).with_rules([Rule(name.name, Sym(name.name), type_)]), Sym(name.name)

    def _using(self, signature, type_, names):
        """Rules for some of the symbols, and a function on their type, so that what is new is soon put to use."""
        rng, terms = self._rng, self._terms(signature)
        commands = [
            self._with_rules(signature, (), [name])
            for name in names
            if signature[name].role is Role.SYMBOL and rng.random() < 0.4
        ]
        others = [Var("y", self._type(terms, []))] if rng.random() < 0.3 else []
        result = rng.choice([type_, self._type(terms, [])])
        function = Declaration("f" + next(self._names), bind(Pi, [Var("x", type_), *others], result), Role.SYMBOL)
        commands.append(self._with_rules(signature, [_checked(signature, function)], [function.name]))
        return rng.sample(commands, len(commands))

    def _projection(self, signature):
        """A function that takes an argument back out of a symbol, old or new."""
        rng, terms, commands = self._rng, self._terms(signature), []
        holders = [it for it in signature if it.role in (Role.SYMBOL, Role.CONSTRUCTOR) and not is_kind(it.type)]
        holder = rng.choice(holders[-5:])
        if rng.random() < 0.5:
            type_ = arrow(self._type(terms, []), terms.make(STAR, [], 0))
            holder = _checked(signature, Declaration("in" + next(self._names), type_, Role.SYMBOL))
            commands.append(self._command(signature, [holder]))
            signature = _with(signature, holder)
        declared = terms.declarations.telescope(holder.type)
        indices = [it for it in declared.variables if occurs(it, declared.result)]
        if not (held := [it for it in declared.variables if it not in indices]):
            raise NoTerm
        part, name = rng.choice(held), "out" + next(self._names)
        out = _checked(signature, Declaration(name, bind(Pi, indices, arrow(declared.result, part.type)), Role.SYMBOL))
        left = apply(Sym(name), [*indices, apply(Sym(holder.name), declared.variables)])
        return [*commands, self._command(signature, [out], [(left, part)])]

    def _inductive(self, signature):
        rng, terms = self._rng, self._terms(signature)
        names = ["I" + next(self._names) for _ in range(rng.choice([1, 1, 1, 2]))]
        parameters = [Var("A", STAR)] if not self._first_order and rng.random() < 0.25 else []
        types = [Declaration(name, bind(Pi, parameters, self._arity(terms)), Role.INDUCTIVE) for name in names]
        return [self._command(signature, self._block(signature, types, [], parameters))]

    def _universe(self, signature):
        """An inductive-recursive block. Its predicates get their rules at once, later or never."""
        rng, codes = self._rng, Declaration("U" + next(self._names), STAR, Role.INDUCTIVE)
        kinds = [arrow(Sym(codes.name), STAR)] * 2 + [STAR]
        predicates = [
            Declaration("El" + next(self._names), rng.choice(kinds), Role.SYMBOL) for _ in range(rng.choice([1, 1, 2]))
        ]
        declarations = self._block(signature, [codes], predicates, [])
        heads = [it.name for it in predicates if rng.random() < 0.75]
        return [self._with_rules(signature, declarations, heads) if heads else self._command(signature, declarations)]

    def _block(self, signature, types, predicates, parameters):
        """The declarations in the order in which they are written."""
        names = {it.name: tuple("c" + next(self._names) for _ in range(self._rng.randint(1, 3))) for it in types}
        block = Block(names, tuple(it.name for it in predicates))
        types = [_checked(signature, replace(it, block=block)) for it in types]
        predicates = [replace(it, block=block) for it in predicates]
        signature = _with(signature, *types, *predicates)
        terms, declarations = self._terms(signature, [*names, *block.symbols]), []
        for it in types:
            declarations.append(it)
            for name in names[it.name]:
                type_ = self._constructor_type(terms, it.name, parameters, predicates)
                declarations.append(_checked(signature, Declaration(name, type_, Role.CONSTRUCTOR, block=block)))
        return declarations + predicates

    def _constructor_type(self, terms, name, parameters, predicates):
        rng = self._rng

        def instance(scope):
            variables = terms.declarations[name].variables
            values = dict(zip(variables, parameters, strict=False))
            for index in variables[len(parameters) :]:
                values[index] = terms.make(substitute(index.type, values), scope, 1)
            return apply(Sym(name), list(values.values()))

        first = [Var("a", Sym(name))] if predicates and rng.random() < 0.5 else []
        variables = self._binders(terms, parameters + first, 2)
        if not self._first_order and rng.random() < 0.4:
            own, other = instance(variables), terms.make(STAR, variables, 1)
            shapes = [own, _nested(terms, own), arrow(other, own), arrow(other, own), arrow(arrow(own, NAT), NAT)]
            variables.append(Var("r", rng.choice(shapes)))
        return self._product(variables, instance(variables))


def _nested(terms, type_):
    return apply(Sym("list"), [type_]) if "list" in terms.signature else type_


def _with(signature, *declarations):
    for declaration in declarations:
        signature = signature.declare(declaration)
    return signature


def _checked(signature, declaration):
    try:
        Checker(signature).sort_of(declaration.type)
    except Refusal:
        raise NoTerm from None
    return declaration
