"""Reasoning from hypotheses and equations: what each tactic leaves, and that the kernel accepts what it builds."""

import pytest

from cacrepl.kernel.checker import Checker
from cacrepl.tactics.engine.auxiliaries import with_auxiliaries

IFF = "(A B C : *) (e : A <-> B)"
POINTWISE = "(P Q : nat -> *) (e : (n : nat) -> P n <-> Q n)"

# A statement, tactics, and the goals that are left, each as its last hypotheses and its conclusion.
STEPS = {
    "eqn": ("(f : nat -> bool) : f 0 = true", "cases f 0 eqn:E;", ["E : f 0 = true |- true = true", "|- false = true"]),
    "eqn after the arguments": (
        "(f : nat -> nat) : f 0 <= 1 -> False",
        "cases f 0 eqn:E; case succ k h;",
        ["k : nat, E : f 0 = succ k, h : succ k <= 1 |- False", "|- 0 <= 1 -> False"],
    ),
    "eqn named again": (
        "(n : nat) : n <= 1",
        "cases n eqn:E; case succ k E;",
        ["E : n = succ k |- succ k <= 1", "|- 0 <= 1"],
    ),
    "remember": (
        "(n : nat) (h : n + 1 <= 2) : n + 1 = n",
        "remember n + 1 as k eqn:E;",
        ["E : k = n + 1, h : k <= 2 |- k = n"],
    ),
    "apply in": ("(A B C : *) (f : A -> B -> C) (h : A) : False", "apply f in h;", ["h : C |- False", "h : A |- B"]),
    "apply in finds arguments": (
        "(m n : nat) (h : m <= n) : False",
        "apply le_succ in h;",
        ["h : succ m <= succ n |- False"],
    ),
    "apply in keeps a negation": ("(A B : *) (f : A -> ~ B) (h : A) : False", "apply f in h;", ["h : ~ B |- False"]),
    "apply in an equivalence": (f"{IFF} (h : B) : C", "apply e in h;", ["h : A |- C"]),
    "apply in with an unknown": (
        "(f : (m n : nat) -> m = 0 -> m <= n) (k : nat) (h : k = 0) : False",
        "apply f in h;",
        ["h : k <= ?n |- False", "|- nat"],
    ),
    "specialize": (
        "(h : (m n : nat) -> m <= n) (k : nat) : False",
        "specialize h k;",
        ["h : (n : nat) -> k <= n |- False"],
    ),
    "symmetry in": ("(n : nat) (h : n = 0) : False", "symmetry in h;", ["h : 0 = n |- False"]),
    "subst one": (
        "(a b c : nat) (h : a <= c) (e : b + 1 = a) (d : c = b) : a = c",
        "subst a;",
        ["h : b + 1 <= c, d : c = b |- b + 1 = c"],
    ),
    "subst all": (
        "(a b c : nat) (e : a = b) (d : b = c + 1) (l : c = c + 1) : a = b",
        "subst;",
        ["c : nat, l : c = c + 1 |- c + 1 = c + 1"],
    ),
    "subst under a dependent type": (
        "(m n : nat) (v : vec nat m) (e : m = n) (k : e = e) : v = v",
        "subst m;",
        ["v : vec nat n, e : n = n, k : e = e |- v = v"],
    ),
    "clear": ("(A : *) (n : nat) (h : n = n) : A", "clear h n;", ["A : * |- A"]),
    "exfalso": (": 0 = 1", "exfalso;", ["|- False"]),
    "f_equal": (
        "(f : nat -> bool -> nat -> nat) (a : nat) (b : bool) : f a b (1 + 1) = f 0 true 2",
        "f_equal;",
        ["|- a = 0", "|- b = true"],
    ),
    "f_equal on functions": ("(f g : nat -> nat) : f 0 = g 0", "f_equal;", ["|- f = g"]),
    "f_equal computes": ("(m n : nat) : m + 1 = succ n", "f_equal;", ["|- m = n"]),
    "contradiction": ("(A B : *) (n : ~ A) : A -> B", "contradiction;", []),
    "contradiction with itself": ("(n : nat) (h : ~ n + 0 = n) : 0 = 1", "contradiction;", []),
    "at": ("(a b : nat) (e : a = b) : a + a = a", "rewrite e at 1 3;", ["|- b + a = b"]),
    "at among all instances": (
        "(c : (x y : nat) -> x + y = y + x) (a b : nat) : a + b + a = b + 1",
        "rewrite c at 2; rewrite c at 3;",
        ["|- b + a + a = 1 + b"],
    ),
    "at in": (
        "(a b : nat) (e : a = b) (h : b <= b) : False",
        "rewrite <- e in h at 2; rewrite <- e at 1 in h;",
        ["h : a <= a |- False"],
    ),
    "at as a name": ("(e : (m n : nat) -> m + n = 0) (at : nat) : at + 2 = 1", "rewrite e at 2;", ["|- 0 = 1"]),
    "at does not count what is hidden": (
        "(m n : nat) (e : m = n) (f : {k : nat} -> vec nat k -> nat) (v : vec nat m) : f v = m",
        "rewrite e at 1;",
        ["|- f v = n"],
    ),
    "a hidden index stays": (
        "(m n : nat) (e : m = n) (f : {k : nat} -> vec nat k -> nat) (v : vec nat m) : f v = m",
        "rewrite e;",
        ["|- f v = n"],
    ),
    "a written index stays": (
        "(m n : nat) (e : m = n) (f : (k : nat) -> vec nat k -> nat) (v : vec nat m) : f m v = m",
        "rewrite e;",
        ["|- f m v = n"],
    ),
    "an open argument": (
        "(a b : nat) (e : a = b) (k : (y : nat) -> y <= b -> False) : False",
        "apply k; rewrite <- e;",
        ["|- ?y <= a", "|- nat"],
    ),
    "equivalence": (f"{IFF} : (A -> C) & ~ A \\/ (C <-> A)", "rewrite e;", ["|- (B -> C) & ~ B \\/ (C <-> B)"]),
    "equivalence backward, in, at": (f"{IFF} (h : B & B) : C", "rewrite <- e in h at 2;", ["h : B & A |- C"]),
    "equivalence under forall": (
        f"{POINTWISE} : (m k : nat) -> P (k + 1) -> P (k + 1) & P m",
        "rewrite e;",
        ["|- (m k : nat) -> Q (k + 1) -> Q (k + 1) & P m"],
    ),
    "equivalence under ex": (
        f"{POINTWISE} (h : ex P) : False",
        "rewrite e in h;",
        ["h : ex (fun x : nat => Q x) |- False"],
    ),
    "equivalence with a premise": (
        "(P Q : nat -> *) (e : (n : nat) -> n <= 1 -> (P n <-> Q n)) : ex (fun k => P k)",
        "rewrite e;",
        ["|- ex (fun k : nat => Q k)", "k : nat |- k <= 1"],
    ),
    "let": ("(n : nat) : let m := n + n in m <= m + 1", "intro m;", ["m : nat := n + n |- m <= m + 1"]),
    "let computes": (
        ": let m := 2 in m + m = 4 & m <= 3",
        "intro k; split; reflexivity; have h : k = 2 := refl k; unfold k;",
        ["|- 2 <= 3"],
    ),
    "let and a premise": (": let m := 2 in m <= 1 -> False", "intro m h;", ["h : m <= 1, m : nat := 2 |- False"]),
    "a name for the binder behind a let": (": let m := 2 in m <= 1 -> False", "intro h;", ["h : 2 <= 1 |- False"]),
    "let reverted": (
        "(n : nat) : let m := n + n in m <= 0",
        "intro m; revert m;",
        ["|- let m : nat := n + n in m <= 0"],
    ),
    "let hides a variable": (
        "(n : nat) : let n := n + 1 in n <= 0",
        "intro n;",
        ["n' : nat, n : nat := n' + 1 |- n <= 0"],
    ),
    "a cycle": ("(n : nat) (e : n = n + 2) : False", "inversion e;", []),
    "a long cycle": ("(n : nat) (e : n + 100 = n) : False", "inversion e;", []),
    "a cycle in a list": ("(A : *) (a b : A) (l : list A) (e : a :: b :: l = l) : False", "inversion e;", []),
    "a large numeral stays": (
        "(n : nat) : n + 1000000 = n + 1000 + 1",
        "simpl;",
        ["|- n + 1000000 = succ (n + 1000)"],
    ),
}


