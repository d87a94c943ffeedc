"""Whatever state the cache is in, it only costs time."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from cacrepl import Session, cli
from cacrepl.document.definitions import definition
from cacrepl.document.document import Document
from cacrepl.document.text import Position
from cacrepl.session.cache import fingerprint, records
from cacrepl.session.cache import folder as folders
from cacrepl.session.cache import modules as slots

ROOT = Path(__file__).resolve().parents[2]
TRUE = "inductive True : * | trivial : True; theorem t : True := trivial;"


def accepted(text="import a; print t;"):
    return Session().run(text)[-1].ok


def test_no_damaged_file_is_believed(write, folder, checked, monkeypatch):
    write(a="axiom T : *; theorem t : T -> T := fun x => x;")
    assert accepted()
    [file] = folder.iterdir()
    whole = file.read_bytes()
    session = Session()
    slot = slots.slot_of(session._host, None, os.path.realpath("a.cac"), Path("a.cac").read_text())
    flipped = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(len(whole))]
    with monkeypatch.context() as patch:
        for content in [*[whole[:end] for end in range(len(whole))], *flipped, whole + b"\0", whole]:
            patch.setattr(folders.Folder, "read", lambda *_, content=content: content)
            assert (slot.recall(None) is not None) == (content == whole)
    file.write_bytes(flipped[-1])
    assert accepted() and checked == ["a", "a"] and file.read_bytes() == whole


def test_the_file_of_another_module_is_not_believed(write, folder):
    write(a=TRUE, b="")
    assert accepted("import a b;")
    one, other = folder.iterdir()
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0])
    one.write_bytes(contents[1])
    assert not accepted("import b; print t;") and accepted()


@pytest.mark.parametrize("obstacle", [os.mkdir, getattr(os, "mkfifo", os.mkdir)])
def test_something_else_in_the_place_of_a_file(write, folder, obstacle):
    write(a=TRUE)
    assert accepted()
    [file] = folder.iterdir()
    file.unlink()
    obstacle(file)
    assert accepted() and list(folder.iterdir()) == [file]


@pytest.mark.skipif(sys.platform == "win32", reason="files have no user id")
def test_the_file_of_another_user_is_not_read(folder, monkeypatch):
    cache = folders.user_folder(is_writable=True)
    cache.write("a", b"text")
    assert cache.read("a") == b"text"
    fields = list(os.stat(folder / "a.checked"))
    fields[4] += 1
    with monkeypatch.context() as patch:
        patch.setattr(os, "stat", lambda _: os.stat_result(fields))
        assert cache.read("a") == b""


def test_a_folder_that_cannot_be_made_or_written(write, folder, monkeypatch):
    write(a=TRUE)
    folder.parent.write_text("a file")
    assert accepted()
    folder.parent.unlink()

    def denied(*_):
        raise PermissionError

    monkeypatch.setattr(os, "replace", denied)
    assert accepted() and list(folder.iterdir()) == []


def test_the_files_used_longest_ago_go_and_no_stranger_does(folder, monkeypatch):
    monkeypatch.setattr(folders, "MOST_BYTES", 100)
    monkeypatch.setattr(folders, "MOST_FILES", 5)
    cache = folders.user_folder(is_writable=True)
    for age, (name, size) in enumerate([("a", 40), ("b", 40), ("c", 40), ("large", 51)]):
        cache.write(name, bytes(size))
        if size == 40:
            os.utime(folder / f"{name}.checked", (age, age))
    assert sorted(file.stem for file in folder.iterdir()) == ["b", "c"]
    (folder / "notes.txt").write_text("mine" * 100)
    for name in "defghij":
        cache.write(name, b"")
    assert len(list(folder.glob("*.checked"))) == 5 and (folder / "notes.txt").exists()


def test_processes_write_the_same_bytes_at_once_whatever_their_hash_order(folder, checked):
    def start(seed, home):
        environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": seed, "XDG_CACHE_HOME": str(home)}
        return subprocess.Popen([sys.executable, "-m", "cacrepl", "--quiet", "-e", "import nat"], env=environment)

    apart = folder.parent / "apart"
    assert [
        process.wait() for process in [start("1", folder.parent), start("2", folder.parent), start("3", apart)]
    ] == [0] * 3
    contents = [{file.name: file.read_bytes() for file in it.iterdir()} for it in (folder, apart / "cacrepl")]
    assert contents[0] == contents[1]
    assert accepted("import nat; assert 2 + 2 == 4;") and checked == []


def test_other_code_has_other_files(tmp_path, monkeypatch):
    monkeypatch.setattr(fingerprint, "PACKAGE", str(tmp_path))
    assert fingerprint.fingerprint.__wrapped__() is None
    (tmp_path / "inner").mkdir()
    digests = set()
    for name, text in ("inner/a.py", "1"), ("inner/a.py", "2"), ("tables.json", ""), ("inner/a.py", "2"):
        (tmp_path / name).write_text(text)
        digests.add(fingerprint.fingerprint.__wrapped__())
    assert len(digests) == 3
    assert not fingerprint.code_is_unchanged()


def test_a_file_of_other_code_is_not_read(write, checked, monkeypatch):
    write(a=TRUE)
    assert accepted()
    monkeypatch.setattr(slots, "fingerprint", lambda: b"another version")
    assert accepted() and checked == ["a", "a"]


def test_a_class_that_is_not_listed_is_not_stored(write, folder, monkeypatch):
    from cacrepl.session.cache import encoder

    write(a=TRUE)
    monkeypatch.delitem(encoder._TAGS, ("cacrepl.kernel.signature", "Block"))
    monkeypatch.setattr(encoder, "_layout", encoder._layout.__wrapped__)
    assert accepted() and not folder.exists()


def test_every_listed_class_exists():
    for tag, (module, name) in enumerate(records.RECORDS):
        record = records.record_class(tag)
        assert (record.__module__, record.__name__) == (module, name)
        assert {*records.DEFERRED.get(name, ()), *records.FORGOTTEN.get(name, ())} <= {*records.field_names(record)}


@pytest.mark.parametrize("command", ["check --no-cache user.cac", "recheck user.cac", "grade handout.cac user.cac"])
def test_who_neither_reads_nor_writes(write, folder, command, capsys):
    write(
        a="",
        user="import a logic; theorem u : True := trivial;",
        handout="import a logic; theorem u : True; admit; qed;",
    )
    assert cli.main(command.split()) == 0
    assert not folder.exists()
    assert cli.main(["check", "user.cac"]) == 0 and folder.exists()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(folders.Folder, "read", None)
        capsys.readouterr()
        assert cli.main([*command.split(), "--json"]) == 0
        assert '"ok": false' not in capsys.readouterr().out
        assert cli.main(["check", "user.cac"]) == 1


def test_a_document_only_reads(write, folder, checked):
    def place_of_the_theorem():
        document = Document("import a;\ncheck t;", "open.cac")
        return definition(document.checked(), Position(1, 6))

    write(a="inductive True : * | trivial : True;\ntheorem t : True; exact trivial; qed;")
    expected = place_of_the_theorem()
    assert expected is not None and not folder.exists()
    assert accepted()
    checked.clear()
    assert place_of_the_theorem() == expected and checked == []
