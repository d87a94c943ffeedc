import itertools
import random

import pytest

from cacrepl import Session

BINDERS = "(a b c : nat) (f g : nat -> nat) (k l : list nat) (P : nat -> *) (Q : *)"


@pytest.mark.parametrize(
    "statement",
    [
        "a = a",
        "f (f (f a)) = a -> f (f (f (f (f a)))) = a -> f a = a",
        "a :: k = b :: l -> succ b = succ a /\\ True -> l = k",
        "true = false -> Q",
        "f a = 0 -> f b = succ c -> a <> b",
        "a = b -> f a <> f b -> Q",
        "a = b /\\ b = c -> c = a",
        "f = g -> f (g a) = g (f a)",
        "a = b -> P (f a) -> P (f b)",
        "a = b -> P a -> ~ P b -> 0 = 1",
        "a = b -> a < c -> b < c",
        "(a = c -> k = l) -> a = b -> c = b -> l = k",
        "a = 3 -> succ (succ a) = 5",
        "succ (succ a) = 1000 -> f a = f 998",
        "a = 999 -> a = 1000 -> False",
        "a = succ a -> a = 1000 -> False",
        "length (a :: k) = length (b :: l) -> length l = length k",
        "pair a k = pair b l -> pair l a = pair k b",
        "forall v w : vec nat c, vcons a v = vcons b w -> vcons b v = vcons a w",
        "False -> Q",
    ],
)
def test_congruence_proves(decider, statement):
    decider.proves(f"{BINDERS} : {statement}", "congruence")


@pytest.mark.parametrize(
    "statement",
    ["a = b", "f a = f b -> a = b", "a <> b", "P a -> P b", "(forall n, f n = 0) -> f a = 0", "a + b = b + a"],
)
def test_congruence_refuses(decider, statement):
    assert "finds no proof" in decider.refuses(f"{BINDERS} : {statement}", "congruence")


def test_congruence_needs_no_library():
    results = Session(strict=True).run("""
        inductive tree : * | leaf : tree | node : tree -> tree -> tree;
        inductive same (x : tree) : tree -> * | itself : same x x;
        theorem swapped (a b c : tree) : same (node a b) (node b c) -> same (node c a) (node a b); congruence; qed;
        theorem apart (a : tree) (A : *) : same a leaf -> same a (node a a) -> A; congruence; qed;
    """)
    assert results[-1].ok, results[-1].output


def test_a_proof_that_is_used_twice_is_shared(decider):
    names = " ".join(f"x{i} y{i}" for i in range(26))
    steps = " ".join(f"x{i + 1} = f x{i} x{i} -> y{i + 1} = f y{i} y{i} ->" for i in range(25))
    decider.proves(f"(f : nat -> nat -> nat) ({names} : nat) : x0 = y0 -> {steps} x25 = y25", "congruence")


def random_term(rng, depth):
    head = rng.choice(["a", "b", "c", "leaf", *(["f", "f", "node", "g"] if depth else [])])
    return (head, *[random_term(rng, depth - 1) for _ in range({"f": 1, "node": 2, "g": 2}.get(head, 0))])


def text(term):
    return "(" + " ".join([term[0], *map(text, term[1:])]) + ")"


def subterms(term):
    return {term}.union(*map(subterms, term[1:]))


def follows(equations, goal):
    """Applies each law to each pair of subterms until nothing is new."""
    terms = set().union(*[subterms(side) for equation in (*equations, goal) for side in equation])
    equal = {(term, term) for term in terms} | set(equations)
    while True:
        new = {(y, x) for x, y in equal} | {(x, w) for x, y in equal for z, w in equal if y == z}
        for x, y in itertools.product(terms, repeat=2):
            arguments = set(zip(x[1:], y[1:], strict=False))
            if x[0] == y[0] and arguments <= equal:
                new.add((x, y))
            if x[0] == y[0] == "node" and (x, y) in equal:
                new |= arguments
        if new <= equal:
            return goal in equal or any((x[0], y[0]) == ("leaf", "node") for x, y in equal)
        equal |= new


def check_random_problem(decider, seed):
    rng = random.Random(seed)
    *equations, goal = [(random_term(rng, 2), random_term(rng, 1)) for _ in range(5)]
    statement = " -> ".join(f"{text(left)} = {text(right)}" for left, right in (*equations, goal))
    binders = "(a b c : tree) (f : tree -> tree) (g : tree -> tree -> tree)"
    holds = follows(equations, goal)
    assert (decider.attempt(f"{binders} : {statement}", "congruence") is None) == holds, statement
    return holds


def test_congruence_agrees_with_brute_force(decider):
    decider.run("inductive tree : * | leaf : tree | node : tree -> tree -> tree; recursor tree_kind (t : tree) : *;")
    assert {check_random_problem(decider, seed) for seed in range(60)} == {True, False}
