from itertools import product
from random import Random

import pytest

ATOMS = "(A B C : *) : "


@pytest.mark.parametrize(
    "formula",
    [
        "A & (B \\/ C) <-> A & B \\/ A & C",
        "~ ~ (((A -> B) -> A) -> A)",
        "~ ~ ~ A <-> ~ A",
        "~ (A <-> ~ A)",
        "~ ~ (((A <-> B) <-> C) <-> (A <-> (B <-> C)))",
        "(D : *) -> ~ ~ ((((A <-> B) <-> C) <-> D) <-> (A <-> (B <-> (C <-> D))))",
        "(1 + 1 = 2 -> A) -> A & 0 = 0",
        "(P : nat -> *) (n : nat) -> P (n + 0) -> P n \\/ False",
        "((n : nat) -> n = 0) -> A -> ((n : nat) -> n = 0) & True",
        "(((n : nat) -> n = n) -> A) -> A",
    ],
)
def test_proves(prover, formula):
    prover.proves(ATOMS + formula, "auto;")


@pytest.mark.parametrize(
    "formula", ["A \\/ ~ A", "~ ~ A -> A", "((A -> B) -> A) -> A", "(A -> B) \\/ (B -> A)", "~ A \\/ ~ ~ A", "0 = 1"]
)
def test_refuses(prover, formula):
    prover.refuses(ATOMS + formula, "auto;")


def formula(random, size):
    """Its text, and its truth under a valuation."""
    if size == 0:
        name = random.choice(["A", "B", "C", "A", "B", "False"])
        return name, lambda values: values.get(name, False)
    split = random.randrange(size)
    (left, a), (right, b) = formula(random, split), formula(random, size - 1 - split)
    sign = random.choice(["&", "\\/", "->", "->"])
    truth = {"&": lambda v: a(v) and b(v), "\\/": lambda v: a(v) or b(v), "->": lambda v: not a(v) or b(v)}[sign]
    return f"({left} {sign} {right})", truth


def test_glivenko(prover):
    """`~ ~ F` has an intuitionistic proof exactly when `F` is a classical tautology."""
    random, tautologies = Random(1), 0
    for number in range(80):
        text, truth = formula(random, random.randrange(3, 12))
        if all(truth(dict(zip("ABC", values, strict=True))) for values in product([False, True], repeat=3)):
            prover.run(f"theorem t{number} {ATOMS} ~ ~ {text}; auto; qed;")
            tautologies += 1
        else:
            prover.refuses(f"{ATOMS} ~ ~ {text}", "auto;")
    assert 10 < tautologies < 70
