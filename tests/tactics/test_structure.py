"""Named cases, the tactics made of others, and patterns."""

import pytest

PROOFS = {
    "cases in any order": (
        "(n : nat) : 0 + n = n",
        "induction n; case succ k ih; simpl; f_equal; exact ih; case zero; reflexivity;",
    ),
    "an inner case before an outer one of the same name": (
        "(m n : nat) : m + n <= m + n -> True",
        """cases m; case succ k; cases n; case zero; intro h; split; case succ j h; split;
           case zero h; split;""",
    ),
    "a case keeps its name through other tactics": (
        "(b : bool) : b = b & True",
        "cases b <;> split; case false; reflexivity; split; case true; all constructor;",
    ),
    "an unknown stays in its case": (
        "(b : bool) : ex (fun n : nat => n = n)",
        "cases b; case true; split; reflexivity; exact 0; case false; exists 1; split;",
    ),
    "on each goal": ("(a b : bool) : a = a", "cases a <;> cases b <;> reflexivity;"),
    "brackets": ("(a : bool) : True -> a = a", "(cases a <;> (intro t <;> reflexivity));"),
    "an unknown is left to unification": (
        "(t : {a b c : nat} -> a <= b -> b <= c -> a <= c) (x y z : nat) (p : x <= y) (q : y <= z) : x <= z",
        "apply t <;> assumption;",
    ),
    "try": ("(A : *) (a : A) : A", "try split; try exact nothing; try assumption;"),
    "repeat goes into every goal": (": (True & True) & 2 <= 3", "repeat constructor;"),
    "repeat stops where nothing changes": (": 1 + 1 = 2", "repeat simpl; repeat try left; reflexivity;"),
    "first": ("(A : *) (a : A) : A & 0 = 0", "split <;> first reflexivity | assumption;"),
    "all": (": True & True & True", "split; all try split; all split;"),
    "patterns": ("(A B C : *) : (A & B) & C & A -> C & B", "intro ((_, b), c, a); exact conj c b;"),
    "a witness": ("(P : nat -> *) : ex (fun n => P n & n = 0) -> P 0", "intro (n, p, e); subst; exact p;"),
    "a pattern on which the goal depends": ("(A B : *) : (p : A & B) -> p = p", "intro (a, b); reflexivity;"),
    "patterns after case": (
        "(A B : *) (h : A & B \\/ B & A) : A",
        "cases h; case inr (b, a); exact a; case inl (a, b); exact a;",
    ),
}


@pytest.mark.parametrize(("statement", "tactics"), PROOFS.values(), ids=PROOFS.keys())
def test_proof(prover, statement, tactics):
    prover.proves(statement, tactics)


REFUSALS = {
    "unfinished": ("(n : nat) : False", "cases n; case succ k; case zero;", "`succ` is not finished"),
    "unfinished inside": ("(m n : nat) : False", "cases m; case zero; cases n; case zero; case succ;", "`zero` is not"),
    "no such case": ("(n : nat) : False", "cases n; case true;", "`zero`, `succ`"),
    "no cases at all": (": False", "case zero;", "make the cases"),
    "too many names": ("(n : nat) : False", "cases n; case succ k ih;", "nothing to introduce"),
    "the goal on which it failed": ("(n : nat) : n = 0", "cases n <;> reflexivity;", "case `succ`"),
    "no alternative": (": False", "first split | assumption;", "no hypothesis"),
    "a pattern for two constructors": (": True \\/ True -> False", "intro (a, b);", "one constructor"),
    "a short pattern": (": True & True -> False", "intro (a);", "takes 2"),
}


@pytest.mark.parametrize(("statement", "tactics", "words"), REFUSALS.values(), ids=REFUSALS.keys())
def test_refusal(prover, statement, tactics, words):
    assert words in prover.refuses(statement, tactics)


def test_goals_show_their_cases(prover):
    output = prover.run("theorem t (n : nat) (b : bool) : False; cases n; case succ k; cases b;").output
    titles = [line for line in output.splitlines() if line.startswith("goal")]
    assert titles == [
        "goal 1 of 3 (case succ, true)",
        "goal 2 of 3 (case succ, false): False",
        "goal 3 of 3 (case zero): False",
    ]


@pytest.mark.parametrize("tactic", ["try {}", "first {} | split", "repeat {}", "try all ({} <;> split)"])
def test_a_limit_is_not_swallowed(prover, monkeypatch, tactic):
    from cacrepl.kernel.refusal import Code, Refusal
    from cacrepl.tactics.engine.simplifier import Simplifier

    def too_much(*_):
        raise Refusal(Code.LIMIT, "too much")

    monkeypatch.setattr(Simplifier, "simplify", too_much)
    prover.refuses(": True", tactic.format("simpl") + ";", "limit")


