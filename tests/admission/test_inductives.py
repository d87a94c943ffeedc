import pytest

from cacrepl.admission.types.inductives import describe

pytestmark = pytest.mark.usefixtures("base")


@pytest.mark.parametrize(
    ("text", "parameters"),
    [
        ("inductive T : * -> * | c : (A : *) -> A -> T A;", 1),
        ("inductive T (n : nat) : nat -> * | c : T n n | d : (m : nat) -> T n m -> T n (succ m);", 1),
        ("inductive T (A : *) : * | c : A -> T A | d : T (and A A) -> T A;", 0),
        ("inductive T (A : *) : * | c : list (T nat) -> T A;", 0),
        ("inductive T (A B : *) : * | c : S A -> T A B with inductive S (A : *) : * | d : T A A -> S A;", 1),
        ("inductive T (n : nat) : * | c : T n with inductive S (b : bool) : * | d : S b;", 0),
    ],
)
def test_parameters_are_the_prefix_passed_on_unchanged(session, run, text, parameters):
    run(text)
    assert describe(session.state.signature, "T").parameters == parameters


@pytest.mark.parametrize(
    "argument",
    ["(T -> nat) -> nat", "list T", "list (not (not T))", "nat -> or T nat", "not (Test T)", "Unused (T -> T)"],
)
def test_positive_arguments_are_admitted(run, argument):
    run("inductive Test (A : *) : * | test : (A -> bool) -> Test A; inductive Unused (A : *) : * | unused : Unused A;")
    assert "T_rec" in run(f"inductive T : * | c : ({argument}) -> T;").output


@pytest.mark.parametrize(
    "argument",
    ["T -> T", "list (T -> nat)", "Both T", "Indexed T", "Opaque T", "(F : * -> *) -> F T", "(fun X : * => not X) T"],
)
def test_other_arguments_are_refused(run, refused, argument):
    run("""
        inductive Both (A : *) : * | both : (A -> A) -> Both A;
        inductive Indexed : * -> * | indexed : Indexed nat;
        symbol Opaque : * -> *;
    """)
    refused(f"inductive T : * | c : ({argument}) -> T;", "positivity")


def test_variance_is_a_greatest_fixed_point(run):
    run("inductive P (A B : *) : * | p : A -> (B -> nat) -> P A B -> P A B;")
    output = run("explain P;").output
    assert "argument 1, of kind `*`: monotone" in output
    assert "argument 2, of kind `*`: anti-monotone" in output


def test_a_type_may_not_be_indexed_by_one_of_its_block(refused):
    refused("inductive C : * | c : C with inductive T : C -> * | t : (x : C) -> T x;", "scope")


def test_trust_positivity_is_recorded(run):
    run("trust positivity inductive D : * | d : (D -> D) -> D;")
    assert run("assumptions d;").names == ("D",)


def test_a_decoding_without_rules_must_occur_positively(refused):
    refused("inductive U : * | pi : (a : U) -> (El a -> U) -> U with symbol El : U -> *;", "positivity")


def test_a_decoding_may_not_mention_its_universe_through_a_later_definition(run, refused):
    run("inductive U : * | un : U | me : U | pi : (a : U) -> (El a -> U) -> U with symbol El : U -> * | El un --> nat;")
    refused("def Self := U; rule El me --> Self;", "positivity")


def test_a_strong_recursor_computes_a_kind_that_depends_on_the_binders(run):
    run("recursor elems (A : *) (l : list A) : A -> *;")
    run("def In (x : nat) (l : list nat) := elems nat (fun _ => False) (fun y _ r z => or (eq nat z y) (r z)) l x;")
    assert run("eval In 1 (cons nat 2 (nil nat));").term == "or (eq nat 1 2) False"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("inductive T : * | c : (A : *) -> A -> T; recursor F (t : T) : *;", "elimination"),
        ("inductive T : * -> * | c : T nat; recursor F (A : *) (t : T A) : *;", "elimination"),
        ("recursor F (l : list nat) : *;", "type"),
        ("recursor F (n : nat) : nat;", "type"),
    ],
)
def test_strong_recursors_that_are_refused(refused, text, code):
    refused(text, code)
