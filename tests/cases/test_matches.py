"""`match` and `if` as terms."""

import pytest
from pygments.token import Keyword

from cacrepl import Session
from cacrepl.document.entry import is_ready
from cacrepl.repl.lexer import CacLexer
from cacrepl.syntax.notation import Notation


@pytest.mark.parametrize(
    "statement",
    [
        "(b : bool) : negb (negb b) = b := match b with true => refl _ | _ => refl _ end",
        "(b : bool) : (if b then b = true else b = false) := if b then refl _ else refl _",
        r"(A B : *) (h : A \/ B) : B \/ A := match h with or_inl a => or_inr a | or_inr b => or_inl b end",
        "(A : *) (h : 0 = 1) : A := match h with end",
        "(A : *) (x y : A) (h : x = y) : y = x := match h with refl _ => refl _ end",
        "(m n : nat) (h : succ m = succ n) : m = n := match h with refl _ => refl _ end",
        "(P : nat -> *) (h : ex P) : ex (fun n => P n) := match h with ex_intro n p => ex_intro n p end",
        "(P : nat -> *) (n : nat) (h : P n) (a : ~ P 0) (c : forall m, ~ P (succ m)) : False :="
        "  match n with 0 => a h | succ m => c m h end",
        "(f : nat -> bool) : negb (negb (f 0)) = f 0 := match f 0 with true => refl _ | false => refl _ end",
        "(a b : bool) : andb a b = andb b a := match a with"
        "  | true => match b with true => refl _ | false => refl _ end | false => if b then refl _ else refl _ end",
    ],
)
def test_a_match_refines_types_and_its_proof_parses_back(run, statement):
    run(f"theorem t {statement};")
    assert run("assumptions t;").names == ()
    run(f"assert ({run('eval t;').term}) == t;")


@pytest.mark.parametrize(
    "term",
    [
        "fun b : bool => succ (if b then 1 else 2)",
        "fun b : bool => (if b then list else option) nat",
        "fun (n : nat) (l : list nat) => match l, n with | [], _ => 0 | x :: _, 2 => x | k, m => length k + m end",
        "fun n : nat => match 995 + n with | 1000 => 1 | _ => 2 end",
        "fun l : list nat => (fun (A : *) (k : list A) => match k with [] => none | x :: _ => some x end) nat l",
        "fun v : vec nat 1 => (fun (n : nat) (w : vec nat (succ n)) => match w with vcons x _ => x end) 0 v",
        "fun v : vec nat 1 => (fun (n : nat) (w : vec nat n) => match w with vnil => 0 | vcons x _ => x end) 1 v",
        "fun (n : nat) (v : vec nat n) => match v with vnil => 0 | @vcons _ m _ _ => m end",
        "fun start end : nat => match start with 0 => (end) | _ => succ (end) end",
        "fun x : nat => (fun y n : nat => match n with 0 => 0 | succ x => x + y end) x",
    ],
)
def test_a_normal_form_parses_back(run, term):
    run(f"assert ({run(f'eval {term};').term}) == {term};")


def test_a_recursive_match_in_a_goal_can_be_typed_back(run):
    run("def f (n : nat) : nat := succ (match n with | 0 => 0 | succ m => f m end);")
    printed = run("eval fun k => f k;").term
    assert printed == "fun k : nat => succ (match k with | 0 => 0 | succ m => f m end)"
    run(f"assert (fun k => f k) == {printed};")


def test_tactics_work_under_an_if(run):
    run("def least (m n : nat) := if m <=? n then m else n;")
    run(r"theorem t (m n : nat) : least m n = m \/ least m n = n;")
    assert "(if m ≤? n then m else n) = m" in run("unfold least;").output
    run("cases (m <=? n);")
    assert "m = m ∨ m = n" in run("simpl;").output
    run("left; reflexivity; right; reflexivity; qed;")
    run(r"theorem u (n : nat) : n = 0 \/ succ (pred n) = n;")
    assert "0 = 0 ∨" in run("refine match n with | 0 => ?none | succ m => ?some end;").output
    run("left; reflexivity; right; reflexivity; qed;")


