import re

import pytest

from cacrepl.render.wrapping import columns

pytestmark = pytest.mark.usefixtures("examples")
ACKERMANN = """symbol ack : nat -> nat -> nat
  | ack 0 n --> succ n | ack (succ m) 0 --> ack m 1 | ack (succ m) (succ n) --> ack m (ack (succ m) n);"""


def words(result):
    return " ".join(result.output.split())


def test_the_compact_tree_holds_its_conversion(run):
    assert run("derive h : P 4;").output.splitlines()[:8] == [
        "Γ = P : nat → *, h : P (2 + 2)",
        "",
        "(conv) Γ ⊢ h : P 4",
        "├─ (var) Γ ⊢ h : P (2 + 2)",
        "└─ P (2 + 2) ≡ P 4  (3 steps, left to right)",
        "       P (2 + 2)",
        "          ^^^^^ x + succ y ⟶ succ (x + y) with x := 2, y := 1 (at 2)",
        "     ⟶ P (succ (2 + 1))",
    ]


def test_the_textbook_tree_has_premises_above_a_bar(run):
    assert run("set tree textbook; derive fun x : nat => succ x;").output.splitlines()[:6] == [
        "────────────────────────── (symb)   ───────────────── (var)",
        "x : nat ⊢ succ : nat → nat          x : nat ⊢ x : nat",
        "───────────────────────────────────────────────────── (app)",
        "                x : nat ⊢ succ x : nat",
        "            ────────────────────────────── (abs)",
        "            ⊢ λx : nat. succ x : nat → nat",
    ]


def test_flag_style_numbers_each_judgement_once(run):
    output = run("set tree flag; set detail full; derive fun (A : *) (x : A) => x;").output
    assert re.findall(r"\((\d)\).*  (\(\w+\).*)", output) == [
        ("1", "(ax)"),
        ("2", "(var) 1"),
        ("3", "(var) 2"),
        ("4", "(weak) 2, 2"),
        ("5", "(prod) 2, 4"),
        ("6", "(abs) 3, 5"),
        ("7", "(prod) 1, 5"),
        ("8", "(abs) 6, 7"),
    ]
    assert output.count("┌") == 2


@pytest.mark.parametrize("tree", ["compact", "textbook", "flag"])
@pytest.mark.parametrize(
    ("width", "unicode", "detail"), [(80, "on", "folded"), (80, "off", "full"), (50, "on", "folded")]
)
def test_views_fit_the_width_and_define_what_they_cite(run, tree, width, unicode, detail):
    run(f"set tree {tree}; set width {width}; set unicode {unicode}; set detail {detail};")
    for subject in "h : P 4", "S", "zero_plus":
        output = run(f"derive {subject};").output
        assert max(map(columns, output.splitlines())) <= width
        assert output.isascii() == (unicode == "off")
        assert set(re.findall(r"see (\[\d+\])", output)) <= set(re.findall(r"(?<!see )\[\d+\]", output))


def test_detail_decides_which_nodes_show(run):
    counts = []
    for detail in "folded", "full", "expanded":
        output = run(f"set detail {detail}; derive fun (A : *) (x : A) => x;").output
        counts.append(output.count("⊢"))
        assert "verified: 23 nodes" in output
    assert counts == [3, 13, 23]


def test_a_name_shows_the_derivation_of_its_definition(run):
    assert "(var) Γ, g : A → B, x : A ⊢ x : A" in run("derive S;").output
    assert "M₁ = λn : nat. eq nat (0 + n) n" in run("derive zero_plus;").output


def test_let_is_expanded(run):
    assert "(abs) ⊢ λx : nat. succ x : nat → nat" in run("derive let T := nat in fun x : T => succ x;").output
    assert "verified" in run("axiom a : let T := nat in (x : T) -> P (succ x); derive a;").output


def test_a_function_type_is_unfolded_by_conv(run):
    assert "δ (unfold not)" in run("variable n : not True; derive n trivial;").output


@pytest.mark.parametrize(
    ("subject", "last_premise", "obstacle"),
    [
        ("h : P 5", "h : P (2 + 2)", "`P (2 + 2)` and `P 5` have no common reduct"),
        ("fun x : nat => succ (x x)", "x : nat ⊢ x : nat", "`nat` is not a product"),
        ("plus 1 true", "plus 1 : nat → nat", "`bool` and `nat` have no common reduct"),
        ("fun A : * => *", "A : * ⊢ * : □", "no rule gives `□` a type"),
        ("fun x : 0 => x", "0 : nat", "`nat` is not a sort"),
        ("refl _ _ : eq nat 1 2", "refl nat 1 : eq nat 1 1", "no common reduct"),
        ("succ (nil _)", "nil ?T : list ?T", "`list ?T` and `nat` have no common reduct"),
        ("fun x => plus true 0", "plus : nat → nat → nat", "`bool` and `nat` have no common reduct"),
        ("refl _ (0 0)", "0 : nat", "`nat` is not a product"),
        ("(true : nat)", "true : bool", "`bool` and `nat` have no common reduct"),
        ("plus ?n true", "plus ?n : nat → nat", "`bool` and `nat` have no common reduct"),
        ("h : P ((fun x : nat => x x) (fun x : nat => x x))", "x : nat", "`nat` is not a product"),
    ],
)
def test_an_ill_typed_term_shows_the_tree_up_to_the_failure(refused, subject, last_premise, obstacle):
    tree = words(refused(f"derive {subject};", "type")).partition("the premise that fails")[2]
    assert last_premise in tree and obstacle in tree


