"""`def` by cases, and with a `match`."""

import pytest

BALANCE = """
inductive color : * | R : color | B : color;
inductive tree : * | E : tree | T : color -> tree -> nat -> tree -> tree;
def balance : color -> tree -> nat -> tree -> tree
  | B, T R (T R a x b) y c, z, d => T R (T B a x b) y (T B c z d)
  | B, T R a x (T R b y c), z, d => T R (T B a x b) y (T B c z d)
  | B, a, x, T R (T R b y c) z d => T R (T B a x b) y (T B c z d)
  | B, a, x, T R b y (T R c z d) => T R (T B a x b) y (T B c z d)
  | k, a, x, b => T k a x b;
"""


def test_print_shows_the_disjoint_rules(run):
    run("def both : list nat -> list nat -> nat | x :: _, y :: _ => x + y | _, _ => 0;")
    rules = [line.strip() for line in run("print both;").output.splitlines()[1:]]
    assert rules == ["| both [] _ ⟶ 0", "| both (_ :: _) [] ⟶ 0", "| both (x :: _) (y :: _) ⟶ x + y;"]


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (BALANCE, "58 rules"),
        ("def big : nat -> bool | 1000 => true | _ => false;", "1 rule "),
        ("def big (n : nat) (h : n = n) : bool := match n with | 1000 => true | _ => false end;", "1 rule "),
    ],
)
def test_the_expansion_is_small(run, text, rules):
    assert rules in run(text).output


@pytest.mark.parametrize(
    "text",
    [
        "def X := 0; def f : (nat -> nat) -> nat -> nat | pred, X => pred X; assert f succ 5 == 6;",
        "def f (n : nat) : nat := succ (match n with | 0 => 0 | succ m => f m end); assert f 3 == 4;",
        "def f : nat -> nat -> nat := fun a c => let d := a + c in match a with 0 => d | succ m => f m d end;"
        "assert f 3 1 == 7;",
        "def f : {A : *} -> list A -> nat := fun l => 1 + match l with [] => 0 | _ :: k => f k end; assert f [0] == 2;",
        "def f (p : nat -> bool) (l : list nat) : nat :="
        "  if p 0 then match l with | [] => 0 | x :: k => x + f p k end else 9;"
        "assert f (fun _ => true) [1, 2] == 3;",
        "symbol f : nat -> nat | f n --> match n with | 0 => 7 | succ m => f m end; assert f 2 == 7;",
        "def f : list nat -> list nat -> list nat | [], l => l | k, [] => k"
        "  | x :: k, y :: l => if x <=? y then x :: f k (y :: l) else y :: f (x :: k) l;"
        "assert f [1, 3] [2] == [1, 2, 3];",
        "def keep (p : nat -> bool) : list nat -> list nat"
        "  | [] => [] | x :: l => if p x then x :: keep p l else keep p l;"
        "def f : list nat -> list nat"
        "  | [] => [] | x :: l => f (keep (fun y => y <=? x) l) ++ x :: f (keep (fun y => x <? y) l);"
        "assert f [2, 3, 1] == [1, 2, 3];",
        "def f : nat -> bool | 0 => true | succ n => g n with def g (n : nat) : bool := negb (f n);assert f 2 == true;",
        "def F : nat -> * | 0 => nat | succ n => nat -> F n;"
        "def f : (n : nat) -> F n | 0 => 5 | succ n => fun _ => f n;"
        "assert f 2 0 0 == 5;",
        "def f {A : *} : {n : nat} -> vec A n -> vec A n -> nat | vnil, vnil => 0 | vcons _ u, vcons _ v => 1 + f u v;",
        "def f (h : False) : nat := match h with end;",
        "def f : option False -> nat | none => 0;",
        "def f : (n : nat) -> n + 0 = n | 0 => refl _ | _ => refl _;",
        "def f : nat -> nat | 0 => 0 | succ n => succ (f n); rule f (f n) --> f n;",
    ],
)
def test_admitted_with_nothing_assumed(run, text):
    run(text)
    assert run("assumptions f;").names == ()


def test_only_the_variables_in_use_are_abstracted(run):
    run("variable k n : nat; def f : nat -> nat | 0 => k | succ n => f n; assert f 7 3 == 7;")
    run("def g : nat -> nat | 0 => 0 | succ k => g k; assert g : nat -> nat;")


def test_a_trusted_call_waits_in_its_branch(run):
    run("trust termination def f (n : nat) : nat := if n =? 0 then 1 else n * f (n - 1); assert f 5 == 120;")
    assert run("eval fun n => f n;").term == "fun n : nat => if n =? 0 then 1 else n * f (n - 1)"
    assert run("assumptions f;").names == ("f",)


@pytest.mark.parametrize(
    ("text", "code", "marked", "said"),
    [
        ("def f : nat -> bool -> nat | 0, _ => 0 | _, true => 1;", "pattern", "def f", "`succ _, false`"),
        ("def f : nat -> nat | 1000 => 0;", "pattern", "def f", "`0`"),
        ("def f : nat -> nat | 0 => 0 | succ n => f (succ n);", "termination", "f (succ n)", "loop"),
        ("def f (n : nat) : nat := if n =? 0 then 1 else f (succ n);", "termination", "f (succ n)", "was no help"),
        ("def f (n : nat) : nat := 1 + match n with 0 => 0 | succ _ => f n end;", "termination", "f n end", "`f` loop"),
        ("def f : nat -> nat | 0 => true | _ => 1;", "type", "true", "expected type"),
        ("def f : option nat -> nat | some true => 0 | _ => 1;", "type", "some true", "option bool"),
        ("def f : nat -> nat | succ => 0;", "pattern", "succ =>", "`succ _`"),
        ("def f : nat -> nat | n + 1 => 0;", "pattern", "+ 1", "not a constructor"),
        ("def f : nat -> nat | 0, 1 => 0;", "pattern", "1 =>", "no argument"),
        ("def f : nat -> nat -> nat | 0, 0 => 0 | n => 1;", "pattern", "n => 1", "should be 2"),
        ("def f : nat -> nat -> nat | x, x => 0;", "pattern", "x => 0", "twice"),
        ("def f | 0 => 0;", "unsolved", "f |", "type must be written"),
        ("def f (n : nat) := match n with 0 => 0 | succ m => f m end;", "scope", "f m", "once its type is written"),
        ("def f : nat -> nat := fun n : bool => match n with _ => 0 end;", "type", "bool", "other than"),
        ("def f : nat | _ => 0 with def f : nat := 0;", "scope", "f : nat :=", "own name"),
        ("def f : (A : *) -> A -> nat | _, 0 => 0 | _, _ => 1;", "safety", "_, 0", "not safe"),
    ],
)
def test_a_refusal_points_into_the_clause(refused, text, code, marked, said):
    result = refused(text, code)
    assert text[result.error.column - 1 :].startswith(marked)
    assert said in " ".join(result.output.split())
    assert "#" not in result.output


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def f : nat -> nat | _ => 0 | 0 => 1;", "`0` can never match"),
        ("def f : nat -> nat | 1000 => 0 | 1000 => 1 | _ => 2;", "`1000` can never match"),
        ("def f : vec nat 1 -> nat | vnil => 0 | vcons x _ => x;", "`vnil` can never match"),
        ("def f : bool -> nat | false => 0 | ture => 1;", "did you mean the constructor `true`"),
        ("check match 1 with _ => 1 | 0 => 2 end;", "can never match"),
    ],
)
def test_warnings(run, text, said):
    [warning] = run(text).warnings
    assert said in str(warning)
