"""The normaliser against the stepper, on generated terms. Set CACREPL_SEEDS for a longer run."""

import os
from functools import lru_cache

import pytest

from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.normaliser import normalise, whnf
from cacrepl.kernel.occurrences import children
from cacrepl.kernel.stepper import contract, redexes, root_redexes
from cacrepl.kernel.terms import Binder, apply, spine
from cacrepl.render.terms import Printer
from cacrepl.syntax.parser import parse_term
from tests.kernel.engines import ENGINES, engine
from tests.kernel.generator import Generator

SEEDS = range(int(os.environ.get("CACREPL_SEEDS", "120")))
MOST_STEPS = 150
LARGEST = 1500


def is_small(term):
    pending, size = [term], 0
    while pending and size < LARGEST:
        pending += children(pending.pop())
        size += 1
    return not pending


def reduction(signature, term):
    """The terms from `term` to its normal form in normal order, or None if that is too long."""
    path = [term]
    while len(path) < MOST_STEPS and is_small(path[-1]):
        redex = next(redexes(signature, path[-1]), None)
        if redex is None:
            return path
        path.append(contract(path[-1], redex))
    return None


@lru_cache(maxsize=1)
def problems():
    found = []
    for seed in SEEDS:
        generator = Generator(seed)
        term, goal = generator.problem()
        if path := reduction(generator.signature, term):
            found.append((seed, generator, goal, path))
    return found


def test_the_generated_terms_are_many_and_need_work():
    assert len(problems()) > 0.6 * len(SEEDS)
    assert sum(len(path) > 10 for *_, path in problems()) > 0.25 * len(SEEDS)


@pytest.mark.parametrize("name", ENGINES)
def test_the_normaliser_agrees_with_the_stepper(name):
    with engine(name):
        for seed, generator, _, path in problems():
            assert normalise(generator.signature, path[0]) == path[-1], seed


@pytest.mark.parametrize("name", ENGINES)
def test_a_weak_head_normal_form_has_the_head_and_the_normal_form_of_the_term(name):
    for seed, generator, _, path in problems():
        signature = generator.signature
        with engine(name):
            result = whnf(signature, path[0])
        assert normalise(signature, result) == path[-1], seed
        head, args = spine(result)
        assert isinstance(head, Binder) or head == spine(path[-1])[0], seed
        for count in range(len(args) + 1):
            assert not list(root_redexes(signature, apply(head, args[:count]))), seed


@pytest.mark.parametrize("name", ENGINES)
def test_terms_are_convertible_exactly_if_their_normal_forms_are_equal(name):
    verdicts = set()
    with engine(name):
        for seed, generator, goal, path in problems():
            signature = generator.signature
            assert convertible(signature, path[0], path[-1]), seed
            assert convertible(signature, path[len(path) // 2], path[0]), seed
            if other := rival(seed, generator, goal):
                verdicts.add(verdict := convertible(signature, path[0], other[0]))
                assert verdict == (path[-1] == other[-1]), seed
    assert verdicts == {True, False}


@lru_cache(maxsize=len(SEEDS))
def rival(seed, generator, goal):
    generator.random.seed(seed)
    return reduction(generator.signature, generator.term(goal, list(generator.state.environment), 2))


def test_reduction_keeps_types():
    for seed, generator, goal, path in problems():
        signature, term = generator.signature, path[0]
        checker = Checker(signature, generator.state.environment)
        for reduct in (term, path[-1], whnf(signature, term)):
            checker.check(reduct, goal)
        generator.random.seed(seed)
        for _ in range(4):
            choices = [redex for redex, _ in zip(redexes(signature, term), range(8), strict=False)]
            if choices:
                term = contract(term, generator.random.choice(choices))
                assert convertible(signature, checker.infer(term), goal), seed


@pytest.mark.parametrize("unicode", [True, False])
def test_printed_terms_parse_back(unicode):
    for seed, generator, goal, path in problems()[unicode::2]:
        state, signature = generator.state, generator.signature
        for term in (path[0], path[-1]):
            text = Printer(signature, state.notation, state.environment, unicode=unicode).term(term)
            elaborator = Elaborator(signature, state.notation, state.environment)
            assert elaborator.finish(elaborator.check(parse_term(text, state.notation), goal)) == term, (seed, text)


def test_an_ill_typed_term_gets_stuck_at_the_same_place_whether_compiled_or_not():
    for seed, generator, _, path in problems()[::2]:
        generator.random.seed(seed)
        other = generator.term(generator.type([]), [], 1)
        head, args = spine(path[0])
        for term in (apply(path[0], [other]), apply(head, [*args[:-1], other])):
            if reduction(generator.signature, term):
                interpreted = normalise(generator.signature, term)
                with engine("compiled"):
                    assert normalise(generator.signature, term) == interpreted, seed
