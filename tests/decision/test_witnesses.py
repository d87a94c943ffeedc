"""`lia` opens the `exists` among its hypotheses."""

import pytest


@pytest.mark.parametrize(
    "statement",
    [
        "(exists k, n = 2 * k) -> (exists k, n = 2 * k + 1) -> False",
        "(exists a b, n = a + b + 2) -> 1 < n",
        r"0 < n /\ (n = 5 \/ exists k, n = 3 * k) -> 3 <= n",
        "(exists k, n = k * k) -> ~ (exists k, n = k * k) -> n = 3",
        "(exists k, n = 2 * k) -> exists k, n = 2 * k",
        "(exists l : list nat, n = succ (length l)) -> n <> 0",
    ],
)
def test_proved(run, statement):
    run(f"import arith list; theorem t (n : nat) : {statement}; lia; qed;")


def test_a_counterexample_names_the_witness(refused):
    output = refused("import arith; theorem t n (h : exists k, n = 2 * k) : n <> 2; lia;", "tactic").output
    assert "a counterexample: n = 2, k = 1" in output


def test_an_if_is_to_be_split(refused, run):
    output = refused("import arith; theorem t a b : (if a <=? b then a else b) <= a; lia;", "tactic").output
    assert "`cases (a ≤? b) eqn:E <;> lia;`" in " ".join(output.split())
    run("cases (a ≤? b) eqn:E <;> lia; qed;")
