"""What conversion identifies, what it tells apart, and what it decides without computing."""

import pytest

from cacrepl import Session
from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Pi, Sym, Var

COMMON = """
symbol ack : nat -> nat -> nat
  | ack 0 n --> succ n | ack (succ m) 0 --> ack m 1 | ack (succ m) (succ n) --> ack m (ack (succ m) n);
def big := ack 5 5;
def bigger := succ big;
def first (a b : nat) := a;
inductive tree : * | leaf : tree | node : tree -> tree -> tree;
symbol full twin : nat -> tree;
rule full 0 --> leaf | full (succ n) --> node (full n) (full n);
rule twin 0 --> leaf | twin (succ n) --> (fun t : tree => node t t) (twin n);
symbol range : nat -> list nat | range 0 --> nil nat | range (succ n) --> cons nat n (range n);
variable x : nat;
"""
NAT = Sym("nat")


@pytest.fixture(autouse=True)
def common(base, run):
    run(COMMON)


@pytest.mark.usefixtures("each_engine")
def test_what_both_sides_share_is_not_computed(run):
    for equation in [
        "ack 5 5 == (fun t : nat => t) (ack 5 5)",
        "big == ack 5 5",
        "bigger == succ (ack 5 5)",
        "succ (ack 5 5) == plus (ack 5 5) 1",
        "ack big (first 5 0) == ack (ack 5 5) 5",
        "first 1 big == first 1 bigger",
        "(fun n : nat => ack 5 (succ n)) == fun n : nat => ack 5 (plus n 1)",
        "full 90 == twin 90",
        "range (plus 3000 3000) == range 6000",
    ]:
        run(f"assert {equation};")


@pytest.mark.usefixtures("each_engine")
def test_a_difference_is_found_without_computing_the_rest(refused):
    for equation in ["bigger == 0", "cons nat 0 (range big) == cons nat 1 (range bigger)", "full 90 == twin 91"]:
        refused(f"assert {equation};", "assertion")


@pytest.mark.usefixtures("each_engine")
def test_terms_that_differ(refused):
    for equation in [
        "succ == fun n : nat => succ n",
        "first 1 2 == first 2 2",
        "plus 0 x == x",
        "plus x 3000 == plus x 3001",
        "(fun a b : nat => first a b) == fun a b : nat => first b a",
        f"{10**30} == {10**30 + 1}",
    ]:
        refused(f"assert {equation};", "assertion")


@pytest.mark.parametrize("equation", ["loop == zero", "zero == loop", "up == upper", "pair up up == pair up upper"])
def test_a_looping_rule_is_never_taken_for_a_proof(equation):
    session = Session(timeout=0.1)
    session.run("symbol N : *; symbol zero loop up upper : N; symbol succ : N -> N; symbol pair : N -> N -> N;")
    session.run("trust termination rule loop --> loop | up --> succ up | upper --> succ upper;")
    assert session.run(f"assert {equation};")[-1].error.code == "limit"


def test_binders_are_compared_in_kind_and_domain(session):
    signature, alias = session.state.signature, Var("N", STAR, NAT)
    assert convertible(signature, Lam("a", alias, Bound(0)), Lam("b", NAT, Bound(0)))
    assert not convertible(signature, Lam("a", Sym("bool"), Bound(0)), Lam("a", NAT, Bound(0)))
    assert not convertible(signature, Lam("a", NAT, NAT), Pi("a", NAT, NAT))


@pytest.mark.usefixtures("each_engine")
def test_ill_typed_terms_get_stuck(session):
    signature, product = session.state.signature, Pi("a", NAT, NAT)
    identity, zero = Lam("a", NAT, Bound(0)), Sym("zero")
    for head in (product, STAR, zero):
        stuck = App(head, (zero,))
        assert convertible(signature, App(Sym("ack"), (zero, stuck)), App(Sym("succ"), (App(identity, (stuck,)),)))
        assert not convertible(signature, stuck, App(head, (zero, zero)))
        assert not convertible(signature, App(Sym("ack"), (stuck, identity)), zero)
