"""From terms as written to core terms, with the interface that commands and tactics use."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from cacrepl.elaboration.holes import Meta, Origin, holes_in
from cacrepl.elaboration.inference import Inference
from cacrepl.elaboration.mistakes import UnknownName, readable, unsolved
from cacrepl.elaboration.scope import Scope
from cacrepl.elaboration.solver import Solver
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import substitute
from cacrepl.kernel.terms import Style, Term, Var, spine
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Binding, Expr

__all__ = ["Elaborator", "OpenGoal", "UnknownName"]


class OpenGoal(NamedTuple):
    name: str  # without its `?`
    context: tuple[Var, ...]
    type: Term
    span: Span | None


class Elaborator:
    """Serves one command. Its results may have holes until `finish`; it is not trusted, so the kernel checks them."""

    def __init__(
        self,
        signature: Signature,
        notation: Notation,
        variables: Iterable[Var] = (),
        names: Mapping[str, Term] | None = None,
    ) -> None:
        self.signature = signature
        self.solver = Solver(signature)
        self._scope = Scope(variables, names or {})
        self._inference = Inference(self.solver, notation, self._scope)

    def infer(self, expr: Expr) -> tuple[Term, Term]:
        term, term_type = self._inference.infer(expr)
        return self._exposed(term), self._exposed(term_type)

    def check(self, expr: Expr, expected: Term) -> Term:
        return self._exposed(self._inference.check(expr, expected))

    def check_type(self, expr: Expr) -> Term:
        """A type or a kind."""
        return self._exposed(self._inference.check_type(expr))

    def check_constructor_type(self, expr: Expr, types: Iterable[str], header: Sequence[Var]) -> Term:
        """An implicit argument of one of `types` that nothing else settles is the header's parameter of that name."""
        watched: dict[str, list[Meta]] = {name: [] for name in types}
        self._inference.watched = watched
        term = self._inference.check_type(expr)
        parameters = {variable.name: variable for variable in header}
        holes = [hole for holes in watched.values() for hole in holes if hole.origin.parameter in parameters]
        for hole in holes:
            self.solver.guess()
            parameter = parameters[hole.origin.parameter]
            if isinstance(spine(self.resolve(hole))[0], Meta) and self.solver.fits(hole.type, parameter.type):
                self.solver.fits(hole, parameter)
        return self._exposed(term)

    def hole(self, hole_type: Term, subject: Message, span: Span | None = None) -> Term:
        """A new term to be inferred. `subject` completes "cannot infer …"."""
        return self._exposed(Meta("_", hole_type, Origin(span, subject)))

    def unify(self, found: Term, expected: Term, span: Span | None) -> None:
        self.solver.equate(found, expected, span)

    @contextmanager
    def binding(self, bindings: Sequence[Binding]) -> Iterator[tuple[list[Var], list[Style]]]:
        """Puts the names in scope. What is elaborated inside can be closed with `bind`."""
        depth = len(self._scope.locals)
        try:
            yield self._inference.assume(bindings, exposed=True)
        finally:
            self._scope.truncate(depth)

    def finish(self, term: Term) -> Term:
        """`term` with every hole filled."""
        goals = self.goals
        if goals:
            raise Refusal(
                Code.UNSOLVED,
                Message("the goal `?{}` is still open", goals[0].name),
                notes=[Message("?{} : {}", goal.name, goal.type) for goal in goals],
                hint="put a term in its place; `check` shows the context of each goal",
                span=goals[0].span,
            )
        self.solver.settle()
        term = self.solver.resolve(term)
        if term.holes:
            raise unsolved(self.solver, holes_in(term)[0])
        return term

    def resolve(self, term: Term) -> Term:
        """Fills the solved holes only."""
        return self.solver.resolve(term)

    def readable(self, term: Term) -> Term:
        """`term` to be shown while it has holes."""
        return readable(self.solver, term)

    @property
    def goals(self) -> list[OpenGoal]:
        """The `?name`s that unification has not filled, in the order written."""
        self.solver.guess()
        goals = []
        for hole, local_variables in self._inference.goals:
            if isinstance(spine(self.resolve(hole))[0], Meta):
                renamed: dict[Var, Term] = {}
                context = list(self._scope.outer)
                for old in local_variables:
                    value = old.value and substitute(self.readable(old.value), renamed)
                    context.append(Var(old.name, substitute(self.readable(old.type), renamed), value))
                    renamed[old] = context[-1]
                goal_type = substitute(self.readable(hole.type), renamed)
                goals.append(OpenGoal(hole.name[1:], tuple(context), goal_type, hole.origin.span))
        return goals

    def locate(self, term: Term) -> Span | None:
        """Where the application of the symbol at the head of `term` was written."""
        place = self._inference.places.get(id(spine(term)[0]))
        return None if place is None else place[1]

    def _exposed(self, term: Term) -> Term:
        return self.solver.expose(term, self._scope.locals) if term.holes else term
