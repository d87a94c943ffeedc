"""What `binder`, `notation` and `abbreviation` declare, as plain data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cacrepl.kernel.terms import Term


@dataclass(frozen=True, slots=True)
class Quantifier:
    """`text x : A, P` stands for `symbol (fun x : A => P)`."""

    text: str
    symbol: str


@dataclass(frozen=True, slots=True)
class Template:
    """The right side of a notation. A head is a symbol's name, the number of a parameter, or None for `_`."""

    head: str | int | None
    args: tuple[Template, ...] = ()
    explicit: bool = False  # written with `@`

    def parts(self) -> Iterator[Template]:
        yield self
        for arg in self.args:
            yield from arg.parts()


@dataclass(frozen=True, slots=True)
class Mixfix:
    """Words with one parameter between each two, and perhaps one before the first and one after the last."""

    words: tuple[str, ...]
    parameters: tuple[str, ...]
    has_left: bool
    has_right: bool
    level: int  # unused where both ends are words
    meaning: Template

    @property
    def is_closed(self) -> bool:
        return not (self.has_left or self.has_right)

    def excludes(self, other: Mixfix) -> bool:
        """Whether a reader who has come to the end of one of the two could be in the other."""
        if self.words == other.words:
            return self.has_left == other.has_left
        starts_alike = all(ours == theirs for ours, theirs in zip(self.words, other.words, strict=False))
        return starts_alike and (self.has_left == other.has_left or self.is_closed or other.is_closed)

    @property
    def shape(self) -> str:
        """As it is used."""
        return self._interleaved(self.words)

    @property
    def heading(self) -> str:
        """As it is declared, between `notation` and `:=`."""
        quoted = self._interleaved([f'"{word}"' for word in self.words])
        return quoted if self.is_closed else f"{self.level} {quoted}"

    def _interleaved(self, words: Sequence[str]) -> str:
        waiting = list(self.parameters)
        parts = [waiting.pop(0)] if self.has_left else []
        for word in words:
            parts += [word, *waiting[:1]]
            del waiting[:1]
        return " ".join(parts)


@dataclass(frozen=True, slots=True, eq=False)
class Abbreviation:
    """`value` and `type` bind the parameters. Where the body is a kind, the kernel would accept neither."""

    value: Term
    type: Term
    arity: int
    doc: str = ""
