from itertools import product
from random import Random

import pytest

from cacrepl.tactics.decision import auto

ATOMS = "(A B C : *) : "


@pytest.fixture(params=["sequents", "clauses"])
def method(request, monkeypatch):
    if request.param == "clauses":
        monkeypatch.setattr(auto, "_MOST_SEQUENTS", 0)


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
    ],
)
def test_proves(prover, method, formula):
    prover.proves(ATOMS + formula, "auto;")


@pytest.mark.parametrize(
    "formula", ["A \\/ ~ A", "~ ~ A -> A", "((A -> B) -> A) -> A", "(A -> B) \\/ (B -> A)", "~ A \\/ ~ ~ A", "0 = 1"]
)
def test_refuses(prover, method, formula):
    prover.refuses(ATOMS + formula, "auto;")


def test_a_quantifier_in_a_premise_is_introduced(prover):
    prover.proves(ATOMS + "(((n : nat) -> n = n) -> A) -> A", "auto;")


def every(formulas):
    return "(" + " & ".join(formulas) + ")"


def some(formulas):
    return "(" + " \\/ ".join(formulas) + ")"


def pigeonhole(holes):
    def sits(pigeon, hole):
        return f"P {pigeon * holes + hole}"

    pigeons = range(holes + 1)
    shared = [f"{sits(a, hole)} & {sits(b, hole)}" for hole in range(holes) for a in pigeons for b in range(a)]
    return every(some(sits(pigeon, hole) for hole in range(holes)) for pigeon in pigeons) + " -> " + some(shared)


def de_bruijn(size):
    """A theorem when `size` is odd."""
    goal = every(f"P {i}" for i in range(size))
    return every(f"((P {i} <-> P {(i + 1) % size}) -> {goal})" for i in range(size)) + " -> " + goal


CHAIN = "".join(f"(P {i} -> P {i + 1} \\/ P {i + 1}) -> " for i in range(40))
LARGE = {
    "a chain of disjunctions": CHAIN + "P 0 -> P 40",
    "premises used twice": "".join(f"(P {i} -> P {i} -> P {i + 1}) -> " for i in range(40)) + "P 0 -> P 40",
    "pigeonhole": pigeonhole(3),
    "de Bruijn": de_bruijn(5),
    "excluded middles": "~ ~ " + every(f"(P {i} \\/ ~ P {i})" for i in range(20)),
}


@pytest.mark.parametrize("formula", LARGE.values(), ids=LARGE.keys())
def test_proves_large_formulas(prover, formula):
    prover.proves(f"(P : nat -> *) : {formula}", "auto;")


@pytest.mark.parametrize("formula", [CHAIN + "P 0 -> P 41", de_bruijn(6)], ids=["chain", "de Bruijn"])
def test_refuses_large_formulas(prover, formula):
    prover.refuses(f"(P : nat -> *) : {formula}", "auto;")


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


def test_agrees_with_kripke_models(prover, method):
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
