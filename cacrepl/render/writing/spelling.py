"""How symbols and numbers are written under a notation."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from cacrepl.elaboration.cases.helpers import Helper, is_helper_name
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Sym, Term
from cacrepl.render.writing.implicits import Telescope, Telescopes
from cacrepl.render.writing.vocabulary import Vocabulary
from cacrepl.syntax.keywords import CASE_WORDS
from cacrepl.syntax.notation import Fixity, Notation, Operator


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
    operators: dict[tuple[str, bool], Operator] = field(init=False)  # by symbol, and whether it is a prefix
    telescopes: Telescopes = field(init=False)
    ellipsis: str = field(init=False)
    _bare: dict[str, bool] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.telescopes = Telescopes(self.signature)
        self.vocabulary = Vocabulary(self.notation, self.unicode, self.plain)
        self.delicate = self.vocabulary.names.union(CASE_WORDS, self.notation.quantifiers, self.hidden)
        self.ellipsis = "…" if self.unicode else "..."
        self.operators = {}
        # The latest wins, and one in Unicode wins over any in ASCII.
        for operator in sorted(self.notation.operators, key=lambda operator: not operator.text.isascii()):
            is_prefix = operator.fixity is Fixity.PREFIX
            meant = (self.notation.prefix if is_prefix else self.notation.infix)[operator.text]
            if meant == operator and (self.unicode or operator.text.isascii()):
                self.operators[operator.symbol, is_prefix] = operator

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
        infix = self.operators.get((symbol, False)) if arguments > 1 else None
        return infix or (self.operators.get((symbol, True)) if arguments else None)
