"""Seeded random terms and functions, well typed by construction: polymorphic, higher-order and open."""

import random
from functools import cache

from cacrepl import Session
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Declaration, Role
from cacrepl.kernel.substitution import bind, open_binders, substitute
from cacrepl.kernel.terms import STAR, App, Lam, Pi, Style, Sym, Var, apply, arrow, numeral, spine

LIBRARY = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive bool : * | true : bool | false : bool;
inductive list (A : *) : * | nil : list A | cons : A -> list A -> list A;
inductive tally : * | none : tally | stroke : tally -> tally;
symbol plus : nat -> nat -> nat
  | plus x 0 --> x | plus x (succ y) --> succ (plus x y) | plus 0 y --> y | plus (succ x) y --> succ (plus x y)
  | plus x (plus y z) --> plus (plus x y) z;
symbol times : nat -> nat -> nat | times 0 y --> 0 | times (succ x) y --> plus y (times x y);
symbol pred : nat -> nat | pred 0 --> 0 | pred (succ x) --> x;
symbol minus : nat -> nat -> nat | minus x 0 --> x | minus x (succ y) --> pred (minus x y);
symbol max : nat -> nat -> nat
  | max 0 y --> y | max (succ x) 0 --> succ x | max (succ x) (succ y) --> succ (max x y);
symbol leb : nat -> nat -> bool | leb 0 y --> true | leb (succ x) 0 --> false | leb (succ x) (succ y) --> leb x y;
symbol digit : nat -> nat
  | digit 0 --> 3 | digit 1 --> 1 | digit 2 --> 4 | digit 3 --> 1 | digit 4 --> 5 | digit 100 --> 0;
symbol join : tally -> tally -> tally | join none y --> y | join (stroke x) y --> stroke (join x y);
symbol count : tally -> nat | count none --> 0 | count (stroke x) --> succ (count x);
symbol orb : bool -> bool -> bool | orb true b --> true | orb b true --> true | orb false b --> b | orb b false --> b;
symbol same : nat -> nat -> bool | same x x --> true;
symbol if : (A : *) -> bool -> A -> A -> A | if A true x y --> x | if A false x y --> y;
symbol app : (A : *) -> list A -> list A -> list A
  | app A (nil _) l --> l | app A (cons _ x l) m --> cons A x (app A l m) | app A l (nil _) --> l
  | app A (app _ l m) n --> app A l (app A m n);
symbol map : (A B : *) -> (A -> B) -> list A -> list B
  | map A B f (nil _) --> nil B | map A B f (cons _ x l) --> cons B (f x) (map A B f l);
symbol fold : (A B : *) -> (A -> B -> B) -> B -> list A -> B
  | fold A B f b (nil _) --> b | fold A B f b (cons _ x l) --> f x (fold A B f b l);
