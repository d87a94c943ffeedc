"""`%load_ext cacrepl` and the `%%cac` cell magic. IPython is needed only here."""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

from cacrepl.session.session import Session
from cacrepl.syntax.source import Source

_FLAGS = ("--keep-going", "--reset")


class CellRefusedError(Exception):
    """Ends the cell as a failure, which is what stops "Run all"."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return [str(self)]


def load_ipython_extension(shell: Any) -> None:
    """All `%%cac` cells of a notebook share one session, which Python cells see as `cac_session`."""
    display = import_module("IPython.display").display
    usage_error = import_module("IPython.core.error").UsageError

    def cac(line: str, cell: str) -> None:
        """Runs the cell as cacrepl commands. `--keep-going` goes on after a refusal; `--reset` starts afresh."""
        flags = line.split()
        if unknown := [flag for flag in flags if flag not in _FLAGS]:
            raise usage_error(f"%%cac takes {' and '.join(_FLAGS)}, not {unknown[0]}")
        if "--reset" in flags or "cac_session" not in shell.user_ns:
            shell.user_ns["cac_session"] = Session()
        session: Session = shell.user_ns["cac_session"]
        keep_going = "--keep-going" in flags
        for result in session.stream(Source("<cell>", cell), keep_going=keep_going):
            if result.has_picture:
                display({"text/plain": str(result), "text/html": result._repr_html_()}, raw=True)
            elif (text := str(result)) and not result.follows:
                print(text, file=sys.stdout if result.ok else sys.stderr)
            if not (result.ok or keep_going):
                raise CellRefusedError(f"the cell stopped at line {result.line}")

    shell.user_ns.setdefault("cac_session", Session())
    shell.register_magic_function(cac, "cell")