def sketch(hypotheses, conclusion, wanted):
    count = len(wanted.split("|-")[0].split(" : ")) - 1
    shown = ", ".join(hypotheses)
    return f"{shown[len(shown) - len(wanted.split(' |-')[0]) :]} |- {conclusion}" if count else f"|- {conclusion}"


@pytest.mark.parametrize(("statement", "tactics", "goals"), STEPS.values(), ids=STEPS.keys())
def test_step(prover, statement, tactics, goals):
    sequents = prover.sequents(statement, tactics)
    assert [sketch(*sequent, wanted) for sequent, wanted in zip(sequents, goals, strict=True)] == goals
    prover.run(f"theorem claim {statement}; {tactics}")
    state = prover.session.state
    signature = with_auxiliaries(state.theory, state.proof.auxiliaries).signature
    Checker(signature, [goal.hole for goal in state.proof.goals]).check(state.proof.term(), state.proof.statement)


REFUSALS = {
    "apply in": ("(A B : *) (f : A -> B) (h : B) : False", "apply f in h;", "no premise"),
    "specialize a symbol": (": False", "specialize le_zero 1;", "`have h := t`"),
    "subst": ("(n : nat) (e : n = n + 1) : False", "subst n;", "does not depend"),
    "clear": ("(n : nat) (h : n = n) : False", "clear n;", "`h` mentions it"),
    "contradiction": ("(A B : *) (n : ~ A) (b : B) : A", "contradiction;", "no contradiction"),
    "f_equal": ("(m n : nat) : m = n", "f_equal;", "same function"),
    "at": ("(a b : nat) (e : a = b) : a = a", "rewrite e at 3;", "occurs twice"),
    "eqn with indices": ("(h : 0 <= 0) : False", "cases h eqn:E;", "indices"),
    "equivalence in a recursive type": (f"{IFF} : list A", "rewrite e;", "neither a connective"),
    "equivalence not found": (f"{IFF} : C", "rewrite e;", "found no `A`"),
}


