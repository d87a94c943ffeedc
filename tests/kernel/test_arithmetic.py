"""Arithmetic is recognised by the shape of rules, and nothing that only looks like it is."""

import math

import pytest

from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.terms import App, Sym, numeral
from tests.kernel.engines import engine

HELPERS = """
symbol pred : nat -> nat | pred 0 --> 0 | pred (succ x) --> x;
symbol times : nat -> nat -> nat | times 0 y --> 0 | times (succ x) y --> plus y (times x y);
inductive order : * | less : order | same : order | more : order;
"""
BOTH = "f (succ x) (succ y) --> f x y"
BOTH_COUNTED = "f (succ x) (succ y) --> succ (f x y)"

RECOGNISED = [
    ("f 0 y --> y | f (succ x) y --> succ (f x y)", lambda a, b: a + b),
    ("f x 0 --> x | f x (succ y) --> f (succ x) y", lambda a, b: a + b),
    ("f 0 y --> y | f (succ x) y --> succ (f y x)", lambda a, b: a + b),
    ("f x 0 --> 0 | f x (succ y) --> plus (f x y) x", lambda a, b: a * b),
    ("f 0 y --> 0 | f (succ x) y --> plus y (f x y)", lambda a, b: a * b),
    ("f x 0 --> x | f x (succ y) --> pred (f x y)", lambda a, b: max(a - b, 0)),
    ("f 0 y --> y | f (succ x) y --> f x (pred y)", lambda a, b: max(b - a, 0)),
    (f"f x 0 --> x | f 0 y --> 0 | {BOTH}", lambda a, b: max(a - b, 0)),
    (f"f x 0 --> x | f 0 y --> y | {BOTH}", lambda a, b: abs(a - b)),
    (f"f (succ x) 0 --> x | f 0 y --> 3 | {BOTH}", lambda a, b: a - b - 1 if a > b else 3),
    (f"f x 0 --> 0 | f 0 y --> 0 | {BOTH_COUNTED}", min),
    (f"f x 0 --> x | f 0 y --> y | {BOTH_COUNTED}", max),
    (f"f 0 y --> true | f (succ x) 0 --> false | {BOTH}", lambda a, b: a <= b),
    (f"f 0 (succ y) --> true | f x 0 --> false | {BOTH}", lambda a, b: a < b),
    (f"f 0 0 --> true | f 0 (succ y) --> false | f (succ x) 0 --> false | {BOTH}", lambda a, b: a == b),
    (
        f"f 0 0 --> same | f 0 (succ y) --> less | f (succ x) 0 --> more | {BOTH}",
        lambda a, b: "less" if a < b else "same" if a == b else "more",
    ),
]
NEAR_MISSES = [
    ("f 0 y --> succ y | f (succ x) y --> succ (f x y)", lambda a, b: a + b + 1),
    ("f 0 y --> y | f (succ x) y --> succ (f x x)", lambda a, b: a or b),
    ("f 0 y --> y | f (succ x) y --> succ (succ (f x y))", lambda a, b: 2 * a + b),
    ("f 0 y --> 1 | f (succ x) y --> plus y (f x y)", lambda a, b: a * b + 1),
    ("f 0 y --> 0 | f (succ x) y --> plus x (f x y)", lambda a, b: a * (a - 1) // 2),
    ("f 0 y --> 0 | f (succ x) y --> times y (f x y)", lambda a, b: 0),
    ("f 0 y --> y | f (succ x) y --> f x (pred x)", lambda a, b: 0 if a else b),
    ("f 0 y --> 0 | f (succ x) 0 --> 1 | f (succ x) (succ y) --> f y x", None),
    ("f 0 y --> 1 | f (succ x) y --> times y (f x y)", lambda a, b: b**a),
]


@pytest.fixture(autouse=True)
def helpers(base, run):
    run(HELPERS)


def declare(run, rules):
    result = "order" if "less" in rules else "bool" if "true" in rules else "nat"
    run(f"symbol f : nat -> nat -> {result}; trust termination rule {rules};")
    run(f"symbol g : nat -> nat -> {result} | g x y --> f x y;")


def call(session, name, *numbers):
    args = tuple(numeral(number, Sym("zero"), Sym("succ")) for number in numbers)
    return repr(normalise(session.state.signature, App(Sym(name), args))).replace("zero", "0")


@pytest.mark.parametrize(("rules", "meaning"), RECOGNISED + NEAR_MISSES)
def test_compiled_and_interpreted_results_agree(session, run, rules, meaning):
    declare(run, rules)
    for a in range(4):
        for b in range(4):
            expected = call(session, "f", a, b)
            assert meaning is None or expected == str(meaning(a, b)).lower()
            with engine("compiled"):
                assert call(session, "g", a, b) == expected


@pytest.mark.parametrize(("rules", "meaning"), RECOGNISED)
def test_huge_operands(run, value, rules, meaning):
    declare(run, rules)
    for a, b in (10**20, 10**21), (10**21, 10**20), (10**20, 10**20):
        assert value(f"f {a} (plus 0 {b})") == str(meaning(a, b)).lower()


def test_a_missing_case_stays_stuck(run, value):
    run(f"symbol f : nat -> nat -> nat | f x 0 --> x | {BOTH};")
    assert value("f 3000 3002") == "f 0 2"


@pytest.mark.parametrize("kind", ["inductive", "symbols"])
def test_every_type_of_that_shape_at_once(run, value, kind):
    if kind == "inductive":
        run("inductive N : * | S : N -> N | O : N;")
    else:
        run("symbol N : *; symbol O : N; symbol S : N -> N;")
    run("""
        symbol add : N -> N -> N | add O y --> y | add (S x) y --> S (add x y);
        symbol mul : N -> N -> N | mul x O --> O | mul x (S y) --> add (mul x y) x;
        symbol cast : nat -> N | cast 0 --> O | cast (succ x) --> S (cast x);
        symbol fact : nat -> N | fact 0 --> S O | fact (succ x) --> mul (cast (succ x)) (fact x);
        def thirty := times 5 6;
        numerals O S;
    """)
    assert value("fact thirty") == str(math.factorial(30))


def test_the_librarys_arithmetic(refused, run, value):
    run("reset; import nat; variable n : nat;")
    assert value("fact 30") == str(math.factorial(30))
    assert value("2 ^ 200") == str(2**200)
    assert value("fact 25 - 1 <? fact 25") == "true"
    assert value("n + 2 ^ 11 - 2 ^ 11") == "n"
    run(f"assert fact 300 == {math.factorial(300)};")
    refused("assert fact 30 == fact 30 + 1;", "assertion")


@pytest.mark.parametrize("term", ["2 ^ 2 ^ 40", "2 ^ 5000000 * 2 ^ 5000000"])
def test_a_number_too_large_to_compute_is_refused(refused, run, term):
    run("reset; import nat;")
    assert "digits" in refused(f"eval {term};", "limit").output


@pytest.mark.parametrize(
    ("term", "result"),
    [("0 * H", "0"), ("H * 0 + 3", "3"), ("0 - H", "0"), ("0 <=? H", "true"), ("H ^ 0", "1"), ("either H 0", "7")],
)
def test_a_number_too_large_is_no_obstacle_where_a_rule_ignores_it(run, term, result):
    run("reset; import nat; def H := 2 ^ 2 ^ 100;")
    run("symbol either : nat -> nat -> nat | either 0 _ --> 7 | either _ 0 --> 7 | either (succ _) (succ _) --> 1;")
    assert run(f"eval {term};").term == result
    run(f"assert {term} == {result};")


@pytest.mark.parametrize("command", ["eval H =? 0", "whnf 0 =? H", "assert 1 * H == 0", "eval 1 - H"])
def test_a_call_that_needs_a_number_too_large_is_not_taken_for_stuck(refused, run, command):
    run("reset; import nat; def H := 2 ^ 2 ^ 100;")
    refused(f"{command};", "limit")


def test_a_hot_function_may_have_many_arguments(run):
    count = 203
    names = " ".join([f"x{index}" for index in range(count)])
    run("reset; import nat;")
    run(f"symbol f : nat -> {'nat -> ' * count} nat | f 0 {names} --> x1 | f (succ n) {names} --> f n {names};")
    assert run(f"eval f 1200 {'5 ' * count};").term == "5"
