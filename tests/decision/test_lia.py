import itertools
import operator
import random
import re

import pytest

from cacrepl import Session
from cacrepl.tactics.decision.arithmetic.integers import Split, solve
from cacrepl.tactics.decision.arithmetic.simplex import ONE, Combination, Inequality, Tableau, added, negation, value
from cacrepl.tactics.decision.budget import Budget

TRUE = [
    "3 < 10",
    "True",
    "0 <= a",
    "a + b <= c + d -> a <= c \\/ b <= d",
    "b <= a -> a - b + b = a",
    "a - b - c = a - (c + b)",
    "a - (a - b) <= b",
    "a - c - 0 * a <= a",
    "pred a <= a /\\ (0 < a -> succ (pred a) = a)",
    "2 * a = 2 * b + 1 -> False",
    "3 * a + 2 = 3 * b + 6 * c -> a = 17",
    "a = 2 * b -> a = 2 * c + 1 -> False",
    "1 + 3 * b <= 3 * a -> 3 * a <= 2 + 3 * b -> False",
    "3 * a + 5 * b <> 7",
    "27 + 24 * c <= 11 * a + 13 * b -> 11 * a + 13 * b <= 45 + 24 * c -> 9 * b <= 10 + 7 * a + 2 * c"
    " -> 7 * a + 2 * c <= 4 + 9 * b -> False",
    "a <> b -> a < b \\/ a > b",
    "a <> 0 -> a <> 1 -> a <> 2 -> a >= 3",
    "~ ~ a = b -> b = a",
    "a < b <-> ~ b <= a",
    "((a = b -> c = d) -> a = b) -> a = b",
    "forall n, n < a -> n + 1 <= a /\\ forall m, m - n <= m",
    "1000 * a + 999 * b = 998 -> False",
    "1234 * a <= 4321 * b -> 4321 * b < 1234 * (c + 1) -> a <= c",
    "(5 - 2) * a = a + a + a",
    "2 ^ 10 * a = 1024 * a",
    "2 ^ succ a = 2 * 2 ^ a",
    "a * b <= c -> b * (a + 1) <= c + b",
    "min a b + max a b = a + b",
    "max a (min b c) = min (max a b) (max a c)",
    "a % 2 = 0 \\/ a % 2 = 1",
    "(a + 3) / 3 = a / 3 + 1",
    "a <=? b = true -> b <? a = false",
    "a =? b = false -> a <=? b = true -> a < b",
    "length (a :: b :: l) > 1 + length l - 1",
    "length (l ++ l) = 2 * length l",
    "(P -> a < b) -> P -> a <> b",
    "P \\/ a < b -> ~ P -> a <= b",
    "a < 0 -> P",
    "P -> P /\\ a <= a",
    "a < b -> P \\/ a <= b",
    "P -> a < b \\/ b <= a /\\ P",
    "P -> (Q /\\ a < a) \\/ P",
    "a < 0 -> l = nil",
    "P /\\ a < 1 -> (a = 0 -> Q) -> Q /\\ P",
    "P \\/ a < b -> (Q <-> P) -> b <= a -> Q",
]
BINDERS = "(a b c d : nat) (l : list nat) (P Q : *)"


@pytest.mark.parametrize("statement", TRUE)
def test_lia_proves(decider, statement):
    decider.proves(f"{BINDERS} : {statement}", "lia")


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("a - b + b = a", "a counterexample: a = 0, b = 1"),
        ("3 * a + 5 * b <> 8", "a counterexample: a = 1, b = 1"),
        ("10 < 3", "it is false"),
        ("a <= a * a", "it takes `a * a` for an unknown number"),
        ("0 < length l", "it takes `length l` for an unknown number"),
        ("(forall n, n < a) -> a = 1", "it does not look into"),
        ("P \\/ ~ P", "`lia` finds no proof"),
        ("(P -> P) -> (Q -> P) -> P \\/ Q -> Q", "`Q` is not arithmetic"),
        ("~ ~ P -> P", "`P` is not arithmetic"),
        ("(a + b + c + d) ^ 200 = 0", "gives up"),
    ],
)
def test_lia_says_why_it_fails(decider, statement, said):
    assert said in decider.refuses(f"{BINDERS} : {statement}", "lia")


def test_lia_computes_with_definitions(decider):
    decider.run("""
        def price (n : nat) := 1000 * n + 1;
        def cheap (n : nat) := price n < 2500;
        symbol total : nat -> nat | total 0 --> 0 | total (succ n) --> succ n + total n;
        def total' (n : nat) := nat_rec (fun _ => nat) 0 (fun k r => succ k + r) n;
    """)
    decider.proves("(n : nat) : cheap n -> n <= 2", "lia")
    for function in ("total", "total'"):
        decider.proves(f"(n : nat) : 2 * {function} n = n * (n + 1)", "induction n; lia; lia")