@pytest.mark.parametrize("tree", ["textbook", "flag"])
def test_partial_trees_come_in_every_view(run, refused, tree):
    assert "no common reduct" in words(refused(f"set tree {tree}; derive fun x : bool => succ x;", "type"))


@pytest.mark.parametrize(
    ("equation", "meeting", "count"),
    [
        ("2 + 2 == 4", "4", "3 steps"),
        ("2 + 2 == succ (2 + 1)", "succ (2 + 1)", "1 step"),
        ("ack 5 (2 + 3) == ack 5 5", "ack 5 5", "4 steps"),
        ("ack 5 5 + 0 == ack 5 (5 + 0)", "ack 5 5", "2 steps"),
        ("(fun x y : nat => x) 1 (ack 5 5) == (fun x y : nat => x) 1 (ack 5 4)", "1", "4 steps"),
        ("(fun n : nat => n + 0) == fun m : nat => m", "λn : nat. n", "1 step"),
    ],
)
def test_why_reduces_no_further_than_needed(run, equation, meeting, count):
    assert f"meet in `{meeting}` after {count}," in words(run(f"{ACKERMANN} why {equation};"))


def test_why_meets_through_repeated_variables_and_defined_symbols(run):
    run("symbol same : nat -> nat -> bool | same x x --> true; rule x + (y + z) --> x + y + z; variable a b c : nat;")
    assert "all verified" in words(run("why same (a + 0) a == true;"))
    assert "all verified" in words(run("why a + (fun n : nat => b + n) c == a + b + c;"))


def test_why_marks_the_first_difference_of_the_normal_forms(refused):
    lines = refused("why cons nat (2 + 2) (nil nat) == cons nat (2 + 3) (nil nat);", "assertion").output.splitlines()
    assert lines[-4:] == [
        "  left:  cons nat 4 (nil nat)",
        "                  ^",
        "  right: cons nat 5 (nil nat)",
        "                  ^ the first difference, at 1.2",
    ]


def test_why_needs_one_type(refused):
    refused("why 1 == true;", "type")


def test_long_conversions_are_summarised(run):
    assert "`set max_steps 101;`" in words(run("why 100 + 100 == 200;"))
    assert run("set max_steps 101; why 100 + 100 == 200;").output.count("x + 0 ⟶ x") == 1
    run("set max_steps 50; variable k : P (100000 + 100000);")
    result = run("derive k : P 200000;")
    assert "a conversion is cut" in words(result) and len(result.output.splitlines()) < 80


def test_large_trees_are_summarised(run):
    doubling = "".join(f"let x{n + 1} := x{n} + x{n} in " for n in range(100))
    result = run(f"derive let x0 := 0 in {doubling} x100;")
    assert "over 10^" in result.output and "set max_nodes" in result.output and len(result.output.splitlines()) < 150
    assert "(a numeral)" in run(f"derive succ {10**50};").output


@pytest.mark.parametrize(
    ("strategy", "positions", "ending"),
    [
        ("normal", ["the top", "2"], "normal form"),
        ("applicative", ["1.2.2", "2", "the top"], "normal form"),
        ("name", ["the top"], "stops after"),
        ("value", ["2", "the top"], "stops after"),
    ],
)
def test_strategies(run, strategy, positions, ending):
    output = words(run(f"set strategy {strategy}; steps (fun x y : nat => y + 0) (1 + 0);"))
    assert re.findall(r"\(at ([^)]+)\)", output) == positions and ending in output


def test_call_by_name_reduces_only_the_argument_that_a_rule_waits_for(run):
    assert re.findall(r"\(at ([^)]+)\)", words(run("set strategy name; steps (1 + 0) + (1 + 0);"))) == ["2", "the top"]


def test_trusted_loops_are_cut(run):
    run("symbol loop grow : nat -> nat; trust termination rule loop x --> loop x | grow x --> grow (succ x);")
    assert "never ends" in words(run("steps loop 1;"))
    assert "for ever" in words(run("graph loop 1;"))
    assert "cut after 7 steps" in words(run("set max_steps 7; steps grow 0;"))
    assert "cut after 5 terms" in words(run("set max_nodes 5; graph grow 0;"))


def test_a_graph_shows_confluence_or_its_failure(run):
    assert "4 terms and 4 steps; every path ends in (4)" in run("graph eq nat (0 + 0) (1 + 0);").output
    assert (
        "not confluent" in run("symbol coin : nat; trust confluence rule coin --> 0 | coin --> 1; graph coin;").output
    )


def test_stepping_by_hand(run, refused):
    refused("step 1;", "scope")
    assert "one of these 2 redexes" in run("step (fun x : nat => x) (1 + 0);").output
    assert "1 to 2" in refused("step 3;", "scope").output
    assert "1. (λx : nat. x) 1" in run("step 2;").output
    assert "1. 1 + 0" in run("undo; step 1;").output
    assert "normal form" in run("step 1;").output
    refused("step 1;", "scope")


@pytest.mark.parametrize("word", ["steps", "step", "graph", "classify"])
def test_an_ill_typed_term_is_never_reduced(refused, word):
    refused(f"{word} (fun x : nat => x x) (fun x : nat => x x);", "type")
