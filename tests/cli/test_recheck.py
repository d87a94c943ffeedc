import json
import subprocess
import sys
from pathlib import Path

import pytest

from cacrepl.admission import assumptions, review
from cacrepl.certificates.export import certificate

WORK = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive Is (n : nat) : * | is : Is n;
symbol double : nat -> nat | double 0 --> 0 | double (succ n) --> succ (succ (double n));
axiom leap : Is 7;
theorem four : Is (double 2) := let n := 2 in let same (i : Is n) : Is 2 := i in is (double n);
theorem seven : Is 7 := leap;
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("work.cac").write_text(WORK, "utf-8")


def test_the_report_gives_each_theorem_its_assumptions(cacrepl):
    run = cacrepl("recheck", "--json", "work.cac")
    assumptions = run.objects[-1]["recheck"]["assumptions"]
    assert (run.status, assumptions["four"], assumptions["seven"]) == (0, [], ["leap"])
    assert "seven: assumes leap" in cacrepl("recheck", "work.cac").out
    assert cacrepl("recheck", "--quiet", "work.cac") == (0, "", "")


@pytest.mark.parametrize(
    "words, saved",
    [
        (["--save", "work.cac"], "work.cert.json"),
        (["work.cac", "--save"], "work.cert.json"),
        (["--save", "kept.json", "work.cac"], "kept.json"),
        (["--save", ".", "work.cac", "work.cac"], "work.cert.json"),
    ],
)
def test_a_certificate_is_saved_and_the_source_is_not_touched(cacrepl, words, saved):
    assert cacrepl("recheck", *words).status == 0
    assert json.loads(Path(saved).read_text("utf-8"))["version"] == 1
    assert Path("work.cac").read_text("utf-8") == WORK


def test_a_saved_certificate_is_verified_alone(cacrepl):
    cacrepl("recheck", "--save", "kept.json", "work.cac")
    done = subprocess.run([sys.executable, "-m", "cacrepl.recheck", "kept.json"], capture_output=True, text=True)
    assert (done.returncode, "four: assumes nothing" in done.stdout) == (0, True)


def test_what_the_first_checker_refuses_is_not_certified(cacrepl):
    run = cacrepl("recheck", "--json", "--save", "kept.json", "-", stdin="check nothing;")
    assert (run.status, run.objects[-1]["error"]["code"], Path("kept.json").exists()) == (1, "scope", False)


def test_a_fault_of_the_first_checker_is_caught(cacrepl, monkeypatch):
    monkeypatch.setattr(review, "check_positivity", lambda *_: None)
    run = cacrepl("recheck", "--json", "-", stdin="inductive D : * | fold : (D -> D) -> D;")
    assert (run.status, run.objects[-1]["error"]["code"]) == (1, "positivity")


def test_an_assumption_that_the_first_checker_misses_draws_a_warning(cacrepl, monkeypatch):
    monkeypatch.setattr(assumptions, "missing_cases", lambda *_: [])
    text = f"{WORK} symbol half : nat -> Is 0 | half 0 --> is 0; theorem one : Is 0 := half 1;"
    assert "only the second checker counts `half`" in cacrepl("recheck", "-", stdin=text).err
    strict = cacrepl("recheck", "--json", "--strict", "-", stdin=text.replace("theorem seven", "def seven"))
    assert (strict.status, strict.objects[-1]["error"]["code"]) == (1, "assumption")


def test_a_numeral_too_large_to_write_out_is_no_verdict(cacrepl):
    run = cacrepl("recheck", "--json", "-", stdin=f"{WORK} def huge := {10**12};")
    assert (run.status, run.objects[-1]["error"]["code"]) == (3, "limit")


def test_running_out_of_time_is_no_verdict(cacrepl):
    text = WORK
    text += "symbol sub : nat -> nat -> nat | sub n 0 --> n | sub 0 (succ m) --> 0 | sub (succ n) (succ m) --> sub n m;"
    text += "symbol add : nat -> nat -> nat | add n 0 --> n | add n (succ m) --> succ (add n m);"
    text += "symbol mul : nat -> nat -> nat | mul n 0 --> 0 | mul n (succ m) --> add (mul n m) n;"
    text += "def big := mul (mul 1000 1000) (mul 1000 1000); theorem none : Is (sub big (add big 1)) := is 0;"
    run = cacrepl("recheck", "--json", "--timeout", "1", "-", stdin=text)
    assert (run.status, run.objects[-1]["error"]["code"]) == (3, "limit")


def test_a_certificate_may_hold_only_what_a_theorem_needs(session, run):
    run(WORK)
    names = {declaration["name"] for declaration in certificate(session.state.theory, ["four"])["declarations"]}
    assert names == {"nat", "zero", "succ", "Is", "is", "double", "four"}
