"""`simpl` and `unfold`: they restate the goal or a hypothesis, and add nothing to the proof term."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.elaboration.redexes import call
from cacrepl.kernel.occurrences import symbols
from cacrepl.kernel.refusal import Span
from cacrepl.kernel.substitution import abstract, open_binder, substitute
from cacrepl.kernel.terms import Binder, Num, Sym, Term, Var, apply, head_name, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Name
from cacrepl.tactics.engine.contexts import retyped
from cacrepl.tactics.engine.simplifier import Simplifier
from cacrepl.tactics.engine.step import Step


def simpl(step: Step, tactic: Tactic) -> None:
    _restate(step, tactic.target, Simplifier(step.signature).simplify)


def unfold(step: Step, tactic: Tactic) -> None:
    local = {name.text for name in tactic.names if step.definition(name.text)}
    hidden = {alias: head_name(symbol) for alias, symbol in step.goal.names(step.signature).items()}

    def change(term: Term) -> Term:
        for name in tactic.names:
            if name.text not in local:
                term = _unfolded(step, term, hidden.get(name.text) or name.text, name.span)
        return term

    step.goal = replace(step.goal, trail=replace(step.goal.trail, unfolded=step.goal.trail.unfolded | local))
    _restate(step, tactic.target, change)


def _restate(step: Step, target: Name | None, change: Callable[[Term], Term]) -> None:
    if target is None:
        step.solve(step.subgoal(change(step.goal.type)).term)
        return
    changed = step.variable(target)
    renamed: dict[Var, Term] = {}
    context = retyped(step.goal.context, {changed: change(changed.type)}, renamed)
    goal = step.subgoal(substitute(step.goal.type, renamed), context)
    step.solve(apply(goal.hole, step.goal.context))


def _unfolded(step: Step, term: Term, name: str, span: Span) -> Term:
    """A definition is replaced by its body, and a symbol with rules takes one step wherever it can."""
    declaration = step.signature.get(name)
    if declaration is None:
        if step.has(name):
            raise step.failure("`{}` is a variable, and has no definition to unfold", name, span=span)
        raise UnknownName(name, span, symbols(term))
    if step.signature.is_constant(name):
        raise step.failure("`{}` has no definition and no rule to unfold", name, span=span)
    if name not in symbols(term):
        raise step.failure("`{}` does not occur in `{}`", name, term, span=span)
    simplifier = Simplifier(step.signature)

    def visit(part: Term) -> Term:
        if isinstance(part, Binder):
            variable, body = open_binder(part)
            return part.rebuilt(visit(part.domain), abstract(visit(body), (variable,)))
        if type(part) is Num:
            return part
        head, args = spine(part)
        new_args = [visit(arg) for arg in args]
        if type(head) is not Sym or head.name != name:
            return apply(visit(head) if args else head, new_args)
        if declaration.body is not None:
            return call(declaration.body, new_args)
        return simplifier.step(name, new_args) or apply(head, new_args)

    result = visit(term)
    if result == term:
        hint = "its rules need to see a constructor: try `cases` or `induction` on an argument"
        raise step.failure("no rule of `{}` applies in `{}`", name, term, hint=hint, span=span)
    return result
