"""The trusted checker. It takes only choices from a certificate, and computes pairs, graph and usable rules itself.

What it establishes: the rules terminate even with `pick x y --> x | pick x y --> y` added.
"""

from ..size_change import Graph, every_cycle_shrinks
from . import certificate as steps
from .certificate import Certificate, Pair, Problem, Step
from .graph import Cycle, Rules, cycles, dependency_pairs
from .orders import Algebra, Decrease, Paths
from .terms import applications, arities, canonical, subterms, variables
from .transformations import case_patterns, instantiations, narrowings, specialise, uncurry

MOST_COMPOSITIONS = 3000


def verify(problem: Problem, certificate: Certificate) -> bool:
    pending = first_cycles(problem, certificate.uncurried)
    if pending is None:
        return False
    for step in certificate.steps:
        rest = advance(pending[0], step) if pending else None
        if rest is None:
            return False
        pending[:1] = cycles(*rest)
    return not pending


def is_well_formed(problem: Problem) -> bool:
    """Proper rules, one arity for each name, no name like those made up here, and no call back into the group."""
    arity = arities(problem.rules)
    return not any("\0" in name for name in arity) and all(
        not isinstance(left, int)
        and set(variables(right)) <= set(variables(left))
        and all(len(term) - 1 == arity[term[0]] for term in applications(left) + applications(right))
        and (left[0] in problem.group or not any(term[0] in problem.group for term in applications(right)))
        for left, right in problem.rules
    )


def first_cycles(problem: Problem, uncurried: str | None) -> list[Cycle] | None:
    if not is_well_formed(problem):
        return None
    given = canonical(problem.rules)
    rules = given if uncurried is None else uncurry(given, uncurried)
    if rules is None:
        return None
    # Nothing is known about uncurried rules, so there the pairs of the callees count too.
    group = {left[0] for left, _ in rules if uncurried is not None or left[0] in problem.group}
    return cycles(dependency_pairs(rules, group), Rules(rules))


def advance(cycle: Cycle, step: Step) -> Cycle | None:
    """The pairs and rules that remain after a step, or None if the step is wrong."""
    match step:
        case steps.Projection():
            return _left_by_projection(cycle, dict(step.arguments))
        case steps.SizeChange():
            return Cycle((), cycle.rules) if size_change_holds(cycle.pairs) else None
        case steps.Interpretation():
            return _left_by_order(cycle, Algebra(step))
        case steps.PathOrder():
            return _left_by_order(cycle, Paths(step))
        case steps.Narrowing():
            new = [narrowings(pair, cycle) if pair in step.pairs else [pair] for pair in cycle.pairs]
            return None if None in new else Cycle(canonical(pair for pairs in new for pair in pairs or ()), cycle.rules)
        case steps.Instantiation():
            return Cycle(canonical(new for pair in cycle.pairs for new in instantiations(pair, cycle)), cycle.rules)
        case steps.Specialisation():
            patterns = case_patterns(step, cycle)
            return None if patterns is None else specialise(cycle, patterns)


def _left_by_order(cycle: Cycle, order: Algebra | Paths) -> Cycle | None:
    """If no pair and no usable rule increases, a pair that decreases occurs only finitely often in a chain."""
    pairs, rules = cycle
    if not order.fits(arities([*pairs, *rules.usable(pairs)])):
        return None
    usable = rules.usable(pairs, order.regards)
    decrease = {rule: order.compare(*rule) for rule in [*pairs, *usable]}
    if Decrease.UNKNOWN in decrease.values():
        return None
    if isinstance(order, Algebra) and order.is_strictly_monotone():
        # So does a rule that decreases, and one that is not usable, as it stands for a strict step of `pick`.
        rules = Rules(rule for rule in rules.all if decrease.get(rule) is Decrease.WEAK)
    return Cycle(tuple(pair for pair in pairs if decrease[pair] is Decrease.WEAK), rules)


def descents(pair: Pair) -> Graph:
    """(i, j, strictly): argument j of the call is a subterm of argument i of the left side."""
    left, call = pair
    return frozenset(
        (i, j, left[i] != call[j])
        for i in range(1, len(left))
        for j in range(1, len(call))
        if call[j] in subterms(left[i])
    )


def _left_by_projection(cycle: Cycle, chosen: dict[str, int]) -> Cycle | None:
    """The pairs that keep the chosen argument as it is, provided that all the others shrink it."""
    kept = []
    for pair in cycle.pairs:
        i, j, found = chosen.get(pair[0][0]), chosen.get(pair[1][0]), descents(pair)
        if (i, j, False) in found:
            kept.append(pair)
        elif (i, j, True) not in found:
            return None
    return Cycle(tuple(kept), cycle.rules)


def size_change_holds(pairs: tuple[Pair, ...]) -> bool:
    """Whether each path from a head to itself that equals its own square shrinks an argument into itself."""
    calls = list(dict.fromkeys((pair[0][0], pair[1][0], descents(pair)) for pair in pairs))
    return not calls or every_cycle_shrinks(calls, MOST_COMPOSITIONS // len(calls))
