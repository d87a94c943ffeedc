"""Seeded random rules: what is proved never loops, even with `pick`, however the pairs were transformed."""

import os
import random
from itertools import product

import pytest

from cacrepl.provers.budget import Budget, Exhausted
from cacrepl.provers.formulas import Formulas, evaluate
from cacrepl.provers.interpretations import Shape
from cacrepl.provers.loops import find_loop, verify_loop
from cacrepl.provers.matching import match
from cacrepl.provers.orientation import find_projection
from cacrepl.provers.path_orders import find_path_order
from cacrepl.recheck.first_order.certificate import Instantiation, Narrowing, Problem, Specialisation
from cacrepl.recheck.first_order.graph import cycles
from cacrepl.recheck.first_order.terms import positions, replace, substitute, subterms, variables
from cacrepl.recheck.first_order.verify import advance, first_cycles

SYSTEMS = int(os.environ.get("FIRST_ORDER_SYSTEMS", "250"))
ARITY = {"f": 2, "g": 1, "h": 3, "s": 1, "a": 0, "b": 0}
PICK = ((("pick", 0, 1), 0), (("pick", 0, 1), 1))
VALUES = [("a",), ("pick", ("a",), ("b",)), ("s", ("b",)), ("pick", ("s", ("a",)), ("pick", ("a",), ("b",)))]
METHODS = [
    find_projection,
    find_path_order,
    Shape(),
    Shape(coefficient=2, monotone=True),
    Shape(constant=1, maxima=True, subtracts=True),
    Shape(constant=1, dimension=2),
    Shape(constant=1, dimension=2, monotone=True),
]


def random_term(generator, depth, leaves):
    if depth == 0 or generator.random() < 0.35:
        return generator.choice([*leaves, *leaves, ("a",), ("b",)])
    name = generator.choice("ffggssh")
    return (name, *[random_term(generator, depth - 1, leaves) for _ in range(ARITY[name])])


def random_problem(generator):
    rules = []
    for _ in range(generator.randint(1, 4)):
        name = generator.choice("ffggh")
        left = (name, *[random_term(generator, 1, [0, 1, 2]) for _ in range(ARITY[name])])
        rules.append((left, random_term(generator, 2, variables(left))))
    return Problem(tuple(rules), frozenset("fgh"))


def random_transformation(generator, cycle):
    name = generator.choice("fg")
    case = (name, tuple(generator.choice([None, "s", "a", "g"]) for _ in range(ARITY[name])))
    return generator.choice([Instantiation(), Narrowing(cycle.pairs[:2]), Specialisation((case,))])


def is_proved(generator, problem):
    """Tries methods at random, and checks on the way that the checker takes every order that the search finds."""
    pending = first_cycles(problem, generator.choice([None, None, "f"]))
    for _ in range(12):
        if not pending or len(pending[0].pairs) > 12:
            break
        if generator.random() < 0.4:
            rest = advance(pending[0], random_transformation(generator, pending[0]))
        else:
            try:
                step = generator.choice(METHODS)(pending[0], Budget(15_000))
            except Exhausted:
                continue
            rest = step and advance(pending[0], step)
            assert step is None or rest is not None, (problem, step)
        if rest is not None:
            pending[:1] = cycles(*rest)
    return pending == []


def loops_from(start, rules, most=150):
    """Follows reductions depth first, until a term holds one that led to it."""
    seen, pending = set(), [(start, frozenset())]
    while pending and len(seen) < most:
        term, earlier = pending.pop()
        parts = subterms(term)
        if not earlier.isdisjoint(parts):
            return True
        if term not in seen and len(parts) < 40:
            seen.add(term)
            for (position, part), (left, right) in product(positions(term), rules):
                if (found := match(left, part)) is not None:
                    pending.append((replace(term, position, substitute(right, found)), earlier | {term}))
    return False


def loops_with_pick(problem):
    starts = [substitute(left, dict.fromkeys(range(3), value)) for left, _ in problem.rules for value in VALUES]
    return any(loops_from(start, problem.rules + PICK, 40) for start in starts)


def test_exploration_sees_toyamas_loop(problem):
    assert loops_from(("f", ("a",), ("b",), VALUES[1]), problem("f a b x --> f x x x").rules + PICK)


def test_what_is_proved_does_not_loop():
    proved = looping = 0
    for seed in range(SYSTEMS):
        generator = random.Random(seed)
        problem = random_problem(generator)
        if not first_cycles(problem, None):
            assert find_loop(problem, Budget(5000)) is None, problem
            continue
        loop = find_loop(problem, Budget(5000))
        assert loop is None or verify_loop(problem, loop)
        looping += loop is not None
        if is_proved(generator, problem):
            proved += 1
            assert loop is None and not loops_with_pick(problem), problem
    assert min(proved, looping) > SYSTEMS // 10


@pytest.mark.parametrize("seed", range(4))
def test_the_solver_agrees_with_trying_everything(seed):
    generator = random.Random(seed)
    outcomes = set()
    for _ in range(40):
        formulas = Formulas(Budget(10**7))
        numbers = [formulas.unknown(3) for _ in range(4)]
        rows = [(*generator.choices(range(4), k=4), generator.randint(-2, 2)) for _ in range(6)]
        for a, b, c, d, margin in rows:
            high, low = formulas.times(numbers[a], numbers[b]), formulas.times(numbers[c], numbers[d])
            formulas.require(formulas.at_least(formulas.shorten(high, 31), low, margin))
        solutions = [
            values
            for values in product(range(4), repeat=4)
            if all(values[a] * values[b] >= values[c] * values[d] + margin for a, b, c, d, margin in rows)
        ]
        model = formulas.solve()
        assert (model is None) == (not solutions)
        assert model is None or tuple(evaluate(number, model) for number in numbers) in solutions
        outcomes.add(model is None)
    assert outcomes == {True, False}
