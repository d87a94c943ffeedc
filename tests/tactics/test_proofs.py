"""Whole proofs, which the kernel must accept under `--strict`."""

import pytest

PROOFS = {
    "intro through a definition": ("(A : *) : A -> ~ ~ A", "intro a n; apply n; exact a;"),
    "intro chooses names": ("(A B : *) : A -> B -> A", "intro; intro; exact h;"),
    "a hidden name gets a prime": ("(A B : *) (h : A) : B -> A", "intro h; exact h';"),
    "revert": ("(n : nat) (h : n = 0) : n = 0", "revert n; intro m k; exact k;"),
    "have, proved": ("(A : *) (a : A) : A & A", "have b : A; exact a; split; exact b; exact b;"),
    "have, given": ("(A : *) (p : A & A) : A & A", "have q := p; have r : A & A := q; exact r;"),
    "refine": (": ex (fun n => n + 1 = 3)", "refine witness ?n ?e; exact 2; reflexivity;"),
    "refine under a binder": ("(A : *) : A -> A & True", "refine fun a => conj _ ?t; exact a; split;"),
    "refine under a let": (": ex (fun n => n = 2)", "refine let k := 2 in witness k ?e; reflexivity;"),
    "unification finds a witness": (": ex (fun n => 2 = n)", "constructor; reflexivity;"),
    "exists": ("(n : nat) : ex (fun m => n + m = succ n)", "exists 1; reflexivity;"),
    "cases on an existential": (
        "(P : nat -> *) (h : ex P) : ex (fun n => P n \\/ False)",
        "cases h; intro n p; exists n; left; exact p;",
    ),
    "apply leaves a middle term": (
        "(t : {a b c : nat} -> a <= b -> b <= c -> a <= c) (x y z : nat) (h : x <= y) (k : y <= z) : x <= z",
        "apply t; exact h; exact k;",
    ),
    "apply an equivalence": ("(A B : *) (e : A <-> B) (b : B) : A", "apply e; exact b;"),
    "apply a negation": ("(A : *) (n : ~ A) (a : A) : False", "apply n; assumption;"),
    "apply with premises in the goal": ("(A B C : *) (f : A -> B -> C) (a : A) : B -> C", "apply f; exact a;"),
    "apply a recursor": (
        ": (n : nat) -> 0 + n = n",
        "apply nat_rec; reflexivity; intro n ih; simpl; rewrite ih; reflexivity;",
    ),
    "apply with a higher-order conclusion": (
        "(n : nat) (i : (P : nat -> *) -> P 0 -> P n) : n + n = n",
        "apply i; reflexivity;",
    ),
    "apply finds a function": (
        "(c : {A B : *} (f : A -> B) {x y : A} -> x = y -> f x = f y) (m n : nat) (e : m = n) : succ m = succ n",
        "apply c; exact e;",
    ),
    "constructor tries each": (": 1 <= 2", "constructor; constructor;"),
    "induction introduces": (": (m n : nat) -> 0 + n = n", "induction n; split; intro n h; rewrite h; split;"),
    "induction on a proof": (
        "(m n : nat) (h : m <= n) : m <= succ n",
        "induction h; intro k; constructor; intro a b h ih; constructor; exact ih;",
    ),
    "transitivity by inversion": (
        "(a b : nat) (h : a <= b) : (c : nat) -> b <= c -> a <= c",
        "induction h; intro n c k; constructor; intro m n h i c k;"
        "inversion k; intro p q; constructor; apply i; exact q;",
    ),
    "a repeated index": ("(m : nat) (h : m <= m) : m = m", "cases h; reflexivity; reflexivity;"),
    "no case is possible": ("(n : nat) (h : succ n <= 0) : False", "inversion h;"),
    "the head of a vector": ("(A : *) (n : nat) (v : vec A (succ n)) : A", "inversion v; intro a w; exact a;"),
    "the only empty vector": ("(A : *) (v : vec A 0) : v = vnil A", "cases v; reflexivity;"),
    "a vector is a head and a tail": (
        "(A : *) (n : nat) (v : vec A (succ n)) (k : n = n) : ex (fun a => ex (fun w => v = vcons A n a w))",
        "cases v; intro a w; exists a; exists w; reflexivity;",
    ),
    "cases on an equation": ("(m n : nat) (e : m = n) (h : n <= 0) : m <= 0", "cases e; intro h; exact h;"),
    "cases on an equation, turned": ("(m n : nat) (e : m = succ n) (h : m <= 0) : False", "cases e; inversion h;"),
    "cases on a term": (
        "(f : nat -> bool) : f 0 = true \\/ f 0 = false",
        "cases f 0; left; reflexivity; right; reflexivity;",
    ),
    "cases on an implication": ("(A : *) (a : A) (n : ~ A) : 0 = 1", "cases n; exact a;"),
    "reflexivity introduces": ("(b : bool) (h : b = b) : 0 = 0", "cases b; reflexivity; reflexivity;"),
    "a computed index": ("(n : nat) (v : vec nat (n + 1)) : v = v", "inversion v; reflexivity;"),
    "symmetry": ("(m n : nat) (e : m = n) : n = m", "symmetry; exact e;"),
    "rewrite a hypothesis": ("(m n : nat) (e : m = n) (h : m <= 1) : n <= 1", "rewrite e in h; exact h;"),
    "rewrite a hypothesis back": ("(m n : nat) (h : n <= 1) (e : m = n) : m <= 1", "rewrite <- e in h; exact h;"),
    "rewrite a function": ("(f g : nat -> nat) (e : f = g) : f 0 = g 0", "rewrite e; reflexivity;"),
    "rewrite with a premise": (
        "(f : nat -> nat) (e : (n : nat) -> 1 <= n -> f n = n) : f 2 = 2",
        "rewrite e; reflexivity; constructor; constructor;",
    ),
    "rewrite under a binder": ("(m n : nat) (e : m = n) : (k : nat) -> k + m = k + n", "rewrite e; intro k; split;"),
    "discriminate deep down": ("(l : list nat) (e : 0 :: 2 :: l = 0 :: 3 :: l) : False", "discriminate e;"),
    "discriminate after computing": ("(n : nat) (e : n + 1 = 0) : 1 = 2", "discriminate e;"),
    "discriminate alone": (": ~ true = false", "discriminate;"),
    "discriminate large numerals": (": ~ 100 = 101", "intro e; discriminate e;"),
    "injection": (
        "(a b : nat) (k l : list nat) (e : succ a :: k = succ b :: l) : a = b & k = l",
        "injection e; intro p q; split; exact p; exact q;",
    ),
    "injection in a family": (
        "(a b : nat) (v : vec nat 0) (e : vcons nat 0 a v = vcons nat 0 b v) : a = b",
        "injection e; intro p; exact p;",
    ),
    "injection of a dependent argument": (
        "(n a : nat) (v w : vec nat n) (e : vcons nat n a v = vcons nat n a w) : v = w",
        "injection e; intro p; exact p;",
    ),
    "a goal that is a kind": (": nat -> *", "intro n; exact n = 0;"),
}


