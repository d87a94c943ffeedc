"""What a recursor may spell out (7b), and what the order on branches may cross (7a)."""

import pytest

from cacrepl.admission.termination import recursors

pytestmark = pytest.mark.usefixtures("base")

BOXED = """
inductive box : * | mk : * -> box;
symbol t : box;
inductive D : box -> * | d : D t;
inductive W (b : box) : D b -> * | w : nat -> (e : D b) -> W b e;
rule t --> mk nat;
"""


@pytest.mark.parametrize(
    "text",
    [
        "symbol J : (A : *) -> (x z : A) -> eq A x z -> A | J _ _ zero (refl _ _) --> 1;",
        "symbol J : (A : *) -> (x z : A) -> eq A x z -> A | J _ _ (succ n) (refl _ _) --> n;",
        "symbol J : (A : *) -> (x z : A) -> eq A x z -> A | J _ _ 1000 (refl _ _) --> 0;",
        "def Id (A : *) : * := A;"
        "symbol J : (A : *) -> (x z : Id A) -> eq A x z -> A | J _ _ true (refl _ _) --> false;",
        BOXED + "symbol cast : (A : *) -> (e : D (mk A)) -> W (mk A) e -> nat -> A | cast A d (w _ _ _) x --> x;",
        # The index has a plain type, but a part of it does not.
        "symbol code : * -> nat; inductive E : nat -> * | e : E (code nat);"
        "inductive P : * | p : (n : nat) -> E n -> P;"
        "inductive V (A : *) : P -> * | v : (x : E (code A)) -> V A (p (code A) x);"
        "symbol cast : (A : *) -> (z : P) -> V A z -> nat -> A | cast A (p _ e) (v _ _) x --> x;",
    ],
)
@pytest.mark.parametrize("switched_off", [None, "_spells_out_index", "_forces_no_more_types"])
def test_an_index_that_is_spelled_out_reveals_no_type(refused, monkeypatch, text, switched_off):
    """Either test is enough by itself: the one on declared types, and the one on ρ."""
    if switched_off:
        monkeypatch.setattr(recursors, switched_off, lambda *_: True)
    refused(text, "safety")


def test_a_plain_index_may_be_spelled_out(run):
    run("inductive ex : nat -> * | pack : (A : *) -> A -> (A -> nat) -> (n : nat) -> ex (succ n);")
    run("symbol open : (n : nat) -> ex n -> nat | open (succ n) (pack A a g _) --> g a;")


CROSSING = """
inductive D : * | u : D;
inductive A : * | a0 : A with inductive B : * | c : A -> B | b : (D -> B) -> B;
symbol d : bool -> B -> A | d true y --> a0;
"""
UNBOX = "symbol box : A -> D | box a0 --> u; symbol unbox : D -> A | unbox u --> a0 | unbox (box a) --> a;"
CROSS = """
symbol k : D -> B;
symbol f : A -> nat; symbol h : B -> nat;
rule f (d false (b k)) --> h (b k) | h (c a) --> f a | h (b g) --> h (g u);
"""


def test_an_argument_that_the_order_crosses_counts_in_the_ranks(run, session):
    assert "branches" in run(CROSSING + CROSS).output
    assert session.state.theory.reached.get("A") == {("d", 1)}


@pytest.mark.parametrize("text", [CROSSING + UNBOX + CROSS, CROSSING + CROSS + UNBOX])
def test_a_crossed_argument_and_a_type_taken_for_data_exclude_each_other(refused, text):
    refused(text, "positivity")


def test_an_import_cannot_bring_the_two_together(tmp_path, monkeypatch, refused):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "types.cac").write_text(
        CROSSING.replace("bool", "two").replace("true", "yes").join(["inductive two : * | yes : two | no : two;", ""])
    )
    (tmp_path / "cross.cac").write_text("import types;" + CROSS.replace("false", "no").replace("nat", "two"))
    (tmp_path / "unbox.cac").write_text("import types;" + UNBOX)
    refused("import cross; import unbox;", "positivity")
