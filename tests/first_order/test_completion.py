import pytest

from cacrepl.provers.completion import Completed, Unfinished, Unorientable, complete
from cacrepl.provers.termination import prove
from cacrepl.recheck.first_order.certificate import Certificate, Problem
from cacrepl.recheck.first_order.terms import canonical

GROUP = "mul e x == x | mul (inv x) x == e | mul (mul x y) z == mul x (mul y z)"
TEN_RULES = """
    mul e x --> x | mul x e --> x | mul (inv x) x --> e | mul x (inv x) --> e | mul (mul x y) z --> mul x (mul y z)
  | mul (inv x) (mul x y) --> y | mul x (mul (inv x) y) --> y | inv e --> e | inv (inv x) --> x
  | inv (mul x y) --> mul (inv y) (inv x)
"""
PLUS = "plus 0 y --> y | plus (s x) y --> s (plus x y)"


def test_group_axioms_give_the_ten_rules_in_any_order(rules):
    result = complete(rules(GROUP))
    assert isinstance(result, Completed)
    assert canonical(result.rules) == canonical(rules(TEN_RULES))
    assert complete(reversed(rules(GROUP))) == result


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        ("mul x e == x | mul x (inv x) == e | mul x (mul y z) == mul (mul x y) z", 10),
        ("mul (mul x y) (mul y z) == y", 3),
        ("a (a x) == x | b (b (b x)) == x | a (b (a (b x))) == x", 3),
        ("x == f (f x)", 1),
    ],
)
def test_completed_rules_can_be_shown_to_terminate(rules, equations, count):
    result = complete(rules(equations))
    assert isinstance(result, Completed)
    assert len(result.rules) == count
    assert isinstance(prove(Problem(result.rules, frozenset(left[0] for left, _ in result.rules))), Certificate)


def test_existing_rules_are_used_and_not_repeated(rules):
    assert complete(rules("plus (s 0) x == s x"), rules(PLUS)) == Completed(())
    result = complete(rules("g (f x) == x"), rules("f a --> b"))
    assert canonical(result.rules) == canonical(rules("g (f x) --> x | g b --> a"))


def test_no_equations_need_no_rules():
    assert complete(()) == Completed(())


@pytest.mark.parametrize("equation", ["plus x y == plus y x", "x == y", "f x == g y"])
def test_what_no_order_orients_is_named(rules, equation):
    result = complete(rules(equation))
    assert isinstance(result, Unorientable)
    assert canonical([(result.left, result.right)]) == canonical(rules(equation))


def test_divergence_gives_the_first_rules(rules):
    result = complete(rules("f (g (f x)) == g (f x)"))
    assert isinstance(result, Unfinished)
    assert result.rules[:2] == rules("f (g (f x)) --> g (f x) | f (g (g (f x))) --> g (g (f x))")


def test_a_huge_computation_with_existing_rules_is_given_up(rules):
    existing = rules(PLUS + " | exp 0 --> s 0 | exp (s x) --> plus (exp x) (exp x)")
    assert complete(rules("exp (exp (exp (exp (s (s 0))))) == a"), existing) == Unfinished(())
