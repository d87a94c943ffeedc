import pytest

RELATIONS = """
inductive path (R : nat -> nat -> *) : nat -> nat -> *
  | here : forall x, path R x x
  | step : forall x y z, R x y -> path R y z -> path R x z;
inductive linked (R : nat -> nat -> *) : nat -> nat -> *
  | link : forall x y, R x y -> linked R x y
  | back : forall x y, linked R x y -> linked R y x
  | both : forall x y z, linked R x y -> linked R y z -> linked R x z;
inductive even : nat -> * | even_zero : even 0 | even_more : forall n, even n -> even (succ (succ n));
"""
BINDERS = "(R : nat -> nat -> *) (P Q : nat -> *) (a b c d : nat)"


@pytest.mark.parametrize(
    ("statement", "script"),
    [
        ("R a b -> R b c -> R c d -> path R a d", "eauto"),
        ("path R a b -> path R b c -> path R a c", "intro h; induction h; eauto; eauto"),
        ("R a b -> R c b -> R c d -> linked R d a", "eauto"),
        ("even 30", "eauto"),
        ("a = b -> b = a", "eauto using eq_sym"),
        ("a <= b -> b <= c -> c <= d -> a <= d", "eauto using le_trans"),
        ("(forall n, P n -> Q (succ n)) -> P a -> ex Q", "eauto"),
        ("(forall n, P n <-> Q n) -> Q a -> P a \\/ P b", "eauto"),
        ("P a /\\ Q a -> ex (fun n => Q n /\\ P n)", "eauto"),
        ("P a -> P b -> Q b -> ex (fun n => P n /\\ Q n)", "eauto"),
        ("(forall n, ~ P n) -> ~ P a", "eauto"),
        ("(forall n, P n) -> ex P", "eauto"),
        ("(forall n, R n a) -> ex (fun m => forall n, R n m)", "eauto"),
        ("ex (fun n => n = 2 + 2)", "eauto"),
        ("a = b -> b = c -> a = c", "intro e e'; apply eq_trans; eauto; eauto"),
        ("even 4", "eauto 2"),
    ],
)
def test_eauto_proves(decider, statement, script):
    decider.run(RELATIONS)
    decider.proves(f"{BINDERS} : {statement}", script)


@pytest.mark.parametrize(
    ("statement", "script", "said"),
    [
        ("even 7", "eauto", "it has tried every way"),
        ("even 6", "eauto 2", "within depth 2"),
        ("R a b -> R b c -> linked R a d", "eauto", "ran out of steps"),
        ("(forall n, R n n) -> ex (fun m => forall n, R n m)", "eauto", "finds no proof"),
        ("ex (fun x : False => True)", "eauto", "finds no proof"),
        ("even 0", "eauto using even", "is a type, not a lemma"),
    ],
)
def test_eauto_says_why_it_fails(decider, statement, script, said):
    decider.run(RELATIONS)
    assert said in decider.refuses(f"{BINDERS} : {statement}", script)


def test_auto_proves_what_constructors_alone_give(decider):
    decider.run(RELATIONS)
    decider.proves(": 3 < 10 /\\ (even 3 \\/ even (2 * 5)) /\\ 300 <= 1000", "auto")
    for statement in ("10 < 3", "even 3", "linked (fun _ _ => False) 0 1"):
        decider.refuses(f": {statement}", "auto")
