"""What evaluation gives, and what it leaves unevaluated. A failure of laziness shows as the session's time limit."""

import gc
import sys

import pytest

from cacrepl import Session
from cacrepl.compiler import linker
from cacrepl.kernel.normaliser import normalise
from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.values import OutOfFuel
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.terms import App, Num, Sym, numeral
from tests.kernel.engines import engine

COMMON = """
symbol ack : nat -> nat -> nat
  | ack 0 n --> succ n | ack (succ m) 0 --> ack m 1 | ack (succ m) (succ n) --> ack m (ack (succ m) n);
symbol if : (A : *) -> bool -> A -> A -> A | if A true x y --> x | if A false x y --> y;
symbol positive : nat -> bool | positive 0 --> false | positive (succ n) --> true;
symbol range : nat -> list nat | range 0 --> nil nat | range (succ n) --> cons nat n (range n);
symbol spin : nat -> nat;
trust termination rule spin n --> spin (succ n);
variable x y : nat;
"""
TREES = """
inductive tree : * | leaf : tree | node : tree -> tree -> tree;
symbol full : nat -> tree | full 0 --> leaf | full (succ n) --> node (full n) (full n);
"""


def number(value):
    return numeral(value, Sym("zero"), Sym("succ"))


def normalise_within(frames, session, name):
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(frames)
    try:
        return normalise(session.state.signature, Sym(name))
    finally:
        sys.setrecursionlimit(usual)


@pytest.fixture(autouse=True)
def common(base, run):
    run(COMMON)


@pytest.mark.usefixtures("each_engine")
class TestRules:
    def test_a_stuck_argument_does_not_stop_another_rule(self, run, value):
        run("symbol orb : bool -> bool -> bool | orb true b --> true | orb b true --> true;")
        assert value("orb (positive x) true") == "true"
        assert value("orb (positive x) false") == "orb (positive x) false"

    def test_rules_of_different_lengths(self, run, value):
        run("symbol f : nat -> nat -> nat | f 0 --> succ | f (succ n) 0 --> n; symbol g : nat -> nat | g --> f 0;")
        assert [value(term) for term in ("f 0 4", "f 3 0", "f 3 1", "f 0", "g x")] == [
            "5",
            "2",
            "f 3 1",
            "succ",
            "succ x",
        ]

    def test_patterns_with_defined_symbols_and_partial_applications(self, run, value):
        run("rule plus a (plus b c) --> plus (plus a b) c; symbol peek : (nat -> nat) -> nat | peek (ack n) --> n;")
        assert value("plus x (plus y (plus x y))") == "plus (plus (plus x y) x) y"
        assert value("peek (if (nat -> nat) true (ack 7) succ)") == "7"

    def test_repeats_are_compared_by_conversion(self, run, value):
        run("symbol same : nat -> nat -> bool | same n n --> true;")
        assert value("same (plus x 1) (succ x)") == "true"
        assert value("same x y") == "same x y"

    def test_a_huge_numeral_as_a_pattern(self, run, value):
        run(f"symbol hit : nat -> bool | hit {10**30} --> true | hit 0 --> false;")
        assert value(f"hit (plus {10**30 - 2} 2)") == "true"
        assert value(f"hit {10**30 + 1}") == f"hit {10**30 + 1}"

    def test_numerals_whose_successor_has_rules(self, run, value):
        run("symbol Z3 : *; symbol o : Z3; symbol s : Z3 -> Z3 | s (s (s n)) --> n; numerals o s;")
        assert value("s 10") == "2"
        run("symbol int : *; symbol z : int; symbol down up : int -> int;")
        run("rule up (down n) --> n | down (up n) --> n; numerals z up;")
        assert value(f"down (down {10**30})") == str(10**30 - 2)
        run(f"assert up (down {10**30}) == {10**30}; fail assert {10**30} == {10**30 + 1};")

    def test_a_numeral_of_one_type_does_not_match_that_of_another(self, session, run):
        run("inductive tally : * | none : tally | stroke : tally -> tally;")
        run("symbol f : nat -> nat | f 0 --> 5 | f (succ n) --> n; symbol g : tally -> nat | g (stroke n) --> 7;")
        none, stroke = Sym("none"), Sym("stroke")
        for name, arg in ("f", none), ("f", App(stroke, (none,))), ("g", number(8)), ("succ", none):
            stuck = App(Sym(name), (arg,))
            assert normalise(session.state.signature, stuck) == stuck

    def test_a_later_rule_is_used(self, run, value):
        run("symbol late : nat -> nat; symbol sum : nat -> nat | sum 0 --> 0 | sum (succ n) --> plus (sum n) (late n);")
        assert value("sum 1") == "plus 0 (late 0)"
        run("rule late n --> n;")
        assert value("sum 100") == "4950"

    def test_binders_keep_their_names_and_styles(self, run, value):
        run("symbol pair : (nat -> nat) -> (nat -> nat) -> nat; symbol make : nat -> nat;")
        run("rule make n --> pair (fun a => plus n a) (fun b => plus n b);")
        assert value("make 1") == "pair (fun a : nat => plus 1 a) (fun b : nat => plus 1 b)"
        assert value("fun {A : *} (a : A) => if A true a a") == "fun {A : *} (a : A) => a"


