import pytest

pytestmark = pytest.mark.usefixtures("base")


@pytest.mark.parametrize(
    "text",
    [
        "symbol f : nat -> nat | f x --> 0 | f y --> 1;",
        "symbol f : nat -> nat | f (plus x y) --> x;",
        "symbol f : nat -> nat | f (f x) --> succ x;",
        "symbol f : nat -> nat -> nat | f x x --> 0 | f 1 y --> 1;",
        "symbol f : nat -> nat -> nat | f 0 --> succ | f x 0 --> 0;",
        "symbol g : nat -> nat -> nat; symbol f : nat -> nat | f (g x y) --> 0; rule g 0 --> succ;",
        "symbol z : nat; symbol f : nat -> nat | f (succ z) --> 0; rule z --> 0;",
        "symbol s : nat -> nat; numerals zero s; symbol f : nat -> nat | f 3 --> 0; rule s (s zero) --> zero;",
    ],
)
def test_pairs_that_do_not_join(refused, text):
    refused(text, "confluence")


def test_a_catch_all_gets_its_cases_spelt_out(refused):
    output = refused("symbol f : nat -> bool | f 1 --> true | f n --> false;", "confluence").output
    assert "`f 0`, `f (succ (succ _))`" in " ".join(output.split())


def test_the_missing_rule_is_suggested(refused, run):
    run("symbol g f : nat -> nat; rule f (g x) --> x;")
    assert "`f 1 --> 0`" in refused("rule g 0 --> 1;", "confluence").output
    run("rule g 0 --> 1 | f 1 --> 0;")


TAGGED = """
symbol a b : nat;
inductive A : nat -> * | mk_a : A a;
inductive B : nat -> * | mk_b : B b;
symbol f : (n : nat) -> A n -> B n -> bool | f _ mk_a y --> true | f _ x mk_b --> false;
"""


def test_an_overlap_that_is_never_well_typed_is_dropped(run):
    assert "never well typed" in run(TAGGED + "explain f;").output


def test_a_later_rule_can_bring_a_dropped_overlap_back(refused):
    refused(TAGGED + "rule a --> b;", "confluence")


def test_rules_that_compute_types_may_not_overlap_even_joinably(refused):
    refused("symbol T : nat -> * | T 0 --> nat | T n --> nat;", "confluence")


def test_a_later_rule_for_an_object_may_not_overlap_one_for_a_type(refused):
    refused("symbol g : nat -> nat; symbol T : nat -> * | T (g n) --> nat; rule g 0 --> g 1;", "confluence")


def test_explain_tells_the_two_arguments_apart(run):
    assert "outright" in run("explain plus;").output
    assert "Newman" in run("rule plus 0 y --> y; explain plus;").output


def test_trusted_rules_still_meet_later_ones(run, refused):
    run("trust confluence symbol f : nat -> nat | f 0 --> 0 | f 0 --> 1; rule f 1 --> 1;")
    refused("rule f (succ n) --> 5;", "confluence")
