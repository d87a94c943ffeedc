"""`ring`: equations between polynomials over the natural numbers."""

from __future__ import annotations

from cacrepl.kernel.refusal import Refusal
from cacrepl.kernel.substitution import bind, open_binder
from cacrepl.kernel.terms import Lam, Pi, Term, Var, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.decision.arithmetic.expressions import Expression, ExpressionReader
from cacrepl.tactics.decision.arithmetic.library import library_head, use, using_arith
from cacrepl.tactics.decision.arithmetic.reflection import equal_polynomials
from cacrepl.tactics.decision.budget import Budget, OutOfSteps
from cacrepl.tactics.engine.step import Step

_MOST_STEPS = 400_000


def ring(step: Step, tactic: Tactic) -> None:
    try:
        with using_arith(step, tactic.word):
            step.solve(_prove(step, step.goal.type))
    except OutOfSteps:
        hint = "state a lemma about a variable that stands for a large part"
        raise step.failure("`ring` gives up: the polynomials are too large to multiply out", hint=hint) from None


def _prove(step: Step, goal: Term) -> Term:
    reduced = step.solver.whnf(goal)
    if type(reduced) is Pi:
        variable, body = open_binder(reduced)
        return bind(Lam, (variable,), _prove(step, body))
    args = spine(reduced)[1]
    if library_head(reduced) != "eq" or step.solver.whnf(args[0]) != use("nat"):
        hint = "`lia` proves inequalities, and `f_equal` takes a function off both sides"
        raise step.failure("`ring` proves an equation between numbers, not `{}`", step.goal.type, hint=hint)
    reader = ExpressionReader(step.signature, Budget(_MOST_STEPS))
    left, right = reader.read(args[1]), reader.read(args[2])
    if left.polynomial != right.polynomial:
        raise _different(step, reader, left, right)
    return equal_polynomials(left, right)


def _different(step: Step, reader: ExpressionReader, left: Expression, right: Expression) -> Refusal:
    notes = [
        step.say("left:  {}", reader.shown(left.polynomial)),
        step.say("right: {}", reader.shown(right.polynomial)),
    ]
    mysterious = [atom.term for atom in reader.atoms if not isinstance(atom.term, Var)]
    notes += [step.say("it takes `{}` for an unknown number", term) for term in mysterious]
    hint = "`ring` uses no hypothesis and does not know `-`: `rewrite` first, or try `lia`"
    return step.failure("the two sides are different polynomials", notes=notes, hint=hint)
