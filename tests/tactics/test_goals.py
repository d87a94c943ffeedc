"""What the goals look like after a tactic, and what a tactic says when it fails."""

import pytest

GOALS = {
    "induction": ("(n : nat) : n <= n", "induction n;", ["0 <= 0", "(n : nat) -> n <= n -> succ n <= succ n"]),
    "cases": ("(n : nat) : n <= n", "cases n;", ["0 <= 0", "(n : nat) -> succ n <= succ n"]),
    "dependent hypotheses follow the arguments": (
        "(b : bool) (h : b = true) : False",
        "cases b;",
        ["true = true -> False", "false = true -> False"],
    ),
    "inversion": ("(m n : nat) (h : succ m <= succ n) : False", "inversion h;", ["m <= n -> False"]),
    "cases gives a goal for each constructor": (
        "(m n : nat) (h : succ m <= n) : False",
        "cases h; intro a; discriminate e; intro a b k;",
        ["succ m = succ a -> False"],
    ),
    "an equation that stays": ("(m n : nat) (h : m + n <= 0) : False", "inversion h;", ["m + n = 0 -> False"]),
    "apply abstracts the goal": (
        "(i : (P : nat -> *) -> P 0 -> (n : nat) -> P n) (n : nat) : n <= n + n",
        "apply i;",
        ["0 <= 0 + 0"],
    ),
    "inversion where the goal mentions the term": (
        "(v : vec bool 1) : v = v",
        "inversion v;",
        ["(x : bool) (v : vec bool 0) -> vcons bool 0 x v = vcons bool 0 x v"],
    ),
    "inversion of a numeral index": (
        "(v : vec bool 2) : v = v",
        "inversion v; intro a w; inversion w; intro b u; inversion u;",
        ["vcons bool 1 a (vcons bool 0 b (vnil bool)) = vcons bool 1 a (vcons bool 0 b (vnil bool))"],
    ),
    "cases on an equation that cannot be solved": (
        "(f : nat -> nat) (e : f 0 = f 1) : f 1 <= 2",
        "cases e;",
        ["f 0 <= 2"],
    ),
    "unknown arguments stay last, with distinct names": (
        "(t : {a b c : nat} -> a <= b -> b <= c -> a <= c) : 1 <= 2",
        "apply t; apply t; apply le_succ;",
        ["0 <= ?n", "succ ?n <= ?b", "?b <= 2", "nat", "nat"],
    ),
    "apply takes the direction that leaves nothing unknown": (
        "(i : (x y : nat) -> x + y = 0 <-> x = 0) (a b : nat) : a + b = 0",
        "apply i;",
        ["a = 0"],
    ),
    "symmetry of a negation": ("(m n : nat) : ~ m = n + m", "symmetry;", ["~ n + m = m"]),
    "symmetry introduces": (": (n : nat) -> n = 0", "symmetry;", ["0 = n"]),
    "injection on large numerals": (
        "(n : nat) (e : n + 30 = 1000000) : False",
        "injection e;",
        ["n = 999970 -> False"],
    ),
    "have": (": False", "have h : True;", ["True", "False"]),
    "an undetermined argument": (": ex (fun n => n <= 0)", "split;", ["?x <= 0", "nat"]),
    "simpl computes": ("(n : nat) : n + 2 = 1 + 1", "simpl;", ["succ (succ n) = 2"]),
    "simpl keeps notions folded": ("(A : *) (n : nat) : ~ n + 0 = n <-> A", "simpl;", ["~ n = n <-> A"]),
    "simpl under binders": (": (k : nat) -> (fun x : nat => x + 1) k = k", "simpl;", ["(k : nat) -> succ k = k"]),
    "unfold": ("(A : *) : ~ A <-> A", "unfold iff not;", ["((A -> False) -> A) & (A -> A -> False)"]),
    "unfold takes one step of a rule": ("(n : nat) : n + 2 = n", "unfold plus;", ["succ (n + 1) = n"]),
    "rewrite takes the first instance, everywhere": (
        "(c : (x y : nat) -> x + y = y + x) (a b : nat) : a + b = (a + b) + b",
        "rewrite c;",
        ["b + a = b + a + b"],
    ),
    "rewrite prefers what is written": (
        "(f : nat -> nat) (e : (x : nat) -> x + 0 = f x) (a b : nat) : a + b = b + 0",
        "rewrite e;",
        ["a + b = f b"],
    ),
    "rewrite up to conversion": ("(f : nat -> nat) (e : f 2 = 0) : f (1 + 1) = 3", "rewrite e;", ["0 = 3"]),
    "rewrite computes the pattern": ("(n : nat) (e : n + 1 = 0) : succ n = 3", "rewrite e;", ["0 = 3"]),
    "rewrite does not look inside numerals": ("(n : nat) (e : 0 = n) : 0 <= 3", "rewrite e;", ["n <= 3"]),
}


@pytest.mark.parametrize(("statement", "tactics", "goals"), GOALS.values(), ids=GOALS.keys())
def test_goals(prover, statement, tactics, goals):
    assert prover.goals(statement, tactics) == goals


