import pytest

from cacrepl.kernel.stepper import Reason, contract, match, redexes
from cacrepl.kernel.terms import App, Sym, Var


@pytest.fixture
def steps(base, read, printer):
    """Each redex of a term as its position, its reason and the term that it leads to."""

    def steps(text, **options):
        term = read(text)
        found = redexes(base.state.signature, term, **options)
        return [(redex.position, redex.reason, printer().term(contract(term, redex))) for redex in found]

    return steps


def test_redexes_come_in_normal_order_with_dewey_positions(steps):
    assert steps("(fun x : nat => plus x 0) (plus 1 0)") == [
        ((), Reason.BETA, "plus (plus 1 0) 0"),
        ((1, 2), Reason.RULE, "(fun x : nat => x) (plus 1 0)"),
        ((2,), Reason.RULE, "(fun x : nat => plus x 0) 1"),
    ]


def test_innermost_and_weak_orders(steps):
    term = "(fun x : nat => plus x 0) (plus 1 0)"
    assert [position for position, *_ in steps(term, innermost=True)] == [(1, 2), (2,), ()]
    assert [position for position, *_ in steps(term, innermost=True, weak=True)] == [(2,), ()]


def test_a_definition_unfolds_at_the_head(steps):
    assert steps("not True") == [((1,), Reason.DELTA, "(fun A : * => A -> False) True")]


def test_a_variable_with_a_value_unfolds(base):
    [redex] = redexes(base.state.signature, Var("n", Sym("nat"), Sym("zero")))
    assert (redex.reason, redex.reduct) == (Reason.DELTA, Sym("zero"))


def test_a_rule_may_be_shorter_than_the_application(run, steps):
    run("symbol f : nat -> nat -> nat | f 0 --> succ;")
    assert steps("f 0 5") == [((1,), Reason.RULE, "6")]


def test_a_repeated_variable_needs_equal_occurrences(base, read):
    x = Var("x", Sym("nat"))
    pattern = App(Sym("plus"), (x, x))
    assert match(pattern, read("plus 2 (succ 1)")) == {x: read("2")}
    assert match(pattern, read("plus 2 (plus 2 0)")) is None


def test_large_numerals_are_never_expanded(steps):
    assert steps(f"plus 0 {10**30}") == [((), Reason.RULE, f"succ (plus 0 {10**30 - 1})")]


def test_numerals_may_be_made_of_symbols_with_rules(run, steps):
    run("symbol Z : *; symbol o : Z; symbol s p : Z -> Z; rule s (p x) --> x; numerals o s;")
    assert steps("s 100") == []
    assert "normal form" in run(f"steps s {10**30};").output
    run("symbol C : *; symbol c : C; symbol t : C -> C | t (t (t x)) --> x; numerals c t;")
    assert steps("4") == [((), Reason.RULE, "1"), ((2,), Reason.RULE, "1")]


def test_a_shared_normal_subterm_is_searched_once(run, base):
    run("symbol node : nat -> nat -> nat;")
    term = Sym("zero")
    for _ in range(100):
        term = App(Sym("node"), (term, term))
    assert list(redexes(base.state.signature, term)) == []
