import codecs
import os
import subprocess
import sys
import unicodedata

import pytest

from cacrepl import __version__

GOOD = "symbol café : *;\n\ncheck café -> café;\n// the end"
BAD = "symbol A : *;\ncheck B;\ncheck (A;\ncheck A;\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "CACPATH", "COLUMNS"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "good.cac").write_text(GOOD, "utf-8")
    (tmp_path / "bad.cac").write_text(BAD, "utf-8")
    return tmp_path


def process(*arguments, **environment):
    command = [sys.executable, "-m", "cacrepl", *arguments]
    root = os.path.dirname(os.path.dirname(sys.modules["cacrepl"].__file__))
    pipe = subprocess.PIPE
    environment = os.environ | {"PYTHONPATH": root} | environment
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, env=environment)


def test_json_has_one_object_per_command(cacrepl):
    run = cacrepl("check", "--json", "good.cac")
    assert (run.status, run.err) == (0, "")
    assert [(each["file"], each["line"], each["ok"]) for each in run.objects] == [
        ("good.cac", 1, True),
        ("good.cac", 3, True),
    ]
    assert (run.objects[1]["term"], run.objects[1]["type"]) == ("café -> café", "*")


def test_a_refusal_stops_the_file_unless_it_keeps_going(cacrepl):
    run = cacrepl("check", "bad.cac")
    assert run.status == 1
    assert run.err.startswith("bad.cac:2:7: error[scope]:")
    assert "syntax" not in run.err
    run = cacrepl("check", "bad.cac", "--keep-going", "--json")
    assert [each.get("error", {}).get("code") for each in run.objects] == [None, "scope", "syntax", None]
    assert run.status == 1


def test_each_checked_file_has_its_own_session_and_the_worst_status_counts(cacrepl):
    assert cacrepl("check", "good.cac", "good.cac").status == 0
    assert cacrepl("check", "bad.cac", "good.cac").status == 1
    run = cacrepl("--json", "check", "absent.cac", "bad.cac", ".")
    assert run.status == 2
    assert [each["error"]["code"] for each in run.objects if not each["ok"]] == ["io", "scope", "io"]


def test_files_then_commands_share_a_session(cacrepl):
    assert cacrepl("good.cac", "-e", "check café // no semicolon").out.endswith("café : *\n")
    assert cacrepl("good.cac", stdin="check café;").out.endswith("café : *\n")
    assert cacrepl("check", "-", stdin=BAD).err.startswith("<stdin>:2:7:")
    assert "□" not in cacrepl("bad.cac", "-e", "check *;").out


def test_quit_ends_a_script(cacrepl):
    assert cacrepl("-e", "quit; check nothing;", "-e", "check nothing;").status == 0


def test_an_open_proof_is_a_refusal(cacrepl):
    run = cacrepl("--json", stdin="theorem t (A : *) : A -> A;")
    assert (run.status, run.objects[-1]["error"]["code"]) == (1, "unsolved")


def test_an_empty_file_is_fine(cacrepl, folder):
    (folder / "-empty.cac").touch()
    assert cacrepl("check", "--", "-empty.cac") == (0, "", "")


@pytest.mark.parametrize(
    "arguments",
    [["check"], ["--nonsense"], ["--timeout", "-1"], ["--memory", "nan"], ["--color", "red"], ["--write", "good.cac"]],
)
def test_wrong_usage(cacrepl, arguments):
    run = cacrepl(*arguments)
    assert (run.status, run.out) == (2, "")
    assert "usage:" in run.err


def test_version(cacrepl):
    assert cacrepl("--version") == (0, f"cacrepl {__version__}\n", "")


def test_piped_input_may_write_only_with_the_flag(cacrepl, folder):
    assert "error[io]" in cacrepl(stdin='save "a.cac";').err
    assert "error[io]" in cacrepl("--write", "out", stdin='save "../a.cac";').err
    assert cacrepl("--write", "out", stdin='symbol A : *; save "a.cac";').status == 0
    assert (folder / "out" / "a.cac").read_text() == "symbol A : *;\n"
    assert not (folder / "a.cac").exists()


def test_include_and_strict_reach_the_session(cacrepl, folder):
    (folder / "lib").mkdir()
    (folder / "lib" / "m.cac").write_text("symbol A : *;")
    assert "error[import]" in cacrepl("-e", "import m;").err
    assert cacrepl("-I", "lib", "-e", "import m;").status == 0
    assert "error[assumption]" in cacrepl("--strict", "-e", "symbol A : *; axiom a : A; theorem t : A := a;").err


def test_colour_is_for_terminals_unless_asked_for(cacrepl):
    assert "\x1b" not in "".join(cacrepl("check", "good.cac", "bad.cac")[1:])
    run = cacrepl("check", "--color", "always", "good.cac", "bad.cac")
    assert "\x1b[" in run.out
    assert "\x1b[31;1merror[scope]:" in run.err


def test_ascii(cacrepl):
    assert cacrepl("--ascii", "-e", "check fun A : * => A -> A;").out == "fun A : * => A -> A : * -> *\n"


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + GOOD.replace("\n", "\r\n").encode(),
        GOOD.replace("\n", "\r").encode("cp1252"),
        GOOD.encode("utf-16"),
        unicodedata.normalize("NFD", GOOD).replace(" ", "\u00a0").replace("->", "-\u200b>").encode(),
        GOOD.replace(" ", "\t").encode(),
    ],
    ids=["windows", "code page", "utf-16", "pasted", "tabs"],
)
def test_a_file_as_people_save_it_gives_the_clean_result(cacrepl, folder, data):
    (folder / "mes exercices é.cac").write_bytes(data)
    assert cacrepl("check", "mes exercices é.cac") == cacrepl("check", "good.cac")


def test_no_control_character_of_a_file_is_printed(cacrepl, folder):
    evil = "\x1b]0;title\x07\x9b2J\u202e"
    padding = "// an ordinary comment\n" * 30
    text = f'{padding}/// {evil}\nsymbol A : *; print A; check {evil}; import "{evil}.cac"; help "{evil}";'
    (folder / "evil.cac").write_text(text, "utf-8")
    for flags in ([], ["--json"]):
        run = cacrepl("check", "--keep-going", *flags, "evil.cac", f"{evil}.cac")
        assert "error[syntax]" in run.out + run.err
        assert (run.out + run.err).replace("\n", "").isprintable()


def test_an_ascii_locale_gets_ascii():
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    running = process("good.cac", "-e", "check λx:café. x;", **locale)
    out, err = running.communicate(timeout=60)
    assert (running.returncode, err) == (0, b"")
    assert out.decode("ascii").splitlines()[-1] == r"fun x : caf\xe9 => x : caf\xe9 -> caf\xe9"


def test_a_closed_pipe_ends_quietly(folder):
    (folder / "long.cac").write_text("help;" * 500)
    with process("check", "long.cac") as running:
        running.stdout.close()
        assert running.stderr.read() == b""
        assert running.wait(timeout=60) != 0
