"""The trusted checker. It takes only choices from a certificate, and computes pairs, graph and usable rules itself.

What it establishes: the rules terminate even with `pick x y --> x | pick x y --> y` added.
"""

from . import certificate as steps
from .certificate import Certificate, Problem, Step
from .graph import Cycle, Rules, cycles, dependency_pairs
from .orders import Algebra, Decrease, Paths
from .subterm import left_by_projection, size_change_holds
from .terms import applications, arities, canonical, variables
from .transformations import case_patterns, instantiations, narrowings, specialise, uncurry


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
            kept = left_by_projection(cycle.pairs, step)
            return None if kept is None else Cycle(tuple(kept), cycle.rules)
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
