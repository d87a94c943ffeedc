"""`rewrite`: find an instance of one side of an equation, and replace it by the other side."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.elaboration.holes import Meta
from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.occurrences import children, needed_variables, occurs
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import App, Binder, Lam, Pi, Sort, Term, Var, apply, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.tactics.engine.contexts import dependents, in_dependency_order, replace_terms
from cacrepl.tactics.engine.equations import Equality, Equation, equality, flipped
from cacrepl.tactics.engine.simplifier import Simplifier
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.associativity import regroupings
from cacrepl.tactics.logic.application import instances
from cacrepl.tactics.logic.basics import term_of


def rewrite(step: Step, tactic: Tactic) -> None:
    span = term_of(tactic).span
    hypothesis = step.variable(tactic.target) if tactic.target else None
    if hypothesis is None:
        step.require_proposition(tactic.word)
    shape, equation = _equation(step, tactic)
    back = flipped(step.solver, shape, equation)
    if tactic.backward:
        equation, back = back, equation
    target = step.goal.type if hypothesis is None else hypothesis.type
    motive = _motive(step, equation, target, span)
    rewritten = call(motive, (step.solver.resolve(equation.right),))
    if hypothesis is None:
        step.solve(back.transport(motive, step.subgoal(rewritten).term))
    else:
        _replace_hypothesis(step, hypothesis, rewritten, equation.transport(motive, hypothesis))


def _equation(step: Step, tactic: Tactic) -> tuple[Equality, Equation]:
    """What the term proves, with holes for its quantifiers and premises."""
    expr = term_of(tactic)
    lemma, statement = step.infer(expr)
    proof, conclusion = lemma, step.solver.whnf(statement)
    while type(conclusion) is Pi:
        proof, conclusion = instances(step, proof, conclusion, expr.span)[-1]
        conclusion = step.solver.whnf(conclusion)
    found = equality(step.solver, conclusion, proof)
    if found is None:
        raise step.failure("`rewrite` needs an equation, and `{}` has type `{}`", lemma, statement, span=expr.span)
    return found


def _motive(step: Step, equation: Equation, target: Term, span: Span) -> Term:
    """`target` as a function of the first instance of the left side."""
    if isinstance(equation.left, Meta):
        hint = "give the lemma its arguments, or rewrite in the other direction"
        raise step.failure("the side to replace is a lone variable, which matches anything", hint=hint, span=span)
    failure = None
    for view, pattern, exactly in _views(step, equation.left, target):
        for candidate in _candidates(view, pattern, exactly):
            before = step.solver.snapshot()
            if _matches(step, equation.carrier, pattern, candidate, exactly):
                variable = Var("z", step.solver.resolve(equation.carrier))
                same = [other for other in _candidates(view, candidate, True) if _same(step, other, candidate)]
                motive = bind(Lam, (variable,), replace_terms(view, dict.fromkeys([candidate, *same], variable)))
                if step.solver.is_well_typed(motive):
                    return motive
                failure = failure or _ill_typed(step, candidate, span)
            step.solver.restore(before)
    raise failure or step.failure(
        "found no `{}` to replace",
        equation.left,
        notes=[step.say("looked in: {}", target)],
        hint="`rewrite <-` goes the other way; a term with a bound variable in it needs `intro` first",
        span=span,
    )


def _ill_typed(step: Step, instance: Term, span: Span) -> Refusal:
    return step.failure(
        "`{}` cannot be replaced here: the type of another part depends on it",
        instance,
        hint="`revert` the variables whose types mention it, so that they are rewritten too",
        span=span,
    )


def _views(step: Step, pattern: Term, target: Term) -> Iterator[tuple[Term, Term, bool]]:
    """Where and what to look for, from what is written to what it computes to, and whether heads must agree."""
    yield target, pattern, True
    simplifier = Simplifier(step.signature)
    simple_target, simple_pattern = simplifier.simplify(target), simplifier.simplify(pattern)
    usable = not isinstance(simple_pattern, Meta)
    if simple_target != target:
        yield simple_target, pattern, True
    if usable and simple_pattern != pattern:
        yield simple_target, simple_pattern, True
    if usable:
        yield from _regrouped(step, pattern, target)
        if (simple_target, simple_pattern) != (target, pattern):
            yield from _regrouped(step, simple_pattern, simple_target)
        yield target, pattern, False
        normal_pattern = normalise(step.signature, pattern)
        if not isinstance(normal_pattern, Meta):
            yield normalise(step.signature, target), normal_pattern, True


def _regrouped(step: Step, pattern: Term, target: Term) -> Iterator[tuple[Term, Term, bool]]:
    for view, regrouped in regroupings(step.signature, step.solver.resolve(pattern), target):
        if step.solver.is_well_typed(view) and convertible(step.signature, view, target):
            yield view, regrouped, True


def _candidates(term: Term, pattern: Term, exactly: bool) -> Iterator[Term]:
    """The subterms without bound variables, from the outside and the left."""
    head, patterns = spine(pattern)
    seen: set[Term] = set()
    pending = [term]
    while pending:
        part = pending.pop()
        if part in seen:
            continue
        seen.add(part)
        if type(part) is App or isinstance(part, Binder):
            pending += children(part)[::-1]
        found, args = spine(part)
        if exactly and not isinstance(head, Meta | Binder):
            if found != head or len(args) < len(patterns):
                continue
            if len(args) > len(patterns):
                part = apply(found, args[: len(patterns)])
        if not part.loose and type(part) is not Sort and not isinstance(found, Meta):
            yield part


def _matches(step: Step, carrier: Term, pattern: Term, candidate: Term, exactly: bool) -> bool:
    if not step.solver.fits(step.solver.type_of(candidate), carrier):
        return False
    if not exactly or isinstance(spine(pattern)[0], Meta | Binder):
        return step.solver.fits(pattern, candidate)
    # Comparing the arguments under a neutral head keeps `?n + 0` from matching everything.
    neutral = Var("f", carrier)
    return step.solver.fits(apply(neutral, spine(pattern)[1]), apply(neutral, spine(candidate)[1]))


def _same(step: Step, first: Term, second: Term) -> bool:
    if isinstance(second, Binder):
        return first == second
    pairs = zip(spine(first)[1], spine(second)[1], strict=False)
    return spine(first)[0] == spine(second)[0] and all(convertible(step.signature, a, b) for a, b in pairs)


def _replace_hypothesis(step: Step, old: Var, new_type: Term, proof: Term) -> None:
    """The old hypothesis stays, under another name, if something depends on it."""
    context = list(step.goal.context)
    new = Var(old.name, new_type)
    position = context.index(old)
    is_needed = dependents(context, [old]) or occurs(old, step.goal.type) or old in needed_variables(new_type)
    context[position : position + 1] = [old, new] if is_needed else [new]
    context = in_dependency_order(context)
    goal = step.subgoal(step.goal.type, context)
    step.solve(apply(goal.hole, [proof if variable is new else variable for variable in context]))
