"""Random commands: types, symbols, definitions and rules. They go straight to `admit`, so no elaborator shields it."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import count

from cacrepl import Session
from cacrepl.admission.admit import admit
from cacrepl.admission.preservation import RuleDraft
from cacrepl.elaboration.recursors import weak_recursors
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.signature import Block, Declaration, Role
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import STAR, Lam, Pi, Sym, Var, apply, arrow, is_kind
from cacrepl.provers.prover import PROVER
from cacrepl.render.terms import Printer
from tests.soundness.rules import RuleMaker, symbols_of
from tests.soundness.terms import NAT, NoTerm, TermMaker

PRELUDE = """\
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive bool : * | true : bool | false : bool;
inductive list (A : *) : * | nil : list A | cons : A -> list A -> list A;
inductive vec : nat -> * | vnil : vec 0 | vcons : (n : nat) -> bool -> vec n -> vec (succ n);
symbol plus : nat -> nat -> nat | plus x 0 --> x | plus x (succ y) --> succ (plus x y);
symbol pred : nat -> nat | pred (succ x) --> x;
symbol map : (A B : *) -> (A -> B) -> list A -> list B
  | map A B f (nil _) --> nil B | map A B f (cons _ x l) --> cons B (f x) (map A B f l);
def one : nat := 1;
"""

ARITIES = [STAR] * 5 + [arrow(NAT, STAR)] * 2 + [arrow(STAR, STAR)]


@cache
def prelude():
    session = Session()
    assert session.run(PRELUDE)[-1].ok
    return session.state


@dataclass(frozen=True)
class Command:
    """A rule is a pair of terms over the same pattern variables."""

    declarations: tuple = ()
    rules: tuple = ()

    def run(self, theory):
        drafts = [RuleDraft(lhs, lambda left, rhs=rhs: substitute(rhs, left.values)) for lhs, rhs in self.rules]
        return admit(theory, self.declarations, drafts, prover=PROVER)

    def text(self, theory):
        signature = theory.signature
        for declaration in self.declarations:
            signature = signature if declaration.name in signature else signature.declare(declaration)
        printer = Printer(signature, prelude().notation, unicode=False, implicits=True)
        rules = " | ".join(f"{printer.brief(lhs, 999)} --> {printer.brief(rhs, 999)}" for lhs, rhs in self.rules)
        if not self.declarations:
            return f"rule {rules};"
        if self.declarations[0].role is Role.RECURSOR:
            return ""
        parts = []
        for it in self.declarations:
            if it.role is not Role.CONSTRUCTOR:
                text = f"{it.role} {it.name} : {printer.brief(it.type, 999)}"
                for name in it.block.constructors.get(it.name, ()) if it.block else ():
                    text += f" | {name} : {printer.brief(signature[name].type, 999)}"
                parts.append(text + (f" := {printer.brief(it.body, 999)}" if it.body else ""))
        return " with ".join(parts) + (f" | {rules};" if rules else ";")


def script(theory, commands):
    """The commands as a `.cac` file."""
    return PRELUDE + "\n".join(filter(None, [command.text(theory) for command in commands]))


def with_recursors(theory, command):
    """What the `inductive` command adds once its block is admitted."""
    block = command.declarations[0].block if command.declarations else None
    if block is None:
        return theory
    return replace(admit(theory, *weak_recursors(theory.signature, block)), latest=theory.latest)


class CommandMaker:
    """Names end in `tag`, so that two modules made on one base can be imported together."""

    def __init__(self, rng, tag=""):
        self._rng = rng
        self._names = (f"{number}{tag}" for number in count())
        self._first_order = rng.random() < 0.3

    def make(self, theory):
        makers = [self._open_type, self._inductive, self._universe, self._symbol, self._definition, self._rules]
        undefined = sum(not theory.signature.rules(name) for name in symbols_of(theory.signature))
        weights = [1, 1.5, 0 if self._first_order else 0.3, 5, 1, 1 + 3 * undefined]
        while True:
            try:
                return self._rng.choices(makers, weights)[0](theory.signature)
            except NoTerm:
                continue

    def _rules(self, signature):
        return Command(rules=RuleMaker(self._rng, signature).rules())

    def _terms(self, signature, favourites=()):
        recent = [it.name for it in signature if it.role is not Role.RECURSOR][-4:]
        return TermMaker(self._rng, signature, favourites or recent)

    def _type(self, terms, scope):
        if self._first_order:
            simple = [it for it in terms.signature if it.type is STAR]
            return self._rng.choice([NAT, NAT, Sym(self._rng.choice(simple).name), Sym(simple[-1].name)])
        type_ = terms.make(STAR, scope, self._rng.choice([1, 1, 2]))
        return self._rng.choice([type_] * 8 + [arrow(NAT, type_), apply(Sym("list"), [type_])])

    def _binders(self, terms, scope, most):
        variables = list(scope)
        if not self._first_order and self._rng.random() < 0.25:
            variables += [Var(name, STAR) for name in self._rng.choice(["X", "X", "XY"])]
        for _ in range(self._rng.randint(0, most) or self._rng.randint(0, 1)):
            variables.append(Var(f"x{len(variables)}", self._type(terms, variables)))
        return variables

    def _open_type(self, signature):
        arity = STAR if self._first_order else self._rng.choice([*ARITIES, arrow(NAT, arrow(STAR, STAR))])
        return Command((Declaration("T" + next(self._names), arity, Role.SYMBOL),))

    def _symbol(self, signature):
        terms = self._terms(signature)
        variables = self._binders(terms, [], 2)
        if self._rng.random() < 0.7:
            variables += self._data_argument(terms, variables)
        if not self._first_order and self._rng.random() < 0.2:
            name, result = "F", STAR
        else:
            name, result = "f", self._rng.choice([self._type(terms, variables), *[it.type for it in variables[-1:]]])
        return self._checked(signature, Declaration(name + next(self._names), bind(Pi, variables, result), Role.SYMBOL))

    def _data_argument(self, terms, scope):
        """An argument to match on, mostly of a recent type, after variables for its indices."""
        types = [it.name for it in terms.signature if is_kind(it.type) and terms.signature.is_constant(it.name)]
        if self._first_order:
            types = [name for name in types if terms.signature[name].type is STAR]
        name = self._rng.choice(types + types[-2:] * 2)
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
        name = "d" + next(self._names)
        return self._checked(signature, Declaration(name, bind(Pi, variables, result), Role.DEFINITION, body))

    def _checked(self, signature, declaration):
        try:
            Checker(signature).sort_of(declaration.type)
        except Refusal:
            raise NoTerm from None
        return Command((declaration,))

    def _inductive(self, signature):
        rng = self._rng
        names = ["I" + next(self._names) for _ in range(rng.choice([1, 1, 1, 2]))]
        block = Block({name: tuple("c" + next(self._names) for _ in range(rng.randint(1, 3))) for name in names})
        parameters = [Var("A", STAR)] if not self._first_order and rng.random() < 0.3 else []
        arities = {name: STAR if self._first_order else rng.choice(ARITIES) for name in names}
        declarations = [Declaration(it, bind(Pi, parameters, arities[it]), Role.INDUCTIVE, block=block) for it in names]
        for declaration in declarations:
            signature = signature.declare(declaration)
        terms = self._terms(signature, names)
        for name in names:
            for constructor in block.constructors[name]:
                variables = self._binders(terms, parameters, 2)
                if arities[name] is STAR and not self._first_order and rng.random() < 0.4:
                    own = apply(Sym(name), parameters)
                    nested = [apply(Sym("list"), [own]), arrow(NAT, own), arrow(arrow(own, NAT), NAT)]
                    variables.append(Var("r", rng.choice([own, *nested])))
                indices = [terms.make(arities[name].domain, variables, 1)] if arities[name] is not STAR else []
                type_ = bind(Pi, variables, apply(Sym(name), [*parameters, *indices]))
                declarations += self._checked(
                    signature, Declaration(constructor, type_, Role.CONSTRUCTOR, block=block)
                ).declarations
        return Command(tuple(declarations))

    def _universe(self, signature):
        """An inductive-recursive block. The decoding gets its other rules from later commands."""
        number = next(self._names)
        codes, decode, base, family = (Sym(name + number) for name in ("U", "El", "u", "pi"))
        block = Block({codes.name: (base.name, family.name)}, (decode.name,))
        code = Var("a", codes)
        members = [
            (codes, STAR, Role.INDUCTIVE),
            (decode, arrow(codes, STAR), Role.SYMBOL),
            (base, codes, Role.CONSTRUCTOR),
            (family, bind(Pi, [code], arrow(arrow(apply(decode, [code]), codes), codes)), Role.CONSTRUCTOR),
        ]
        declarations = tuple(Declaration(head.name, type_, role, block=block) for head, type_, role in members)
        return Command(declarations, ((apply(decode, [base]), self._type(self._terms(signature), [])),))