def test_simpl_unfolds_a_definition_only_to_make_progress(prover):
    prover.run("def add (m n : nat) := nat_rec (fun _ => nat) m (fun _ r => succ r) n; def two := 2;")
    assert prover.goals("(m n : nat) : add m (succ n) = add n m", "simpl;") == ["succ (add m n) = add n m"]
    assert prover.goals("(m : nat) : m + two = two", "simpl;") == ["succ (succ m) = two"]


def test_simpl_does_not_compute_an_argument_that_is_dropped(prover):
    prover.run("""
        symbol ack : nat -> nat -> nat
          | ack 0 n --> succ n | ack (succ m) 0 --> ack m 1 | ack (succ m) (succ n) --> ack m (ack (succ m) n);
        symbol pick : bool -> nat -> nat -> nat | pick true x y --> x | pick false x y --> y;
    """)
    assert prover.goals("(n : nat) : pick true n (ack 5 5) = n", "simpl;") == ["n = n"]


def test_a_hypothesis_is_restated_in_place(prover):
    sequents = prover.sequents("(n : nat) (h : ~ n + 0 = 1) (k : h = h) : True", "simpl in h; unfold not in h;")
    assert sequents == [(["n : nat", "h : n = 1 -> False", "k : h = h"], "True")]


def test_only_the_first_goal_shows_its_context(prover):
    output = prover.run("theorem t (A B : *) (a : A) : A & B; split;").output
    assert output.splitlines() == ["goal 1 of 2", "  A B : *", "  a : A", "  " + "-" * 20, "  A", "goal 2 of 2: B"]


def test_undo_takes_back_a_tactic(prover):
    before = prover.run("theorem t (A : *) : A -> A; goals;").output
    assert prover.run("intro a; exact a; undo 2; goals;").output == before


def test_queries_see_the_context(prover):
    assert prover.run("theorem t (n : nat) : False; eval n + 1;").term == "succ n"


REFUSALS = {
    "intro": (": True", "intro x;", "tactic", "nothing to introduce"),
    "exact with a hole": (": nat", "exact succ _;", "unsolved", "refine"),
    "exact of another type": (": nat", "exact true;", "type", "bool"),
    "apply": ("(f : nat -> True) : False", "apply f;", "tactic", "it proves: True"),
    "assumption": ("(n : nat) : False", "assumption;", "tactic", "no hypothesis"),
    "split": (": True \\/ True", "split;", "tactic", "`left` or `right`"),
    "left": (": True & True", "left;", "tactic", "`split`"),
    "constructor": (": 1 <= 0", "constructor;", "tactic", "no constructor"),
    "exists": (": ex (fun n => n = 0)", "exists true;", "type", "nat"),
    "reflexivity": ("(n : nat) : 0 + n = n", "reflexivity;", "tactic", "left:  0 + n"),
    "reflexivity on no equation": (": True", "reflexivity;", "tactic", "equation"),
    "symmetry": (": (n : nat) -> n <= n", "symmetry;", "tactic", "needs a goal that is an equation"),
    "induction": ("(A : *) (a : A) : True", "induction a;", "tactic", "not an inductive type"),
    "induction into a kind": ("(n : nat) : *", "induction n;", "tactic", "recursor"),
    "an unknown variable": ("(count : nat) : True", "revert cont;", "scope", "did you mean `count`"),
    "rewrite finds nothing": ("(m n : nat) (e : m = n) : 0 = 0", "rewrite e;", "tactic", "found no `m`"),
    "rewrite with no equation": ("(h : True) : True", "rewrite h;", "tactic", "needs an equation"),
    "rewrite a lone variable": ("(e : (n : nat) -> n = 0) : 1 = 0", "rewrite e;", "tactic", "lone variable"),
    "rewrite in a type": ("(m n : nat) (e : m = n) (v : vec nat m) : v = v", "rewrite e;", "tactic", "`revert`"),
    "discriminate": ("(m n : nat) (e : succ m = succ n) : False", "discriminate e;", "tactic", "`injection`"),
    "injection": ("(e : 0 = 1) : False", "injection e;", "tactic", "`discriminate`"),
    "unfold": (": True", "unfold not;", "tactic", "does not occur"),
    "no goal": (": True", "split; split;", "tactic", "`qed;`"),
    "qed": (": True", "qed;", "unsolved", "still to prove: True"),
    "itself": (": False", "exact claim;", "scope", "its own proof"),
    "admit under strict": (": False", "admit; qed;", "assumption", "admit"),
}


@pytest.mark.parametrize(("statement", "tactics", "code", "words"), REFUSALS.values(), ids=REFUSALS.keys())
def test_refusal(prover, statement, tactics, code, words):
    assert words in prover.refuses(statement, tactics, code)


def test_constructors_with_rules_are_not_taken_for_distinct(prover):
    prover.run("symbol int : *; symbol o : int; symbol s p : int -> int; rule s (p x) --> x | p (s x) --> x;")
    prover.refuses("(x : int) (e : s x = o) : False", "discriminate e;")


@pytest.mark.parametrize("command", ["intro x;", "qed;", "goals;", "abort;"])
def test_outside_a_proof(refused, command):
    refused(command, "tactic")
