"""Files in the formats of version 1 open whole. The session uses as names some words that are keywords today."""

import shutil
from pathlib import Path

SAVED = Path(__file__).with_name("version_1")


def test_a_saved_session_opens_with_its_proof_still_open(session, run):
    assert [result.output for result in session.load(SAVED / "session.cac") if not result.ok] == []
    run("reflexivity; qed; assert lists == 2 :: nil; check first; check lia case;")
    assert run("assumptions spin;").names == ("spin",)


def test_the_history_and_unsaved_work_come_back(terminal, tmp_path):
    (tmp_path / "state" / "unsaved").mkdir(parents=True)
    shutil.copy(SAVED / "history", tmp_path / "state")
    shutil.copy(SAVED / "session.cac", tmp_path / "state" / "unsaved")
    user = terminal()
    user.enter(":recover", "recovered")
    user.send("eval 6\x1b[A")
    user.wait("eval 6 * 7")
