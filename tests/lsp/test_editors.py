"""Real editors, set up by the very lines of docs/editors.md."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
TEXT = "theorem /* e\u0301 𝔹 */ t (A : *) : A -> bool;\r\n  intro a; exact true;\r\nqed;\r\n"


def set_up(folder, language, name):
    lines = re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/editors.md").read_text("utf-8"), re.DOTALL)[1]
    (folder / name).write_text(lines, "utf-8")


def check_editor(folder, *command):
    (folder / "f.cac").write_bytes(TEXT.encode())
    (folder / "cacrepl").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m cacrepl "$@"\n')
    (folder / "cacrepl").chmod(0o755)
    path = f"{folder}{os.pathsep}{os.environ['PATH']}"
    environment = {"PATH": path, "HOME": str(folder), "PYTHONPATH": str(ROOT), "LANG": "C.UTF-8"}
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=200,
    )
    assert done.stdout.startswith("{"), done.stdout + done.stderr
    seen = json.loads(done.stdout)
    assert "a : A" in seen.pop("hover")
    assert seen == {"underlined": "bool", "first_line": "import bool;", "defined": "true"}


def has_eglot():
    command = ["emacs", "--batch", "--eval", '(kill-emacs (if (locate-library "eglot") 0 1))']
    return shutil.which("emacs") and subprocess.run(command, capture_output=True, timeout=60).returncode == 0


@pytest.mark.skipif(os.name != "posix" or not shutil.which("nvim"), reason="needs Neovim")
def test_neovim(tmp_path):
    set_up(tmp_path, "lua", "init.lua")
    shutil.copy(HERE / "neovim.lua", tmp_path)
    check_editor(tmp_path, "nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "f.cac", "-S", "neovim.lua")


def test_emacs(tmp_path):
    if os.name != "posix" or not has_eglot():
        pytest.skip("needs Emacs with Eglot")
    set_up(tmp_path, "elisp", "init.el")
    check_editor(tmp_path, "emacs", "--batch", "-l", "init.el", "f.cac", "-l", HERE / "emacs.el")
