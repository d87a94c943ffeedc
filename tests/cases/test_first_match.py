"""Random clauses, compared with an interpreter that takes the first one to match."""

import itertools
import random

import pytest

from cacrepl import Session

TYPES = """
import list option;
inductive shape : * | dot : shape | line : bool -> shape | fork : shape -> nat -> shape -> shape;
"""
CONSTRUCTORS = {
    "bool": [("true",), ("false",)],
    "nat": [("zero",), ("succ", "nat")],
    "list bool": [("nil",), ("cons", "bool", "list bool")],
    "option nat": [("none",), ("some", "nat")],
    "shape": [("dot",), ("line", "bool"), ("fork", "shape", "nat", "shape")],
}
NUMERALS = [0, 1, 2, 3, 40, 41, 1000]


@pytest.fixture(scope="module")
def session():
    session = Session()
    assert session.run(TYPES)[-1].ok
    return session


def pattern(rng, type_, depth, variables):
    """A number, a variable's name, or a constructor with patterns."""
    if depth == 0 or rng.random() < 0.35:
        if type_ == "nat" and rng.random() < 0.7:
            variables.append(f"v{len(variables)}")
            return variables[-1]
        return "_"
    if type_ == "nat" and rng.random() < 0.5:
        return rng.choice(NUMERALS)
    name, *fields = rng.choice(CONSTRUCTORS[type_])
    return (name, *[pattern(rng, field, depth - 1, variables) for field in fields])


def instance(rng, type_, shape="_", depth=3):
    """A value that `shape` matches."""
    if isinstance(shape, int):
        return shape
    if isinstance(shape, str) and type_ == "nat":
        return rng.choice(NUMERALS) + rng.randrange(2)
    choices = CONSTRUCTORS[type_]
    if isinstance(shape, str):
        name, *fields = rng.choice(choices) if depth > 0 else choices[0]
        return (name, *[instance(rng, field, "_", depth - 1) for field in fields])
    _, *fields = next(choice for choice in choices if choice[0] == shape[0])
    parts = [instance(rng, field, part, depth - 1) for field, part in zip(fields, shape[1:], strict=True)]
    return sum(parts) + len(parts) if type_ == "nat" else (shape[0], *parts)


def text(term):
    return f"({' '.join(map(text, term))})" if isinstance(term, tuple) else str(term)


def matches(shape, value, values):
    if isinstance(shape, str):
        values[shape] = value
        return True
    if isinstance(shape, int):
        return shape == value
    if isinstance(value, int):
        value = ("succ", value - 1) if value else ("zero",)
    return shape[0] == value[0] and all(matches(*pair, values) for pair in zip(shape[1:], value[1:], strict=True))


def first_match(clauses, arguments):
    for number, (patterns, variables) in enumerate(clauses):
        values = {}
        if all(matches(*pair, values) for pair in zip(patterns, arguments, strict=True)):
            return number, 10_000 * number + sum(values[name] * weight for weight, name in enumerate(variables, 1))
    return None


def random_clauses(rng):
    types = [rng.choice(list(CONSTRUCTORS)) for _ in range(rng.randint(1, 3))]
    clauses = []
    for _ in range(rng.randint(1, 4)):
        variables = []
        clauses.append(([pattern(rng, type_, 2, variables) for type_ in types], variables))
    if rng.random() < 0.8:
        clauses.append((["_"] * len(types), []))
    return types, clauses


def written(clauses, step=10_000):
    def body(number, variables):
        return " + ".join([str(step * number), *[f"{name} * {weight}" for weight, name in enumerate(variables, 1)]])

    return " ".join(f"| {', '.join(map(text, row))} => {body(n, names)}" for n, (row, names) in enumerate(clauses))


@pytest.mark.parametrize("seed", range(40))
def test_rules_and_helpers_take_the_first_clause_that_matches(session, seed):
    rng = random.Random(seed)
    types, clauses = random_clauses(rng)
    header = " ".join(f"(x{place} : {type_})" for place, type_ in enumerate(types))
    names = [f"x{place}" for place in range(len(types))]
    by_cases = session.run(f"def f{seed} : {' -> '.join(types)} -> nat {written(clauses)};")[-1]
    inside = session.run(f"def g{seed} {header} := pred (succ (match {', '.join(names)} with {written(clauses)} end));")
    shapes = [*[row for row, _ in clauses], *[["_"] * len(types)] * 3]
    samples = [[instance(rng, *pair) for pair in zip(types, row, strict=True)] for row in shapes * 2]
    assert inside[-1].ok == by_cases.ok
    if not by_cases.ok:
        assert by_cases.error.code == "pattern"
        assert clauses[-1][0] != ["_"] * len(types)
        return
    assert session.run(f"assumptions f{seed};")[-1].names == session.run(f"assumptions g{seed};")[-1].names == ()
    taken = set()
    for arguments, function in itertools.product(samples, "fg"):
        number, value = first_match(clauses, arguments)
        taken.add(number)
        assert session.run(f"eval {function}{seed} {' '.join(map(text, arguments))};")[-1].term == str(value)
    assert len(by_cases.warnings) <= len(clauses) - len(taken)


def scrutinee(rng, type_, variable):
    if type_ == "nat":
        return f"{rng.choice([0, 1, 2, 39])} + {variable}"
    return f"({text(instance(rng, type_, depth=0))} : {type_})" if rng.random() < 0.3 else variable


@pytest.mark.parametrize("seed", range(500, 530))
def test_a_match_that_is_stuck_parses_back(session, seed):
    rng = random.Random(seed)
    types, clauses = random_clauses(rng)
    clauses.append((["_"] * len(types), []))
    header = " ".join(f"(x{place} : {type_})" for place, type_ in enumerate(types))
    scrutinees = [scrutinee(rng, type_, f"x{place}") for place, type_ in enumerate(types)]
    term = f"fun {header} => match {', '.join(scrutinees)} with {written(clauses, 1)} end"
    [answer] = session.run(f"eval {term};")
    assert answer.ok, answer.output
    printed = answer.term
    assert "#" not in printed
    result = session.run(f"assert ({printed}) == {term};")[-1]
    assert result.ok, result.output