symbol three : nat | three --> succ 2;
symbol skip : nat -> nat -> nat | skip 0 --> succ | skip (succ x) y --> skip x y;
symbol apply_to_one : (nat -> nat) -> nat | apply_to_one (max x) --> x | apply_to_one succ --> 2;
symbol up down : bool -> bool;
rule up (down x) --> x | down (up x) --> x;
def twice (A : *) (f : A -> A) (x : A) : A := f (f x);
def compose (A B C : *) (g : B -> C) (f : A -> B) : A -> C := fun x : A => g (f x);
def numbers : list nat := cons nat 2 (cons nat 0 (cons nat three (nil nat)));
variable T : *;
variable t : T;
variable n m : nat;
variable b : bool;
variable l : list nat;
variable h : nat -> T -> nat;
"""

NAT, BOOL, TALLY, LIST = Sym("nat"), Sym("bool"), Sym("tally"), Sym("list")
ZERO, SUCC = Sym("zero"), Sym("succ")


@cache
def library():
    session = Session()
    last = session.run(LIBRARY)[-1]
    assert last.ok, last.output
    return session.state


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.state = library()
        self.signature = self.state.signature
        self._symbols = [entry.name for entry in self.signature if entry.role not in (Role.RECURSOR, Role.INDUCTIVE)]
        self._names = 0

    def problem(self):
        """A term and its type, after a few new functions. Two in three are open."""
        for _ in range(3):
            self._function()
        context = list(self.state.environment) if self.random.random() < 0.67 else []
        goal = self.type(context)
        return self.term(goal, context, 4), goal

    def type(self, context, depth=2):
        roll = self.random.random()
        if depth and roll < 0.15:
            return arrow(self.type(context, depth - 1), self.type(context, depth - 1))
        if depth and roll < 0.35:
            return App(LIST, (self.type(context, depth - 1),))
        return self.random.choice([NAT, NAT, NAT, BOOL, TALLY, *[known for known in context if _is_type(known)]])

    def term(self, goal, context, depth):
        """`context` holds variables, with an inhabitant for each type among them, and (recursive call, type) pairs."""
        roll = self.random.random()
        if type(goal) is Pi and (roll < 0.5 or depth <= 0):
            variable = self._variable(goal.domain)
            return bind(Lam, [variable], self.term(goal.body, [*context, variable], depth - 1))
        if depth <= 0:
            return self._leaf(goal, context)
        if roll > 0.85:
            return self.random.choice([self._redex, self._polymorphic, self._recursor])(goal, context, depth - 1)
        local = [(known, known.type) if isinstance(known, Var) else known for known in context if not _is_type(known)]
        names = self.random.sample(self._symbols, 10) + self._symbols[-2:]
        self.random.shuffle(local)
        self.random.shuffle(names)
        named = [(Sym(name), self.signature[name].type) for name in names]
        for head, scheme in local + named if self.random.random() < 0.3 else named + local:
            if (found := self._call(head, scheme, goal, context, depth - 1)) is not None:
                return found
        return self.term(goal, context, 0)

    def _variable(self, domain):
        self._names += 1
        return Var(self.random.choice(["x", "n", f"v{self._names}"]), domain)

    def _leaf(self, goal, context):
        variables = [known for known in context if isinstance(known, Var) and known.type == goal]
        if variables and (isinstance(goal, Var) or self.random.random() < 0.7):
            return self.random.choice(variables)
        if goal == NAT:
            return numeral(self.random.randrange(5), ZERO, SUCC)
        if goal == BOOL:
            return Sym(self.random.choice(["true", "false"]))
        if goal == TALLY:
            return numeral(self.random.randrange(3), Sym("none"), Sym("stroke"))
        element = goal.args[0]
        result = App(Sym("nil"), (element,))
        for _ in range(self.random.randrange(3)):
            result = App(Sym("cons"), (element, self.term(element, context, 0), result))
        return result

    def _call(self, head, scheme, goal, context, depth):
        parameters, result = open_binders(scheme)
        types = [parameter for parameter in parameters if _is_type(parameter)]
        for taken in reversed(range(len(types), len(parameters) + 1)):
            chosen = dict.fromkeys(types)
            if _matches(bind(Pi, parameters[taken:], result), goal, chosen):
                chosen = {variable: found or self.type(context, 1) for variable, found in chosen.items()}
                args = list(chosen.values())
                for parameter in parameters[len(types) : taken]:
                    args.append(self.term(substitute(parameter.type, chosen), context, depth))
                return apply(head, args)
        return None

    def _redex(self, goal, context, depth):
        variable = self._variable(self.type(context))
        style = self.random.choice([Style.EXPLICIT, Style.LET])
        function = bind(Lam, [variable], self.term(goal, [*context, variable], depth), [style])
        return apply(function, [self.term(variable.type, context, depth)])

    def _polymorphic(self, goal, context, depth):
        carrier = Var("X", STAR)
        inhabitant = self._variable(carrier)
        function = bind(Lam, [carrier, inhabitant], self.term(goal, [*context, carrier, inhabitant], depth))
        chosen = self.type(context)
        return apply(function, [chosen, self.term(chosen, context, depth)])

    def _recursor(self, goal, context, depth):
        parts = [self.term(part, context, depth) for part in (goal, arrow(NAT, arrow(goal, goal)), NAT)]
        return apply(Sym("nat_rec"), [Lam("_", NAT, goal), *parts])

    def _function(self):
        """Adds a function by disjoint rules that recurse on its first argument, now and then with a case missing."""
        domains = [self.random.choice([NAT, NAT, TALLY, App(LIST, (NAT,))])]
        domains += [self.type([], 1) for _ in range(self.random.randrange(3))]
        result = self.type([], 1)
        rest = bind(Pi, [Var("_", domain) for domain in domains[1:]], result)
        symbol = Sym(f"f{len(self._symbols)}")
        rules = []
        for patterns in self._cases([self._variable(domain) for domain in domains]):
            context = _variables(patterns)
            smaller = [part for part in _variables(patterns[:1]) if part.type == domains[0] and part is not patterns[0]]
            calls = [(App(symbol, (part,)), rest) for part in smaller]
            rules.append(Rule(symbol.name, apply(symbol, patterns), self.term(result, context + calls * 3, 3)))
        declaration = Declaration(symbol.name, arrow(domains[0], rest), Role.SYMBOL)
        self.signature = self.signature.declare(declaration).with_rules(rules)
        self._symbols.append(symbol.name)

    def _cases(self, arguments):
        cases = [arguments]
        for _ in range(self.random.randrange(1, 5)):
            patterns = cases.pop(self.random.randrange(len(cases)))
            variable = self.random.choice(_variables(patterns) or arguments) if cases else arguments[0]
            shapes = self._shapes(variable.type) if variable in _variables(patterns) else []
            cases += [[substitute(part, {variable: shape}) for part in patterns] for shape in shapes] or [patterns]
        return cases[1:] if self.random.random() < 0.15 else cases

    def _shapes(self, domain):
        if domain == NAT:
            return [ZERO, App(SUCC, (self._variable(NAT),))]
        if domain == TALLY:
            return [Sym("none"), App(Sym("stroke"), (self._variable(TALLY),))]
        if domain == BOOL:
            return [Sym("true"), Sym("false")]
        if spine(domain)[0] != LIST:
            return []
        element, rest = self._variable(domain.args[0]), self._variable(domain)
        return [App(Sym("nil"), (Var("_", STAR),)), App(Sym("cons"), (Var("_", STAR), element, rest))]


def _is_type(known):
    return isinstance(known, Var) and known.type is STAR


def _variables(patterns):
    found = []
    for pattern in patterns:
        if isinstance(pattern, Var):
            found += [] if _is_type(pattern) else [pattern]
        else:
            found += _variables(spine(pattern)[1])
    return found


def _matches(scheme, goal, chosen):
    if scheme in chosen:
        chosen[scheme] = chosen[scheme] or goal
        return chosen[scheme] == goal
    if type(scheme) is Pi and type(goal) is Pi:
        return _matches(scheme.domain, goal.domain, chosen) and _matches(scheme.body, goal.body, chosen)
    if type(scheme) is App and type(goal) is App:
        return _matches(scheme.args[0], goal.args[0], chosen)
    return scheme == goal