def test_an_endless_repeat_meets_the_time_limit():
    from cacrepl import Session

    session = Session(timeout=0.3)
    session.run("theorem t (A B : *) (f : A -> B) (g : B -> A) : A;")
    assert session.run("try repeat first apply f | apply g;")[-1].error.code == "limit"


def test_the_new_words_are_names_outside_a_proof(prover):
    prover.run("inductive t : * | try : t -> t | first : nat -> t | all : t -> t | case : nat -> t;")
    assert prover.run("try (all (case 0));").term == "try (all (case 0))"
    prover.proves(": first 0 = first 0 & all (case 0) = all (case 0)", "split <;> first exact refl (first 0) | split;")


ROSES = """
    inductive rose (A : *) : * | leaf : rose A | node : A -> list (True & rose A) -> rose A;
    inductive tree : * | fork : list tree -> tree;
    symbol copy : tree -> tree | copy (fork l) --> fork (copies l)
    with symbol copies : list tree -> list tree | copies nil --> nil | copies (t :: l) --> copy t :: copies l;
"""


def test_nested_induction_is_offered_and_gives_a_hypothesis_about_the_children(prover):
    prover.run(ROSES)
    offered = prover.run("theorem t (t : tree) : copy t = t; induction t;")
    assert "induction t nested" in str(offered.warnings)
    assert offered.output.endswith("(l : list tree) -> copy (fork l) = fork l")
    prover.run("abort;")
    prover.proves(
        "(t : tree) : copy t = t",
        """induction t nested; case fork l ih; simpl; f_equal;
           apply ih; reflexivity; intro x p k q; simpl; f_equal <;> assumption;""",
    )


def test_nested_induction_goes_through_several_containers(prover):
    prover.run(ROSES)
    prover.proves("(A : *) (r : rose A) : True", "induction r nested; case leaf; split; case node a l ih; split;")


@pytest.mark.parametrize(
    ("tactic", "advice"),
    [
        ("omega", "`lia`"),
        ("simp", "`simpl`"),
        ("rfl", "`reflexivity`"),
        ("destruct n", "`cases`"),
        ("asumption", "`assumption`"),
    ],
)
def test_another_systems_tactic_gets_advice(prover, tactic, advice):
    output = prover.refuses("(n : nat) : n = n", f"{tactic};", "scope")
    assert advice in output and "ordinal" not in output


def test_a_declared_name_that_is_a_tactic_elsewhere_is_evaluated_with_a_warning(prover):
    result = prover.run("theorem t : True; trivial;")
    assert result.term == "trivial" and "`eauto`" in str(result.warnings)


@pytest.mark.parametrize(
    ("tactic", "advice"),
    [
        ("split <;> omega", "`lia`"),
        ("try", "expected a tactic after `try`"),
        ("induction n as [|k ih]", "case succ k ih"),
        ("intro [a b]", "`(a, b)`"),
        ("remember n", "remember t as x"),
    ],
)
def test_a_tactic_that_does_not_parse_gets_advice(prover, tactic, advice):
    assert advice in prover.refuses("(n : nat) : n = n", f"{tactic};", "syntax")


def test_a_symbol_that_a_variable_hides_is_shown_under_a_name_that_can_be_typed(prover):
    prover.run("def n := 3;")
    statement = ": (k : nat) -> k + n = k + 3"
    assert prover.sequents(statement, "intro n;") == [(["n : nat", "// n' is the global n"], "n + n' = n + 3")]
    prover.proves(statement, "intro n; check n + n'; unfold n'; exact (refl _ : n + n' = n + 3);")


def test_the_binders_of_a_goal_are_shown_as_intro_would_name_them(prover):
    statement = "(x : nat) : (x : nat) -> x = x"
    assert prover.goals(statement, "") == ["(x' : nat) -> x' = x'"]
    prover.proves(statement, "induction x' <;> reflexivity;")


def test_an_unknown_that_a_goal_mentions_has_a_name(prover):
    assert prover.goals("(f : (n : nat) -> n <= 0 -> False) : False", "refine f _ _;") == ["nat", "?x <= 0"]


def test_the_prompt_waits_after_a_line_that_ends_in_the_combinator(prover):
    from cacrepl.document.entry import is_ready

    notation = prover.session.state.notation
    assert not is_ready("repeat split <;>", notation)
    assert is_ready("repeat split <;> first assumption | split", notation)


@pytest.mark.parametrize("tactic", ["symmetry", "rewrite plus_comm", "(rewrite plus_comm <;> symmetry)"])
def test_a_repeat_that_goes_round_says_so(refused, tactic):
    result = refused(f"import nat_laws; theorem t (a b c : nat) : a + b = c; try repeat {tactic};", "limit")
    assert "would never stop" in result.output


def test_a_returned_hypothesis_is_found_behind_the_arguments(run):
    run("""
        import list;
        theorem t (l : list nat) (h : length l = 0) : length l = 0;
          cases l <;> simpl in h <;> exact h;
        qed;
    """)
