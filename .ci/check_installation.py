"""Installs cacrepl from a built wheel and from a local git URL, and uses each copy away from the checkout.

The git URL gives the last commit, not the work tree. Run it with a Python that has `pexpect`, where there is one.
"""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 180  # seconds
PYTHON_API = """
import cacrepl, importlib.resources, pygments.lexers, sys
assert cacrepl.__file__.startswith(sys.prefix), cacrepl.__file__
assert importlib.resources.files("cacrepl").joinpath("py.typed").is_file()
print(pygments.lexers.get_lexer_by_name("cac").name, cacrepl.Session().run("import nat; 6 * 7;")[-1].term)
"""


def run(*command: str | Path, expect: str = "") -> str:
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace", timeout=PATIENCE
    )
    if done.returncode or expect not in done.stdout:
        sys.exit(f"{command} gave status {done.returncode}, expecting {expect!r}:\n{done.stdout}{done.stderr}")
    return done.stdout


def converse(program: Path, arguments: list[str], *turns: tuple[str, str]) -> None:
    """In a pseudo-terminal, waits for each text and then types its line."""
    import pexpect

    terminal = pexpect.spawn(shlex.join([str(program), *arguments]), encoding="utf-8", timeout=PATIENCE)
    for awaited, line in turns:
        terminal.expect_exact(awaited)
        terminal.send(f"{line}\r")
    terminal.expect(pexpect.EOF)
    terminal.close()
    if terminal.exitstatus:
        sys.exit(f"{program} {arguments} ended with status {terminal.exitstatus}:\n{terminal.before}")


def try_out(requirement: str, environment: Path) -> None:
    run(sys.executable, "-m", "venv", "--without-pip", environment)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    python, cacrepl = scripts / ("python.exe" if os.name == "nt" else "python"), scripts / "cacrepl"
    run(sys.executable, "-m", "pip", "--python", python, "install", requirement)
    run(python, "-m", "cacrepl", "--version", expect="cacrepl")
    run(python, "-c", PYTHON_API, expect="CAC 42")
    modules = " ".join(sorted(path.stem for path in (ROOT / "stdlib").glob("*.cac")))
    run(cacrepl, "-e", f"import {modules}; eval 2 + 2;", expect="4 : nat")
    lesson = min((ROOT / "tutorials").glob("*.cac")).stem.lstrip("0123456789-_")
    run(cacrepl, "tutorial", expect=lesson)
    if os.name == "posix":
        converse(cacrepl, [], ("cac>", "import nat; 6 * 7"), ("42 : nat", ":q"))
        converse(cacrepl, ["tutorial", lesson], ("\x1b[?2004h", ":q"))  # the editor turns bracketed paste on
    print(f"works when installed from {requirement}")


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="cacrepl é ") as name:
        folder = Path(name).resolve()
        for variable in ("PYTHONPATH", "CACPATH"):
            os.environ.pop(variable, None)
        os.environ.update(CACREPL_STATE_DIR=str(folder / "state"), NO_COLOR="1", TERM="xterm", PYTHONUTF8="1")
        os.chdir(folder)
        try:
            run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ROOT)
            try_out(str(next(folder.glob("dist/*.whl"))), folder / "from wheel")
            try_out(f"git+{ROOT.as_uri()}", folder / "from git")
        finally:
            os.chdir(ROOT)


if __name__ == "__main__":
    main()
