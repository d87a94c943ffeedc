import os

import pytest

from cacrepl import Session


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def picture(session):
    return [result.output for result in session.run("signature; context; set; goals;", keep_going=True)]


def loaded(path):
    session = Session()
    assert [result.output for result in session.load(path) if not result.ok] == []
    return session


@pytest.mark.parametrize(
    "commands",
    [
        "def one := 1; def two := 2; undo; variable x y : nat; clear x; set tree flag;",
        "def one := 1; def two := 2; reset one; def two := 3;",
        "reset; axiom A : *; reset; undo;",
        "trust termination symbol spin : nat | spin --> spin; // a comment\nfail check oops;",
        "theorem t : nat -> nat; intro n; undo; intro m; exact m; qed; theorem u : bool; abort;",
        "theorem t : nat -> nat; intro n;",
    ],
)
def test_what_is_saved_loads_back(base, run, commands):
    run(commands + 'save "work.cac";')
    assert picture(loaded("work.cac")) == picture(base)


def test_commands_are_saved_as_typed(run, folder):
    run('/// A type.\naxiom  A :\n  *; check A; save "work.cac";')
    assert (folder / "work.cac").read_text() == "/// A type.\naxiom  A :\n  *;\n"


def test_imports_follow_the_saved_file(session, run, folder, monkeypatch):
    for name in ("here", "there"):
        (folder / name).mkdir()
    (folder / "here/m.cac").write_text("axiom A : *;")
    (folder / "there/m.cac").write_text("axiom B : *;")
    (folder / "here/main.cac").write_text("import m; axiom a : A;")
    session.load("here/main.cac")
    run('save "there/work.cac";')
    assert picture(loaded("there/work.cac")) == picture(session)
    monkeypatch.chdir(folder / "there")
    recovered = Session()
    recovered.run(session.transcript())
    assert picture(recovered) == picture(session)


def test_a_saved_file_never_imports_itself(session, run, refused, folder):
    (folder / "m.cac").write_text("axiom A : *;")
    session.confirm = lambda question: True
    refused('import m; save "m.cac";', "io")
    run('import bool; save "bool.cac";')
    assert picture(loaded("bool.cac")) == picture(session)


def test_save_asks_before_it_overwrites_what_it_did_not_write(session, run, refused, folder):
    path, questions = folder / "work.cac", []
    path.write_text("precious")
    refused('axiom A : *; save "work.cac";', "io")
    session.confirm = lambda question: bool(questions.append(question))
    refused('save "work.cac";', "io")
    assert path.read_text() == "precious" and "work.cac" in questions[0]
    session.confirm = lambda question: not questions.append(question)
    run('save "work.cac"; axiom B : *; save "work.cac";')
    assert len(questions) == 2
    path.write_text("edited since")
    run('save "work.cac";')
    assert len(questions) == 3


def test_a_failed_save_leaves_the_old_file_and_no_other(run, refused, folder, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    run('axiom A : *; save "work.cac";')
    monkeypatch.setattr(os, "fsync", disk_full)
    refused('axiom B : *; save "work.cac";', "io")
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("work.cac", "axiom A : *;\n")]


def test_a_refused_command_writes_nothing(refused, folder):
    refused('fail save "work.cac";', "assertion")
    refused('export "tree.txt" derive oops;', "scope")
    refused('export "tree.txt" check *;', "io")
    refused('export "tree.exe" derive *;', "io")
    assert list(folder.iterdir()) == []


def test_unsaved_follows_typing_saving_and_undoing(session, run):
    seen = [session.unsaved]
    for command in ("axiom A : *;", 'save "work.cac";', "axiom B : *;", "undo;", "step A;"):
        run(command)
        seen.append(session.unsaved)
    assert seen == [False, True, False, True, False, False]


def test_a_file_writes_only_with_permission_and_relative_to_it(folder):
    (folder / "main.cac").write_text('save "work.cac"; export "tree.txt" derive *;')
    assert Session(interactive=True).load("main.cac")[0].error.code == "io"
    assert all(result.ok for result in Session(write="out").load("main.cac"))
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["tree.txt", "work.cac"]


@pytest.mark.skipif(os.name != "posix", reason="needs links")
@pytest.mark.parametrize(
    "name", ["../x.cac", "../outer/x.cac", "{folder}/outer/x.cac", "door/x.cac", "link.cac", "door/../x.cac", "x.py"]
)
def test_a_file_cannot_write_outside_its_folder(folder, name):
    for part in ("out", "outer"):
        (folder / part).mkdir()
    (folder / "out/door").symlink_to(folder / "outer")
    (folder / "out/link.cac").symlink_to(folder / "outer/x.cac")
    (folder / "main.cac").write_text(f'save "{name.format(folder=folder)}";')
    before = sorted(folder.rglob("*"))
    assert Session(write="out").load("main.cac")[0].error.code == "io"
    assert sorted(folder.rglob("*")) == before
