"""Sizes on types that are not constant (M5), and what a plain proof may do (C5)."""

import pytest

from cacrepl.admission.termination.sizes import subtyping
from cacrepl.admission.termination.sizes.arithmetic import Bound
from cacrepl.admission.termination.sizes.marks import capped, type_and_cap
from cacrepl.admission.theory import Method
from cacrepl.certificates.export import certificate
from cacrepl.kernel.terms import Sym
from cacrepl.provers.prover import Searches
from cacrepl.recheck import verify
from tests.sizes.forgery import claim, forged, i, j
from tests.sizes.test_conditions import split

pytestmark = pytest.mark.usefixtures("base")

HIGHER = "symbol f : (nat -> nat) -> nat -> nat"  # the function keeps the first-order prover out
FIRST = "symbol h : (A : *) -> A -> A -> A | h A x y --> x;"
DOWN = "symbol down : nat -> nat | down zero --> zero | down (succ n) --> n;"
CODES = DOWN + "inductive code : * -> * | number : code nat | function : code (nat -> nat);"
BY_CODE = CODES + "symbol h : (A : *) -> code A -> A -> A | h _ function g --> g | h _ number n --> "
CAST = """inductive same (A : *) : * -> * | alike : same A A;
          symbol h : (A B : *) -> same A B -> A -> B | h A _ (alike _) x --> x;"""
TEST = DOWN + "inductive test : * | made : (A : *) -> A -> (A -> nat) -> test;"
BY_TEST = TEST + "symbol h : test -> nat -> nat | h (made A a p) n --> "
LEFT = """inductive bin : * | leaf : bin | fork : bin -> bin -> bin;
          symbol h : bin -> bin | h (fork a b) --> a;"""
ON_TREES = "symbol f : (nat -> nat) -> bin -> nat | f g (fork a (fork b c)) --> "

ADMITTED = {
    "a layer off the shallower branch": LEFT + ON_TREES + "f g (fork (h a) c);",
    "an ignored argument": FIRST + f"{HIGHER} | f g (succ n) --> f g (h nat n (g n));",
    "a constant of every type": "symbol any : (A : *) -> A;"
    "symbol h : (A : *) -> bool -> A -> A -> A | h A true x y --> x | h A false x y --> any A;"
    f"{HIGHER} | f g (succ n) --> f g (h nat true n (g n));",
    "a cast": CAST + "symbol f : same nat nat -> nat -> nat | f e (succ n) --> f e (h nat nat e n);",
    "a code for a type": BY_CODE + f"down n; {HIGHER} | f g (succ n) --> f g (h nat number n);",
    "an existential": FIRST.replace("h", "first") + BY_TEST + "first nat (down n) (p a);"
    "symbol f : test -> nat -> nat | f t (succ n) --> f t (h t n);",
    "a computed product": DOWN + "symbol T : bool -> * | T true --> nat | T false --> nat -> nat;"
    "symbol h : (b : bool) -> T b -> T b | h true n --> down n | h false g --> g;"
    f"{HIGHER} | f g (succ n) --> f g (h true n);",
}