@pytest.mark.usefixtures("each_engine")
class TestLaziness:
    @pytest.mark.parametrize("unused", ["ack 5 5", "spin n"])
    def test_an_unused_argument_of_a_loop(self, run, value, unused):
        run("symbol loop : nat -> nat -> nat -> nat;")
        run(f"rule loop 0 a b --> a | loop (succ n) a b --> loop n (plus a 2) (plus b ({unused}));")
        assert value("loop 2000 0 0") == "4000"

    def test_an_operand_of_which_only_the_head_is_needed(self, run, value):
        run("symbol every : nat -> bool | every 0 --> true;")
        run("rule every (succ n) --> if bool (positive (plus (spin n) 1)) (every n) false;")
        assert value("every 1500") == "true"

    def test_a_function_that_ignores_its_argument_only_sometimes(self, run, value):
        run("symbol each : (nat -> bool) -> nat -> bool | each p 0 --> true;")
        run("rule each p (succ n) --> if bool (p (spin n)) (each p n) false;")
        assert value("each (fun a => positive (plus a 1)) 1500") == "true"

    def test_an_infinite_list(self, run, value):
        run("symbol from : nat -> list nat; trust termination rule from n --> cons nat n (from (succ n));")
        run("symbol nth : nat -> list nat -> nat | nth 0 (cons _ a l) --> a | nth (succ n) (cons _ a l) --> nth n l;")
        assert value("nth 5000 (from 3)") == "5003"

    def test_an_argument_that_a_rule_drops_from_a_stuck_call(self, run, value):
        run("symbol box : nat -> nat -> nat | box 0 b --> b; symbol first : nat -> nat | first (box 1 b) --> 7;")
        run("symbol use : nat -> nat | use n --> first (box n (spin n));")
        assert value("use 1") == "7"

    def test_a_stuck_call_keeps_its_arguments_unevaluated(self, run):
        run("symbol pick : nat -> nat -> nat | pick 0 b --> b | pick (succ n) b --> pick n b;")
        run("symbol go : nat -> nat | go n --> pick n (spin n);")
        assert run("whnf go x;").term == "pick x (spin x)"

    def test_whnf_leaves_definitions_folded(self, run):
        run("def big := ack 5 5; def wrap (n : nat) := cons nat n (range n);")
        assert run("whnf wrap big;").term == "cons nat big (range big)"

    def test_an_argument_is_evaluated_once(self, run, value):
        run("symbol both : bool -> bool | both b --> if bool b b false;")
        run("symbol nest : nat -> bool | nest 0 --> true | nest (succ n) --> both (nest n);")
        assert value("nest 200") == "true"

    def test_an_argument_under_a_binder_is_evaluated_once(self, run, value):
        run("def thrice (p : nat -> bool) := if bool (p 0) (if bool (p 1) (p 2) false) false;")
        run("def always (b : bool) := thrice (fun n => b);")
        run("symbol nest : nat -> bool | nest 0 --> true | nest (succ n) --> always (nest n);")
        assert value("nest 200") == "true"

    def test_a_repeated_subterm_is_evaluated_once(self, run, value):
        run("symbol nest : nat -> bool | nest 0 --> true;")
        run("rule nest (succ n) --> if bool (if bool (positive n) (nest n) true) (nest n) false;")
        assert value("nest 200") == "true"

    def test_a_shared_value_is_a_shared_term(self, session, run):
        run(TREES)
        result = normalise(session.state.signature, App(Sym("full"), (number(90),)))
        assert sum(type(part) is App for part in subterms(result)) == 90


