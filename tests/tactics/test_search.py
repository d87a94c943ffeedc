import pytest


@pytest.fixture
def found(prover):
    prover.run("""
        axiom comm (m n : nat) : m + n = n + m;
        axiom double (n : nat) : n + n = 2;
        axiom single {A : *} (a : A) : ~ a :: nil = nil;
    """)
    return lambda query: list(prover.run(f"search {query};").names)


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("_ + _ = _", ["comm", "double"]),
        ("plus", ["comm", "double"]),
        ("?x + ?x", ["double"]),
        ("?x + ?y = ?y + ?x", ["comm"]),
        ("_ = succ _", ["double"]),
        ("_ :: nil", ["single"]),
        ("~ _", ["single"]),
        ("_ + 7", []),
        ('"LE_"', ["le_zero", "le_succ", "le_rec"]),
    ],
)
def test_search(found, query, names):
    assert found(query) == names


def test_an_unknown_name_is_refused(base, refused):
    refused("search plus x 0;", "scope")