SECOND = FIRST + f"{HIGHER} | f g (succ n) --> f g (h nat (g n) n);"
FROM_A_FUNCTION = (
    "symbol h : (A : *) -> (A -> A) -> A -> A | h A g x --> g x;" + f"{HIGHER} | f g (succ n) --> f g (h nat g n);"
)
APPLIED = FIRST + f"{HIGHER} | f g (succ n) --> f g (h (nat -> nat) g g n);"
LOOPS = {
    "a branch that stays as deep": LEFT + ON_TREES + "f g (fork a (fork (h (fork b c)) c));",
    "a layer off a leaf": LEFT + ON_TREES + "f g (fork leaf (fork (h (h a)) leaf));",
    "the other argument": SECOND,
    "what a function returns": FROM_A_FUNCTION,
    "a capped function is applied": APPLIED,
    "arguments that change places": "symbol h : (A : *) -> nat -> A -> A -> A"
    " | h A zero x y --> x | h A (succ n) x y --> h A n y x;"
    f"{HIGHER} | f g (succ n) --> f g (h nat 1 n (succ n));",
    "a case that grows": BY_CODE + f"succ n; {HIGHER} | f g (succ n) --> f g (h nat number n);",
    "what an existential holds": BY_TEST + "p a; symbol f : test -> nat -> nat | f t (succ n) --> f t (h t n);",
    "a hidden value of the same type": "inductive box : * -> * | put : (A : *) -> A -> box (A -> A);"
    "symbol h : (B : *) -> box B -> B -> B | h _ (put A a) g --> fun _ : A => a;"
    f"{HIGHER} | f g (succ n) --> f g (h (nat -> nat) (put nat (succ n)) (fun _ => n) n);",
}


@pytest.mark.parametrize("name", ADMITTED)
def test_admitted_explained_and_checked_again(run, session, name):
    run(ADMITTED[name])
    assert session.state.theory.termination.get("f").method is Method.SIZES
    assert "`h` returns a" in run("explain f;").output
    assert verify(certificate(session.state.theory, ["f"])).beyond["f"]


def test_a_cap_is_shown_on_the_head(run):
    run(ADMITTED["a cast"])
    assert "same A B → A^i → B^i" in run("explain f;").output


@pytest.mark.parametrize("name", LOOPS)
def test_a_near_miss_is_refused(run, refused, name):
    before, last = split(LOOPS[name])
    run(before)
    refused(last, "termination")


def test_a_later_rule_takes_a_cap_away(run, refused):
    run("symbol h : (A : *) -> bool -> A -> A -> A | h A true x y --> x;")
    run(f"{HIGHER} | f g (succ n) --> f g (h nat false n (succ n));")
    refused("rule h A false x y --> y;", "termination")


def test_a_type_is_not_computed_through_a_cap(run, refused):
    run(FIRST)
    refused("symbol F : (nat -> nat) -> nat -> * | F g (succ n) --> F g (h nat n (g n));", "termination")


def test_a_loop_is_admitted_if_any_term_fits_under_a_cap(run, monkeypatch):
    compare = subtyping.Subtyping.compare

    def careless(self, lower, upper):
        compare(self, lower, type_and_cap(self.head_form(upper))[0])

    monkeypatch.setattr(subtyping.Subtyping, "compare", careless)
    run(FROM_A_FUNCTION)


@pytest.mark.parametrize("counting", ["deep", "direct"])
def test_only_a_plain_proof_has_whole_numbers(run, refused, monkeypatch, counting):
    run(LEFT)
    two_below = (Bound(0, 2),)
    helper = claim("h", {"bin": [(Bound(0, 0, 1),), i]}, {})
    group = claim("f", {"bin": [i]}, {"f": [[j]], "fork": [[two_below]], "h": [[two_below]]})
    forge = forged(helper, group, counting=counting, layers={"fork": (0, 1)})
    monkeypatch.setattr(Searches, "prove", lambda _, problem, first_order: forge(problem))
    program = ON_TREES + "f g (fork (h a) c);"
    if counting == "direct":
        run(program)
    else:
        refused(program, "termination")


def test_a_cap_in_a_right_side_is_refused(run, refused, monkeypatch):
    run("symbol hold : * -> nat -> nat;")
    marks = {"f": [[j]], "zero": [[j]]}
    program = "symbol f : nat -> nat | f (succ n) --> hold bool (f zero);"
    forge = forged(claim("f", {"nat": [i]}, marks | {"bool": [capped(Sym("bool"), j)]}), counting="direct")
    monkeypatch.setattr(Searches, "prove", lambda _, problem, first_order: forge(problem))
    refused(program, "termination")
    forge = forged(claim("f", {"nat": [i]}, marks), counting="direct")
    run(program)
