"""A whole term is written by shortcuts that a brief one does not take, and must come out the same."""

import pytest
from wcwidth import wcwidth

from cacrepl import Session
from cacrepl.cli import main
from cacrepl.kernel.normaliser import normalise
from cacrepl.render.terms import Printer
from cacrepl.render.widths import NARROW, character_width
from cacrepl.render.writing import bulk

START = """import list pair option;
inductive N : * | z : N | s : N -> N;
inductive T : * | leaf : T | node : T -> T -> T | tip : N -> T | else : T -> T | bind : (nat -> T) -> T;
symbol stuck : list nat;
def three := s (s (s z));
"""


@pytest.mark.parametrize(
    "text",
    [
        "[[1, 2], [], [3], [0, 1]]",
        "[[[1]], [[], [2, 3]]]",
        "[[1, 2], 3 :: 4 :: stuck, [5]]",
        "[[(1, [true]), (2, [])], []]",
        "[[some (fun x : nat => x), none]]",
        "fun n : nat => [[n, 1], [succ n]]",
        "[[100000000000000000000000, 2]]",
        "node (node leaf leaf) (node (tip three) (node (tip three) (tip (s three))))",
        "node (node leaf leaf) (bind ((fun (t : T) (leaf : nat) => t) leaf))",
        "node (tip three) (bind ((fun (t : T) (s : nat) => t) (tip three)))",
        "fun b : bool => node ((else) leaf) (if b then (else) leaf else leaf)",
        "node (tip three) (node (tip three) (node leaf leaf))",
    ],
)
@pytest.mark.parametrize("variables", ["", "variable leaf s : nat;"])
def test_shortcuts_change_nothing(run, session, text, variables):
    run(START + f"abbreviation it := {text};")
    scope = Session()
    scope.run("import nat;" + variables)
    state = session.state
    term = normalise(state.signature, state.notation.abbreviations["it"].value)
    for plain in (False, True):
        printer = Printer(state.signature, state.notation, scope.state.environment, plain=plain)
        assert printer.term(term) == printer.brief(term, 10**6)


@pytest.mark.parametrize("part", ["[l, l]", "[l, l, l, l, l, l, l, l]"])
def test_a_list_that_is_small_only_by_sharing_is_refused(run, refused, monkeypatch, part):
    monkeypatch.setattr(bulk, "_LONG", 1000)
    run(f"import list; def more {{A : *}} (l : A) := {part};")
    refused("eval " + "more (" * 30 + "1" + ")" * 30 + ";", "limit")


def test_quiet_keeps_warnings_and_json_keeps_terms(capsys):
    commands = "import list; variable h : False; theorem t : 0 = 1; contradiction; qed; eval [1];"
    assert main(["--quiet", "--strict", "-e", commands]) == 0
    out, errors = capsys.readouterr()
    assert out == "" and "also assumes" in errors
    assert main(["--json", "-e", commands]) == 0
    assert '"output": "[1] : list nat", "warnings": [], "term": "1 :: nil"' in capsys.readouterr().out


def test_the_characters_taken_for_narrow_are():
    characters = [chr(code) for first, last in NARROW for code in range(ord(first), ord(last) + 1)]
    assert {wcwidth(character) for character in characters} == {1}
    assert [character_width(character) for character in "¬λ漢\u0301"] == [1, 1, 2, 0]
