import itertools
import random

import pytest

BINDERS = "(a b c : nat) (l : list nat)"


@pytest.mark.parametrize(
    "statement",
    [
        "0 = 0 * a",
        "a ^ 0 = 1",
        "(a + b) ^ 2 = a * a + 2 * a * b + b * b",
        "(a + b + c) ^ 3 = (c + a + b) * (b + a + c) ^ (1 + 1)",
        "succ a * succ b = a * b + a + b + 1",
        "(1000 * a + 999) * (1000 * b + 1) = 1000 * (1000 * a * b + a + 999 * b) + 999",
        "(a - b) * (c + 1) = a - b + c * (a - b)",
        "length (a :: l) * 2 = 2 + length l + length l",
        "a ^ (b + 2) = a ^ b * a * a",
        "(a - 0) * b = b * pred (succ a)",
        "forall n, n * a = a * n",
    ],
)
def test_ring_proves(decider, statement):
    decider.proves(f"{BINDERS} : {statement}", "ring")


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("(a + b) ^ 2 = a * a + b * b", "left:  a * a + 2 * a * b + b * b"),
        ("a - a = 0", "it takes `a - a` for an unknown number"),
        ("a <= a", "an equation between numbers"),
        ("l = l", "an equation between numbers"),
        ("(a + b + c) ^ 500 = 0", "too large"),
    ],
)
def test_ring_says_why_it_fails(decider, statement, said):
    assert said in decider.refuses(f"{BINDERS} : {statement}", "ring")


def random_term(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "a", "b", "0", "1", "2", "3"])
    return rng.choice("++*"), random_term(rng, depth - 1), random_term(rng, rng.randrange(depth))


def rearranged(rng, term):
    """By the laws of a semiring, and now and then by a mistake."""
    if isinstance(term, str):
        return random_term(rng, 0) if rng.random() < 0.12 else term
    sign, left, right = term[0], *rng.sample([rearranged(rng, part) for part in term[1:]], 2)
    if sign == "*" and left[0] == "+":
        return "+", ("*", left[1], right), ("*", right, left[2])
    return (sign, left[1], (sign, left[2], right)) if left[0] == sign else (sign, left, right)


def text(term):
    return term if isinstance(term, str) else f"({text(term[1])} {term[0]} {text(term[2])})"


def evaluated(term, values):
    if isinstance(term, str):
        return values[term] if term in values else int(term)
    left, right = evaluated(term[1], values), evaluated(term[2], values)
    return left + right if term[0] == "+" else left * right


def check_random_equation(decider, seed):
    """The degrees are at most 8, so nine values of each variable tell two polynomials apart."""
    rng = random.Random(seed)
    left = random_term(rng, 3)
    right = rearranged(rng, left)
    grid = [{"a": a, "b": b} for a, b in itertools.product(range(9), repeat=2)]
    holds = all(evaluated(left, values) == evaluated(right, values) for values in grid)
    assert (decider.attempt(f"(a b : nat) : {text(left)} = {text(right)}", "ring") is None) == holds, seed
    return holds


def test_ring_agrees_with_brute_force(decider):
    assert {check_random_equation(decider, seed) for seed in range(40)} == {True, False}
