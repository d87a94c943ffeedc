"""Says which call has no proof by sizes, which size is missing, and what would be accepted."""

from __future__ import annotations

from collections.abc import Iterator

from cacrepl.admission.assumptions import mentions
from cacrepl.admission.graphs import reachable
from cacrepl.admission.rules.accessibility import subpatterns
from cacrepl.admission.termination.calls import Call, calls_of
from cacrepl.admission.termination.prover import Diagnosis
from cacrepl.admission.termination.sizes import scope
from cacrepl.admission.termination.sizes.marks import erased
from cacrepl.admission.termination.sizes.scope import SizeProblem
from cacrepl.admission.theory import Method
from cacrepl.kernel.occurrences import free_variables, subterms, symbols
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.terms import App, Term, Var, is_kind, spine
from cacrepl.provers.refusals.repairs import repair
from cacrepl.provers.sizes.measures import SizedCall
from cacrepl.provers.sizes.search import Failure, Setback
from cacrepl.provers.sizes.templates import Place
from cacrepl.provers.sizes.values import Bounded, Unbounded
from cacrepl.provers.sizes.written import as_written

_MOST_GAPS = 3


def missing_sizes(problem: SizeProblem, failure: Failure) -> Diagnosis:
    setbacks = [setback for setback in failure.setbacks if setback.cycle.calls]
    if not setbacks:
        return _without_a_cycle(problem, failure)
    setback = min(setbacks, key=lambda it: all(call.flow.rule in problem.earlier for call in it.cycle.calls))
    return _Examination(problem, setback).diagnosis()


def _without_a_cycle(problem: SizeProblem, failure: Failure) -> Diagnosis:
    calls = calls_of(problem.survey.declarations, problem.group)
    call = min(calls, key=lambda it: it.rule in problem.earlier)
    if scope.decodes_a_block(problem):
        reason = "a type that is declared with an inductive type may only recurse on parts of its patterns"
    else:
        reason = "the search for sizes ran out of steps" if failure.ran_out else "no sizes were found for this rule"
    notes = (call.described("no argument is shown to shrink"), Message(reason))
    return Diagnosis(notes, repair(problem, call, []), call.term)


