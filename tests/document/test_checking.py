import random
import threading
import time

import pytest

from cacrepl import Session
from cacrepl.document.document import Document
from cacrepl.document.problems import problems
from cacrepl.document.structure import highlights, outline

SPIN = "trust termination symbol spin : nat -> nat | spin n --> spin (succ n);\n"
PROOFS = """theorem one (n : nat) : eq (n + 0) n;
  reflexivity;
qed;
def two := 2; /* a comment */
theorem left_zero (n : nat) : eq (0 + n) n;
  induction n;
  reflexivity;
  admit;
qed;
check two; // the end
theorem same (A : *) : A -> A := fun a => a;
eval two + two;
"""


def codes(snapshot):
    return [problem.code for problem in problems(snapshot)]


def test_only_commands_from_the_first_change_on_are_checked_again(nat):
    document = Document(nat + "def a := 1;\ndef b := 2;\ndef c := 3;\n")
    first = document.checked().checked
    document.edit(nat + "def a := 1;\ndef b := 5;\ndef c := 3;\n")
    assert document.snapshot.checked == first[:-2]
    assert document.checked().checked[:-2] == first[:-2] and len(document.snapshot.checked) == len(first)


def test_an_early_error_does_not_make_later_edits_check_all_again(nat):
    text = nat + "check nonsense;\ncheck (;\ntheorem t : nat; exact t; qed;\n" + PROOFS
    document = Document(text)
    first = document.checked().checked
    document.edit(text + "eval 1;")
    assert document.snapshot.checked == first


def test_each_mistake_gives_one_error(at):
    snapshot, *places = at(
        "check ¦nonsense;\ntheorem t : eq 0 0; exact ¦0; qed;\ncheck t;\ndef d := ¦);\n¦theorem open : nat;"
    )
    assert [(problem.range.start, problem.code) for problem in problems(snapshot)] == list(
        zip(places, ["scope", "type", "syntax", "unsolved"], strict=True)
    )


def test_after_any_edits_the_answers_are_those_of_a_fresh_check(nat):
    chance = random.Random(0)
    document, text = Document(), PROOFS
    for _ in range(30):
        start = chance.randrange(len(text) + 1)
        typed = chance.choice(["", "", ";", "\n", "(", '"', "/*", "qed;", "undo;", "quit;", "theorem t : nat;", "x"])
        text = PROOFS if chance.random() < 0.2 else text[:start] + typed + text[start + chance.choice([0, 1, 5]) :]
        document.edit(nat + text)
        edited, fresh = document.checked(), Document(nat + text).checked()
        assert problems(edited) == problems(fresh), text
        assert "internal" not in codes(edited), text
        assert (outline(edited), highlights(edited)) == (outline(fresh), highlights(fresh)), text


def test_errors_are_those_of_the_command_line(nat, tmp_path):
    path = tmp_path / "f.cac"
    path.write_text(nat + PROOFS.replace("induction n", "induction m").replace("two :=", "tow :="))
    results = [result for result in Session().load(path, keep_going=True) if not (result.ok or result.follows)]
    found = [(each.range.start.line + 1, each.code) for each in problems(Document(path.read_text()).checked())]
    assert [each for each in found if each[1]] == [(result.error.line, result.error.code) for result in results] != []


def test_a_document_writes_no_file(at, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    snapshot, *_ = at(f'save "a.cac"; export "{tmp_path}/b.svg" graph 1 + 1;', path=str(tmp_path / "f.cac"))
    assert codes(snapshot) == ["io", "io"]
    assert list(tmp_path.iterdir()) == []


def test_a_loop_ends_at_the_time_limit_and_the_rest_is_checked(nat):
    document = Document(nat + SPIN + "eval spin 0; check nonsense;", timeout=0.4)
    assert codes(document.checked()) == ["limit", "scope"]


def test_a_cancelled_check_leaves_no_verdict_and_can_go_on(nat):
    document = Document(nat + SPIN + "eval spin 0;", timeout=0)
    looks = iter(range(3))

    def cancelled():
        return document.snapshot.pending.word == "eval" and next(looks, None) is None

    *_, snapshot = document.check(cancelled)
    assert not snapshot.is_finished and codes(snapshot) == []
    document.edit(nat + SPIN + "eval 0;")
    assert document.checked().checked[-1].reply.term == "0"


def test_an_edit_stops_the_command_that_it_changes(nat):
    document = Document(nat + SPIN + "eval spin 0;", timeout=30)
    checker = threading.Thread(target=document.checked)
    checker.start()
    while document.snapshot.pending.word != "eval":
        time.sleep(0.01)
    document.edit(nat + SPIN + "eval spun 0;")
    checker.join()
    assert codes(document.snapshot) == ["scope"]


def test_an_edit_further_down_does_not_stop_a_command(nat):
    text = nat + SPIN + "eval spin 0;"
    document, looks = Document(text, timeout=0.4), iter(range(500))

    def type_on():
        if document.snapshot.pending.word == "eval":
            document.edit(text + " " * next(looks))
        return False

    assert len(list(document.check(lambda: document.snapshot.pending is not None and type_on()))) < 12
    assert codes(document.snapshot) == ["limit"]


def test_an_edited_module_is_read_again(tmp_path):
    (tmp_path / "m.cac").write_text("axiom A : *;")
    document = Document("import m; check A;", str(tmp_path / "f.cac"))
    first = document.checked()
    assert codes(first) == [] and document.checked().checked == first.checked
    (tmp_path / "m.cac").write_text("axiom B : *;")
    assert codes(document.checked()) == ["scope"]


@pytest.mark.parametrize("earlier", [None, "axiom A : wrong;"])
def test_a_refused_import_is_tried_again_when_files_change(tmp_path, earlier):
    if earlier:
        (tmp_path / "m.cac").write_text(earlier)
    document = Document("import m;", str(tmp_path / "f.cac"))
    assert codes(document.checked()) == ["scope" if earlier else "import"]
    (tmp_path / "m.cac").write_text("axiom A : *;")
    document.files_changed()
    assert codes(document.checked()) == []
