import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import wcwidth

from cacrepl.document.escapes import ESCAPES
from cacrepl.playground import widths
from cacrepl.playground.bundle import write_package
from cacrepl.playground.catalogue import catalogue
from cacrepl.session.files.library import module_names
from cacrepl.session.lessons import lesson_files

USE = """
from cacrepl.playground.workbench import Workbench
bench = Workbench("work")
bench.open("import bool; def α := true; derive α; check α α;", "a.cac", {}, 80)
while not (progress := bench.advance()).is_finished:
    print([code for answer in progress.answers for _, code, _ in answer.problems], end=" ")
print(bench.judge("first-steps", 3)[0])
"""


def test_the_archive_runs_with_no_source_and_no_other_package(tmp_path):
    write_package(tmp_path / "cacrepl.zip")
    with ZipFile(tmp_path / "cacrepl.zip") as archive:
        assert not [name for name in archive.namelist() if name.endswith(".py")]
        archive.extractall(tmp_path)
    (tmp_path / "use.py").write_text(USE, "utf-8")
    ran = subprocess.run([sys.executable, "-S", "-E", "use.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("[] [] [] ['type'] open\n", "")


def test_the_stand_in_for_wcwidth_agrees_with_it():
    characters = [*"".join(ESCAPES.values()), *"aé\u0301\u200b漢Ａ─│😀"]
    assert [widths.wcwidth(each) for each in characters] == [wcwidth.wcwidth(each) for each in characters]


def test_the_catalogue_has_all_that_is_shipped():
    found = catalogue(Path(__file__).parents[2] / "playground/examples")
    assert [lesson["name"] for lesson in found["lessons"]] == list(lesson_files())
    assert sorted(module["name"] for module in found["library"]) == module_names()
    assert found["examples"][0]["title"] == "A short tour"
    assert all(entry["summary"] for entry in found["examples"] + found["library"])
