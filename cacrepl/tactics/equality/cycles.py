"""No term is a proper part of itself: the proof that `x = c (… x …)` is absurd.

Follow the way from the right side down to `x` again and again, flipping a bit at each round, until a term does not
fit. That bit is a function of the term, by recursion, and the equation says that it is its own negation. A round has
several steps, so the function gives one bit for each step to start at, packed as `fun k => k b1 b2 …`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import Lam, Pi, Term, Var, apply, arrow
from cacrepl.tactics.engine.auxiliaries import Tags
from cacrepl.tactics.engine.datatypes import TOP, TOP_PROOF, Case, Datatype, constant, datatype
from cacrepl.tactics.engine.equations import Equation
from cacrepl.tactics.engine.step import Step
from cacrepl.tactics.equality.confusion import built
from cacrepl.tactics.equality.nested_cycles import nested_way, round_counter


class _Turn(NamedTuple):
    constructor: str | None
    hypothesis: int  # where, among the binders of its case, the result for the argument on the way is


def refute_cycle(step: Step, equation: Equation, goal: Term) -> Term | None:
    data = datatype(step.solver, equation.carrier)
    if data is None or any(step.signature.rules(case.constructor or "") for case in data.all_cases):
        return None
    for option in (equation, equation.reversed()):
        if step.is_constructed(option.left):
            continue
        if way := _way(step, option.left, option.right, data):
            tags, period = step.auxiliaries.tags(), _period(way[::-1])
            return _refutation(option, _Bits(data, way[::-1][:period], tags).first, len(way) // period, tags, goal)
        if (descents := nested_way(step, option.left, option.right)) and (counter := round_counter(step, descents)):
            tags = step.auxiliaries.tags()
            return _refutation(option, _parity(counter, tags), 1, tags, goal)
    return None


def _parity(counter: Term, tags: Tags) -> Callable[[Term], Term]:
    bit = Var("b", tags.type)
    return lambda term: apply(counter, (tags.type, tags.same, bind(Lam, (bit,), _negation(tags, bit)), term))


def _way(step: Step, wanted: Term, term: Term, data: Datatype) -> list[_Turn] | None:
    """From `wanted` up to `term`, through recursive arguments of constructors."""
    found = built(step, data, term)
    if found is None:
        return None
    case, values = found.case, dict(zip(found.case.fields, found.fields, strict=True))
    for position, binder in enumerate(case.binders):
        if binder not in case.hypotheses:
            continue
        part = values[case.binders[position - 1]]
        inner = datatype(step.solver, step.solver.type_of(part))
        if inner is None:
            continue
        way = [] if _is(step, part, wanted) else _way(step, wanted, part, inner)
        if way is not None:
            way.append(_Turn(case.constructor, position))
            return way
    return None


def _is(step: Step, term: Term, wanted: Term) -> bool:
    return not step.is_constructed(term) and convertible(step.signature, term, wanted)


def _refutation(equation: Equation, first_bit: Callable[[Term], Term], rounds: int, tags: Tags, goal: Term) -> Term:
    """Takes the first bit of the left side, whose two values both lead to `TOP` being the same as `goal`."""

    def differ(bit: Term, other: Term) -> Term:
        """`TOP` where the two are equal, and `goal` otherwise."""
        return apply(tags.by_cases, (_pick(tags, TOP, goal, other), _pick(tags, goal, TOP, other), bit))

    start, bit = first_bit(equation.left), Var("b", tags.type)
    itself = apply(tags.recursor, (bind(Lam, (bit,), differ(bit, bit)), TOP_PROOF, TOP_PROOF, start))
    flipped = equation.transport(equation.predicate(lambda z: differ(start, first_bit(z))), itself)
    identity = bind(Lam, (proof := Var("g", goal),), proof)
    opposite: Term = bit
    for _ in range(rounds):
        opposite = _negation(tags, opposite)
    motive = bind(Lam, (bit,), arrow(differ(bit, opposite), goal))
    return apply(tags.recursor, (motive, identity, identity, start, flipped))


def _period(way: list[_Turn]) -> int:
    """The shortest round that the way repeats an odd number of times, which keeps `n = n + 1000` small."""
    counts = [count for count in range(1, len(way) + 1, 2) if len(way) % count == 0]
    return min([len(way) // count for count in counts if way == way[: len(way) // count] * count])


def _pick(tags: Tags, if_same: Term, if_other: Term, bit: Term) -> Term:
    return apply(tags.by_cases, (if_same, if_other, bit))


def _negation(tags: Tags, bit: Term) -> Term:
    return apply(tags.recursor, (Lam("_", tags.type, tags.type), tags.other, tags.same, bit))


class _Bits:
    def __init__(self, data: Datatype, way: list[_Turn], tags: Tags) -> None:
        self._way, self._tags = way, tags
        bits = [Var("b", tags.type) for _ in way]
        self._taker = bind(Pi, bits, tags.type)
        self._selectors = [bind(Lam, bits, bit) for bit in bits]
        motives = [constant(motive.type, arrow(self._taker, tags.type)) for motive in data.motives]
        cases = [self._case(*pair) for pair in zip(data.all_cases, data.case_types(motives), strict=True)]
        self._function = apply(data.recursor, [*motives, *cases, *data.indices])

    def first(self, term: Term) -> Term:
        return apply(self._function, (term, self._selectors[0]))

    def _case(self, case: Case, case_type: Term) -> Term:
        binders, taker = case.open(case_type).binders, Var("k", self._taker)
        bits: list[Term] = []
        for number, turn in enumerate(self._way, 1):
            fits, following = turn.constructor == case.constructor, self._selectors[number % len(self._way)]
            bits.append(apply(binders[turn.hypothesis], (following,)) if fits else self._tags.same)
        return bind(Lam, [*binders, taker], apply(taker, [_negation(self._tags, bits[0]), *bits[1:]]))
