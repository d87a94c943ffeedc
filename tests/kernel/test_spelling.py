"""A term has one spelling, and admission leans on no engine."""

import pytest

from cacrepl import Session
from cacrepl.admission.admit import admit
from cacrepl.admission.rules.preservation import RuleDraft
from cacrepl.derivation import builder
from cacrepl.kernel.checker import Checker
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.stepper import normal_form
from cacrepl.kernel.terms import App, Binder, Num, Sym, Var
from cacrepl.session import state
from tests.conftest import BASE

PLAIN = """
symbol N : *; symbol z : N; symbol s : N -> N; numerals z s;
symbol add : N -> N -> N | add 0 y --> y | add (s x) y --> s (add x y);
symbol mul : N -> N -> N | mul 0 y --> 0 | mul (s x) y --> add y (mul x y);
"""


@pytest.mark.parametrize("zero, succ", [("z", "s"), ("zero", "next"), ("nought", "succ"), ("true", "succ")])
def test_the_checker_refuses_a_compact_numeral_of_anything_but_constructors(base, run, zero, succ):
    run(PLAIN + "symbol next : nat -> nat; def nought := zero;")
    with pytest.raises(Refusal) as caught:
        Checker(base.state.signature).infer(Num(2, Sym(zero), Sym(succ)))
    assert caught.value.code is Code.TYPE


def test_a_left_side_cannot_smuggle_one_in(session, run):
    run(PLAIN + "symbol f : N -> N;")
    draft = RuleDraft(App(Sym("f"), (Num(2, Sym("z"), Sym("s")),)), lambda left: Sym("z"))
    with pytest.raises(Refusal) as caught:
        admit(session.state.theory, [], [draft])
    assert caught.value.code is Code.TYPE


def test_a_binder_is_an_abstraction_or_a_product():
    with pytest.raises(ValueError, match="spelt"):
        Binder("x", Sym("A"), Sym("b"))


def test_an_application_is_flat_and_a_numeral_positive():
    f = Sym("f")
    for build in (
        lambda: App(App(f, (f,)), (f,)),
        lambda: App(f, ()),
        lambda: Num(0, f, f),
        lambda: Num(1, Var("f", f), f),
    ):
        with pytest.raises(ValueError, match="spelt"):
            build()


@pytest.mark.usefixtures("each_engine")
def test_reading_back_writes_out_a_numeral_of_plain_symbols(session, run):
    run(PLAIN + "def many := mul 30 40;")
    result = normalise(session.state.signature, Sym("many"))
    assert [type(part) for part in subterms(result)].count(App) == 1200


def test_other_numerals_read_print_and_compute(run, value, refused):
    run(PLAIN + "symbol big : N -> N | big 300 --> 7; theorem same (P : N -> *) (p : P 600) : P (mul 20 30) := p;")
    assert value(f"mul {10**20} (big (mul 3 100))") == str(7 * 10**20)
    refused(f"def huge := {10**20};", "limit")
    run("symbol R : *; symbol o : R; symbol t : R -> R; numerals o t; rule 100 --> 0;")
    assert value("t 249") == "50"
    run("def C := (X : *) -> (X -> X) -> X -> X; def c0 : C := fun X f x => x;")
    run("def c1 (n : C) : C := fun X f x => f (n X f x); numerals c0 c1;")
    assert (run("check 3;").term, value("3 N s z")) == ("3", "s (s (s z))")


def test_a_numeral_may_be_applied_in_a_left_side_as_its_symbols_may(base, run, value, refused):
    refused("symbol g : nat -> nat | g (2 x) --> x;", "pattern")
    run("symbol s : (nat -> nat) -> nat -> nat; numerals succ s; rule 1 zero --> zero;")
    run("symbol f : nat -> bool | f (2 x) --> true;")
    assert (value("s succ zero"), value("f (s (s succ) zero)")) == ("zero", "true")


def test_a_definition_in_a_pattern_takes_the_arguments_of_its_body(base, run, value, refused):
    run("symbol T : * | T --> nat -> nat; def s : T := succ; symbol t : T; def u := t;")
    run("symbol f : nat -> nat | f (s n) --> n;")
    assert value("f 3") == "2"
    refused("symbol g : nat -> nat | g (u n) --> n;", "pattern")
    refused("symbol g : nat -> nat | g (s n m) --> n;", "pattern")


def test_real_steps_test_a_repeat_on_normal_forms(base, run):
    run("symbol same : nat -> nat -> bool | same n n --> true; def t := fun x : nat => same (plus x 1) (succ x);")
    signature = base.state.signature
    assert normal_form(signature, Sym("t")) == normalise(signature, Sym("t"))
    assert normal_form(signature, Sym("t")).body == Sym("true")


def test_no_condition_runs_the_engine(monkeypatch):
    def engine(*_):
        raise AssertionError("the engine ran")

    monkeypatch.setattr(state, "run_compiled", engine)
    session = Session()
    text = """
    inductive Is (n : nat) : * | is : Is n;
    symbol f : Is (plus 2000 2000) -> nat -> nat | f (is _) 0 --> plus 0 2000 | f i n --> 2000;
    """
    assert all(result.ok for result in session.run(BASE + text))
    assert "the engine ran" in session.run("eval plus 2000 2000;")[-1].output


@pytest.mark.parametrize("command", ["why plus 1 1 == 3;", "derive refl nat 2 : eq nat 2 (plus 1 1);"])
def test_evaluators_that_disagree_are_a_fault(base, refused, monkeypatch, command):
    monkeypatch.setattr(builder, "convertible", lambda *_: True)
    if command.startswith("derive"):
        monkeypatch.setattr(builder.Search, "conversion", lambda *_: None)
    output = refused(command, "internal").output
    assert "cut" not in output and "verified" not in output
