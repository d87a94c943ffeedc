"""`rewrite`: find an instance of one side of an equation, and replace it by the other side."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import takewhile

from cacrepl.elaboration.holes import Meta
from cacrepl.elaboration.redexes import call
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.kernel.terms import App, Binder, Sort, Term, apply, spine
from cacrepl.syntax.commands import Tactic
from cacrepl.syntax.tree import Apply, Expr, Name, Numeral
from cacrepl.tactics.engine.equations import Equality, Equation, equality, flipped
from cacrepl.tactics.engine.simplifier import Simplifier
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.associativity import regroupings
from cacrepl.tactics.equality.equivalences import by_equivalence, is_equivalence
from cacrepl.tactics.equality.occurrences import (
    Change,
    Occurrences,
    lone_variable,
    matches,
    not_found,
    own_children,
    too_few,
)
from cacrepl.tactics.logic.basics import term_of
from cacrepl.tactics.logic.lemmas import fully_applied


def rewrite(step: Step, tactic: Tactic) -> None:
    expr, numbers = _without_at(step, tactic)
    hypothesis = step.variable(tactic.target) if tactic.target else None
    if hypothesis is None:
        step.require_proposition(tactic.word)
    target = step.goal.type if hypothesis is None else hypothesis.type
    lemma, statement = step.infer(expr)
    proof, conclusion = fully_applied(step, lemma, statement, expr.span)
    if found := equality(step.solver, conclusion, proof):
        change = _by_equation(step, *found, target, numbers, expr.span, backward=tactic.backward)
    elif is_equivalence(step, conclusion):
        change = by_equivalence(step, lemma, statement, target, numbers, expr.span, backward=tactic.backward)
    else:
        template = "`rewrite` needs an equation or an equivalence, and `{}` has type `{}`"
        raise step.failure(template, lemma, statement, span=expr.span)
    if hypothesis is None:
        step.solve(change.backward(step.subgoal(change.result).term))
    else:
        step.replace_hypothesis(hypothesis, change.result, change.forward(hypothesis))


def _without_at(step: Step, tactic: Tactic) -> tuple[Expr, tuple[int, ...]]:
    """The lemma and the occurrences. `at 2` was read as two arguments, and is that if the lemma can take them."""
    expr = term_of(tactic)
    if type(expr) is not Apply:
        return expr, tactic.numbers
    numbers = [
        arg.value for arg in takewhile(lambda arg: type(arg) is Numeral, expr.args[::-1]) if type(arg) is Numeral
    ]
    *args, word = [expr.head, *expr.args[: len(expr.args) - len(numbers)]]
    if not (numbers and args and type(word) is Name and word.text == "at") or _has_type(step, expr):
        return expr, tactic.numbers
    span = Span(expr.span.start, args[-1].span.end)
    return Apply(span, args[0], args[1:]) if args[1:] else args[0], tuple(numbers[::-1])


def _has_type(step: Step, expr: Expr) -> bool:
    if not step.knows("at"):
        return False
    before = step.solver.snapshot()
    try:
        step.infer(expr)
    except Refusal as refusal:
        if refusal.code is Code.LIMIT:
            raise
        return False
    finally:
        step.solver.restore(before)
    return True


def _by_equation(
    step: Step, shape: Equality, equation: Equation, target: Term, numbers: Sequence[int], span: Span, *, backward: bool
) -> Change:
    back = flipped(step.solver, shape, equation)
    there, back = (back, equation) if backward else (equation, back)
    motive = _motive(step, there, target, numbers, span)
    result = call(motive, (step.solver.resolve(there.right),))
    return Change(result, partial(there.transport, motive), partial(back.transport, motive))


def _motive(step: Step, equation: Equation, target: Term, numbers: Sequence[int], span: Span) -> Term:
    """`target` as a function of the first instance of the left side."""
    if isinstance(equation.left, Meta):
        raise lone_variable(step, span)
    failure = None
    for view, pattern, exactly in _views(step, equation.left, target):
        fits = partial(matches, step, equation.carrier, pattern, exactly=exactly)
        for candidate in _candidates(view, pattern, exactly):
            before = step.solver.snapshot()
            if fits(candidate):
                same = [other for other in _candidates(view, candidate, True) if _same(step, other, candidate)]
                places = Occurrences(step.solver, view, [candidate, *same], equation.carrier)
                if len(numbers) == 1 and numbers[0] > len(places.visible):
                    step.solver.restore(before)
                    places = _every_instance(step, view, _candidates(view, pattern, exactly), fits, equation.carrier)
                if numbers:
                    return _numbered(step, places, numbers, fits, span)
                if motive := places.motive(()):
                    return motive
                failure = failure or _ill_typed(step, candidate, span)
            step.solver.restore(before)
    raise failure or not_found(step, equation.left, target, span)


def _every_instance(
    step: Step, view: Term, candidates: Iterable[Term], fits: Callable[[Term], bool], carrier: Term
) -> Occurrences:
    before, instances = step.solver.snapshot(), []
    for candidate in candidates:
        if fits(candidate):
            instances.append(candidate)
        step.solver.restore(before)
    return Occurrences(step.solver, view, instances, carrier)


def _numbered(
    step: Step, places: Occurrences, numbers: Sequence[int], fits: Callable[[Term], bool], span: Span
) -> Term:
    visible = places.visible
    if any(not 0 < number <= len(visible) for number in numbers):
        raise too_few(step, len(visible), span)
    instance = visible[numbers[0] - 1]
    motive = places.motive(numbers) if fits(instance) else None
    if motive is None:
        raise _ill_typed(step, instance, span)
    return motive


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
            pending += own_children(part)[::-1]
        found, args = spine(part)
        if exactly and not isinstance(head, Meta | Binder):
            if found != head or len(args) < len(patterns):
                continue
            if len(args) > len(patterns):
                part = apply(found, args[: len(patterns)])
        if not part.loose and type(part) is not Sort and not isinstance(found, Meta):
            yield part


def _same(step: Step, first: Term, second: Term) -> bool:
    if isinstance(second, Binder):
        return first == second
    pairs = zip(spine(first)[1], spine(second)[1], strict=False)
    return spine(first)[0] == spine(second)[0] and all(convertible(step.signature, a, b) for a, b in pairs)
