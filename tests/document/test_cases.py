"""The answers on definitions by cases, `match`, and structured tactics."""

import pytest

from cacrepl.document.cursor import completions, describe
from cacrepl.document.definitions import definition
from cacrepl.document.document import Document
from cacrepl.document.fixes import fixes
from cacrepl.document.problems import problems
from cacrepl.document.structure import highlights, outline


@pytest.mark.parametrize(
    "marked",
    [
        "def f : nat -> nat | 0 => 0 | succ ¦plus => f ¦plus;",
        "def f (n : nat) : nat := match n with | 0 => n | succ ¦n => ¦n end;",
        "def f (¦m : nat) : nat := match m with | 0 => 0 | succ k => ¦m end;",
        "theorem t (n : nat) : nat; induction n; case zero; exact 0; case succ ¦k ih; exact ¦k; qed;",
        "theorem t : nat -> nat; intro ¦k <;> exact ¦k; qed;",
    ],
)
def test_a_variable_has_its_type_and_its_binder(at, marked):
    snapshot, binder, use = at(marked)
    assert problems(snapshot) == []
    assert definition(snapshot, use).range.start == binder
    assert describe(snapshot, use).code == describe(snapshot, binder).code
    assert describe(snapshot, use).code.endswith(" : nat")


def test_a_mutual_group_has_a_heading_for_each_member(at):
    snapshot, *_ = at("def e : nat -> nat | 0 => 1 | succ n => o n\nwith def o : nat -> nat | 0 => 0 | succ n => e n;")
    assert [(each.name, each.range.start.line, each.range.end.line) for each in outline(snapshot)[-2:]] == [
        ("e", 6, 6),
        ("o", 7, 7),
    ]


def test_match_is_a_keyword_only_where_it_is_one(at):
    snapshot, *places = at("check ¦match 1 with | _ => 0 ¦end; def match := 1; check ¦match;")
    kinds = {highlight.range.start: highlight.kind for highlight in highlights(snapshot)}
    assert [kinds[place] for place in places] == ["keyword", "keyword", "function"]


def test_the_helper_of_a_match_is_not_offered(at):
    snapshot, place = at("def f (n : nat) : nat := succ match n with | 0 => 0 | succ k => k end; check ¦f;")
    assert not problems(snapshot) and "f" in (labels := [each.label for each in completions(snapshot, place)])
    assert [label for label in labels if "#" in label] == []


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("def f : nat -> nat -> nat\n  | 0, n => n;", "  | 0, n => n\n  | succ _, _ => ?todo;"),
        ("def f (n : nat) : nat := succ match n with | 0 => 0 end;", "| 0 => 0 | succ _ => ?todo end;"),
        (
            "def f (n : nat) : nat := match n with | 0 => match n with | _ => 0 end end;",
            "| _ => 0 end | succ _ => ?todo end;",
        ),
    ],
)
def test_missing_clauses_are_added(at, text, ending):
    snapshot, *_ = at(text)
    [fix] = fixes(snapshot, problems(snapshot)[0].range)
    mended = snapshot.text.after(fix.edit)
    assert mended.endswith(ending) and problems(Document(mended.replace("?todo", "0")).checked()) == []
