"""Programs that were once admitted, or evaluated, and must not be."""

from random import Random

import pytest

from cacrepl.kernel.checker import Checker
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.terms import STAR, App, Lam, Style, Sym
from tests.conftest import BASE
from tests.soundness.oracles.reduction import is_seen_to_loop

SELF = "def w (A : *) (f : (X : *) -> X -> X) := f ((X : *) -> X -> X) f;"


@pytest.mark.parametrize(
    "text",
    [
        "def z := zero; numerals z succ; symbol f : nat -> bool | f 1 --> true | f (succ zero) --> false;",
        "def z := succ zero; numerals z succ; symbol f : nat -> bool | f 2 --> true | f (succ (succ z)) --> false;",
        "def s := succ; numerals zero s; symbol f : nat -> bool | f 2 --> true | f (succ (succ zero)) --> false;",
    ],
)
def test_a_numeral_hides_no_definition_from_the_overlaps(base, refused, text):
    refused(text, "confluence")


@pytest.mark.parametrize(
    "text",
    [
        "def d : nat -> nat := fun x : K (f 0) => x; rule f 0 --> d 0;",
        "def T := K (f 0); rule f 0 --> let x : T := 0 in x;",
        "def T := K (f 0); def d (y : nat) : nat := let x : T := y in x; rule f 0 --> d 0;",
    ],
)
def test_a_first_order_proof_overlooks_no_call_in_an_annotation(base, refused, text):
    refused(f"def K (n : nat) := nat; symbol f : nat -> nat; {text}", "termination")


@pytest.mark.parametrize(
    "text",
    [
        SELF + "symbol f : nat -> nat | f (w x w) --> 0;",
        SELF + "symbol f : list (list nat) -> nat | f (nil (list (w x w))) --> 0;",
        "def K (a b : nat) := a; symbol f : nat -> nat | f (K 0 true) --> 0;",
    ],
)
def test_a_pattern_is_typed_before_it_is_reduced(base, refused, text):
    refused(text, "type")


def test_a_let_cannot_disguise_a_kind(base):
    """As the type of `A`, it would pass `A` off as an object, which a rule may test."""
    kind = App(Lam("n", Sym("nat"), STAR, Style.LET), (Sym("zero"),))
    with pytest.raises(Refusal) as caught:
        Checker(base.state.signature).sort_of(kind)
    assert caught.value.code is Code.TYPE


@pytest.fixture
def imports(tmp_path):
    """Writes modules, and gives a function from their names to the command that imports them."""

    def write(**modules):
        for name, text in modules.items():
            (tmp_path / f"{name}.cac").write_text(text)
        return lambda names: "".join(f'import "{(tmp_path / name).as_posix()}.cac";' for name in names.split())

    return write


DROPPED_OVERLAP = {
    "shared": BASE
    + """
        symbol h : nat -> nat;
        inductive T : nat -> * | t : T 0 | u : (n : nat) -> T (h n);
        symbol inner : (n : nat) -> T n -> nat;
        symbol outer : nat -> nat | outer (inner 0 x) --> 7;
    """,
    "ruled": "import shared; rule inner _ (u n) --> 1;",
    "user": "import ruled; def seven := 7;",
    "waived": "import ruled; trust confluence rule h n --> 0;",
}


@pytest.mark.parametrize("order", ["ruled", "shared ruled", "shared user"])
def test_an_import_keeps_the_overlaps_that_typing_dropped(imports, refused, order):
    refused(imports(**DROPPED_OVERLAP)(order) + "rule h n --> 0;", "confluence")


@pytest.mark.parametrize("order", ["user waived", "waived user"])
def test_a_waived_overlap_stays_waived_in_either_order(imports, run, order):
    assert run(imports(**DROPPED_OVERLAP)(order) + "assumptions h;").names == ("h",)


@pytest.mark.parametrize("order", ["shared waived", "waived user", "user waived"])
def test_a_waived_proof_stays_waived_in_either_order(imports, run, order):
    modules = imports(
        shared=BASE + "symbol p f : nat -> nat; rule p (succ n) --> n | f 0 --> 0 | f (succ n) --> f (p n);",
        waived="import shared; trust termination rule p 0 --> 1;",
        user="import shared; def two := f 2;",
    )
    assert run(modules(order) + "assumptions f;").names == ("f", "p")


@pytest.mark.parametrize("order", ["trees reaches", "reaches trees"])
def test_an_import_checks_a_rule_again_with_the_rules_that_typed_it(imports, run, order):
    modules = imports(
        shared=BASE,
        trees="""
            import shared;
            symbol Neg : nat -> * -> * | Neg n A --> A -> False;
            inductive T : * | c : nat -> Neg 0 (Neg 0 T) -> T;
            symbol f : T -> False | f (c n g) --> g (fun t : T => f t);
        """,
        reaches="import shared; symbol lim : (bool -> nat) -> nat; symbol un : nat -> nat | un (lim g) --> g true;",
    )
    assert "smaller sizes" in run(modules(order) + "explain f;").output


def test_only_a_term_that_loops_is_seen_to(base, run):
    run("trust termination symbol spin : nat | spin --> succ spin; def two := plus 1 1;")
    seen = [is_seen_to_loop(base.state.signature, Sym(name), Random(0)) for name in ("spin", "two", "zero")]
    assert seen == [True, False, False]
