"""Congruence closure that can explain itself.

Applications are curried, so functions may be equal too. An argument that the function's type depends on cannot be
replaced by an equal one, and is compared up to conversion only. Beside the classes there is a forest, with an edge for
each merge: the path between two terms is the proof that they are equal.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from cacrepl.elaboration.redexes import call
from cacrepl.kernel.normaliser import is_rigid
from cacrepl.kernel.occurrences import uses_index
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import App, Num, Pi, Term, apply, head_name, numeral, spine
from cacrepl.tactics.decision.budget import Budget
from cacrepl.tactics.decision.nearby import nearby_normal_form
from cacrepl.tactics.engine.equations import Equation, equality, general_equality
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import injections, sides

_INJECTION_COST = 10  # in nodes


@dataclass(eq=False, slots=True)
class _Class:
    members: list[_Node]
    users: list[_Node]  # the applications with a function or an argument here
    built: _Node | None  # a member that is a constructor with all its arguments


@dataclass(eq=False, slots=True)
class _Node:
    term: Term
    group: _Class = field(init=False)
    function: _Node | None = None
    argument: _Node | Term | None = None  # a term, in normal form, where it is fixed
    edge: tuple[_Node, _Reason] | None = None  # toward the root of its tree


_Transport = Callable[[Term, Term], Term]  # as in `Equation`
_Reason = Callable[[_Node, _Node], _Transport]  # proves an edge, in the direction asked for


class Closure:
    def __init__(self, step: Step, budget: Budget) -> None:
        self._step = step
        self._budget = budget
        self._nodes: dict[Term, _Node] = {}
        self._applications: dict[tuple[_Class, _Class | Term | None], _Node] = {}
        self._merges: deque[tuple[_Node, _Node, _Reason]] = deque()
        self._meetings: deque[tuple[_Node, _Node]] = deque()  # of two constructors in one class
        self._numerals: dict[Num, None] = {}
        self._calls: Counter[Term] = Counter()  # how often each function is applied
        self._explained: dict[tuple[_Node, _Node], Equation] = {}

    def add(self, term: Term) -> None:
        self._node(term)

    def assume(self, equation: Equation) -> None:
        left, right = self._node(equation.left), self._node(equation.right)
        forward, backward = equation.transport, equation.reversed().transport
        self._merges.append((left, right, lambda start, _end: forward if start is left else backward))

    def saturate(self) -> Equation | None:
        """Draws every consequence. Stops at an equation between different constructors, and gives it."""
        self._unroll_numerals()
        while self._merges or self._meetings:
            if self._merges:
                self._merge(*self._merges.popleft())
                continue
            self._budget.spend(_INJECTION_COST)
            equation = self._equation(*self._meetings.popleft())
            found = sides(self._step, equation)
            if found is not None and found[1].case is not found[2].case:
                return equation
            for part in injections(self._step, equation) or ():
                self.assume(part)
            self._unroll_numerals()
        return None

    def explain(self, left: Term, right: Term) -> Equation | None:
        """For terms that have been added."""
        start, end = self._nodes[left], self._nodes[right]
        return self._equation(start, end) if start.group is end.group else None

    def _node(self, term: Term, computes: bool = True) -> _Node:
        """A term is also equal to its normal form, whose parts need not be computed again."""
        if term in self._nodes:
            return self._nodes[term]
        node = self._leaf(term)
        if type(term) is Num:
            self._numerals[term] = None
        elif type(term) is App:
            function, argument = apply(term.head, term.args[:-1]), term.args[-1]
            self._calls[function] += 1
            product = self._step.solver.whnf(self._step.solver.type_of(function))
            is_free = type(product) is Pi and not uses_index(product.body)
            part = self._node(argument, computes) if is_free else self._normal(argument)
            self._link(node, self._node(function, computes), part)
        if computes and not is_rigid(self._step.signature, spine(term)[0]) and (normal := self._normal(term)) != term:
            self._merges.append((node, self._node(normal, computes=False), lambda _start, _end: _joined(())))
        return node

    def _normal(self, term: Term) -> Term:
        return nearby_normal_form(self._step.signature, term)

    def _leaf(self, term: Term) -> _Node:
        if term not in self._nodes:
            self._budget.spend()
            node = self._nodes[term] = _Node(term)
            node.group = _Class([node], [], node if self._is_built(term) else None)
        return self._nodes[term]

    def _is_built(self, term: Term) -> bool:
        name = head_name(term)
        is_constructor = name is not None and self._step.signature[name].role is Role.CONSTRUCTOR
        return is_constructor and type(self._step.solver.type_of(term)) is not Pi

    def _unroll_numerals(self) -> None:
        """A numeral shows as many successors as are written elsewhere: more could never meet one of those."""
        for written in self._numerals:
            for value in range(written.value, max(written.value - self._calls[written.succ], 0), -1):
                node, below = [self._leaf(numeral(each, written.zero, written.succ)) for each in (value, value - 1)]
                if node.function is None:
                    self._link(node, self._leaf(written.succ), below)

    def _link(self, node: _Node, function: _Node, argument: _Node | Term) -> None:
        node.function, node.argument = function, argument
        for part in (function, argument):
            if isinstance(part, _Node):
                part.group.users.append(node)
        self._look_up(node)

    def _look_up(self, node: _Node) -> None:
        if node.function is not None:
            argument = node.argument.group if isinstance(node.argument, _Node) else node.argument
            twin = self._applications.setdefault((node.function.group, argument), node)
            if twin.group is not node.group:
                self._merges.append((node, twin, self._by_congruence))

    def _merge(self, first: _Node, second: _Node, reason: _Reason) -> None:
        if first.group is second.group:
            return
        first, second = sorted((first, second), key=lambda node: len(node.group.members))
        small, large = first.group, second.group
        _make_root(first)
        first.edge = second, reason
        for member in small.members:
            member.group = large
        large.members += small.members
        large.users += small.users
        for user in small.users:
            self._look_up(user)
        if small.built and large.built:
            self._meetings.append((small.built, large.built))
        if small.built and (large.built is None or type(small.built.term) is Num):  # two numerals clash at once
            large.built = small.built

    def _equation(self, start: _Node, end: _Node) -> Equation:
        """Nothing is built until it is used."""

        def transport(motive: Term, proof: Term) -> Term:
            if (start, end) not in self._explained:
                self._explained[start, end] = self._chain(start, end)
            return self._explained[start, end].transport(motive, proof)

        return Equation(self._step.solver.type_of(start.term), start.term, end.term, transport)

    def _chain(self, start: _Node, end: _Node) -> Equation:
        """Where it can be stated, the equation is proved once, and each use shares that proof."""
        links = [reason(source, target) for source, target, reason in _path(start, end)]
        chain = Equation(self._step.solver.type_of(start.term), start.term, end.term, _joined(links))
        is_short = not links or (len(links) == 1 and not (start.function and end.function))
        shape = None if is_short or type(chain.carrier) is Pi else general_equality(self._step.signature, chain.carrier)
        if shape is None:
            return chain
        found = equality(self._step.solver, shape.statement(chain.carrier, chain.left, chain.right), shape.proof(chain))
        return found[1] if found else chain

    def _by_congruence(self, start: _Node, end: _Node) -> _Transport:
        links = []
        if start.function and end.function:
            argument = spine(start.term)[1][-1]
            functions = self._equation(start.function, end.function)
            links.append(_inside(functions, lambda function: call(function, (argument,))))
            if isinstance(start.argument, _Node) and isinstance(end.argument, _Node):
                arguments = self._equation(start.argument, end.argument)
                links.append(_inside(arguments, lambda part: call(functions.right, (part,))))
        return _joined(links)


def _joined(links: Sequence[_Transport]) -> _Transport:
    def transport(motive: Term, proof: Term) -> Term:
        for link in links:
            proof = link(motive, proof)
        return proof

    return transport


def _inside(equation: Equation, around: Callable[[Term], Term]) -> _Transport:
    """From `around` the left side to `around` the right."""

    def transport(motive: Term, proof: Term) -> Term:
        return equation.transport(equation.predicate(lambda part: call(motive, (around(part),))), proof)

    return transport


def _make_root(node: _Node) -> None:
    """Turns round the edges from `node` to the root of its tree."""
    incoming: tuple[_Node, _Reason] | None = None
    while True:
        outgoing, node.edge = node.edge, incoming
        if outgoing is None:
            return
        node, incoming = outgoing[0], (node, outgoing[1])


def _ascent(node: _Node) -> list[tuple[_Node, _Node, _Reason]]:
    edges = []
    while node.edge is not None:
        edges.append((node, *node.edge))
        node = node.edge[0]
    return edges


def _path(start: _Node, end: _Node) -> list[tuple[_Node, _Node, _Reason]]:
    up, down = _ascent(start), _ascent(end)
    while up and down and up[-1][0] is down[-1][0]:
        del up[-1], down[-1]
    return [*up, *[(target, source, reason) for source, target, reason in reversed(down)]]
