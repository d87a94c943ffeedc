"""The three ways in which a second check ends."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Report:
    """The certificate is accepted. What each declaration assumes, and the criteria beyond the paper that it needed."""

    theorems: tuple[str, ...]
    assumptions: dict[str, tuple[str, ...]]
    beyond: dict[str, tuple[str, ...]]

    def lines(self) -> list[str]:
        lines = [f"{name}: assumes {', '.join(self.assumptions[name]) or 'nothing'}" for name in self.theorems]
        lines += [f"{name}: beyond the paper: {', '.join(criteria)}" for name, criteria in self.beyond.items()]
        return [*lines, f"accepted: {len(self.assumptions)} declared, {len(self.theorems)} proved"]


class Refused(Exception):
    """A condition fails. `code` is an error code of the manual, and `name` the declaration at fault, if any."""

    def __init__(self, code: str, reason: str, name: str | None = None) -> None:
        super().__init__(reason if name is None else f"`{name}`: {reason}")
        self.code, self.reason, self.name = code, reason, name


class Unfinished(Exception):
    """A limit was reached, which says nothing about the certificate."""
