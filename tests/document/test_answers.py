from pathlib import Path

import pytest

from cacrepl.document.cursor import completions, describe, goals
from cacrepl.document.definitions import Location, definition
from cacrepl.document.document import Document
from cacrepl.document.fixes import fixes
from cacrepl.document.problems import problems
from cacrepl.document.structure import highlights, outline
from cacrepl.document.text import Position


def test_goals_are_those_before_a_tactic_until_its_semicolon(at):
    snapshot, *places = at("theo¦rem t (A : *) : A -> A;¦ in¦tro a¦;¦\n exact a;¦ qed;¦")
    shown = [goals(snapshot, place) for place in places]
    assert [text and text.splitlines()[-1].strip() for text in shown] == [
        *[None, "A → A", "A → A", "A → A", "A"],
        *["no goals left: close the proof with `qed;`", None],
    ]
    assert "a : A" in shown[4]


@pytest.mark.parametrize("typed", ["¦", "\n  ¦", " exa¦", " exact ¦", " exact wrong; ¦"])
@pytest.mark.parametrize("rest", ["", "\ndef next := 1;", "\ntheorem next : nat; exact 0; qed;", "\nqed;"])
def test_goals_and_hypotheses_are_known_in_a_proof_that_is_being_typed(at, typed, rest):
    snapshot, place = at("theorem t (A : *) : A -> A;\n  intro hyp;" + typed + rest)
    assert "hyp : A" in goals(snapshot, place)
    assert ("hyp" if typed == " exact ¦" else "exact") in [each.label for each in completions(snapshot, place)]


@pytest.mark.parametrize(
    ("marked", "code"),
    [
        ("check pl¦us;", "symbol plus : nat → nat → nat"),
        ("check 1 ¦+ 1;", "symbol plus : nat → nat → nat"),
        ("check succ¦;", "constructor succ : nat → nat"),
        ("check (pl¦us;", "symbol plus : nat → nat → nat"),
        ("def ¦two := 2;", "def two : nat"),
        ("def f := fun plus => succ ¦plus;", "plus : nat"),
        ("def f := fun ¦n => succ n;", "n : nat"),
        ("def f (¦unused : nat -> nat) := 0;", "unused : nat -> nat"),
        ("check let k := 1 in ¦k;", "k : nat"),
        ("symbol p : nat -> nat | p (succ ¦m) --> m;", "m : nat"),
        ("variable v : nat; check ¦v;", "v : nat"),
        ("theorem ¦t : eq 0 0;", "theorem t : eq 0 0"),
        ("theorem t : eq 1 1 -> nat; intro ¦h;", "h : eq 1 1"),
        ("theorem t : eq 1 1 -> nat; intro plus; exact ¦plus;", "plus : eq 1 1"),
        ("ev¦al 1 + 1;", "2 : nat"),
    ],
)
def test_a_word_is_described(at, marked, code):
    assert describe(*at(marked)).code == code


def test_documentation_comes_from_comments_and_from_the_help(at):
    assert describe(*at("check ¦plus;")).documentation == "Adds two numbers."
    assert "equation" in describe(*at("theorem t : eq 0 0; ¦reflexivity;")).documentation


@pytest.mark.parametrize("marked", ["// pl¦us", "check unkno¦wn;", "check 1;  ¦  check 2;", "¦"])
def test_nothing_is_said_of_nothing(at, marked):
    assert describe(*at(marked)) is None and definition(*at(marked)) is None


@pytest.mark.parametrize(
    "marked",
    [
        "def ¦a := 1; def b := ¦a;",
        "def a := 1; reset a; def ¦a := 2; check ¦a;",
        "def ¦a := 1; def a := 2; check ¦a;",
        "def ¦a := wrong; check ¦a;",
        "def a := 1; def f (¦a : nat) := ¦a;",
        "def f (a : nat) := fun ¦a : nat => ¦a;",
        "def f (¦a : nat) := let a := ¦a in a;",
        "inductive a : * | c : b -> a with inductive ¦b : * | d : b; check ¦b;",
        "inductive a : * | ¦c : a; check ¦c;",
        "¦inductive a : * | c : a; check ¦a_rec;",
        "symbol ¦f : nat -> nat | f 0 --> 0 | f (succ n) --> ¦f n;",
        "symbol f : nat -> nat | f 0 --> 0 | f (succ ¦n) --> f ¦n;",
        'symbol ¦m : nat -> nat -> nat; infixl 70 "**" := m; check 1 ¦** 2;',
        "variable ¦v : nat; check 0; check ¦v;",
        "theorem ¦t : nat; exact 0; qed; check ¦t;",
        "theorem t (¦n : nat) : nat -> nat; intro m; exact ¦n; qed;",
        "theorem t : nat -> nat -> nat; intro ¦m; intro k; exact ¦m; qed;",
        "theorem t : nat; have ¦h : nat := 0; exact ¦h; qed;",
    ],
)
def test_a_name_leads_to_where_it_is_introduced(at, marked):
    snapshot, target, use = at(marked)
    assert definition(snapshot, use).range.start == target


@pytest.mark.parametrize(("marked", "name"), [("¦succ", "succ"), ("1 ¦+ 1", "plus")])
def test_a_name_leads_into_the_library(at, marked, name):
    path, (start, end) = definition(*at(f"import nat; check {marked};", prelude=""))
    line = Path(path).read_text("utf-8").split("\n")[start.line]
    assert (Path(path).name, line[start.column : end.column]) == ("nat.cac", name)


