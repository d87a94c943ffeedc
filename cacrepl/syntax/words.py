"""The vocabulary: what a name is, which words start commands, and which symbols are built in."""

from __future__ import annotations

import re
import unicodedata

from cacrepl.kernel.refusal import Code, Refusal, Span

# Each word with the terminal of grammar.lark that it becomes where a command starts.
_COMMANDS = {
    "symbol": "SYMBOL",
    "rule": "RULE",
    "inductive": "INDUCTIVE",
    "def": "DEF",
    "theorem": "THEOREM",
    **dict.fromkeys(("recursor", "axiom", "variable"), "ASSUME"),
    **dict.fromkeys(("infixl", "infixr", "infix", "prefix"), "FIXITY"),
    **dict.fromkeys(("lists", "pairs"), "WORDS"),
    **dict.fromkeys(("binder", "notation"), "NOTATION"),
    "abbreviation": "ABBREVIATION",
    **dict.fromkeys(("check", "derive"), "CHECK"),
    **dict.fromkeys(("eval", "whnf", "steps", "step", "graph", "classify"), "EVAL"),
    "assert": "ASSERT",
    "why": "WHY",
    "search": "SEARCH",
    "complete": "COMPLETE",
    "fail": "FAIL",
    "trust": "TRUST",
    "export": "EXPORT",
    **dict.fromkeys(("numerals", "clear", "import", "print", "signature", "context", "explain"), "WORDS"),
    **dict.fromkeys(("assumptions", "undo", "reset", "set", "save", "help", "quit", "goals", "qed", "abort"), "WORDS"),
}
_TACTICS = {
    **dict.fromkeys(("revert", "assumption", "constructor", "split"), "NAME_TACTIC"),
    **dict.fromkeys(("left", "right", "reflexivity", "symmetry", "simpl", "unfold", "auto", "admit"), "NAME_TACTIC"),
    **dict.fromkeys(
        ("exact", "apply", "refine", "exists", "injection", "induction", "cases", "inversion"), "TERM_TACTIC"
    ),
    "intro": "PATTERN_TACTIC",
    "discriminate": "DISCRIMINATE",
    "have": "HAVE",
    "rewrite": "REWRITE",
}
# These start a command only while a proof is open. Elsewhere they start a term, like any name.
_PROOF_ONLY = {
    **dict.fromkeys(("subst", "exfalso", "contradiction", "f_equal", "congruence", "lia", "ring"), "NAME_TACTIC"),
    **dict.fromkeys(("try", "repeat", "all"), "TACTICAL"),
    "first": "FIRST",
    "case": "PATTERN_TACTIC",
    "specialize": "TERM_TACTIC",
    "remember": "REMEMBER",
    "eauto": "EAUTO",
}
COMMAND_TERMINALS = _COMMANDS | _TACTICS
TACTIC_TERMINALS = _TACTICS | _PROOF_ONLY | {"clear": "NAME_TACTIC"}
COMMAND_WORDS = tuple(_COMMANDS)
TACTIC_WORDS = (*_TACTICS, *_PROOF_ONLY)
PROOF_ONLY_WORDS = tuple(_PROOF_ONLY)
NOTATION_WORDS = ("lists", "pairs", "binder", "notation", "abbreviation")
TRUSTABLE = ("termination", "confluence", "positivity")

RESERVED_TERMINALS = {"fun": "FUN", "forall": "FORALL", "let": "LET", "in": "IN", "with": "WITH", "Kind": "SORT"}
RESERVED = frozenset(RESERVED_TERMINALS)

SYMBOL_TERMINALS = {
    **dict.fromkeys(("*", "⋆", "□"), "SORT"),
    **dict.fromkeys(("λ", "\\"), "FUN"),
    **dict.fromkeys(("∀", "Π"), "FORALL"),
    **dict.fromkeys(("->", "→"), "ARROW"),
    **dict.fromkeys(("-->", "↪", "⟶"), "REWRITES"),
    **dict.fromkeys(("==", "≡"), "EQUIV"),
    "=>": "MAPS",
    ":": "COLON",
    ":=": "ASSIGN",
    ",": "COMMA",
    ".": "DOT",
    "|": "BAR",
}

# What `\w` leaves out: subscript signs, and the combining marks that NFC has no single letter for.
_MARKS = (
    "\u0300-\u036f\u05b0-\u05bd\u064b-\u065f\u0900-\u0963\u0981-\u0df3\u0e31-\u0e3a\u0e47-\u0e4e"
    "\u1dc0-\u1dff\u208a-\u208e\u20d0-\u20f0"
)
NAME_CHARACTER = rf"(?:[^\WλΠ]|['⊥⊤{_MARKS}])"
NAME_PATTERN = rf"(?!\d)(?:[^\WλΠ]+|['⊥⊤{_MARKS}])++"
_NAME = re.compile(NAME_PATTERN)


def is_name(text: str) -> bool:
    return text != "_" and text not in RESERVED and _NAME.fullmatch(text) is not None


def new_name(text: str, span: Span) -> str:
    """A name that is being declared or bound."""
    if "." in text:
        hint = "a name with a dot is one that `import … as` has given"
        raise Refusal(Code.SYNTAX, f"`{text}` cannot be declared or bound", hint=hint, span=span)
    return text


def check_operator_text(text: str, span: Span, what: str = "an operator") -> None:
    """Refuses a spelling that could not be read back as one token."""

    def refuse(message: str, hint: str = "spell it with symbols, such as `+`, `<=`, `++` or `∘`") -> Refusal:
        return Refusal(Code.SYNTAX, message, hint=hint, span=span)

    if not text:
        raise refuse(f"{what} cannot be empty")
    if text in SYMBOL_TERMINALS and text != "*":
        raise refuse(f"`{text}` is built in, so it cannot be {what}", "choose another spelling")
    if text[0].isdigit() or _NAME.match(text):
        raise refuse(f"`{text}` starts like a name or a numeral, so it cannot be {what}")
    if "//" in text or "/*" in text:
        raise refuse(f"`{text}` would start a comment, so it cannot be {what}")
    if text[0] in "@?" and _NAME.match(text, 1):
        raise refuse(f"`{text}` already has a meaning: `@name` makes arguments explicit and `?name` is a goal")
    for character in text:
        if character.isspace():
            raise refuse(f"{what} cannot contain a space", 'write it without spaces, as in `"+"`')
        if unicodedata.category(character).startswith("C"):
            raise refuse(f"{what} cannot contain the character U+{ord(character):04X}")
        if character in '(){};"λΠ∀':
            raise refuse(f"{what} cannot contain `{character}`")
