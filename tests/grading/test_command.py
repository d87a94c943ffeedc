import csv
import json
import os
import time

import pytest

from cacrepl import cli
from cacrepl.grading import processes

START = "inductive True : * | trivial : True;\n"
FILES = {
    "handout.cac": START + "theorem one : True; admit; qed;\ntheorem two : True; admit; qed;",
    "=1+1.cac": START + "theorem one : True := trivial;",
    "good.cac": START + "theorem one : True := trivial; theorem two : True := one;",
    "essay.cac": "%PDF-1.4",
}


@pytest.fixture
def grade(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def grade(*arguments, status=0):
        assert cli.main(["grade", *arguments]) == status
        return capsys.readouterr()

    return grade


def test_json_has_a_line_for_each_submission_and_exercise(grade):
    out, errors = grade("--json", "handout.cac", "essay.cac", "missing.cac", "good.cac")
    lines = [json.loads(line) for line in out.splitlines()]
    assert [line["ok"] for line in lines] == [False, False, False, False, True, True]
    assert lines[-1] == {"file": "good.cac", "exercise": "two", "ok": True, "reason": ""}
    assert "PDF" in lines[0]["reason"] and "no file" in lines[2]["reason"]
    assert "marked 3 of 3" in errors


def test_no_cell_of_the_table_is_a_formula(grade):
    assert list(csv.reader(grade("--csv", "handout.cac", "=1+1.cac", "good.cac").out.splitlines())) == [
        ["file", "one", "two", "total", "reasons"],
        ["'=1+1.cac", "1", "0", "1", "two: there is no theorem `two`"],
        ["good.cac", "1", "1", "2", ""],
    ]


def test_a_file_name_cannot_fake_a_line(grade):
    out, errors = grade("--quiet", "handout.cac", "x\nme.cac: 2 of 2\n")
    assert not errors and not [line for line in out.splitlines() if line.startswith("me.cac")]


def test_a_new_process_reads_the_handout_for_itself(grade, monkeypatch):
    monkeypatch.setattr(processes, "_START_METHOD", "spawn")
    assert grade("handout.cac", "good.cac").out == "good.cac: 2 of 2\n"


@pytest.mark.skipif(processes._START_METHOD != "fork", reason="the mock must reach the other process")
def test_a_process_that_hangs_or_dies_costs_only_its_own_marks(grade, monkeypatch):
    def marks(handout, path, limits):
        yield processes.Mark("one", True)
        if path == "hangs":
            time.sleep(600)
        os._exit(1)

    monkeypatch.setattr(processes, "marks", marks)
    monkeypatch.setattr(processes, "_GRACE", 0)
    lines = grade("--timeout", "1", "handout.cac", "hangs", "dies").out.splitlines()
    assert lines[::2] == ["hangs: 1 of 2", "dies: 1 of 2"]
    assert "time" in lines[1] and "stopped the checker" in lines[3]


@pytest.mark.parametrize(("text", "status"), [(None, 2), (START, 1), ("theorem t : oops; admit; qed;", 1)])
def test_a_bad_handout_marks_nothing(grade, tmp_path, text, status):
    if text is not None:
        (tmp_path / "bad.cac").write_text(text)
    out, errors = grade("bad.cac", "good.cac", status=status)
    assert not out and "error[" in errors
