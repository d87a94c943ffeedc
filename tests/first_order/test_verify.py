"""The checker takes a right certificate of each kind, and none that is tampered with."""

import pytest

from cacrepl.provers.loops import Loop, verify_loop
from cacrepl.recheck.first_order.certificate import (
    Certificate,
    Instantiation,
    Interpretation,
    Narrowing,
    PathOrder,
    Problem,
    Projection,
    SizeChange,
    Specialisation,
)
from cacrepl.recheck.first_order.graph import MARK
from cacrepl.recheck.first_order.transformations import SPECIAL
from cacrepl.recheck.first_order.verify import advance, first_cycles, verify

F = "f" + MARK
PREDECESSOR = "f (s (s x)) --> f (g (s x)) | g (s x) --> x"


def accepts(system, *steps, uncurried=None):
    return verify(system, Certificate(steps, uncurried))


def linear(meanings):
    return Interpretation(1, tuple((name, ((meaning,),)) for name, meaning in meanings.items()))


def test_every_cycle_needs_a_step_and_every_step_a_cycle(problem):
    system = problem("f (s x) --> f x | g (s x) --> g x")
    first, second = Projection(((F, 1),)), Projection((("g" + MARK, 1),))
    assert accepts(system, first, second)
    assert not accepts(system)
    assert not accepts(system, first)
    assert not accepts(system, first, first)
    assert not accepts(system, first, second, second)


@pytest.mark.parametrize("index", [0, 2, 3, 4, -1, -3])
def test_projection_must_name_the_argument_that_shrinks(problem, index):
    system = problem("f (s x) y z --> f x y (s z)")
    assert accepts(system, Projection(((F, 1),)))
    assert not accepts(system, Projection(((F, index),)))


def test_size_change_looks_at_sequences_of_calls(problem):
    assert accepts(problem("f (s x) y --> f y x"), SizeChange())
    assert not accepts(problem("f (s x) y --> f x (s y) | f x (s y) --> f (s x) y"), SizeChange())
    assert not accepts(problem("f (s x) y --> f (s x) x"), SizeChange())


@pytest.mark.parametrize(
    "change",
    [{"s": (0, 1)}, {"g": (2, 1)}, {"g": (0, 0)}, {"g": (0, 2)}, {F: (0, 0)}, {"g": (0,)}, {"s": (0.5, 1)}],
    ids=["no decrease", "constant too large", "rule grows", "pair grows", "constant", "too short", "fraction"],
)
def test_tampered_interpretation(problem, change):
    meanings = {F: (0, 1), "s": (1, 1), "g": (0, 1)}
    assert accepts(problem(PREDECESSOR), linear(meanings))
    assert not accepts(problem(PREDECESSOR), linear(meanings | change))


def test_coefficients_cannot_be_negative_and_values_stop_at_zero(problem):
    growing = problem("f x --> f (s x)")
    assert not accepts(growing, linear({F: (5, -1), "s": (1, 1)}))
    assert not accepts(growing, linear({F: (0, 1), "s": (-1, 1)}))
    assert not accepts(growing, Interpretation(0, ()))
    subtracting = linear({F: (0, 1), "s": (1, 1), "g": (-1, 1)})
    assert accepts(problem("f (s x) --> f (g (s x)) | g (s x) --> x"), subtracting)


def test_later_components_must_not_grow(problem):
    def vector(first, second):
        return ((first,), (second,))

    system = problem("f (s a) --> f (s g) | g --> a")
    meanings = {F: vector((0, 1, 0), (0, 0, 0)), "s": vector((0, 0, 1), (0, 1, 0)), "a": vector((0,), (1,))}
    step = Interpretation(2, (*meanings.items(), ("g", vector((0,), (0,)))))
    assert not accepts(system, step)
    step = Interpretation(2, (*meanings.items(), ("g", vector((0,), (1,)))))
    assert advance(first_cycles(system, None)[0], step) is not None


def test_rules_under_an_ignored_argument_need_no_order(problem):
    system = problem("f (s x) y --> f x (g y) | g x --> s x")
    assert accepts(system, linear({F: (0, 1, 0), "s": (1, 1), "g": (0, 0)}))
    assert not accepts(system, linear({F: (0, 1, 1), "s": (1, 1), "g": (0, 0)}))


def test_only_a_strictly_monotone_interpretation_removes_rules(problem):
    (cycle,) = first_cycles(problem("f a --> f (h g) | g --> b | h x --> a"), None)
    meanings = {F: (0, 1), "a": (1,), "g": (1,), "b": (0,)}
    assert len(advance(cycle, linear(meanings | {"h": (1, 0)})).rules.all) == 3
    (cycle,) = first_cycles(problem("f a --> f g | g --> b | g --> a"), None)
    assert advance(cycle, linear(meanings)).rules.all == ((("g",), ("a",)),)