def test_places_in_a_module_are_those_of_its_own_text(at, tmp_path):
    (tmp_path / "m.cac").write_bytes(
        "axiom A : *;\r\n/// Of e\u0301.\r\n/*e\u0301𝔹*/theorem t : A -> A; auto; qed;".encode()
    )
    (tmp_path / "n.cac").write_text("import m;")
    snapshot, module, name = at("import ¦n; check ¦t;", prelude="", path=str(tmp_path / "f.cac"))
    assert definition(snapshot, name) == Location(str(tmp_path / "m.cac"), ((2, 16), (2, 17)))
    assert definition(snapshot, module).path == str(tmp_path / "n.cac")


@pytest.mark.parametrize(
    ("marked", "offered", "not_offered"),
    [
        ("check pl¦", "plus", "succ"),
        ("check la¦;\ndef later := 1;", None, "later"),
        ("def f (count : nat) := co¦", "count", "complete"),
        ("the¦", "theorem", None),
        ("refle¦", None, "reflexivity"),
        ("theorem t : nat; try refle¦", "reflexivity", None),
        ("import li¦", "list", None),
        ("check \\lam¦", "λ", None),
        ("// pl¦", None, "plus"),
    ],
)
def test_completions_fit_their_place(at, marked, offered, not_offered):
    texts = [completion.edit.text for completion in completions(*at(marked))]
    assert (offered is None or offered in texts) and not_offered not in texts


def test_a_completion_replaces_what_was_typed(at):
    snapshot, place = at("check 𝔹 \\to¦ x")
    assert snapshot.text.after(completions(snapshot, place)[0].edit).endswith("check 𝔹 → x")


def test_the_outline_has_each_declaration(at):
    snapshot, end = at("fail def no := wrong;\nvariable a b : nat;\ntheorem t : nat;\n  exact 0;\nqed;¦\n")
    headings = outline(snapshot)
    assert [(each.kind, each.name, [child.name for child in each.children]) for each in headings] == [
        ("inductive", "nat", ["zero", "succ"]),
        ("symbol", "plus", []),
        ("inductive", "eq", ["refl"]),
        *[("variable", "a", []), ("variable", "b", []), ("theorem", "t", [])],
    ]
    assert (headings[1].detail, headings[-1].range.end) == ("nat -> nat -> nat", end)


def test_words_are_coloured_by_their_meaning(at, nat):
    snapshot, *_ = at("def eval (succ : nat) := /* a\nb */ plus succ zero + 1; // c\n/* open")
    lines = snapshot.text.raw.split("\n")
    shown = [
        (lines[start.line][start.column : end.column], kind)
        for (start, end), kind, _ in highlights(snapshot)
        if start.line >= nat.count("\n")
    ]
    assert shown == [
        *[("def", "keyword"), ("eval", "function"), ("succ", "variable"), ("nat", "type"), (":=", "operator")],
        *[("/* a", "comment"), ("b */", "comment"), ("plus", "function"), ("succ", "variable")],
        *[("zero", "constructor"), ("+", "operator"), ("1", "number"), ("// c", "comment"), ("/* open", "comment")],
    ]


def test_an_unchecked_text_has_an_outline_but_no_goals():
    snapshot = Document("axiom A : *; theorem t : A -> A; intro a; ").snapshot
    assert [heading.name for heading in outline(snapshot)] == ["A", "t"]
    assert goals(snapshot, Position(0, 99)) is None


def fixed(snapshot, title):
    [fix] = [fix for fix in fixes(snapshot, problems(snapshot)[0].range) if title in fix.title]
    return snapshot.text.after(fix.edit)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("// Title\n\n/// Two.\ndef two : nat := 2;", "// Title\n\nimport nat;\n/// Two.\ndef two : nat := 2;"),
        ("import bool;\r\ncheck 1;", "import bool;\r\nimport nat;\r\ncheck 1;"),
        ("axiom A : *; check fun x => x + x;", "import nat;\naxiom A : *; check fun x => x + x;"),
    ],
)
def test_a_missing_import_is_added(text, expected):
    assert fixed(Document(text).checked(), "import nat") == expected


def test_a_misspelt_name_is_changed(at):
    assert fixed(*at("check @pluss;"), "`plus`").endswith("check @plus;")


def test_missing_cases_are_added_with_goals(at):
    text = fixed(*at("symbol half : nat -> nat\n  | half 0 --> 0;"), "missing cases")
    assert text.endswith("  | half 0 --> 0\n  | half (succ x) --> ?todo;")
    assert problems(Document(text.replace("?todo", "x")).checked()) == []


@pytest.mark.parametrize(
    ("text", "title", "ending"),
    [
        ("symbol f : nat -> nat | f n --> succ n | f 0 --> 0;", "Spell", "| f (succ x) --> succ (succ x) | f 0 --> 0;"),
        ("symbol a : nat; symbol b : nat; symbol c : nat; rule a --> b | a --> c;", "rule `c --> b`", "| c --> b;"),
    ],
)
def test_a_hint_on_confluence_is_carried_out(at, text, title, ending):
    text = fixed(*at(text), title)
    assert text.endswith(ending) and problems(Document(text).checked()) == []