def test_whnf_takes_no_step_below_the_head(run):
    assert run("whnf plus 2 2;").term == "succ (plus 2 1)"


def test_a_long_list_is_read_back_and_counted(session, run, value):
    run("symbol length : list nat -> nat | length (nil _) --> 0 | length (cons _ a l) --> succ (length l);")
    assert value("length (range 100000)") == "100000"
    assert value("range 20000").startswith("cons nat 19999 (cons nat 19998 (")


def test_a_sum_that_starts_unevaluated_does_not_pile_up(session, run):
    run("symbol sum : nat -> nat -> nat | sum 0 a --> a | sum (succ n) a --> sum n (plus a n);")
    run("def total := sum 100000 (ack 1 1);")
    assert normalise_within(5000, session, "total") == number(3 + sum(range(100000)))


def test_a_long_open_numeral_takes_linear_time(value):
    assert value("plus (plus x 20000) (plus y 20000)").count("succ") == 40000


def test_a_result_is_a_compact_numeral(session):
    result = normalise(session.state.signature, App(Sym("ack"), (number(2), number(3))))
    assert (type(result), result) == (Num, number(9))


def test_a_church_numeral_is_iterated_without_a_deep_stack(session, run):
    run("symbol negb : bool -> bool | negb true --> false | negb false --> true;")
    run("def two (A : *) (f : A -> A) (a : A) := f (f a);")
    tower = "two bool (" * 17 + "negb" + ")" * 17
    run(f"def many := {tower} true;")
    assert normalise_within(30_000, session, "many") == Sym("true")  # where 2^17 thunks would each wait for the next


def test_rules_too_large_to_compile_are_interpreted(run, value):
    deep = "cons _ a (" + "".join(f"cons _ a{index} (" for index in range(90)) + "l" + ")" * 91
    run(f"symbol far : list nat -> nat; trust confluence rule far ({deep}) --> a89;")
    run("symbol sum : nat -> nat | sum 0 --> 0 | sum (succ n) --> plus (sum n) (far (range 95));")
    with engine("compiled"):
        assert value("sum 3") == "12"


def test_generated_source_holds_no_text_of_the_users(run, value, monkeypatch):
    sources = []
    monkeypatch.setattr(linker, "_compiled", lambda source: sources.append(source) or compile(source, "", "exec"))
    run("inductive odd_type : * | odd_leaf : odd_type | odd_node : (nat -> odd_type) -> odd_type;")
    run("symbol odd_name : nat -> odd_type | odd_name 0 --> odd_leaf;")
    run("rule odd_name (succ odd_var) --> odd_node (fun odd_binder => odd_name odd_var);")
    with engine("compiled"):
        assert value("odd_name 2").count("odd_binder") == 2
    assert sources
    assert not [source for source in sources if "odd" in source]


def test_a_name_that_rewrites_to_itself_loops_without_a_deep_stack(session, run):
    run("symbol ping pong : nat; trust termination rule ping --> pong | pong --> ping;")
    with pytest.raises(OutOfFuel):
        Machine(session.state.signature, 100_000).evaluate(Sym("ping"), None)


@pytest.mark.parametrize("collecting", [True, False])
def test_an_interrupted_computation_leaves_the_host_as_it_was(collecting):
    session = Session(timeout=0.3)
    session.run("symbol T : *; symbol a : T; symbol f : T -> T; trust termination rule f x --> f x;")
    (gc.enable if collecting else gc.disable)()
    try:
        assert session.run("eval f a;")[-1].error.code == "limit"
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
    assert session.run("eval a;")[-1].term == "a"
