import random

import pytest

from cacrepl.kernel.stepper import halves, subterm
from cacrepl.kernel.substitution import bind
from cacrepl.kernel.terms import App, Lam, Sym, Var, arrow, numeral
from cacrepl.render.writing.tasks import MARK_END, MARK_START

N, ZERO, SUCC = Sym("nat"), Sym("zero"), Sym("succ")
NOTATION = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive list : * -> * | nil : {A : *} -> list A | cons : {A : *} -> A -> list A -> list A;
inductive prod : * -> * -> * | pair : {A B : *} -> A -> B -> prod A B;
infixr 60 "::" := cons; lists nil cons; pairs pair;
symbol size : {A : *} -> A -> nat;
symbol sum : {A : *} -> (A -> nat) -> nat;
binder "sum" := sum; binder "∑" := sum;
symbol neg fact norm denote mod skip' : nat -> nat;
symbol plus member angle modulo : nat -> nat -> nat;
symbol typed judged replaced stepped : nat -> nat -> nat -> nat;
infixl 65 "+" := plus; infix 45 "∈" := member; prefix 45 "-" := neg;
notation 45 G "⊢" t "∈" T := typed G t T;
notation 45 G "⊢" t ":" T := judged T t G;
notation 65 "[" x ":=" s "]" t := replaced x s t;
notation 30 a "~>" b "->" c := stepped a b c;
notation 65 n "!" := fact n;
notation "‖" x "‖" := norm x;
notation "⟦" x "⟧" := denote x;
notation "<" a "," b ">" := angle a b;
notation 70 a "mod" b := modulo a b;
notation 45 a "∉" b := neg (a ∈ b);
notation 90 a "²²" := plus a a;
variable x y : nat;
"""
ARITIES = {1: "succ neg fact norm denote mod", 2: "plus member angle modulo", 3: "typed judged replaced stepped"}


@pytest.fixture(autouse=True)
def notation(run):
    run(NOTATION)


@pytest.mark.parametrize(
    "text",
    [
        "[1, x + y]",
        "[[], [1]]",
        "(1, [x], 3)",
        "((1, 2), 3)",
        "size (@nil nat)",
        "∑ a b : nat, ∑ l : list nat, a + size l",
        "x + (∑ a : nat, a)",
        "x + 1 ⊢ y ∈ 2",
        "x ⊢ (y ∈ 1) ∈ 2",
        "x ⊢ (y ∈ 1) : 2",
        "[[ x := 1 ] y, 2]",
        "x + y ! !",
        "succ ⟦ ⟦ x ⟧ + 1 ⟧",
        "‖ succ (‖ x ‖) ‖",
        "< x, y >",
        "(mod) x mod y",
        "x ∉ y",
        "x ²²",
        "succ^5 x",
        "succ^100 (⟦ x ⟧)",
        "succ (succ (succ (succ x)))",
    ],
)
def test_a_plainly_written_term_prints_as_written(read, printer, text):
    assert printer(unicode=True).term(read(text)) == text


def random_term(generator, depth, names):
    """Of type `nat`."""

    def part(more=()):
        return random_term(generator, generator.randrange(depth), [*names, *more])

    if not depth:
        return generator.choice([*names, ZERO, numeral(7, ZERO, SUCC)])
    shape = generator.randrange(9)
    if shape < 5:
        arity = generator.choice(list(ARITIES))
        return App(Sym(generator.choice(ARITIES[arity].split())), tuple(part() for _ in range(arity)))
    if shape == 5:
        term = part()
        for _ in range(generator.randrange(8)):
            term = App(SUCC, (term,))
        return term
    bound = Var(generator.choice(["x", "sum", "mod", "cons", "succ", "_"]), N)
    if shape == 6:
        return App(Sym("sum"), (N, bind(Lam, [bound], part([bound]))))
    type_, value = generator.choice([(N, part()), (arrow(N, N), bind(Lam, [bound], part([bound])))])
    for _ in range(generator.randrange(1, 4)):
        if generator.randrange(2):
            type_, value = App(Sym("prod"), (N, type_)), App(Sym("pair"), (N, type_, part(), value))
        else:
            cells = App(Sym("nil"), (type_,))
            for _ in range(generator.randrange(3)):
                cells = App(Sym("cons"), (type_, value, cells))
            type_, value = App(Sym("list"), (type_,)), cells
    return App(Sym("size"), (type_, value))


def test_random_terms_parse_back(read, printer, session):
    generator = random.Random(13)
    printers = [printer(unicode=True), printer(), printer(plain=True), printer(unicode=True, implicits=True)]
    for _ in range(200):
        original = random_term(generator, 5, session.state.environment)
        for each in printers:
            assert read(each.term(original)) == original, each.term(original)


def test_any_subterm_can_be_marked_and_the_rest_still_parses_back(read, printer, session):
    generator = random.Random(14)
    for _ in range(200):
        original, position = random_term(generator, 4, session.state.environment), ()
        while (parts := halves(subterm(original, position)[0])) and generator.randrange(6):
            position += (generator.choice([1, 2, 2][: len(parts) + 1]),)
        text = printer(unicode=True).brief(original, 10_000, mark=position)
        assert text.count(MARK_START) == text.count(MARK_END) == 1, text
        assert read(text.replace(MARK_START, "").replace(MARK_END, "")) == original, text


def test_a_mark_stays_inside_the_notation(read, printer):
    text = printer(unicode=True).brief(read("[1, ⟦ x + 0 ⟧]"), mark=(2, 1, 2, 2))
    assert text == f"[1, ⟦ {MARK_START}x + 0{MARK_END} ⟧]"


def test_a_long_list_is_shortened_from_its_end(read, printer):
    text = printer().brief(read(str(list(range(150)))), 40)
    assert text.startswith("[0, 1, 2,") and text.endswith(", ...]") and text.count("...") == 1 and len(text) < 60


def test_the_fields_for_programs_write_symbols(run):
    result = run("check ([1], ∑ a : nat, succ^5 a);")
    assert result.output.startswith("([1], (∑ a : nat, succ^5 a)) :")
    assert result.term == "pair (1 :: nil) (sum (fun a : nat => succ (succ (succ (succ (succ a))))))"


def test_lists_are_not_printed_where_their_brackets_could_be_misread(run):
    run('notation "[[" n "]]" := skip\' n;')
    assert run("check (1 :: nil) :: nil;").output.startswith("(1 :: nil) :: nil :")


def test_a_coverage_warning_is_short(run):
    [warning] = run("symbol f : nat -> nat -> nat | f (succ^100 n) 0 --> n | f 0 _ --> 0;").warnings
    assert len(warning) < 300
    assert "f (succ^100 n) 0" in run("print f;").output


HIDDEN_IMPLICITS = """
symbol U : * | U --> {A : *} -> A -> A;
inductive code : * | poly : code | mono : code;
symbol El : code -> * | El poly --> {A : *} -> A -> A | El mono --> nat -> nat;
axiom u : U; axiom k : (c : code) -> El c; axiom w : {A : *} -> nat -> nat;
def id (A : *) (a : A) := a;
"""


@pytest.mark.parametrize(
    "text",
    [
        "u 0",
        "k poly 0 + k mono 1",
        "id ({B : *} -> B -> nat) @size 0",
        "(let g : U := u in g) 0",
        "(let z : nat := 1 in @size) [1]",
        "(fun z : nat => @size) 1 [1]",
        "(fun {A : *} (a : A) => a) 0",
        "let T : * := {A : *} -> A -> A in fun g : T => g 0",
        "fun g : El poly => g [1]",
    ],
)
def test_implicit_arguments_are_hidden_behind_any_head(run, read, printer, text):
    run(HIDDEN_IMPLICITS)
    assert printer().term(read(text)) == text


@pytest.mark.parametrize("head", ["let z := 1 in @w", "(fun z : nat => @w) 1", "fun {A} n => n"])
def test_an_implicit_argument_that_cannot_be_inferred_is_given_to_any_head(run, head):
    run(HIDDEN_IMPLICITS)
    original = f"(fun (g : {{A : *}} -> nat -> nat) (n : nat) => @g code n) ({head})"
    run(f"assert {original} == {run(f'whnf {original};').term};")
