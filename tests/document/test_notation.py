"""The answers on lists, binders, mixfix notation, abbreviations and qualified names."""

from pathlib import Path

import pytest

from cacrepl.document.cursor import completions, describe
from cacrepl.document.definitions import definition
from cacrepl.document.problems import problems
from cacrepl.document.structure import highlights

FORMS = """inductive list (A : *) : * | nil : list A | cons : A -> list A -> list A;
inductive nats : * | none : nats | more : nat -> nats -> nats; lists none more;
inductive ex {A : *} (P : A -> *) : * | witness (x : A) : P x -> ex P; binder "∃" := ex;
notation "⟦" a "by" b "⟧" := plus a b;
/// Two places.
abbreviation relation (A : *) := A -> A -> *;
"""


@pytest.mark.parametrize(
    ("marked", "code"),
    [
        ("check ¦[0, succ 0];", "constructor more : nat → nats → nats"),
        ("check [0, su¦cc 0];", "constructor succ : nat → nat"),
        ("check ⟦1 ¦by 2⟧;", "symbol plus : nat → nat → nat"),
        ("check ∃ ¦n, eq n 1;", "n : nat"),
        ("check ¦∃ n, eq n 1;", "inductive ex : {A : *} → (A → *) → *"),
        ("axiom r : rel¦ation nat;", "abbreviation relation := λA : *. A → A → *"),
    ],
)
def test_a_word_of_a_notation_is_described(at, marked, code):
    snapshot, place = at(FORMS + marked)
    assert (problems(snapshot), describe(snapshot, place).code) == ([], code)


def test_a_word_of_a_notation_is_coloured(at):
    snapshot, *places = at(FORMS + "check ¦⟦¦zero ¦by 2⟧; axiom r : ¦relation nat;")
    kinds = {highlight.range.start: highlight.kind for highlight in highlights(snapshot)}
    assert [kinds[place] for place in places] == ["operator", "constructor", "keyword", "type"]


@pytest.mark.parametrize(
    "marked", ["abbreviation ¦set := nat -> *; axiom s : ¦set;", 'notation "<<" ¦a ">>" := succ ¦a;']
)
def test_abbreviations_and_parameters_have_definitions(at, marked):
    snapshot, target, use = at(marked)
    assert definition(snapshot, use).range.start == target


def test_names_under_an_alias_or_hidden_lead_to_their_own_module(at, tmp_path):
    (tmp_path / "a.cac").write_text("axiom ty : *; axiom other : *;")
    (tmp_path / "b.cac").write_text("import a hiding ty;\naxiom ty : *;")
    text = "import a as A; import b; check A.¦ty; check ¦ty; check A.t¦"
    snapshot, first, second, typing = at(text, prelude="", path=str(tmp_path / "f.cac"))
    assert [Path(definition(snapshot, place).path).name for place in (first, second)] == ["a.cac", "b.cac"]
    assert [each.label for each in completions(snapshot, typing)] == ["A.ty"]


def test_the_dot_of_a_binder_is_no_qualifier(at):
    assert [each.label for each in completions(*at("check fun x : nat.suc¦"))] == ["succ"]


def test_a_notation_that_repeats_its_parameter_is_not_unfolded_to_colour_it(at):
    text = 'notation "<" a ">>" := plus a a; quit; check ' + "< " * 40 + "¦zero" + " >>" * 40 + ";"
    snapshot, place = at(text)
    assert {highlight.range.start: highlight.kind for highlight in highlights(snapshot)}[place] == "constructor"
