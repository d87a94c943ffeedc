import pytest

from cacrepl.admission.admit import admit
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Declaration
from cacrepl.kernel.terms import Sym

pytestmark = pytest.mark.usefixtures("base")

LE = "inductive le : nat -> nat -> * | le0 : (n : nat) -> le 0 n | leS : (m n : nat) -> le m n -> le (succ m) (succ n);"


@pytest.mark.parametrize(
    "text",
    [
        "symbol f : bool -> bool -> bool | f true b --> b | f b true --> b | f false false --> false;",
        "symbol f : nat -> nat | f 0 --> 0 | f 1 --> 0 | f (succ (succ n)) --> n;",
        "symbol f : nat -> False -> nat | f 0 x --> 0;",
        "symbol f : bool -> nat -> nat | f true --> succ | f false n --> n;",
        LE + "symbol f : (n : nat) -> le n 0 -> nat | f 0 p --> 0;",
        LE + "symbol f : (m n : nat) -> le m n -> nat | f 0 _ (le0 _) --> 0 | f (succ m) _ (leS _ _ p) --> m;",
    ],
)
def test_covering_rules_assume_nothing(run, text):
    assert run(text).warnings == ()
    assert run("assumptions f;").names == ()


@pytest.mark.parametrize(
    ("text", "case"),
    [
        ("symbol f : nat -> nat | f 0 --> 0 | f (succ (succ n)) --> n;", "`f 1`"),
        ("symbol f : bool -> bool -> bool | f true b --> b | f b true --> b;", "`f false false`"),
        ("symbol f : nat -> nat -> nat | f x x --> 0 | f (succ x) 0 --> 0;", "`f 0 _`"),
        (LE + "symbol f : (m n : nat) -> le (plus m n) 0 -> nat | f 0 n p --> 0;", "`f (succ _) _ _`"),
    ],
)
def test_a_missing_case_is_named_and_assumed(run, text, case):
    assert case in run(text).warnings[0]
    assert run("assumptions f;").names == ("f",)


def test_assumptions_are_found_through_types_bodies_rules_and_constructors(run):
    run("""
        axiom in_type in_body in_rule in_constructor unused : nat;
        symbol g : nat -> nat | g n --> in_rule;
        inductive T : nat -> * | t : T in_constructor;
        def d (x : T in_type) := g in_body;
    """)
    assert run("assumptions d;").names == ("in_body", "in_constructor", "in_rule", "in_type")


def test_a_symbol_stops_being_assumed_once_its_cases_are_covered(run):
    assert run("symbol f : bool -> nat; def d := f true; assumptions d;").names == ("f",)
    assert run("rule f true --> 0; rule f false --> 1; assumptions d;").names == ()


def test_trusted_positivity_shows_through_the_symbols_of_the_block(base, run):
    run("""trust positivity inductive U : * | u : U
        with symbol G : * with symbol F : * | F --> G -> False with symbol wrap : F -> G;""")
    assert "F: admitted by `trust positivity`" in run("assumptions F;").output


def test_a_role_cannot_be_passed_off_by_its_name(base):
    with pytest.raises(Refusal) as caught:
        admit(base.state.theory, [Declaration("oops", Sym("False"), "axiom")])
    assert caught.value.code is Code.TYPE
