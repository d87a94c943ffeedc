import random
import sys

import pytest

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.stepper import halves, subterm
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import STAR, App, Bound, Lam, Pi, Sym, Var, arrow, numeral
from cacrepl.render.wrapping import columns, plain, wrap
from cacrepl.render.writing.tasks import MARK_END, MARK_START

NAT, ZERO, SUCC, PLUS = Sym("nat"), Sym("zero"), Sym("succ"), Sym("plus")
NOTATION = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
symbol plus times power minus same : nat -> nat -> nat;
symbol neg bang : nat -> nat;
infixl 65 "+" := plus; infixl 70 "*" := times; infixr 70 "^" := power; infixl 65 "-" := minus;
infix 50 "~~" := same; prefix 65 "-" := neg; prefix 90 "!" := bang;
inductive list : * -> * | nil : {A : *} -> list A | cons : {A : *} -> A -> list A -> list A;
infixr 60 "::" := cons;
inductive eq {A : *} (x : A) : A -> * | refl : eq x x;
infix 50 "=" := eq;
symbol length : {A : *} -> list A -> nat | length nil --> 0 | length (_ :: l) --> succ (length l);
symbol compose : {A B C : *} -> (B -> C) -> (A -> B) -> A -> C;
infixr 80 "<<" := compose;
variable x y : nat;
variable l : list nat;
variable id : {A : *} -> A -> A;
"""


@pytest.fixture(autouse=True)
def notation(run):
    run(NOTATION)


@pytest.mark.parametrize(
    "text",
    [
        "x + y + 1",
        "x + (y + 1)",
        "(x + y) * 2",
        "x ^ y ^ 2",
        "(x * y) ^ 2",
        "(x ~~ y) ~~ x",
        "- x * y",
        "(- x) * y",
        "! ! x + y",
        "plus x",
        "(succ << succ) x",
        "succ (succ x)",
        "2 :: 3 :: nil",
        "@nil nat",
        "@nil nat :: nil",
        "nil = l",
        "length (@nil nat)",
        "@cons",
        "id x",
        "@id nat",
        "fun f : {A : *} -> A -> A => f 0",
        "(nat -> *) -> *",
        "{A : *} (a b : A) -> a = b",
        "fun (a b : nat) (A : *) => a + b",
        "fun (A : *) (A : A) => A",
        "fun _ : nat => 0",
        "let z : nat := x + 1 in z + z",
        "(let f : nat -> nat := succ in f) 1",
        "(fun x : nat => x) x",
    ],
)
def test_a_plainly_written_term_prints_as_written(read, printer, text):
    term = Sym("cons") if text == "@cons" else read(text)
    assert printer().term(term) == text


def test_random_operator_terms_parse_back(read, printer, session):
    generator = random.Random(4)

    def term(depth, names):
        if not depth:
            return generator.choice([*names, ZERO, numeral(7, ZERO, SUCC)])
        shape = generator.randrange(9)
        if shape < 5:
            name = ["plus", "times", "power", "minus", "same"][shape]
            return App(Sym(name), (term(depth - 1, names), term(generator.randrange(depth), names)))
        if shape < 8:
            return App(Sym(["neg", "bang", "succ"][shape - 5]), (term(depth - 1, names),))
        bound = Var(generator.choice(["x", "y", "succ", "_"]), NAT)
        return App(bind(Lam, [bound], term(depth - 1, [*names, bound])), (term(depth - 1, names),))

    for _ in range(150):
        original = term(4, session.state.environment[:2])
        for unicode in (False, True):
            assert read(printer(unicode=unicode).term(original)) == original


def test_the_latest_spelling_that_still_means_the_symbol_is_used(run, read, printer):
    term = read("x + y")
    run('infixl 65 "⊕" := plus;')
    assert (printer(unicode=True).term(term), printer().term(term)) == ("x ⊕ y", "x + y")
    run('infixl 65 "+" := times;')
    assert printer().term(term) == "plus x y"


def test_a_binder_is_renamed_only_where_it_would_capture(printer, session):
    outer, inner, named_succ = session.state.environment[0], Var("x", NAT), Var("succ", NAT)
    assert printer().term(bind(Lam, [inner], inner)) == "fun x : nat => x"
    assert printer().term(bind(Lam, [inner], App(PLUS, (inner, outer)))) == "fun x' : nat => x' + x"
    assert printer().term(bind(Lam, [named_succ], App(SUCC, (named_succ,)))) == "fun succ' : nat => succ succ'"
    assert printer().term(Pi("_", STAR, Bound(0))) == "(x' : *) -> x'"


def test_a_sort_as_an_argument_is_in_parentheses(printer):
    assert printer().term(App(SUCC, (STAR,))) == "succ (*)"


def test_numerals_of_any_size_leave_the_hosts_setting_alone(printer):
    before = sys.get_int_max_str_digits()
    assert printer().term(App(SUCC, (App(SUCC, (ZERO,)),))) == "2"
    assert printer().term(App(SUCC, (numeral(10**6000 - 1, ZERO, SUCC),))) == "1" + "0" * 6000
    assert sys.get_int_max_str_digits() == before


def test_deep_terms_print_without_recursion(printer, session):
    depth, variable = 20_000, session.state.environment[0]
    tower, type_ = variable, Bound(depth)
    for index in reversed(range(depth)):
        tower, type_ = App(SUCC, (tower,)), Pi("a", Bound(index), type_)
    assert printer().term(tower) == f"succ^{depth} x"
    assert printer(plain=True).term(tower) == "succ (" * (depth - 1) + "succ x" + ")" * (depth - 1)
    assert printer().term(Pi("A", STAR, type_)) == "(A : *)" + " -> A" * (depth + 1)


def test_brief_is_short_for_terms_of_any_shape(printer):
    doubled = leftward = ZERO
    for _ in range(5000):
        doubled, leftward = App(PLUS, (doubled, doubled)), App(PLUS, (leftward, ZERO))
    for term in doubled, leftward, numeral(10**5000, ZERO, SUCC):
        text = printer().brief(term, 80)
        assert len(text) < 300 and "..." in text and text.count("(") == text.count(")")


def test_a_message_tells_variables_of_one_name_apart(printer, session):
    message = Message("{} is not {} {{{}}}", Var("x", NAT), Message("`{}`", session.state.environment[0]), 3)
    assert printer().message(message) == "x' is not `x` {3}"


def test_rules_hide_what_their_reader_infers(printer, session):
    texts = [printer().rule(rule) for rule in session.state.signature.rules("length")]
    assert texts == ["length nil --> 0", "length (_ :: l) --> succ (length l)"]


def test_all_arguments_show_on_request(read, printer):
    assert printer(implicits=True).term(read("1 :: nil")) == "@cons nat 1 (@nil nat)"


def test_exact_shows_every_argument_where_the_short_text_would_not_read_back(run, read, printer):
    run("axiom ext : {f g : nat -> nat} -> ((n : nat) -> f n = g n) -> f = g;")
    term = read("@ext succ (fun n : nat => succ n) (fun n : nat => refl (succ n))")
    assert printer().term(term).startswith("ext ") and printer().exact(term).startswith("@ext ")
    assert printer().exact(read("1 :: nil")) == "1 :: nil"


@pytest.mark.parametrize("text", ["fun (a b : nat) => (succ << succ) (a + b) :: l", "(a b : nat) -> a = b -> nat"])
def test_every_position_can_be_marked(read, printer, text):
    term = read(text)
    pending = [()]
    while pending:
        position = pending.pop()
        marked = printer().brief(term, mark=position)
        assert marked.count(MARK_START) == marked.count(MARK_END) == 1
        assert marked.index(MARK_START) < marked.index(MARK_END)
        assert read(plain(marked)) == term
        pending += [(*position, turn) for turn, _ in enumerate(halves(subterm(term, position)[0]), 1)]


def test_a_mark_in_a_hidden_argument_reveals_it(read, printer):
    assert printer().brief(read("1 :: l"), mark=(1, 1, 2)) == f"@cons {MARK_START}nat{MARK_END} 1 l"


def test_wrapping_breaks_at_outer_joints_and_loses_nothing(printer):
    type_ = arrow(arrow(NAT, arrow(NAT, NAT)), arrow(arrow(NAT, NAT), NAT))
    assert wrap(printer().term(type_), 30) == ["(nat -> nat -> nat) ->", "  (nat -> nat) -> nat"]
    for text in "f (漢字 漢字 (g 漢字)) " * 9 + "x", "9" * 200:
        lines = wrap(text, 24)
        assert max(map(columns, lines)) <= 24
        assert "".join("".join(lines).split()) == "".join(text.split())


def test_a_shape_is_written_the_same_each_time_that_it_comes(read, printer):
    term = read("(x + y + (x + y)) :: - (x + y) :: length (l :: nil) :: length (@nil nat :: nil) :: id x :: id y :: l")
    assert printer().term(term) == printer().brief(term, 10_000)
    assert read(printer().term(term)) == term


@pytest.mark.parametrize("count", [1, 2, 1000, 1001, 2500])
def test_numbers_that_numerals_do_not_stand_for_are_written_out(run, printer, count):
    run("inductive pos : * | one : pos | next : pos -> pos; axiom f : pos -> pos;")
    number = numeral(count, Sym("one"), Sym("next"))
    written = "next (" * (count - 1) + "next one" + ")" * (count - 1)
    assert printer().term(number) == written
    assert printer().term(Lam("next", NAT, App(Sym("f"), (number,)))) == f"fun next' : nat => f ({written})"


def test_an_astronomical_answer_is_refused_before_it_is_written(run, refused):
    run(f"def huge := {10**30}; inductive pos : * | one : pos | next : pos -> pos; numerals one next;")
    assert "too large" in refused("eval huge;", "limit").output
