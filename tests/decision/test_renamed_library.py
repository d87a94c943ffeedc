"""`lia` and `ring` where an import has given the library's symbols other names."""

import pytest

OWN = """
import arith minmax; import nat hiding le plus; import minmax hiding min; import logic hiding False and ex;
inductive le : nat -> nat -> * | le_n : forall n, le n n | le_S : forall n m, le n m -> le n (succ m);
symbol plus min : nat -> nat -> nat;
"""


@pytest.mark.parametrize(
    "proof",
    [
        "a b : le a b -> a <= b; intro h; induction h <;> lia",
        "a b : (a + b) ^ 2 = b * b + 2 * a * b + a * a; ring",
        r"a b : Minmax.min a b <= a /\ plus a b - plus a b = 0; lia",
        "a : (exists k, a = 2 * k) -> a <> 1; lia",
        "a : a < 0 -> a = 7; intro h; exfalso; lia",
    ],
)
def test_hidden_symbols_are_still_known(run, proof):
    run(f"{OWN} theorem t {proof}; qed;")


@pytest.mark.parametrize("statement", ["plus a b = plus b a", "min a b <= a", "le a a -> a <= b"])
def test_a_symbol_that_takes_over_a_name_is_an_atom(refused, statement):
    refused(f"{OWN} theorem t a b : {statement}; lia;", "tactic")


def test_under_an_alias(run):
    run("""
        import arith as A;
        theorem t (a b : A.nat) : A.le a (A.plus b a); cases a; case zero; lia; case succ k; lia; qed;
        theorem u (a b : A.nat) : A.eq (A.plus a b) (A.plus b a); ring; qed;
        check fun b => if b then A.zero else A.zero;
    """)
