import json
from pathlib import Path

import pytest

from cacrepl.playground.workbench import Workbench
from cacrepl.session.lessons import Exercise, lesson_files, read_lesson

NAT = """inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
symbol plus : nat -> nat -> nat | plus x 0 --> x | plus x (succ y) --> succ (plus x y);
"""
LOOP = NAT + "trust termination symbol loop : nat -> nat | loop n --> loop n;\n"


class Page:
    """Calls as the worker does, through JSON."""

    def __init__(self, folder, cancelled=bool):
        self.bench = Workbench(str(folder), cancelled)
        self.answers, self.trail = [], []

    def ask(self, method, **arguments):
        reply = json.loads(self.bench.handle(method, json.dumps(arguments)))
        return reply.get("result", reply)

    def take(self, progress):
        self.answers[progress["kept"] :] = progress["answers"]
        return progress

    def finish(self, progress):
        while not self.take(progress)["is_finished"]:
            progress = self.ask("advance")
        return progress

    def open(self, text, name="a.cac", neighbours=()):
        others = None if neighbours is None else dict(neighbours)
        return self.finish(self.ask("open", text=text, name=name, neighbours=others, width=80))

    def edit(self, text):
        return self.finish(self.ask("edit", text=text))

    def submit(self, text):
        exchange = self.ask("submit", text=text, trail=self.trail, width=80)
        self.trail = exchange["trail"]
        return exchange

    @property
    def codes(self):
        return [code for answer in self.answers for _, code, _ in answer["problems"]]


@pytest.fixture
def page(tmp_path):
    return Page(tmp_path)


def test_an_edit_keeps_the_answers_before_it(page):
    page.open(NAT + "eval plus 1 1;")
    assert page.ask("edit", text=NAT + "eval plus 1 2;")["kept"] == 3
    page.edit(NAT + "eval plus 1 2;")
    assert (page.answers[-1]["output"], page.answers[-1]["range"]) == ("3 : nat", [[3, 0], [3, 14]])


def test_an_open_proof_has_goals_and_is_reported(page):
    progress = page.open("theorem same (A : *) : A -> A;\nintro a;")
    assert progress["left_open"][1] == "unsolved"
    assert [answer["in_proof"] for answer in page.answers] == [True, True]
    assert "a : A" in page.ask("goals", at=[1, 8])


def test_a_fix_is_offered_and_given(page):
    page.open("check True;")
    (title,) = page.answers[0]["fixes"]
    assert page.ask("fix", at=[0, 0], title=title)[1].startswith("import logic;")


def test_files_import_each_other_and_definitions_lead_there(page):
    page.open("import logic mine;\ncheck A -> True;", neighbours={"../mine.cac": "symbol A : *;"})
    assert page.ask("definition", at=[1, 6])[:2] == ["mine.cac", False]
    assert page.ask("definition", at=[1, 12])[:2] == ["logic.cac", True]
    page.open("import mine;")
    assert page.codes == ["import"]


