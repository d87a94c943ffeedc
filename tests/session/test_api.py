import json
import subprocess
import sys

import pytest

import cacrepl
from cacrepl import Session


def test_results_carry_the_json_fields(session):
    accepted, refused = session.run("check *;\n check oops;", keep_going=True)
    fields = json.loads(json.dumps(accepted.to_json()))
    assert fields == dict(file="<input>", line=1, ok=True, output=accepted.output, warnings=[], term="*", type="Kind")
    assert refused.to_json()["error"] == dict(code="scope", message="unknown name `oops`", line=2, column=8)
    assert isinstance(refused, cacrepl.Result) and isinstance(refused.error, cacrepl.Error)


def test_a_run_stops_at_the_first_refusal(session):
    assert [result.ok for result in session.run("check oops; check *;")] == [False]


def test_sessions_are_independent(run):
    run("axiom A : *; set unicode off;")
    assert Session().run("check A;")[0].error.code == "scope"


def test_an_unreadable_file_is_a_result(session, tmp_path):
    assert [result.error.code for result in session.load(tmp_path / "missing.cac")] == ["io"]


def test_an_empty_run_loads_neither_parser_tables_nor_checker():
    program = """
import sys, cacrepl
assert [name for name in sys.modules if name.startswith("cacrepl.")] == []
assert cacrepl.Session().run("// nothing") == []
print(*sys.modules)
"""
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"lark", "wcwidth", "IPython", "cacrepl.kernel.checker", "cacrepl.render.terms"} & set(modules)


def test_html_is_a_picture_for_derivations_and_escaped_text_otherwise(run):
    assert "<details" in run("derive fun (A : *) (x : A) => x;")._repr_html_()
    assert run("set unicode off; check * -> *;")._repr_html_() == "<pre>* -&gt; * : Kind</pre>"


def test_the_cell_magic_keeps_one_session(tmp_path, monkeypatch):
    pytest.importorskip("IPython")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    program = """
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
shell.run_cell("%load_ext cacrepl")
shell.run_cell("%%cac\\naxiom A : *;")
assert shell.run_cell("%%cac --keep-going\\ncheck oops; derive A;").success
assert not shell.run_cell("%%cac --reset\\ncheck A;").success
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8", check=True)
    assert "symb" in done.stdout
    assert "unknown name `oops`" in done.stderr and "unknown name `A`" in done.stderr
