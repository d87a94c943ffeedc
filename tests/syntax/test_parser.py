import json
import sys
from pathlib import Path

import pytest

from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.syntax import tables
from cacrepl.syntax.advice.usage import USAGE
from cacrepl.syntax.automaton import MAX_NESTING
from cacrepl.syntax.commands import Query, Words
from cacrepl.syntax.notation import Fixity, Notation, Operator
from cacrepl.syntax.parser import Reader, parse_term
from cacrepl.syntax.source import Source
from cacrepl.syntax.tree import Apply, Ascription, Function, Hole, Let, Name, Numeral, Product, SortName
from cacrepl.syntax.words import COMMAND_WORDS, TACTIC_WORDS, is_name

NOTATION = Notation(
    (
        Operator("+", Fixity.LEFT, 65, "plus"),
        Operator("++", Fixity.RIGHT, 60, "app"),
        Operator("-", Fixity.LEFT, 65, "minus"),
        Operator("-", Fixity.PREFIX, 75, "neg"),
        Operator("*", Fixity.LEFT, 70, "mult"),
        Operator("::", Fixity.RIGHT, 60, "cons"),
        Operator("=", Fixity.NONE, 50, "eq"),
        Operator("<", Fixity.NONE, 50, "lt"),
        Operator("\\/", Fixity.RIGHT, 30, "or"),
        Operator("~", Fixity.PREFIX, 40, "not"),
    )
)


def show(term):
    match term:
        case Name():
            return "@" * term.explicit + term.text
        case SortName():
            return "Kind" if term.is_kind else "*"
        case Numeral():
            return str(term.value)
        case Hole():
            return f"?{term.goal}" if term.goal else "_"
        case Apply():
            return f"({' '.join(show(part) for part in (term.head, *term.args))})"
        case Function() | Product():
            word = "fun" if isinstance(term, Function) else "pi"
            return f"({word} {' '.join(map(show_binding, term.bindings))} {show(term.body)})"
        case Let():
            return f"(let {show_binding(term.binding)} {show(term.value)} {show(term.body)})"
        case Ascription():
            return f"(the {show(term.type)} {show(term.term)})"


def show_binding(binding):
    text = binding.name + (f":{show(binding.type)}" if binding.type else "")
    return f"{{{text}}}" if binding.implicit else text


def read(text):
    return Reader(Source("test", text)).read(NOTATION)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("λA:*.λx:A.x", "(fun A:* (fun x:A x))"),
        ("\\A:⋆. \\x:A. x", "(fun A:* (fun x:A x))"),
        ("(*->*)->□", "(pi _:(pi _:* *) Kind)"),
        ("fun (x y : A) {B} z _ => t", "(fun x:A y:A {B} z _ t)"),
        ("Πx y:A. B", "(pi x:A y:A B)"),
        ("∀(A : *) {x : A}, P", "(pi A:* {x:A} P)"),
        ("(x y : A) {z : B} (_ : C) -> D", "(pi x:A y:A {z:B} _:C D)"),
        ("(f x : A)", "(the A (f x))"),
        ("(f 0 : *) -> B", "(pi _:(the * (f 0)) B)"),
        ("P (a : A) -> B", "(pi _:(P (the A a)) B)"),
        ("((A : *)) -> B", "(pi _:(the * A) B)"),
        ("(f a) b", "(f a b)"),
        ("a + b * c + d", "(plus (plus a (mult b c)) d)"),
        ("a :: b ++ c :: d", "(cons a (app b (cons c d)))"),
        ("a++-b", "(app a (neg b))"),
        ("x <-y", "(lt x (neg y))"),
        ("a - -b * c", "(minus a (mult (neg b) c))"),
        ("~ a = b \\/ ~ ~ c -> d", "(pi _:(or (not (eq a b)) (not (not c))) d)"),
        ("A \\/ (x : B) -> C -> D", "(or A (pi x:B (pi _:C D)))"),
        ("~ forall x, P x \\/ Q", "(not (pi x (or (P x) Q)))"),
        ("a = fun x => x + b", "(eq a (fun x (plus x b)))"),
        ("map fun x => x", "(map (fun x x))"),
        ("x * y -> *", "(pi _:(mult x y) *)"),
        ("let x : A := t in let f y := y in f x", "(let x:A t (let f (fun y y) (f x)))"),
        ("@cons _ ?a ?1 left", "(@cons _ ?a ?1 left)"),
        ("α₁' ⊥ /* a /* b */ ; */ e\u0301 // c", "(α₁' ⊥ é)"),
    ],
)
def test_term(text, tree):
    assert show(parse_term(text, NOTATION)) == tree


def test_spans_cover_the_parentheses_of_operands():
    text = "f ((a + b) * (c))"
    assert text[slice(*parse_term(text, NOTATION).args[0].span)] == "(a + b) * (c)"