@pytest.mark.parametrize(
    ("ranks", "statuses"),
    [({"g": 2}, {}), ({}, {"g": ()}), ({}, {"s": 1}), ({}, {F: ()}), ({}, {"g": (2,)}), ({}, {"g": 0})],
    ids=["precedence", "rule loses its variable", "collapse", "no argument", "no such argument", "argument 0"],
)
def test_tampered_path_order(problem, ranks, statuses):
    assert accepts(problem(PREDECESSOR), PathOrder((("s", 1),), ()))
    assert not accepts(problem(PREDECESSOR), PathOrder(tuple(({"s": 1} | ranks).items()), tuple(statuses.items())))


def test_path_order_compares_arguments_in_the_order_of_the_status(problem):
    system = problem("f x (s y) --> f (s x) y")
    assert accepts(system, PathOrder(((F, 1),), ((F, (2, 1)),)))
    assert not accepts(system, PathOrder(((F, 1),), ((F, (1, 2)),)))


def narrow_all(system):
    return Narrowing(first_cycles(system, None)[0].pairs)


def test_narrowing(problem):
    system = problem("f a --> f (g b) | g x --> x")
    assert not accepts(system)
    assert accepts(system, narrow_all(system))
    for text in ["f a --> f (g a) | g x --> x", "f x --> f (g x) | g a --> b"]:
        assert not accepts(problem(text), narrow_all(problem(text)))


@pytest.mark.parametrize(
    "text", ["f 0 1 x --> f x x x", "f a x --> f (g x x) x | g 0 1 --> a", "f a x y --> f (g x y) x x | g z z --> a"]
)
def test_narrowing_does_not_look_into_a_repeated_variable(problem, text):
    system = problem(text)
    assert advance(first_cycles(system, None)[0], narrow_all(system)) is None


def test_instantiation(problem):
    assert accepts(problem("f x --> g x | g a --> f b"), Instantiation())
    assert not accepts(problem("f x --> g x | g a --> f b | b --> a"), Instantiation())
    assert not accepts(problem("f x y z --> g x y z | g 0 1 x --> f x x x"), Instantiation())


def test_specialisation(problem):
    step = Specialisation((("g", (None, "s")),))
    measure = linear({F: (0, 1), "s": (1, 1), "0": (0,), "g": (0, 1, 0), "g" + SPECIAL: (-1, 1, 0)})
    text = "f (s x) --> f (g (s x) (s 0)) | g x 0 --> x | g (s x) (s y) --> x"
    assert not accepts(problem(text), measure)
    assert accepts(problem(text), step, measure)
    assert not accepts(problem(text + " | g x y --> x"), step, measure)


@pytest.mark.parametrize("case", [("g", ("h",)), ("g", ("s", "s")), ("s", ("s",)), ("g", ("unknown",))])
def test_a_case_has_a_symbol_with_rules_over_constructors(problem, case):
    (cycle,) = first_cycles(problem(PREDECESSOR + " | h x --> x"), None)
    assert advance(cycle, Specialisation((case,))) is None


def test_a_symbol_has_one_special_case(problem):
    (cycle,) = first_cycles(problem(PREDECESSOR), None)
    step = Specialisation((("g", ("s",)),))
    assert advance(advance(cycle, step), step) is None


def test_uncurrying(problem):
    assert accepts(problem("@ a x --> @ b x"), uncurried="@")
    assert not accepts(problem("@ a x --> @ b x"), uncurried="a")
    # Only a rule for `@ (@ id x) y` shows this loop once `id` has taken two arguments.
    assert not accepts(problem("@ id x --> x | @ f x --> @ (@ id f) x"), uncurried="@")
    assert first_cycles(problem("f (@ x a) --> f (@ g a)"), "@") is None


@pytest.mark.parametrize(
    "text", ["x --> a", "f x --> y", "f x --> g (g x x)", "f x --> g x | g x --> f x", f"f x --> {F} x"]
)
def test_malformed_problem(rules, text):
    assert not accepts(Problem(rules(text), frozenset({"f"})))


def test_loops(problem):
    system = problem("f x --> g x | g x --> h (f (s x)) | k (s x) --> k x")
    terms = (("f", 0), ("g", 0), ("h", ("f", ("s", 0))))
    assert verify_loop(system, Loop(terms))
    for wrong in [(), terms[:1], terms[:2], terms[::2], (("k", ("s", 0)), ("k", 0))]:
        assert not verify_loop(system, Loop(wrong))
