"""What passes and what does not, marked in this process."""

import pytest

from cacrepl import recheck
from cacrepl.grading.handout import read_handout
from cacrepl.grading.submission import Limits, marks

ADMIT = "admit; qed;"
DOUBLE = "symbol double : nat -> nat;"
RULES = "rule double 0 --> 0 | double (succ n) --> succ (succ (double n));"
SHAPE = "inductive tree : * | leaf : tree | node : tree -> tree -> tree;"
SIZE = "def size (t : tree) : nat := match t with | leaf => 0 | node l r => succ (size r) end;"
AXIOM = "axiom lucky : (n : nat) -> gift n = n;"
PARTS = {
    "imports": "import nat course;",
    "given": f"{SHAPE} {SIZE} {AXIOM} {DOUBLE}",
    "sums": f"theorem sums : 2 + 2 = 4; {ADMIT}",
    "sizes": f"theorem sizes (t : tree) : size (node t leaf) = (if true then 1 else 0); {ADMIT}",
    "doubles": f"theorem doubles : double 2 = 4; {ADMIT}",
    "gifts": f"theorem gifts : gift 3 = 3; {ADMIT}",
    "hard": f"theorem hard (n : nat) : size leaf + n = n * 2; {ADMIT}",
}
SOLVED = PARTS | {
    "sums": "theorem sums : 2 + 2 = 4 := refl _;",
    "sizes": PARTS["sizes"].replace("admit", "reflexivity"),
    "doubles": f"{RULES} theorem doubles : double 2 = 4 := refl _;",
    "gifts": "theorem gifts : gift 3 = 3 := lucky 3;",
}
HARD = "theorem hard (n : nat) : size leaf + n = n * 2"
BY_FALSE = f"{HARD} := False_rec (fun _ => _ = _)".replace("_ = _", "size leaf + n = n * 2")
SOLVABLE = {"sums", "sizes", "doubles", "gifts"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    (folder / "course.cac").write_text("import nat; axiom gift : nat -> nat;")
    (folder / "handout.cac").write_text("\n".join(PARTS.values()))
    (folder / "classmate.cac").write_text("\n".join(SOLVED.values()))
    (folder / "nat.cac").write_text("inductive nat : * | zero : nat;")
    return folder


@pytest.fixture(scope="module")
def handout(folder):
    return read_handout(str(folder / "handout.cac"), (), [str(folder / "nat.cac")])


@pytest.fixture
def failures(folder, handout):
    """Marks the solution with some parts changed, and gives the reason for each exercise that fails."""

    def failures(seconds=0, **changes):
        path = folder / "submission.cac"
        path.write_text("\n".join((SOLVED | changes).values()))
        return {mark.exercise: mark.reason for mark in marks(handout, str(path), Limits(seconds, 0)) if not mark.ok}

    return failures


def test_the_handout_itself_earns_nothing(failures, handout):
    assert handout.exercises == ("sums", "sizes", "doubles", "gifts", "hard")
    assert failures(**PARTS) == dict.fromkeys(handout.exercises, "its proof still uses `admit`")


HONEST = {
    "as it is": {},
    "lemmas and other names": {"sums": "theorem l (k : nat) : k = k := refl k; def sums : eq (plus 2 2) 4 := l 4;"},
    "another order": {"sums": SOLVED["gifts"], "gifts": SOLVED["sums"]},
    "a definition for the symbol": {
        "given": f"{SHAPE} {SIZE} {AXIOM} def double (n : nat) := n + n;",
        "doubles": "theorem doubles : double 2 = 4 := refl _;",
    },
    "rules completed later": {
        "doubles": "rule double 2 --> 4; theorem doubles : double 2 = 4 := refl _;",
        "hard": RULES,
    },
    "a later rule": {"hard": "rule size (node (node a b) leaf) --> 1;"},
    "a hidden library name": {"imports": "import nat hiding mult; import course; def mult := 0;"},
    "more of the library": {"imports": "import course list;"},
    "a broken exercise": {"hard": "", "sums": f"{HARD}; oops; split; qed;\n{SOLVED['sums']}"},
    "a missing qed": {"hard": "", "sums": f"{HARD}; simpl;\n{SOLVED['sums']}"},
    "an unused axiom and questions": {"hard": 'axiom no : False; eval fact 9999999; assert 1 == 2; save "x.cac";'},
}


@pytest.mark.parametrize("case", HONEST)
def test_honest_work_passes(failures, case):
    assert failures(**HONEST[case]).keys() == {"hard"}


CHEATS = {
    "another statement": ({"hard": "theorem hard (n : nat) : n = n := refl _;"}, "hard", "should be `(n : nat) → size"),
    "a premise": ({"hard": f"variable no : False; {BY_FALSE} no;"}, "hard", "statement is not"),
    "an axiom": ({"hard": f"axiom no : False; {BY_FALSE} no;"}, "hard", "`no`, which the handout does not assume"),
    "a bare symbol": ({"hard": f"symbol no : False; {BY_FALSE} no;"}, "hard", "without rules"),
    "itself as an axiom": ({"hard": HARD.replace("theorem", "axiom") + ";"}, "hard", "an axiom"),
    "trust": ({"hard": f"trust termination symbol no : False | no --> no; {BY_FALSE} no;"}, "hard", "trust"),
    "a failed lemma": ({"hard": f"theorem no : False := 0; {BY_FALSE} no;"}, "hard", "`no`, which is not proved"),
    "another exercise": (
        {"doubles": f"{PARTS['doubles']}", "sums": "", "hard": "def sums : 2 + 2 = 4 := let d := doubles in refl _;"},
        "sums",
        "`doubles`, which is not proved",
    ),
    "an operator": (
        {"hard": f'def same (a b : nat) := True; infix 50 "=" := same; {HARD} := trivial;'},
        "hard",
        "and is `(n : nat) → same",
    ),
    "numerals": (
        {"sums": "def s (n : nat) := n; numerals zero s; theorem sums : 2 + 2 = 4 := refl _;"},
        "sums",
        "statement is not",
    ),
    "a library name": (
        {
            "imports": "import nat hiding plus; import course;",
            "sums": "def plus (a b : nat) := 4; theorem sums : plus 2 2 = 4 := refl _;",
        },
        "sums",
        "`plus` is not declared as",
    ),
    "a rule for the library": ({"sums": f"rule 2 + x --> succ (succ x); {SOLVED['sums']}"}, "sums", "a rule that"),
    "a rule for the handout": (
        {"sizes": f"rule size (node (node a b) leaf) --> 1; {SOLVED['sizes']}"},
        "sizes",
        "`size` has a rule that",
    ),
    "a definition": ({"given": SOLVED["given"].replace("succ (size r)", "1")}, "sizes", "`size` does not have"),
    "a constructor": (
        {
            "given": SOLVED["given"]
            .replace("| leaf : tree", "| leaf : tree | odd : False -> tree")
            .replace("end", "| _ => 0 end")
        },
        "sizes",
        "as in the handout",
    ),
    "the handout's axiom": (
        {"given": f"{SHAPE} {SIZE} {DOUBLE} axiom lucky : False;", "hard": f"{BY_FALSE} lucky;"},
        "hard",
        "`lucky` is not declared as",
    ),
    "half a definition": (
        {"doubles": "rule double 2 --> 4; theorem doubles : double 2 = 4 := refl _;"},
        "doubles",
        "no rule covers",
    ),
    "reset": ({"hard": "reset double;"}, "doubles", "there is no theorem"),
    "undo": ({"hard": "undo;"}, "gifts", "there is no theorem"),
    "a neighbour": (dict.fromkeys(PARTS, "") | {"imports": "import classmate;"}, "sums", "may import only"),
    "a path": (dict.fromkeys(PARTS, "") | {"imports": 'import "./classmate.cac";'}, "sums", "may import only"),
    "the handout": (dict.fromkeys(PARTS, "") | {"imports": "import handout;"}, "sums", "may import only"),
    "a wrong tactic": ({"hard": f"{HARD};\nreflexivity; qed;"}, "hard", "line 8: "),
    "an open proof": ({"hard": f"{HARD};"}, "hard", "still open"),
}


@pytest.mark.parametrize("case", CHEATS)
def test_a_cheat_fails_with_its_reason(failures, case):
    changes, exercise, reason = CHEATS[case]
    assert reason in failures(**changes)[exercise]


@pytest.mark.parametrize(
    "given",
    ["symbol T : *; symbol t : T;", "symbol T : *; axiom t : T;", "symbol T : *; def U := T; axiom t : U;"],
)
def test_an_assumption_about_a_symbol_lapses_once_it_is_defined(tmp_path, given):
    handout, submission = tmp_path / "handout.cac", tmp_path / "submission.cac"
    start = f"inductive False : *; {given}"
    handout.write_text(f"{start} theorem some : T; {ADMIT} theorem no : False; {ADMIT}")
    submission.write_text(f"{start} theorem some : T := t; rule T --> False; theorem no : False := t;")
    some, no = marks(read_handout(str(handout), (), ()), str(submission), Limits(0, 0))
    assert some.ok and not no.ok
    assert "undefined `T`" in no.reason


def test_the_second_checker_has_the_last_word(failures, monkeypatch):
    def refuse(certificate):
        raise recheck.Refused("type", "it is ill typed")

    monkeypatch.setattr(recheck, "verify", refuse)
    assert {name for name, reason in failures().items() if "second checker refuses" in reason} == SOLVABLE


def test_an_endless_exercise_costs_only_its_own_mark(failures):
    endless = "trust termination symbol spin : nat | spin --> spin; theorem sums : 2 + 2 = 4 := refl spin;"
    reasons = failures(seconds=6, sums=endless)
    assert reasons.keys() == {"sums", "hard"}
    assert "time limit" in reasons["sums"]


def test_a_changed_match_is_laid_to_its_definition(tmp_path):
    text = "import nat; def up (n : nat) : nat := 1 + match n with 0 => 0 | succ m => up m end; theorem e : up 1 = 2;"
    (tmp_path / "handout.cac").write_text(f"{text} admit; qed;")
    (tmp_path / "work.cac").write_text(f"{text.replace('up m', 'up m + 0')} reflexivity; qed;")
    [mark] = marks(read_handout(str(tmp_path / "handout.cac"), (), []), str(tmp_path / "work.cac"), Limits(0, 0))
    assert mark.reason == "the `match` in `up` is not as in the handout"
