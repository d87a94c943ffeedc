"""How symbols and numbers are written under a notation."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from cacrepl.elaboration.cases.helpers import Helper, is_helper_name
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Sym, Term
from cacrepl.render.writing.implicits import Telescope, Telescopes
from cacrepl.render.writing.vocabulary import Vocabulary
from cacrepl.syntax.notation import Notation, Operator

# One command after another, and each goal of a proof, is written under the same notation and often the same signature.
_vocabulary = lru_cache(maxsize=4)(Vocabulary)
_telescopes = lru_cache(maxsize=1)(Telescopes)


@dataclass(slots=True)
class Spelling:
    """What stays the same from one term to the next."""

    signature: Signature
    notation: Notation
    unicode: bool
    abbreviations: Mapping[Term, str]  # of abstractions, where they are only a part of what is written
    plain: bool = False  # whether lists, pairs, binders and runs of successors are written by their symbols
    hidden: Collection[str] = ()  # the symbols whose names variables have taken
    delicate: frozenset[str] = field(init=False)  # those that may need brackets or another name
    vocabulary: Vocabulary = field(init=False)
    telescopes: Telescopes = field(init=False)
    ellipsis: str = field(init=False)
    _bare: dict[str, bool] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.telescopes = _telescopes(self.signature)
        self.vocabulary = _vocabulary(self.notation, self.unicode, self.plain)
        self.delicate = self.vocabulary.keywords.union(self.hidden)
        self.ellipsis = "…" if self.unicode else "..."

    def is_bare(self, symbol: str) -> bool:
        """Whether the symbol is always written as its name with all its arguments."""
        if symbol not in self._bare:
            has_notation = self.operator(symbol, 2) is not None or symbol in (self.notation.numerals or ())
            self._bare[symbol] = (
                not has_notation and symbol not in self.vocabulary.heads and self.telescope(symbol) is None
            )
        return self._bare[symbol]

    def helper(self, head: Term) -> Helper | None:
        declaration = self.signature.get(head.name) if type(head) is Sym and is_helper_name(head.name) else None
        return declaration if isinstance(declaration, Helper) else None

    def telescope(self, symbol: str) -> Telescope | None:
        declaration = self.signature.get(symbol)
        return None if declaration is None else self.telescopes.of(declaration.type)

    def operator(self, symbol: str, arguments: int) -> Operator | None:
        operators = self.vocabulary.operators
        infix = operators.get((symbol, False)) if arguments > 1 else None
        return infix or (operators.get((symbol, True)) if arguments else None)