class _Examination:
    def __init__(self, problem: SizeProblem, setback: Setback) -> None:
        self._problem = problem
        self._results = setback.results
        self._cycle = setback.cycle.calls
        declarations = problem.survey.declarations
        self._written = {it: as_written(declarations, it.use.call, it.flow.unfolded) for it in self._cycle}

    def diagnosis(self) -> Diagnosis:
        problem = self._problem
        blamed = min(self._cycle, key=lambda it: (it.flow.rule in problem.earlier, -self._worst_gap(it)))
        call, gaps = self._written[blamed], self._gaps(blamed)[:_MOST_GAPS]
        notes = [call.described("no argument is shown to shrink" + " each time round" * (len(self._cycle) > 1))]
        if not any(depth for it in self._cycle for depth in it.flow.left.depths):
            gaps = [gap for gap in gaps if isinstance(blamed.sizes[gap[0]], Unbounded)]
            if not gaps:
                notes.append(
                    Message("missing size: no pattern here takes a layer off, so nothing is known to be smaller")
                )
        notes += [self._missing_size(blamed, place, source) for place, source in gaps]
        notes += [self._written[it].described("this leads back to it") for it in self._cycle if it is not blamed]
        if call.rule in problem.earlier and (new_rule := self._new_rule()):
            return self._blaming(new_rule, call, notes)
        template = self._results.setting.template(blamed.callee)
        arguments = [index for place, _ in gaps if (index := template.places[place].argument) is not None]
        return Diagnosis(tuple(notes), repair(problem, call, arguments), self._located(call))

    def _new_rule(self) -> Rule | None:
        """One that an earlier rule's call depends on, the likeliest cause first."""
        problem = self._problem
        below = reachable(problem.group.heads, lambda name: mentions(problem.survey.signature, name))
        names = [*[name for name, _ in self._results.bounds], *below]
        rules = [rule for name in names for rule in problem.rules(name) if rule not in problem.earlier]
        return min(rules, key=lambda rule: rule is not self._results.unbounded_by.get(rule.head), default=None)

    def _blaming(self, rule: Rule, call: Call, notes: list[Message]) -> Diagnosis:
        problem = self._problem
        earlier = problem.survey.theory.termination.get(call.rule.head)
        if earlier is not None and earlier.method is Method.FIRST_ORDER:
            opening = Message(
                "the new rule {} undoes the earlier proof, and sizes do not show this call smaller:", rule
            )
        elif rule.head in problem.group.heads and all(name != rule.head for name, _ in self._results.bounds):
            opening = Message("with the new rule {}, the whole group must pass by sizes, and this call does not:", rule)
        else:
            opening = Message("the new rule {} takes away a size that this call needs:", rule)
        hint = repair(problem, call, [])
        if rule.head not in problem.group.heads:
            hint = Message(
                "give this rule to a new symbol that `{}` does not use; or go back and {}", call.callee, hint
            )
        return Diagnosis((opening, *notes), hint, rule.shown)

    def _located(self, call: Call) -> Term:
        """A term that the caller can find in the source: the call, or else the left side of its rule."""
        head = spine(call.term)[0]
        return call.term if any(part is head for part in subterms(call.rule.rhs)) else call.rule.shown

    def _gaps(self, call: SizedCall) -> list[tuple[int, int]]:
        """The places of the callee that its patterns take apart and this call does not shrink, each with its rival."""
        flows = self._results.flows(call.callee)
        places = [place for place in call.sizes if any(flow.left.depths[place] for flow in flows)]
        if not places:
            places = [place for place in call.sizes if flows[0].template.places[place].is_outermost]
        rivals = [(place, self._rival(call, place)) for place in places]
        gaps = [(place, source) for place, source in rivals if source is not None and _growth(call, place, source) >= 0]
        return sorted(gaps, key=lambda gap: -_growth(call, *gap))

    def _worst_gap(self, call: SizedCall) -> float:
        return max([_growth(call, *gap) for gap in self._gaps(call)], default=-1)

    def _rival(self, call: SizedCall, place: int) -> int | None:
        """The place of the caller that this one should be compared with."""
        own, depths, size = call.flow.template, call.flow.left.depths, call.sizes[place]
        matched = [it for it in own.in_arguments() if (own.places[it].argument or 0) < len(call.flow.rule.patterns)]
        if call.caller == call.callee:
            return place if place in matched else None
        wanted = self._results.setting.template(call.callee).places[place].type_name
        used = size.offsets if isinstance(size, Bounded) else {}
        return min(
            matched, key=lambda it: (it not in used, own.places[it].type_name != wanted, -depths[it]), default=None
        )

    def _missing_size(self, sized: SizedCall, place: int, source: int) -> Message:
        call, rival = self._written[sized], sized.flow.template.places[source]
        wanted = self._results.setting.template(sized.callee).places[place]
        index, pattern = wanted.argument or 0, _measured(rival, call.pattern(rival.argument or 0))
        if index >= len(call.args):
            return Message(
                "missing size: `{}` is passed on, and nothing promises that each `{}` it gets is smaller than {}{}",
                *(call.term, wanted.type_name, pattern, self._about_holder(sized)),
            )
        arg = call.args[index]
        reason = self._reason(sized, place, source, arg)
        return Message(
            "missing size: {} would have to be smaller than {}, but {}", _measured(wanted, arg), pattern, reason
        )

    def _about_holder(self, call: SizedCall) -> Message:
        head, declarations = spine(call.use.call.term)[0], self._problem.survey.declarations
        for part in subterms(call.flow.rhs):
            if type(part) is App and any(spine(arg)[0] is head for arg in part.args):
                name = next(iter(symbols(erased(part.head))), None) if isinstance(part.head, Var) else None
                if name and not any(is_kind(variable.type) for variable in declarations[name].variables):
                    return Message("; only a polymorphic function can promise that, and `{}` is not one", name)
        return Message("")

    def _reason(self, call: SizedCall, place: int, source: int, arg: Term) -> Message:
        size = call.sizes[place]
        if isinstance(size, Unbounded):
            return self._unbounded_helper(size.helper) if size.helper else next(self._unbounded_variables(call, arg))
        if others := [it for it in size.offsets if it != source]:
            index, patterns = call.flow.template.places[others[0]].argument or 0, call.flow.rule.patterns
            other = (
                Message("`{}`", call.use.call.pattern(index))
                if index < len(patterns)
                else Message("argument {}", index + 1)
            )
            if call.flow.template.places[others[0]].is_outermost:
                return Message("its size depends on that of {}", other)
            return Message("it comes out of {}, and may have any size", other)
        growth = int(_growth(call, place, source))
        helpers = [name for name in symbols(arg) if any(name == bounded for bounded, _ in self._results.bounds)]
        extent = Message("larger by {}", growth) if growth else Message("just as large")
        if helpers:
            return Message("by the rules of `{}` it may be {}", helpers[0], extent)
        return Message("it is {}" if size.offsets else "it may be {}", extent)

    def _unbounded_helper(self, name: str) -> Message:
        if name in self._problem.group.heads:
            why = Message("")
        elif not scope.is_known_to_terminate(self._problem, name):
            why = Message(", as its termination is only trusted")
        elif not scope.needs_no_waiver(self._problem.survey, name):
            why = Message(" here: it is admitted only as a recursor, so at most its outer layers are counted")
        else:
            rule = self._results.unbounded_by.get(name)
            why = Message(": see its rule {}", rule) if rule else Message(": its rules keep adding to it")
        return Message("nothing bounds the size of what `{}` returns{}", name, why)

    def _unbounded_variables(self, call: SizedCall, arg: Term) -> Iterator[Message]:
        """The likeliest causes first."""
        rule, signature = call.flow.rule, self._problem.survey.signature
        variables = free_variables(arg)
        for part in subterms(arg):
            if type(part) is App and isinstance(part.head, Var) and part.head in rule.patterns:
                yield Message("nothing is known of the size of what `{}` returns", part.head)
        for variable in variables:
            if variable not in rule.context:
                yield Message("`{}` may be any `{}`", variable, erased(variable.type))
        paths = [(part, path) for pattern in rule.patterns for part, path in subpatterns(pattern) if part in variables]
        for part, path in paths:
            if defined := [crossing.symbol for crossing in path if signature.rules(crossing.symbol)]:
                yield Message("`{}` has no size, as it is taken out of `{}`, which has rules", part, defined[0])
        functions = [name for name in symbols(arg) if signature.rules(name)]
        if functions and self._problem.needs_waiver:
            yield Message("a recursor knows nothing of the size of what `{}` returns", functions[0])
        yield Message("nothing bounds its size")


def _measured(place: Place, term: Term) -> Message:
    return Message("`{}`", term) if place.is_outermost else Message("each `{}` in `{}`", place.type_name, term)


def _growth(call: SizedCall, place: int, source: int) -> float:
    size = call.sizes[place]
    if isinstance(size, Unbounded) or any(it != source for it in size.offsets):
        return float("inf")
    return max([size.least - call.flow.left.depths[source], *size.offsets.values()])
