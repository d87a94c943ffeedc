"""Tactics on the less common kinds of type, rule and context."""

import pytest

JMEQ = "inductive jm : {A : *} -> A -> {B : *} -> B -> * | same : {A : *} (x : A) -> jm x x;"
TREES = """
inductive tree (A : *) : * | node : A -> forest A -> tree A
with inductive forest (A : *) : * | none : forest A | more : tree A -> forest A -> forest A;
inductive even : nat -> * | e0 : even 0 | es : (n : nat) -> odd n -> even (succ n)
with inductive odd : nat -> * | os : (n : nat) -> even n -> odd (succ n);
"""


@pytest.mark.parametrize(
    ("rule", "goal", "rewritten"),
    [
        ("x % (y % z) --> x % y % z", "a % b % c % a % b % c", "a % 0 % a % 0"),
        ("x % y % z --> x % (y % z)", "b % (c % a)", "0 % a"),
        ("x % y % z --> x % (y % z)", "(a % b) % (c % a)", "a % (0 % a)"),
    ],
)
def test_rewrite_moves_brackets_that_a_rule_moves(prover, rule, goal, rewritten):
    prover.run(f'symbol op : nat -> nat -> nat; infixl 65 "%" := op; rule {rule};')
    assert prover.goals(f"(a b c : nat) (e : b % c = 0) : {goal} = 1", "rewrite e;") == [f"{rewritten} = 1"]


def test_rewrite_moves_brackets_of_a_polymorphic_symbol(prover):
    prover.run("""
        symbol app : {A : *} -> list A -> list A -> list A; infixr 60 "++" := app;
        rule nil ++ l --> l | (x :: k) ++ l --> x :: k ++ l | (k ++ l) ++ m --> k ++ l ++ m;
    """)
    prover.proves(
        "(k l m : list nat) (e : (j : list nat) -> j ++ l = j) (h : k ++ l ++ m = nil) : k ++ m = nil",
        "rewrite e in h; exact h;",
    )


def test_rewrite_keeps_brackets_without_such_a_rule(prover):
    assert "found no" in prover.refuses("(a b c : nat) (e : b + c = 0) : a + b + c = a", "rewrite e;")


def test_the_proof_that_numerals_differ_does_not_grow_with_them(prover):
    prover.run("theorem a : ~ 200 = 3000; discriminate; qed; theorem b : ~ 900 = 3000; discriminate; qed;")
    assert len(prover.run("print a;").output) == len(prover.run("print b;").output)


@pytest.mark.parametrize(
    ("statement", "tactics"),
    [
        ("(h : jm 0 1) : False", "inversion h;"),
        ("(m n : nat) (h : jm m n) : m = n", "inversion h; reflexivity;"),
        ("(n : nat) (e : n = n) : e = refl n", "inversion e; reflexivity;"),
        (
            "(n : nat) (v : vec nat n) (h : zeros (succ n) (vcons nat n 0 v)) : zeros n v",
            "inversion h; intro k; exact k;",
        ),
        ("(v : vec nat 0) (h : zeros 1 (vcons nat 0 7 v)) : False", "inversion h;"),
    ],
)
def test_inversion_of_indices_that_depend_on_each_other(prover, statement, tactics):
    prover.run(JMEQ)
    prover.run("""
        inductive zeros : (n : nat) -> vec nat n -> *
          | z0 : zeros 0 (vnil nat)
          | z1 : (n : nat) (v : vec nat n) -> zeros n v -> zeros (succ n) (vcons nat n 0 v);
    """)
    prover.proves(statement, tactics)


def test_cases_keeps_a_case_that_depends_on_two_types_being_equal(prover):
    prover.run(JMEQ)
    assert len(prover.goals("(h : jm 0 true) : False", "cases h;")) == 1


def test_mutual_induction(prover):
    prover.run(TREES)
    assert prover.goals(
        "(P : tree nat -> *) (Q : forest nat -> *) : ((f : forest nat) -> Q f) & ((t : tree nat) -> P t)",
        "induction t;",
    ) == [
        "(x : nat) (f : forest nat) -> Q f -> P (node nat x f)",
        "Q (none nat)",
        "(t : tree nat) -> P t -> (f : forest nat) -> Q f -> Q (more nat t f)",
    ]
    prover.proves(
        ": ((n : nat) (h : even n) -> n <= n) & ((k n : nat) -> odd n -> n <= n)",
        "induction h; constructor; intro n o i; constructor; exact i 0; intro n e i k; constructor; exact i;",
    )


@pytest.mark.parametrize(
    ("other", "words"),
    [("0 = 0", "is not about"), ("(odd 1 -> False)", "cannot start"), ("((n : nat) -> even n -> True)", "two parts")],
)
def test_mutual_induction_says_which_part_is_wrong(prover, other, words):
    prover.run(TREES)
    assert words in prover.refuses(f": ((n : nat) (h : even n) -> False) & {other}", "induction h;")


@pytest.mark.parametrize(
    "tactics",
    [
        "cases n; intro h; left; reflexivity; intro k h; discriminate h;",
        "cases n; left; reflexivity; intro k; discriminate h;",
        "induction n; left; reflexivity; intro k ih; simpl; simpl in h; discriminate h;",
    ],
)
def test_a_returned_hypothesis_may_be_introduced_or_just_used(prover, tactics):
    prover.proves("(m n : nat) (h : m + n = 0) : n = 0 \\/ False", tactics)


def test_a_reverted_hypothesis_must_be_introduced(prover):
    prover.refuses("(b : bool) (h : b = true) : b = true", "cases b; intro h; revert h; exact h;", "scope")


def test_queries_see_an_open_goal_as_a_variable(prover):
    prover.run("theorem t (n : nat) : ex (fun k => k <= n -> True); split; intro h;")
    assert prover.run("check h;").type == "?x <= n"
    assert "?x <= n" in prover.run("derive h;").output
    assert prover.session.run("check h : 0 <= n;")[-1].error.code == "type"
