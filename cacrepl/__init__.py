"""An interactive proof assistant for the Calculus of Algebraic Constructions."""

from __future__ import annotations

TYPE_CHECKING = False  # importing `typing` for this would slow `cacrepl --version`
if TYPE_CHECKING:
    from cacrepl.session.jupyter import load_ipython_extension
    from cacrepl.session.result import Error, Result
    from cacrepl.session.session import Session

__all__ = ["Error", "Result", "Session", "load_ipython_extension"]
__version__ = "0.1.0"

_HOMES = {"Error": "result", "Result": "result", "Session": "session", "load_ipython_extension": "jupyter"}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"cacrepl.session.{_HOMES[name]}"), name)
