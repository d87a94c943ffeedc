"""Terms, rules and messages as text in the user's notation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from string import Formatter

from cacrepl.elaboration.cases.helpers import MissingHelper, without_helper_names
from cacrepl.elaboration.known import Known, Separate
from cacrepl.elaboration.scope import hidden_symbols
from cacrepl.integers import to_digits
from cacrepl.kernel.refusal import Code, Message, Part, Refusal
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.stepper import Position
from cacrepl.kernel.terms import Sym, Term, Var
from cacrepl.render.writing.names import spell
from cacrepl.render.writing.spelling import Spelling
from cacrepl.render.writing.writer import Writer
from cacrepl.syntax.lexing.keywords import CASE_WORDS
from cacrepl.syntax.notation import Notation

BRIEF = 400
_REREAD = 2000  # the longest text that `exact` reads back


class Printer:
    """`variables` are those in scope. With `implicits`, no argument is hidden. With `plain`, lists, pairs, binders and
    runs of successors are written by their symbols.

    Where `known` is set, the reader of the text will know what type to expect, so that more can be hidden.
    """

    def __init__(
        self,
        signature: Signature,
        notation: Notation,
        variables: Iterable[Var] = (),
        *,
        unicode: bool = True,
        implicits: bool = False,
        abbreviations: Mapping[Term, str] | None = None,
        plain: bool = False,
    ) -> None:
        self.signature = signature
        self.notation = notation
        self.variables = tuple(variables)
        self.unicode = unicode
        self.implicits = implicits
        self._hidden = hidden_symbols(signature, self.variables)
        hidden = [symbol.name for symbol in self._hidden.values() if type(symbol) is Sym]
        self._spelling = Spelling(signature, notation, unicode, abbreviations or {}, plain, hidden)
        self.wrote_phrases = False

    def variant(self, unicode: bool, abbreviations: Mapping[Term, str] | None = None) -> Printer:
        scope = self.signature, self.notation, self.variables
        return Printer(*scope, unicode=unicode, implicits=self.implicits, abbreviations=abbreviations)

    def for_programs(self) -> Printer:
        """The spelling of the JSON fields: ASCII, and `1 :: nil` for `[1]`."""
        return Printer(
            self.signature, self.notation, self.variables, unicode=False, implicits=self.implicits, plain=True
        )

    def term(self, term: Term, *, known: bool = False) -> str:
        """One line that parses back, never shortened."""
        writer = self._writer()
        writer.write(term, known=known)
        return self._text(writer)

    def exact(self, term: Term, when_long: Callable[[], object] = bool) -> str:
        """As `term`, but arguments stay hidden only if the elaborator really finds them again."""
        writer = self._writer()
        writer.write(term, when_long=when_long)
        text = self._text(writer)
        if not writer.hid_arguments or len(text) > _REREAD or term.holes or self._reads_back(text, term):
            return text
        writer = Writer(self._spelling, implicits=True)
        writer.write(term)
        return self._text(writer)

    def brief(self, term: Term, limit: int = BRIEF, *, known: bool = False, mark: Position | None = None) -> str:
        """Shortened after about `limit` characters. The subterm at `mark` is put between the writer's two marks."""
        writer = self._writer()
        writer.write(term, known=known, limit=limit, mark=mark)
        return self._text(writer)

    def message(self, message: Message) -> str:
        """Its terms are brief, and different variables of one name are told apart across all of them."""
        writer = self._writer()
        pending: list[Part] = [message]
        while pending:
            part = pending.pop()
            if isinstance(part, Term):
                writer.write(part, limit=BRIEF)
            elif isinstance(part, Rule):
                writer.pieces.append(self.rule(part))
            elif isinstance(part, Separate):
                writer.pieces.append(self.message(Message(part.template, *part.parts)))
            elif isinstance(part, Known):
                writer.write(part.term, known=True, limit=BRIEF)
            elif not isinstance(part, Message):
                writer.pieces.append(without_helper_names(part) if isinstance(part, str) else to_digits(part))
            elif not part.parts:
                writer.pieces.append(part.template)
            else:
                pending += _filled(part)[::-1]
        return self._text(writer)

    def rule(self, rule: Rule) -> str:
        return self._text(self._rule(rule))

    def rule_variables(self, rule: Rule) -> list[Var]:
        """Those that its text shows."""
        return _shown_variables(self._rule(rule))

    def _rule(self, rule: Rule) -> Writer:
        right = self._writer()
        right.write(rule.rhs, known=True)
        writer = self._writer()
        writer.write(rule.shown, wanted=set(_shown_variables(right)))
        writer.pieces.append(" ⟶ " if self.unicode else " --> ")
        writer.write(rule.rhs, known=True)
        return writer

    def _writer(self) -> Writer:
        return Writer(self._spelling, self.implicits)

    def _text(self, writer: Writer) -> str:
        self.wrote_phrases = self.wrote_phrases or writer.has_phrases
        keywords = self._spelling.vocabulary.names.union(CASE_WORDS if writer.has_cases else ())
        if writer.has_phrases or writer.has_cases:  # before one of their commas, `exists x` would bind
            keywords |= frozenset(self.notation.quantifiers)
        pieces = writer.pieces
        if self._hidden:
            aliases = {symbol: Sym(alias) for alias, symbol in self._hidden.items()}
            pieces = [aliases.get(piece, piece) if type(piece) is Sym else piece for piece in pieces]
        return spell(pieces, writer.scopes, self.variables, keywords)

    def _reads_back(self, text: str, term: Term) -> bool:
        from cacrepl.elaboration.elaborator import Elaborator
        from cacrepl.kernel.conversion import convertible
        from cacrepl.syntax.parser import parse_term

        elaborator = Elaborator(self.signature, self.notation, self.variables, self._hidden)
        try:
            again = elaborator.finish(elaborator.infer(parse_term(text, self.notation))[0])
        except MissingHelper:
            return False
        except Refusal as refusal:
            if refusal.code is Code.LIMIT:
                raise
            return False
        return again == term or convertible(self.signature, again, term)


def _shown_variables(writer: Writer) -> list[Var]:
    return list({piece: None for piece in writer.pieces if isinstance(piece, Var)})


def _filled(message: Message) -> list[Part]:
    parts: list[Part] = []
    following = iter(message.parts)
    for text, slot, _, _ in Formatter().parse(message.template):
        parts.append(text)
        if slot is not None:
            parts.append(message.parts[int(slot)] if slot else next(following))
    return parts