@pytest.mark.parametrize(("statement", "tactics"), PROOFS.values(), ids=PROOFS.keys())
def test_proof(prover, statement, tactics):
    prover.proves(statement, tactics)


def test_connectives_are_known_by_shape(prover):
    prover.run("""
        inductive same (T : *) : T -> T -> * | mirror : (t : T) -> same T t t;
        inductive both (X Y : *) : * | pack : X -> Y -> both X Y;
        inductive void : *;
    """)
    prover.proves(
        "(A : *) (m n : nat) (e : same nat (succ m) (succ n)) : both (same nat n m) (both void A -> void)",
        "injection e; intro k; split; symmetry; rewrite k; reflexivity; auto;",
    )


def test_an_equality_of_one_type(prover):
    prover.run("inductive eqn : nat -> nat -> * | rn : (n : nat) -> eqn n n;")
    prover.proves("(m n : nat) (e : eqn (succ m) (succ n)) : eqn n m", "injection e; intro k; symmetry; exact k;")


def test_mutual_types(prover):
    prover.run("""
        inductive even : nat -> * | e0 : even 0 | es : (n : nat) -> odd n -> even (succ n)
        with inductive odd : nat -> * | os : (n : nat) -> even n -> odd (succ n);
        inductive tree : * | node : forest -> tree
        with inductive forest : * | none : forest | more : tree -> forest -> forest;
    """)
    assert prover.goals("(f : forest) : f = f", "induction f;") == [
        "none = none",
        "(t : tree) (f : forest) -> f = f -> more t f = more t f",
    ]
    prover.proves(
        "(t : tree) : ~ even 1 & ~ more t none = none",
        "split; intro h; inversion h; intro k; inversion k; discriminate;",
    )


def test_constructors_of_a_large_type_are_distinct(prover):
    prover.run("inductive box : * | empty : box | full : (A : *) -> A -> box;")
    prover.proves(": ~ empty = full nat 0", "discriminate;")


def test_a_proof_abstracts_only_over_the_variables_it_uses(prover):
    prover.run("variable A B : *; variable a : A; variable p : B & B;")
    assert prover.run("theorem t : A \\/ False; auto; qed;").output == "theorem t : (A : *) -> A -> A \\/ False"


def test_a_strong_recursor_is_declared_once_and_only_at_qed(prover):
    size = len(prover.session.state.signature)
    prover.run("theorem one : ~ 0 = 1; discriminate; abort;")
    assert len(prover.session.state.signature) == size
    prover.run("theorem one : ~ 0 = 1; discriminate; qed; theorem two : ~ 0 = 2; discriminate; qed;")
    assert [it.name for it in prover.session.state.signature][size:] == ["one_nat_cases", "one", "two"]


def test_print_shows_the_term_with_the_names_introduced(prover):
    prover.run("theorem t (A B : *) : A -> (A -> B) -> B; intro x f; apply f; exact x; qed;")
    assert "(x : A) (f : A -> B) => f x" in prover.run("print t;").output
