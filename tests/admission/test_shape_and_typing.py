import pytest

pytestmark = pytest.mark.usefixtures("base")

VEC = "inductive vec (A : *) : nat -> * | vnil : vec A 0 | vcons : (n : nat) -> A -> vec A n -> vec A (succ n);"


@pytest.mark.parametrize(
    "text",
    [
        "rule n --> 0;",
        "rule succ n --> n;",
        "rule not A --> A;",
        "rule nat_rec P z s n --> z;",
        "axiom a : nat; rule a --> 0;",
        "symbol f : nat -> nat | f (g 0) --> 0;",
        "symbol f : nat -> nat | f 0 0 --> 0;",
        "symbol f : (nat -> nat) -> nat | f (fun x : nat => x) --> 0;",
        "def id := fun x : nat => x; symbol f : (nat -> nat) -> nat | f id --> 0;",
        "symbol f : nat -> nat | f (x : nat) --> 0;",
        "symbol f : nat -> nat | f ?x --> 0;",
    ],
)
def test_a_left_side_must_be_algebraic(refused, text):
    refused(text, "pattern")


def test_a_definition_in_a_pattern_is_unfolded(run):
    run("def two_more (n : nat) := succ (succ n); symbol f : nat -> nat | f (two_more n) --> n;")
    assert run("eval f 5;").term == "3"


def test_rules_are_closed(refused):
    assert "must be closed" in refused("variable v : nat; symbol f : nat | f --> v;", "scope").output


def test_a_variable_of_the_environment_is_a_pattern_variable_on_the_left(run):
    assert run("variable v : bool; symbol f : nat -> nat | f v --> v; eval f 2;").term == "2"


@pytest.mark.parametrize(
    "rules",
    ["f 0 --> true", "f true --> 0", "f (plus true 0) --> 0", "f succ --> 0", "f (nil A) --> 0", "f nat --> 0"],
)
def test_both_sides_have_one_type(refused, rules):
    refused(f"symbol f : nat -> nat | {rules};", "type")


def test_typing_forces_a_repeat_so_it_is_not_tested(run):
    run("symbol hd : (A : *) -> A -> list A -> A | hd A d (nil A) --> d | hd A d (cons A x l) --> x;")
    assert "tests it" not in run("explain hd;").output


def test_an_unforced_repeat_is_tested_by_conversion(run):
    run("symbol same : nat -> nat -> bool | same x x --> true;")
    assert run("eval same (plus 1 1) 2;").term == "true"
    assert run("eval same 1 2;").term == "same 1 2"
    assert "tests it" in run("explain same;").output


def test_a_written_out_type_may_name_its_parts(run):
    run("""
        inductive ty : * -> * | base : ty nat | seq : (A : *) -> ty A -> ty (list A);
        symbol empty : (T : *) -> ty T -> T | empty nat base --> 0 | empty (list B) (seq _ t) --> nil B;
    """)
    assert run("eval empty (list nat) (seq nat base);").term == "nil nat"


def test_an_impossible_case_is_ill_typed(refused):
    refused(VEC + "symbol f : (n : nat) -> vec nat (succ n) -> nat | f n (vnil _) --> 0;", "type")


def test_a_symbol_with_rules_is_not_taken_apart(refused):
    refused(VEC + "symbol f : (m n : nat) -> vec nat (plus m n) -> nat | f m n (vnil _) --> 0;", "type")


def test_a_block_does_not_type_itself(refused, run):
    run("symbol T : nat -> *; symbol t : T 0;")
    refused("rule T n --> nat | t --> 0;", "type")
    run("rule T n --> nat; rule t --> 0;")


def test_a_block_cannot_rely_on_a_symbol_that_it_defines(refused, run):
    run("symbol V : nat -> *; symbol h : nat -> nat; symbol mk : (n : nat) -> V n -> V (h n);")
    refused("symbol un : (n : nat) -> V (h n) -> V n | un n (mk m v) --> v | h x --> 0;", "type")


def test_a_misspelt_constructor_is_pointed_out(run):
    assert "`false`" in run("symbol f : bool -> nat | f flase --> 0;").warnings[0]


def test_a_refusal_points_at_the_subterm(refused):
    error = refused("symbol f : nat -> nat\n  | f (succ n) --> plus n (f (succ n));", "termination").error
    assert (error.line, error.column) == (2, 28)
