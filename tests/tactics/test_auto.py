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


# Kripke frames: for each world, the worlds that it sees.
CLASSICAL = [{0}]
FRAMES = [[{0, 1, 2}, {1, 2}, {2}], [{0, 1, 2, 3}, {1, 2}, {2}, {3}], [{0, 1, 2, 3}, {1, 2, 3}, {2}, {3}]]


def random_formula(random, size):
    if size == 0:
        return random.choice(["A", "B", "A", "B", "False"])
    split = random.randrange(size)
    sign = random.choice(["&", "\\/", "->", "->", "->"])
    return random_formula(random, split), sign, random_formula(random, size - 1 - split)


def text(formula):
    return formula if isinstance(formula, str) else "(" + " ".join(map(text, formula)) + ")"


def worlds_forcing(formula, frame, atoms):
    if isinstance(formula, str):
        return atoms.get(formula, set())
    left, right = worlds_forcing(formula[0], frame, atoms), worlds_forcing(formula[2], frame, atoms)
    if formula[1] == "->":
        return {world for world, seen in enumerate(frame) if seen & left <= right}
    return left & right if formula[1] == "&" else left | right


def holds_in(formula, frame):
    upward = {frozenset().union(*choice) for choice in product(*[(set(), seen) for seen in frame])}
    return all(0 in worlds_forcing(formula, frame, {"A": a, "B": b}) for a, b in product(upward, repeat=2))


def test_agrees_with_kripke_models(prover):
    """On classical tautologies, which truth tables cannot tell apart. By Glivenko, `~ ~` makes each provable."""
    random = Random(1)
    formulas = [random_formula(random, random.randrange(4, 9)) for _ in range(200)]
    verdicts = []
    for number, formula in enumerate(formula for formula in formulas if holds_in(formula, CLASSICAL)):
        verdicts.append(all(holds_in(formula, frame) for frame in FRAMES))
        if verdicts[-1]:
            prover.run(f"theorem t{number} {ATOMS} {text(formula)}; auto; qed;")
        else:
            prover.refuses(ATOMS + text(formula), "auto;")
            prover.run(f"theorem t{number} {ATOMS} ~ ~ {text(formula)}; auto; qed;")
    assert min(verdicts.count(True), verdicts.count(False)) >= 5
