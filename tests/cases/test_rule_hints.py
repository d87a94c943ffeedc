"""What is said about rules that were meant as clauses."""

import re

import pytest


def said(result):
    return " ".join(result.output.split())


@pytest.mark.parametrize(
    "rules",
    [
        "nat -> bool | f n --> false | f 10 --> true",
        "{A : *} -> list A -> list A -> list A | f (x :: k) (y :: l) --> [y] | f _ _ --> []",
        "nat -> nat -> nat | f 0 y --> 1 | f x 0 --> 2 | f (succ x) (succ y) --> f x y",
    ],
)
def test_the_def_that_is_offered_is_admitted(run, refused, rules):
    offered = re.search(r"`(def f .*?;)`", said(refused(f"symbol f : {rules};", "confluence")))
    assert not run(offered[1]).warnings


def test_a_long_list_of_cases_says_that_it_is_cut(refused):
    assert "`f 4` and more" in said(refused("symbol f : nat -> bool | f 10 --> true | f n --> false;", "confluence"))


def test_a_repeated_variable_has_no_otherwise(refused):
    text = said(refused("symbol f : nat -> nat -> bool | f x x --> true | f x y --> false;", "confluence"))
    assert "no pattern stands for different ones" in text
    assert "spell out" not in text


@pytest.mark.parametrize(
    "text",
    [
        "def X := 0; symbol f : nat -> nat | f X --> X;",
        "abbreviation X := 0; symbol f : nat -> nat | f X --> X;",
        "symbol f : (nat -> nat) -> nat | f pred --> pred 0;",
    ],
)
def test_a_name_that_is_no_variable_draws_a_warning(run, text):
    assert "not a pattern variable" in str(run(text).warnings[0])


def test_a_constant_of_an_algebra_draws_none(run):
    assert not run("symbol G : *; symbol e : G; symbol op : G -> G -> G | op e x --> x;").warnings[1:]
    assert "pattern variable" not in str(run("rule op x e --> x;").warnings)


@pytest.mark.parametrize(
    ("rule", "code", "advice"),
    [
        ("f length --> 0", "type", "rename it"),
        ("f list --> 0", "type", "`list` is a type"),
        ("f not --> 0", "pattern", "`not` is a definition"),
        ("f succ --> 0", "type", "write `succ _`"),
        ("f (g x) --> g x", "pattern", "match the whole argument"),
    ],
)
def test_a_refusal_says_how_the_name_was_read(refused, rule, code, advice):
    text = said(refused(f"symbol f : nat -> nat | {rule};", code))
    assert advice in text
    assert "leave its rule out" not in text
    assert "declare it" not in text
