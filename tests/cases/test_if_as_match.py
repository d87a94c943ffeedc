"""A `match` on `true` and `false` is an `if`, and neither is polymorphism."""

import pytest


@pytest.mark.parametrize(
    "clauses", ["true => 1 | false => 2", "false => 2 | true => 1", "true => 1 | _ => 2", "false => 2 | _ => 1"]
)
def test_they_are_convertible(run, clauses):
    run(f"import nat; variable b : bool; assert match b with {clauses} end == if b then 1 else 2;")


def test_other_types_keep_their_match(run):
    source = "import nat; inductive c : * | red : c | black : c; eval fun x => match x with red => 1 | black => 2 end;"
    assert "match x with" in run(source).output


@pytest.mark.parametrize(
    "choice", ["if b then n else 0", "match n with 0 => 0 | succ k => k end", "match n with 100 => 0 | _ => n end"]
)
def test_the_simply_typed_calculus_has_them(run, choice):
    run(f"import nat; set system stlc; def f (b : bool) (n : nat) : nat := succ ({choice});")


@pytest.mark.parametrize("choice", ["if b then nat else bool", "if b then (fun (A : *) (x : A) => x) nat 0 else 0"])
def test_what_they_compute_or_hold_still_counts(refused, choice):
    refused(f"import nat; variable b : bool; set system stlc; check {choice};", "system")
