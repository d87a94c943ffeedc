"""Types shaped like `eq`, and what can be done with a proof of an equation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from cacrepl.elaboration.redexes import call
from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import bind, open_binders
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Pi, Sym, Term, Var, apply, arrow, is_kind, spine
from cacrepl.tactics.engine.datatypes import constructors, datatype, inductive_head


@dataclass(frozen=True, slots=True, eq=False)
class Equation:
    """`transport(P, p)` turns a proof `p` of `P left` into one of `P right`."""

    carrier: Term
    left: Term
    right: Term
    transport: Callable[[Term, Term], Term]

    def predicate(self, body: Callable[[Term], Term]) -> Term:
        variable = Var("z", self.carrier)
        return bind(Lam, (variable,), body(variable))

    def reversed(self) -> Equation:
        def transport(motive: Term, proof: Term) -> Term:
            goal = call(motive, (self.left,))
            function = self.transport(self.predicate(lambda z: arrow(call(motive, (z,)), goal)), _identity(goal))
            return apply(function, (proof,))

        return Equation(self.carrier, self.right, self.left, transport)

    def as_leibniz(self) -> Term:
        """A proof of `leibniz(carrier, left, right)`."""
        motive = Var("P", arrow(self.carrier, STAR))
        proof = Var("p", App(motive, (self.left,)))
        return bind(Lam, (motive, proof), self.transport(motive, proof))


def leibniz(carrier: Term, left: Term, right: Term) -> Term:
    """Equality that needs no declaration: what holds of `left` holds of `right`."""
    return Pi("P", arrow(carrier, STAR), Pi("_", App(Bound(0), (left,)), App(Bound(1), (right,))))


def leibniz_proof(carrier: Term, term: Term) -> Term:
    return Equation(carrier, term, term, lambda _motive, proof: proof).as_leibniz()


def from_leibniz(hypothesis: Var) -> Equation:
    (motive, premise), conclusion = open_binders(hypothesis.type)
    carrier = open_binders(motive.type)[0][0].type
    left, right = spine(premise.type)[1][0], spine(conclusion)[1][0]
    return Equation(carrier, left, right, lambda motive, proof: App(hypothesis, (motive, proof)))


@dataclass(frozen=True, slots=True, eq=False)
class Equality:
    """An inductive type whose only constructor makes its last argument a copy of the one at `left_position`."""

    name: str
    parameters: tuple[Term, ...]
    left_position: int
    carrier_position: int | None  # of the parameter that is the type of the two sides, if one is
    constructor: str
    passed: tuple[int, ...]  # the parameters that the constructor takes, in its order

    def _parameters(self, carrier: Term, left: Term) -> list[Term]:
        chosen = {self.carrier_position: carrier, self.left_position: left}
        return [chosen.get(position, parameter) for position, parameter in enumerate(self.parameters)]

    def statement(self, carrier: Term, left: Term, right: Term) -> Term:
        return apply(Sym(self.name), [*self._parameters(carrier, left), right])

    def reflexivity(self, carrier: Term, term: Term) -> Term:
        parameters = self._parameters(carrier, term)
        return apply(Sym(self.constructor), [parameters[position] for position in self.passed])

    def proof(self, equation: Equation) -> Term:
        """A proof of the statement that the left side equals the right."""
        motive = apply(Sym(self.name), self._parameters(equation.carrier, equation.left))
        return equation.transport(motive, self.reflexivity(equation.carrier, equation.left))

    def symmetric_proof(self, equation: Equation) -> Term:
        motive = equation.predicate(lambda z: self.statement(equation.carrier, z, equation.left))
        return equation.transport(motive, self.reflexivity(equation.carrier, equation.left))

    def proved(self, unifier: Unifier, carrier: Term, left: Term, right: Term, proof: Term) -> Equation:
        """What a proof of the statement allows."""

        def transport(motive: Term, given: Term) -> Term:
            data = datatype(unifier, self.statement(carrier, left, right))
            if data is None or len(data.indices) != 1:
                raise Refusal(Code.TACTIC, Message("`{}` has no recursor to reason with", self.name))
            index = Var("z", carrier)
            witness = Var("_", self.statement(carrier, left, index))
            return data.eliminate(
                proof, bind(Lam, (index, witness), call(motive, (index,))), lambda _case, _type: given
            )

        return Equation(carrier, left, right, transport)

    @property
    def is_polymorphic(self) -> bool:
        return self.carrier_position is not None and len(self.parameters) == 2


def _shape(signature: Signature, declaration: Declaration, args: tuple[Term, ...] | None = None) -> Equality | None:
    names = constructors(declaration)
    if len(names) != 1:
        return None
    variables, conclusion = open_binders(signature[names[0]].type)
    generic = spine(conclusion)[1]
    positions = {arg: position for position, arg in enumerate(generic[:-1])}
    if len(generic) != len(variables) + 1 or positions.keys() != set(variables) or generic[-1] not in positions:
        return None
    left = next(variable for variable in variables if variable is generic[-1])
    if any(occurs(left, variable.type) for variable in variables):
        return None
    passed = tuple([positions[variable] for variable in variables])
    parameters = (args or generic)[:-1]
    return Equality(declaration.name, parameters, positions[left], positions.get(left.type), names[0], passed)


def equality(unifier: Unifier, statement: Term, proof: Term) -> tuple[Equality, Equation] | None:
    """The shape of `statement` and what its `proof` allows, if it reduces to an equation."""
    reduced = unifier.whnf(statement)
    declaration = inductive_head(unifier.signature, reduced)
    args = spine(reduced)[1]
    shape = _shape(unifier.signature, declaration, args) if declaration else None
    if shape is None:
        return None

    left = args[shape.left_position]
    carrier = unifier.type_of(left) if shape.carrier_position is None else args[shape.carrier_position]
    return shape, shape.proved(unifier, carrier, left, args[-1], proof)


def flipped(unifier: Unifier, shape: Equality, equation: Equation) -> Equation:
    """Like `equation.reversed()`, but through a proof of the symmetric statement, which reads better."""
    carrier, left, right = equation.carrier, equation.left, equation.right
    return shape.proved(unifier, carrier, right, left, shape.symmetric_proof(equation))


def general_equality(signature: Signature, carrier: Term) -> Equality | None:
    """The first equality declared that can compare terms of any type, if `carrier` is a type."""
    for declaration in () if is_kind(carrier) else signature:
        shape = _shape(signature, declaration) if declaration.role is Role.INDUCTIVE else None
        if shape is not None and shape.is_polymorphic:
            return shape
    return None


def _identity(domain: Term) -> Term:
    return Lam("h", domain, Bound(0))