@pytest.mark.parametrize("word", [*COMMAND_WORDS, *TACTIC_WORDS])
def test_each_word_has_an_example_that_parses_and_is_a_good_name_elsewhere(word):
    assert Reader(Source("", USAGE[word])).read(NOTATION, proving=word in TACTIC_WORDS).word == word
    assert show(read(f"eval f {word};").term) == f"(f {word})"
    assert read(f"inductive t : * | {word} : t;").members[0].constructors[0].name.text == word


def test_a_bare_term_is_eval_and_step_takes_a_number_or_a_term():
    assert read("(f) x;").word == "eval"
    assert isinstance(read("step 2;"), Words)
    assert isinstance(read("step f 2;"), Query)


def test_wrappers_nest():
    command = read('fail trust termination confluence export "a.tex" derive t : T;')
    assert [name.text for name in command.command.arguments] == ["termination", "confluence"]
    assert command.command.command.arguments[0].text == "a.tex"
    assert show(command.command.command.command.type) == "T"


def test_docs_reach_declarations_and_constructors():
    block = read("""/// A type.
        /// Twice.
        trust positivity inductive t (A : *) : * :=
        /// First.
        | a : t A
        | /// Second.
          b (x : A) : t A
        | c : t A
        /// A function.
        with symbol f : t A -> A | f a --> a;""")
    inductive, symbol = block.command.members
    assert inductive.doc == "A type.\nTwice."
    assert [constructor.doc for constructor in inductive.constructors] == ["First.", "Second.", ""]
    assert (symbol.doc, len(symbol.rules)) == ("A function.", 1)


def test_tactic_arguments():
    rewrite = read("rewrite <-h x in k;")
    assert (rewrite.backward, show(rewrite.term), rewrite.target.text) == (True, "(h x)", "k")
    have = read("have h (x : A) : P x := p x;")
    assert (show(have.type), show(have.term)) == ("(pi x:A (P x))", "(fun x:A (p x))")


def test_print_takes_an_operator_for_its_symbol():
    assert [read(f"print {text};").arguments[0].text for text in "+*"] == ["plus", "mult"]


def test_the_reader_keeps_each_command_as_typed():
    reader = Reader(Source("test", "// a\n/// Doc.\ndef a :=\n  b; ;\ncheck a; // end"))
    reader.read(NOTATION)
    assert (reader.text, reader.source.position(reader.start)) == ("/// Doc.\ndef a :=\n  b;", (3, 1))
    reader.read(NOTATION)
    assert reader.text == "check a;"
    assert reader.read(NOTATION) is None


@pytest.mark.parametrize(
    "bad",
    ["check (fun x : => ;", 'check ) "a;b" /* ; */ x;', "def a := b", "Lemma a : b.", 'import "a;', "a = b = c;", "£;"],
)
def test_reading_goes_on_after_a_bad_command(bad):
    reader = Reader(Source("test", f"{bad}\ndef good := x;"))
    with pytest.raises(Refusal) as refusal:
        reader.read(NOTATION)
    assert refusal.value.code is Code.SYNTAX
    assert reader.read(NOTATION).names[0].text == "good"


def test_deep_and_long_terms_need_no_recursion():
    term = parse_term("f (" * 10_000 + "x" + ")" * 10_000, NOTATION)
    chain = parse_term("x :: " * 10_000 + "nil", NOTATION)
    for _ in range(10_000):
        term, chain = term.args[0], chain.args[1]
    assert (term.text, chain.text) == ("x", "nil")


def test_left_nested_applications_are_one_application():
    term = parse_term("(" * 10_000 + "f" + "".join([f" {n})" for n in range(10_000)]), NOTATION)
    assert term.head.text == "f" and [arg.value for arg in term.args] == list(range(10_000))


def test_nesting_has_a_limit():
    with pytest.raises(Refusal) as refusal:
        parse_term("(" * (MAX_NESTING + 1) + "x", NOTATION)
    assert refusal.value.code is Code.LIMIT


def test_a_huge_numeral_leaves_the_digit_limit_of_the_host_alone():
    limit = sys.get_int_max_str_digits()
    assert parse_term("1" + "0" * 20_000 + "7", NOTATION).value == 10**20_001 + 7
    assert sys.get_int_max_str_digits() == limit


def test_names():
    assert all(map(is_name, ["x", "x'", "α₁", "_a", "⊤", "ℕ", "left", "x̄"]))
    assert not any(map(is_name, ["", "_", "1x", "λx", "aΠ", "fun", "a b", "+"]))


def test_the_ready_made_tables_are_those_of_the_grammar():
    ready_made = json.loads(Path(tables.__file__).with_suffix(".json").read_text("utf-8"))
    made_now = json.loads(json.dumps(tables.compile_tables(tables.read_grammar())))
    assert ready_made == made_now, "run `python -m cacrepl.syntax.tables`"


def test_an_edited_grammar_takes_effect_at_once(monkeypatch):
    monkeypatch.setattr(tables, "read_grammar", lambda: "start: NAME -> only\n%declare NAME")
    assert tables.load_tables()["rules"] == [("start", 1, "only")]
