"""What one command answered: the fields of `--json`, as typed objects."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class Error:
    """Why a command was refused. `code` is one of the error codes, or `internal` for a fault of cacrepl itself."""

    code: str
    message: str
    line: int
    column: int


@dataclass(frozen=True, slots=True)
class Result:
    """`line` is where the command's first word stands. The `output` of a refusal is its full report."""

    file: str
    line: int
    output: str = ""
    warnings: tuple[str, ...] = ()
    error: Error | None = None
    term: str | None = None
    type: str | None = None
    names: tuple[str, ...] | None = None
    system: str | None = None
    quit: bool = False
    _html: Callable[[], str | None] | None = field(default=None, repr=False, compare=False)
    follows: bool = False  # whether an earlier refusal is the likely cause of this one

    @property
    def ok(self) -> bool:
        return self.error is None

    @property
    def has_picture(self) -> bool:
        """Whether the HTML form is more than the text."""
        return self._html is not None

    def to_json(self) -> dict[str, Any]:
        fields = {
            "file": self.file,
            "line": self.line,
            "ok": self.ok,
            "output": self.output,
            "warnings": list(self.warnings),
            "error": self.error and asdict(self.error),
            "term": self.term,
            "type": self.type,
            "names": None if self.names is None else list(self.names),
            "system": self.system,
            "follows": self.follows or None,
        }
        return {key: value for key, value in fields.items() if value is not None}

    def __str__(self) -> str:
        return "\n".join(filter(None, [self.output, *[f"warning: {warning}" for warning in self.warnings]]))

    def _repr_html_(self) -> str:
        """A derivation or reduction as Jupyter shows it; any other result as preformatted text."""
        from html import escape

        return (self._html and self._html()) or f"<pre>{escape(str(self))}</pre>"
