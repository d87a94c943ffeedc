"""The Pygments lexer for `.cac` files. It is registered as a plugin under the name `cac`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar

from pygments import lexer
from pygments.lexer import RegexLexer, default, include
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text, Whitespace

from cacrepl.syntax.lexing.keywords import KEYWORD_TERMINALS, OPENING_WORDS
from cacrepl.syntax.lexing.tokens import Scanner
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.words import COMMAND_WORDS, NAME_CHARACTER, NAME_PATTERN, NOTATION_WORDS, TACTIC_WORDS, TRUSTABLE

bygroups: Callable[..., object] = lexer.bygroups  # Pygments gives it no type
_DECLARING = ("symbol", "inductive", "recursor", "axiom", "def", "theorem", "abbreviation")


def _any_of(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(words)})(?!{NAME_CHARACTER})"


class CacLexer(RegexLexer):
    """In the `root` state a command starts, and only there are command words keywords."""

    name = "CAC"
    aliases = ["cac", "cacrepl"]  # noqa: RUF012 (Pygments declares these three as instance variables)
    filenames = ["*.cac"]  # noqa: RUF012
    mimetypes = ["text/x-cac"]  # noqa: RUF012

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            include("blank"),
            (_any_of(("fail", "trust")), Keyword),
            (_any_of(TRUSTABLE), Keyword.Pseudo),
            (r'(export)(\s*)("[^"\n]*")', bygroups(Keyword, Whitespace, String)),
            (rf"({_any_of(_DECLARING)})(\s+)({NAME_PATTERN})", bygroups(Keyword, Whitespace, Name.Function), "term"),
            (_any_of(["import"]), Keyword, "import"),
            (rf"{_any_of(NOTATION_WORDS)}(?=\s*[(;])", Name, "term"),
            (_any_of(COMMAND_WORDS), Keyword, "term"),
            (_any_of(TACTIC_WORDS), Name.Builtin, "term"),
            default("term"),
        ],
        "import": [(_any_of(("as", "hiding")), Keyword), include("term")],
        "term": [
            include("blank"),
            (";", Punctuation, "#pop"),
            (rf"with(?=\s+(?://.*\s+)*{_any_of(_DECLARING)})", Keyword, "#pop"),
            (_any_of(["with"]), Keyword),
            (_any_of(("fun", "forall", "let", "in")) + "|[λΠ∀∃]", Keyword.Reserved),
            (rf"exists(?=(?:\s+{NAME_PATTERN}|\s*\([^();]*:[^;]*?\))++\s*(?:,|:[^;,]*,))", Keyword.Reserved),
            (_any_of(["Kind"]) + "|[⋆□]", Keyword.Type),
            # `*` is the sort unless a term follows, since the sort is never applied.
            (
                rf"\*(?![ \t]*(?:[(@?]|(?!{_any_of(('in', 'with', 'then', 'else', 'end'))}){NAME_CHARACTER}))",
                Keyword.Type,
            ),
            (rf"\\(?=[({{]|{NAME_PATTERN})", Keyword.Reserved),
            (rf"\?{NAME_CHARACTER}+|_(?!{NAME_CHARACTER})", Name.Variable.Magic),
            (NAME_PATTERN, Name),
            (r"\d+", Number.Integer),
            (r'"[^"\n]*"?', String),
            (r"[(){}\[\],.]|[:|](?![:|=>])", Punctuation),
            (rf'(?:(?!{NAME_CHARACTER}|//|/\*|(?<=[>:])\*)[^\s(){{}}\[\];"λΠ∀∃⋆□])+', Operator),
            (".", Text),
        ],
        "blank": [
            (r"\s+", Whitespace),
            (r"///(?!/).*", String.Doc),
            (r"//.*", Comment.Single),
            (r"/\*", Comment.Multiline, "comment"),
        ],
        "comment": [
            (r"/\*", Comment.Multiline, "#push"),
            (r"\*/", Comment.Multiline, "#pop"),
            (r"[^*/]+|[*/]", Comment.Multiline),
        ],
    }

    def get_tokens_unprocessed(self, text: str, stack: Iterable[str] = ("root",)) -> Iterator[tuple[int, Any, str]]:
        """Only the scanner can tell where the words of `match` and `if` are keywords."""
        tokens = Scanner(Notation()).tokens(text) if any(word in text for word in OPENING_WORDS) else ()
        keywords = {token.start for token in tokens if token.type in KEYWORD_TERMINALS}
        for start, kind, word in super().get_tokens_unprocessed(text, stack):
            yield start, Keyword.Reserved if start in keywords else kind, word
