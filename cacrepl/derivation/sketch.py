"""The core term that an ill-typed expression was meant to be, so that its derivation can be begun.

Each mistake is wrapped in a cast that never computes, which keeps elaboration from running an ill-typed term.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from cacrepl.elaboration.holes import holes_in
from cacrepl.elaboration.inference import Inference
from cacrepl.elaboration.scope import Scope
from cacrepl.elaboration.solver import Solver
from cacrepl.elaboration.unifier import Mode
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import KIND, STAR, App, Bound, Lam, Pi, Sym, Term, Var, apply, arrow, is_kind
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Apply, Ascription, Expr, Function, SortName

T = TypeVar("T")

# No user can write these names.
_CAST, _UNKNOWN = Sym("<cast>"), Sym("<unknown>")


class _Forgiving(Inference):
    def infer(self, expr: Expr) -> tuple[Term, Term]:
        return self._tried(lambda: Inference.infer(self, expr)) or (_cast(self._by_shape(expr), _UNKNOWN), _UNKNOWN)

    def check(self, expr: Expr, expected: Term) -> Term:
        if (term := self._tried(lambda: Inference.check(self, expr, expected))) is not None:
            return term
        term, found = self.infer(expr)
        self.solver.unify(found, expected, Mode.PLAIN)  # it fails, but fills the holes before the mismatch
        return _cast(term, expected)

    def check_type(self, expr: Expr) -> Term:
        return self._tried(lambda: Inference.check_type(self, expr)) or _cast(self.infer(expr)[0], STAR)

    def _tried(self, attempt: Callable[[], T]) -> T | None:
        snapshot, depth = self.solver.snapshot(), len(self.scope.locals)
        try:
            return attempt()
        except Refusal as refusal:
            if refusal.code is not Code.TYPE:
                raise
        self.solver.restore(snapshot)
        self.scope.truncate(depth)
        return None

    def _by_shape(self, expr: Expr) -> Term:
        if type(expr) is Apply:
            *first, last = expr.args
            function = self.infer(Apply(expr.span, expr.head, first) if first else expr.head)[0]
            return apply(_cast(function, arrow(_UNKNOWN, _UNKNOWN)), [self.infer(last)[0]])
        if type(expr) is Function:
            depth = len(self.scope.locals)
            variables, styles = self.assume(expr.bindings)
            body = self.infer(expr.body)[0]
            self.scope.truncate(depth)
            return self.solver.close(Lam, variables, body, styles)
        if type(expr) is SortName:
            return KIND
        raise Refusal(Code.UNSOLVED, "this term has no core form", span=expr.span)


def sketch(
    signature: Signature, notation: Notation, variables: Iterable[Var], expr: Expr, type_expr: Expr | None
) -> tuple[Term, Term | None] | None:
    """The term and the type claimed for it. What the mistakes leave unknown becomes a variable, such as `?A`."""
    signature = signature.declare(Declaration(_UNKNOWN.name, STAR, Role.AXIOM))
    signature = signature.declare(Declaration(_CAST.name, Pi("T", STAR, Pi("_", _UNKNOWN, Bound(1))), Role.AXIOM))
    if type_expr is None and type(expr) is Ascription:
        type_expr, expr = expr.type, expr.term
    solver = Solver(signature)
    inference = _Forgiving(solver, notation, Scope(variables, {}))
    try:
        is_top = type(type_expr) is SortName and type_expr.is_kind
        type_ = None if type_expr is None else KIND if is_top else inference.check_type(type_expr)
        term = inference.infer(expr)[0] if type_ is None else inference.check(expr, type_)
        solver.guess()
    except Refusal as refusal:
        if refusal.code is Code.LIMIT:
            raise
        return None
    if solver.postponed:  # with variables for the holes, these would look like mistakes
        return None
    unknown = Var("?T", STAR)
    return _completed(solver, term, unknown), type_ and _completed(solver, type_, unknown)


def _completed(solver: Solver, term: Term, unknown: Var) -> Term:
    term = _without_casts(solver.resolve(term), unknown)
    for hole in holes_in(term):
        if hole not in solver.solutions:
            name = hole.name if hole.is_goal else "?" + (hole.origin.parameter or ("T" if is_kind(hole.type) else "x"))
            solver.solutions[hole] = Var(name, _completed(solver, hole.type, unknown))
    return solver.resolve(term)


def _cast(term: Term, type_: Term) -> Term:
    return App(_CAST, (type_, term))


def _without_casts(term: Term, unknown: Var) -> Term:
    def visit(part: Term, _depth: int) -> Term | None:
        if type(part) is not App or part.head != _CAST:
            return unknown if part == _UNKNOWN else None
        inner, *args = [_without_casts(arg, unknown) for arg in part.args[1:]]
        return apply(inner, args)

    return transform(term, visit)