def test_a_document_writes_no_file_and_the_prompt_only_downloads(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page.open(NAT + 'save "f.cac";')
    assert page.codes == ["io"]
    ((name, text),) = page.submit('export "d.tex" derive 1;')["downloads"]
    assert name == "d.tex" and "\\documentclass" in text
    assert list(tmp_path.iterdir()) == []


def test_pictures_escape_the_text_and_can_be_exported(page):
    page.open(NAT + 'infixl 60 "<b>" := plus; graph 1 <b> 0;')
    graph = page.answers[-1]
    assert "&lt;b&gt;" in graph["html"] and "<b>" not in graph["html"] and "data-term" in graph["html"]
    assert all(page.ask("export", id=graph["id"], format=format).strip() for format in graph["formats"])
    assert "out of date" in page.ask("export", id="gone", format="svg")["refusal"]


def test_each_redex_is_found_in_the_text_and_contracted(page):
    page.open(NAT + "step (fun 𝔫 : nat => plus 𝔫 𝔫) (plus 1 0);")
    (stage,) = page.answers[-1]["stages"]
    assert [stage["text"][slice(*choice["span"])] for choice in stage["choices"]] == [stage["text"], "plus 1 0"]
    stages = page.ask("reduce", id=page.answers[-1]["id"], path=[1, 0, 0, 0])
    assert [stage["text"] for stage in stages[2:]] == ["plus 1 1", "succ (plus 1 0)", "2"]
    assert stages[-1]["choices"] == []


def test_a_redex_in_an_implicit_argument_is_only_listed(page):
    page.open(NAT + "symbol f : {A : *} -> A -> nat; eval @f ((fun T : * => T) nat) 0;")
    (stage,) = page.ask("reduce", id=page.answers[-1]["id"], path=[])
    assert (stage["text"], [choice["span"] for choice in stage["choices"]]) == ("f 0", [None])


def test_the_prompt_follows_the_document(page):
    page.open(NAT + "def a := 1;")
    page.submit("def b := succ a; eval b; def c := 0;")
    assert page.trail == ["def b := succ a;", "def c := 0;"]
    page.edit(NAT + "def a := 5;")
    assert page.submit("b;")["answers"][0]["output"] == "6 : nat"
    page.edit(NAT)
    assert (page.submit("c;")["dropped"], page.trail) == (["def b := succ a;"], ["def c := 0;"])
    assert "c" in [label for _, label, _, _ in page.ask("complete", at=[0, 6], entry="eval c")]


def test_a_new_worker_catches_up_with_the_prompt(page, tmp_path):
    page.open(NAT)
    page.submit("def a := 1; undo; def a := 2; step plus a 0;")
    new = Page(tmp_path)
    new.open(NAT)
    new.trail = page.trail
    assert new.submit("step 1; eval a;")["answers"][1]["output"] == "2 : nat"


def test_the_prompt_assumes_nothing_after_a_refusal_and_cannot_undo_the_document(page):
    page.open(NAT)
    assert [answer["is_accepted"] for answer in page.submit("theorem t : nat := nat; eval 1;")["answers"]] == [False]
    assert not page.submit("check t;")["answers"][0]["is_accepted"]
    page.submit("undo;")
    assert page.submit("plus 1 1;")["answers"][0]["output"] == "2 : nat"


def test_enter_runs_a_whole_command_and_waits_for_the_rest_of_another(page):
    assert page.ask("entered", text="eval f x") == "eval f x;"
    assert page.ask("entered", text="inductive t : *") is None


def test_a_stopped_command_is_gone_past(tmp_path):
    looks = []
    page = Page(tmp_path, lambda: bool(looks) and not looks.pop())
    page.open(LOOP)
    page.ask("edit", text=LOOP + "eval loop 0; eval 1;")
    looks += [False, False, True, True]
    assert page.ask("advance")["pending"] == [[4, 0], [4, 12]]
    page.finish(page.ask("advance", refusal="it was stopped"))
    assert [answer["output"] or answer["problems"][0][1] for answer in page.answers[-2:]] == ["limit", "1 : nat"]
    looks[:] = [False, True, True, True]
    assert page.submit("def a := 1; eval loop 0;")["was_stopped"]
    assert page.trail == ["def a := 1;"]


def test_exercises_are_judged(page):
    def standing(lesson, name, text):
        parts = read_lesson(lesson_files()[lesson]).parts
        number = next(number for number, part in enumerate(parts) if isinstance(part, Exercise) and part.name == name)
        page.open("import nat;\n" + text)
        return page.ask("judge", lesson=lesson, part=number)

    assert standing("first-steps", "triple", "") == ["open", ""]
    assert standing("first-steps", "triple", "def triple (n : nat) := n * 3;") == ["right", ""]
    assert "triple 1 == 3" in standing("first-steps", "triple", "def triple (n : nat) := n;")[1]
    assert standing("refusals", "halve", "symbol halve : nat -> nat | halve 0 --> 0;")[0] == "unfinished"
    both = "theorem both (A B : *) (h : A /\\ B) : B /\\ A; {} qed;"
    assert standing("tactics", "both", both.format("auto;"))[0] == "right"
    assert standing("tactics", "both", both.format("admit;"))[0] == "wrong"
    assert standing("tactics", "both", both.format("exact h;"))[0] == "open"
    assert standing("tactics", "both", "axiom all : (A : *) -> A;" + both.format("exact all _;"))[0] == "wrong"


def test_the_examples_are_accepted(page):
    paths = sorted((Path(__file__).parents[2] / "playground/examples").glob("*.cac"))
    assert paths
    for path in paths:
        assert page.open(path.read_text("utf-8"))["left_open"] is None
        assert [answer["problems"] for answer in page.answers if not answer["is_accepted"]] == [], path.name