@pytest.mark.parametrize("word", ["lia", "ring"])
def test_without_arith_they_say_what_to_import(word):
    result = Session().run(f"import nat; theorem claim : 1 = 1; {word};")[-1]
    assert result.error.code == "tactic"
    assert "import arith;" in result.output


def test_lia_does_not_take_the_users_symbol_for_a_hidden_one():
    session = Session()
    own = "import arith hiding pred; def pred (n : nat) := n; theorem one (a : nat) : pred a = a - 0; lia; qed;"
    assert session.run(own)[-1].ok
    result = Session().run("import arith hiding plus; symbol plus : nat; theorem claim : plus <= 0; lia;")[-1]
    assert result.error.code == "tactic"
    assert "takes `plus` for an unknown number" in result.output


NAMES = "abc"
RELATIONS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
OPERATIONS = {"+": operator.add, "-": lambda x, y: max(x - y, 0)}
CONNECTIVES = {"/\\": operator.and_, "\\/": operator.or_, "->": operator.le, "<->": operator.eq}


def joined(rng, table, left, right):
    """Each of these is its text, with its meaning as a function of the values of the variables."""
    sign = rng.choice(list(table))
    return f"({left[0]} {sign} {right[0]})", lambda values: table[sign](left[1](values), right[1](values))


def random_term(rng, depth):
    roll, number, name = rng.random(), rng.randrange(5), rng.choice(NAMES)
    if not depth or roll < 0.2:
        return (str(number), lambda _: number) if rng.random() < 0.3 else (name, lambda values: values[name])
    part = random_term(rng, depth - 1)
    if roll < 0.45:
        return f"({number} * {part[0]})", lambda values: number * part[1](values)
    if roll < 0.55:
        return f"(succ {part[0]})", lambda values: part[1](values) + 1
    return joined(rng, OPERATIONS, part, random_term(rng, depth - 1))


def random_formula(rng, depth):
    if not depth or rng.random() < 0.2:
        return joined(rng, RELATIONS, random_term(rng, 2), random_term(rng, 2))
    part = random_formula(rng, depth - 1)
    if rng.random() < 0.15:
        return f"(~ {part[0]})", lambda values: not part[1](values)
    return joined(rng, CONNECTIVES, part, random_formula(rng, depth - 1))


def check_random_formula(decider, seed):
    """A proof must pass the kernel and brute force, and a counterexample must be one. Gives whether it was proved."""
    rng = random.Random(seed)
    (premise, given), (conclusion, holds) = random_formula(rng, 2), random_formula(rng, 1)
    refusal = decider.attempt(f"(a b c : nat) (h : {premise}) : {conclusion}", "lia")
    if refusal is None:
        box = [dict(zip(NAMES, point, strict=True)) for point in itertools.product(range(6), repeat=3)]
        assert all(holds(values) for values in box if given(values)), seed
        return True
    shown = re.search("a counterexample: (.*)|it is false", refusal)
    assert shown, refusal
    values = dict.fromkeys(NAMES, 0) | {name: int(digits) for name, digits in re.findall(r"(\w) = (\d+)", shown[0])}
    assert given(values) and not holds(values), refusal
    return False


def test_lia_agrees_with_brute_force(decider):
    verdicts = [check_random_formula(decider, seed) for seed in range(60)]
    assert 10 < sum(verdicts) < 50


def check_certificate(certificate, known):
    if isinstance(certificate, Split):
        assert certificate.second.form == negation(certificate.first.form)
        check_certificate(certificate.if_first, {*known, certificate.first})
        check_certificate(certificate.if_second, {*known, certificate.second})
        return
    total = certificate.rest
    for inequality, multiplier in certificate.multipliers.items():
        assert inequality in known and multiplier > 0
        total = added(total, inequality.form, multiplier)
    assert total == {ONE: -1}
    assert all(coefficient > 0 for coefficient in certificate.rest.values())


def check_random_system(seed, size=12):
    """Thin strips, which have rational points more often than integer ones. Gives the kind of the answer."""
    rng = random.Random(seed)
    unknowns = range(rng.randint(2, 4))
    system = []
    for _ in range(rng.randint(1, len(unknowns))):
        form = added({}, {column: rng.randint(-size, size) for column in (ONE, *unknowns)})
        system += [Inequality(form), Inequality(added({ONE: rng.randint(1, 4)}, negation(form)))]
    outcome = Tableau(Budget(600_000), {}, {})
    for inequality in system:
        outcome = outcome.assume(inequality) if isinstance(outcome, Tableau) else outcome
    outcome = solve(outcome) if isinstance(outcome, Tableau) else outcome
    if isinstance(outcome, Combination | Split):
        check_certificate(outcome, set(system))
    else:
        assert all(number >= 0 and number.denominator == 1 for number in outcome.values())
        assert all(value(inequality.form, outcome) >= 0 for inequality in system)
    return type(outcome)


def test_the_solver_gives_an_integer_point_or_a_certificate():
    assert {check_random_system(seed) for seed in range(300)} == {dict, Combination, Split}