@pytest.mark.parametrize(("statement", "tactics", "words"), REFUSALS.values(), ids=REFUSALS.keys())
def test_refusal(prover, statement, tactics, words):
    assert words in prover.refuses(statement, tactics)


def test_inversion_refutes_a_cycle_along_any_way(prover):
    prover.run("""
        inductive ty : * | base : ty | arr : ty -> ty -> ty | box : tys -> ty
        with inductive tys : * | none : tys | more : ty -> tys -> tys;
    """)
    for side in ["arr a b", "arr (arr b a) a", "arr b (box (more b (more a none)))"]:
        prover.proves(f"(a b : ty) (e : a = {side}) : False", "inversion e;")
        prover.run("reset claim;")


def test_inversion_keeps_an_index_that_no_constructor_constrains(prover):
    prover.run("inductive SN : nat -> * | sn : (t : nat) -> ((u : nat) -> succ u <= t -> SN u) -> SN t;")
    statement = "(t u : nat) (s : succ u <= t) (h : SN t) : SN u"
    assert prover.sequents(statement, "inversion h; intro k;")[0][0][:2] == ["t u : nat", "s : succ u <= t"]
    for tactics in ["intro k;", "intro t k s;", "intro t k;", "intro t; intro k;", "intro n k;"]:
        prover.proves(statement, f"inversion h; {tactics} exact k u s;")
        prover.run("reset claim;")


@pytest.mark.parametrize(
    ("statement", "warns"),
    [
        ("(h : 1 <= 0) : False", True),
        ("(n : nat) (h : n <= n) : n = 0", True),
        ("(m n : nat) (h : m <= n) : m = n", False),
    ],
)
def test_induction_warns_where_it_forgets_an_index(prover, statement, warns):
    warnings = prover.run(f"theorem t {statement}; induction h;").warnings
    assert any("remember" in str(warning) for warning in warnings) == warns


@pytest.mark.parametrize("extra", ["", "| packed : (A : *) -> A -> tm"], ids=["small", "without a strong recursor"])
def test_inversion_rules_out_many_cases_at_once(prover, extra):
    prover.run(f"""
        inductive tm : * | a : tm | b : tm | c : tm -> tm | d : tm -> tm -> tm {extra};
        inductive R : nat -> tm -> * | ra : R 0 a | rb : R 0 b | rc : (t : tm) -> R 0 t -> R 0 (c t)
          | rd : (t u : tm) -> R 0 (d t u) | again : (n : nat) (t : tm) -> R n t -> R (succ n) t;
    """)
    statement = "(n : nat) (t : tm) (h : R n (c t)) : True"
    assert prover.goals(statement, "inversion h;") == ["R 0 t -> True", "(n : nat) -> R n (c t) -> True"]
    prover.proves(statement, "inversion h <;> repeat intro <;> split;")
    prover.run("""
        reset claim;
        inductive S : tm -> * | sa : S (c a) | sb : S (c b) | sc : S (c (c a)) | sd : S (c (d a a))
          | other : S a | any : (t : tm) -> S (c t);
    """)
    assert prover.goals("(h : S (c b)) : True", "inversion h;") == ["True", "True"]
    prover.proves("(h : S (c b)) : True", "inversion h <;> split;")
