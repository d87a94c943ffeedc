"""`inversion` refutes a term that would be a part of itself by way of another type."""

import pytest

TYPES = """
import list option pair;
inductive rose : * | node : list rose -> rose;
inductive tree (A : *) : * | bud : tree A | fork : A -> option (nat ** list (tree A)) -> tree A;
"""


@pytest.mark.parametrize(
    "statement",
    [
        "(t : rose) (h : t = node [t])",
        "(t u : rose) (h : node [u, node [t]] = t)",
        "(l : list rose) (h : l = [node l])",
        "(A : *) (x : A) (t : tree A) (h : t = fork A x (some (3, [bud A, t])))",
    ],
)
def test_no_goal_and_no_assumption_is_left(run, statement):
    assert "nothing" in run(f"{TYPES} theorem c {statement} : 0 = 1; inversion h; qed; assumptions c;").output


def test_a_way_through_a_function_is_no_cycle(refused):
    refused(f"{TYPES} theorem c (f : rose -> rose) t (h : t = node [f t]) : 0 = 1; inversion h; qed;", "unsolved")