def test_no_command_shows_a_helper(run):
    run("def f (n : nat) : nat := succ (match n with | 0 => 0 | succ m => if m =? 0 then 1 else f m end);")
    for command in ("print f", "explain f", "steps f 2", "derive if true then 1 else 2", "signature", 'search "ma"'):
        assert "#" not in run(f"{command};").output
    steps = run("steps f 1;").output
    assert "clause 2 of the `match`" in steps
    assert "the `then` branch" in steps


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("check match some 1 with some 0 => 1 | none => 2 end;", "pattern", "`some (succ _)`"),
        ("check if 1 then 2 else 3;", "type", "two constant constructors"),
        ("check if 1 = 1 then 2 else 3;", "type", "does not compute"),
        ("check if true then 2;", "scope", "all three parts"),
        ("check match nat with _ => 0 end;", "type", "a type cannot"),
        (
            "inductive box : * | pack : * -> box; check fun b : box => match b with pack A => A end;",
            "elimination",
            "Girard",
        ),
        (
            "inductive t : * | c : t with symbol f : t -> nat | f x --> match x with c => 0 end;",
            "scope",
            "same command",
        ),
    ],
)
def test_refusals(refused, text, code, said):
    assert said in " ".join(refused(text, code).output.split())


def test_a_mistake_deep_inside_matches_is_found(refused):
    text = "theorem t (l : list nat) : l = l := " + "match l with [] => refl _ | _ :: l => " * 30 + "7" + " end" * 30
    assert refused(f"{text};", "type").error.column == text.index("7") + 1


def test_if_takes_any_type_with_two_constants(run):
    run("inductive side (A : *) : * | near : side A | far : side A; assert (if far nat then 1 else 2) == 2;")


@pytest.mark.parametrize(
    "text",
    [
        "symbol if : bool -> nat -> nat -> nat | if true then else --> then | if false then else --> else;",
        "symbol f : nat -> nat -> nat -> nat -> nat -> nat -> nat | f if a then b else c --> a;",
        "check fun (if : nat -> nat -> nat -> nat -> nat -> nat) (then else : nat) => if 1 then 2 else 3;",
        "symbol if : nat -> nat -> nat -> nat -> nat -> bool; symbol then else : nat;assert if 1 then 2 else 3 : bool;",
        "symbol f : nat -> nat | f match --> match with symbol end : nat;",
    ],
)
def test_the_words_stay_names(run, text):
    run(text)


def test_modules_share_their_helpers(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.cac").write_text(
            f"""import nat; inductive ty : * | one : ty | two : ty;
            def T{name} (b : bool) := if b then nat else bool;
            def f{name} (t : ty) := succ (match t with one => 1 | two => 2 end);""",
            "utf-8",
        )
    (tmp_path / "c.cac").write_text("import nat; def Tc (b : bool) := if b then nat else bool;", "utf-8")
    results = Session(include=[tmp_path]).run(
        """import a c; import b as B; assert Ta == Tc; assert Ta == B.Tb;
        assert (fun t => B.fb t) == fun t => succ (match t with B.one => 1 | B.two => 2 end);"""
    )
    assert results[-1].ok, results[-1].output


def test_the_highlighter_marks_keywords_only():
    text = "def end := 1; eval match if a then b else c with left x => (end) end;"
    marked = [word for kind, word in CacLexer().get_tokens(text) if kind in Keyword]
    assert marked == ["def", "eval", "match", "if", "then", "else", "with", "end"]


@pytest.mark.parametrize("line", ["def f : A -> A | a => a", "def f := if a then b", "def f := match a with | b => c"])
def test_the_prompt_waits_for_the_rest(line):
    assert not is_ready(line, Notation())


@pytest.mark.parametrize("line", ["help if", "if a then b else c"])
def test_the_prompt_runs_what_is_whole(line):
    assert is_ready(line, Notation())
