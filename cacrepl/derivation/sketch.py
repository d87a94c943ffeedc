"""The core term that an ill-typed expression was meant to be, so that its derivation can be begun.

Each mistake is wrapped in a cast that never computes, which keeps elaboration from running an ill-typed term.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

from cacrepl.elaboration.inference import Inference
from cacrepl.elaboration.scope import Scope
from cacrepl.elaboration.solver import Solver
from cacrepl.elaboration.unifier import Mode
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import KIND, STAR, App, Bound, Lam, Pi, Sym, Term, Var, apply, arrow
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Apply, Expr, Function, SortName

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
            function = self.infer(Apply(expr.span, expr.head, tuple(first)) if first else expr.head)[0]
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
    """The term and the type claimed for it. None if the mistakes leave an argument or a binder's type unknown."""
    signature = signature.declare(Declaration(_UNKNOWN.name, STAR, Role.AXIOM))
    signature = signature.declare(Declaration(_CAST.name, Pi("T", STAR, Pi("_", _UNKNOWN, Bound(1))), Role.AXIOM))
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
    sides = [_without_casts(solver.resolve(side)) for side in (term, type_ or STAR)]
    if any(side.holes for side in sides) or _UNKNOWN.name in symbols(*sides):
        return None
    return sides[0], type_ and sides[1]


def _cast(term: Term, type_: Term) -> Term:
    return App(_CAST, (type_, term))


def _without_casts(term: Term) -> Term:
    def visit(part: Term, _depth: int) -> Term | None:
        if type(part) is not App or part.head != _CAST:
            return None
        inner, *args = [_without_casts(arg) for arg in part.args[1:]]
        return apply(inner, args)

    return transform(term, visit)
