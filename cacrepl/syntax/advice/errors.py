"""Says what went wrong where the parser stopped, and finds where reading can go on."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator
from itertools import pairwise, takewhile

from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.syntax.advice.habits import (
    CASES_FORM,
    DASHES,
    FOREIGN_COMMANDS,
    FOREIGN_STOPS,
    FOREIGN_WORDS,
    IF_FORM,
    LOOKALIKES,
    MATCH_FORM,
    PAIR_FORM,
    command_hint,
    tactic_hint,
)
from cacrepl.syntax.advice.usage import USAGE
from cacrepl.syntax.foreign_tactics import tactic_advice
from cacrepl.syntax.lexing.tokens import ENDS_TERM, Token
from cacrepl.syntax.words import COMMAND_TERMINALS, NAME_CHARACTER, RESERVED, TACTIC_TERMINALS, TRUSTABLE

_BEFORE_OWN_NAME = ("SYMBOL", "RULE", "DEF", "ASSUME", "BAR")
_CLOSERS = {"(": ")", "{": "}"}
_SYMBOL_RUN = re.compile(rf'(?:(?!{NAME_CHARACTER}|//|/\*)[^\s(){{}};"λΠ∀]){{1,8}}')
_NO_OPERAND = re.compile(r"\s*(?:[;)}\],.:|=→*]|--?>|\Z)")
_DESCRIPTIONS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "text in double quotes",
    "COLON": "`:`",
    "ASSIGN": "`:=`",
    "MAPS": "`=>`",
    "COMMA": "`,`",
    "REWRITES": "`-->`",
    "EQUIV": "`==`",
    "IN": "`in`",
    "NAMED": "`as` and a name",
    "CASES": "`with`",
    "THEN": "`then`",
    "ELSE": "`else`",
    "END_MATCH": "`end`",
    "CLOSE": "`)`",
    "CLOSE_BRACE": "`}`",
    "BAR": "`|`",
    "SEMICOLON": "`;`",
}


class Unfinished(Refusal):
    """The text stops in the middle of a command or comment, so more text could mend it."""


class Unterminated(Unfinished):
    """Nothing but the `;` is missing."""


def unexpected(text: str, seen: list[Token], accepted: Collection[str]) -> Refusal:
    """`seen` runs from the command's first token to the one that no rule accepts, and `accepted` is what would do."""
    stop = _Stop(text, seen, accepted)
    return (
        stop.unclosed_text()
        or missing_semicolon(text, seen)
        or stop.single_equals()
        or stop.end_of_text()
        or stop.lookalike()
        or stop.in_cases()
        or stop.in_tactics()
        or stop.foreign_word()
        or stop.foreign_comment()
        or stop.sort_as_argument()
        or stop.rule_arrow()
        or stop.foreign_punctuation()
        or stop.bracket()
        or stop.unknown_symbol()
        or stop.misplaced_word()
        or stop.refusal(stop.usage)
    )


def missing_semicolon(text: str, seen: list[Token]) -> Refusal | None:
    for before, token in pairwise(seen):
        if token.text in COMMAND_TERMINALS and before.type != "BAR" and _starts_command(text, seen[0], token):
            if opening := _open_bracket(seen[: seen.index(token)]):
                return _never_closed(opening)
            message = f"expected `;` to end this command before `{token.text}` starts the next"
            return Refusal(Code.SYNTAX, message, hint="every command ends in `;`", span=before.span)
    return None


def resume_offset(text: str, tokens: Iterator[Token]) -> int:
    """Where the command after a bad one starts: past the `;`, or where a line plainly starts another."""
    first = previous = next(tokens)
    for token in tokens:
        if token.type in ("SEMICOLON", "END"):
            return token.end
        if previous.type != "BAR" and _starts_command(text, first, token):
            return previous.end
        previous = token
    return len(text)


def _starts_command(text: str, first: Token, token: Token) -> bool:
    """Whether the token is a command word that opens a line, indented no more than the current command."""
    if token.type != "NAME" or not (token.text in COMMAND_TERMINALS or token.text in FOREIGN_COMMANDS):
        return False
    start = token.start
    while start and text[start - 1] in " \t":
        start -= 1
    return text[start - 1] == "\n" and token.start - start < first.start - text.rfind("\n", 0, first.start)


def _is_command_word(token: Token) -> bool:
    return token.type in (COMMAND_TERMINALS.get(token.text), TACTIC_TERMINALS.get(token.text))


def _open_bracket(tokens: list[Token]) -> Token | None:
    opened = []
    for token in tokens:
        if token.type in ("OPEN", "OPEN_BRACE"):
            opened.append(token)
        elif token.type in ("CLOSE", "CLOSE_BRACE") and opened:
            opened.pop()
    return opened[-1] if opened else None


def _open_match(tokens: list[Token]) -> Token | None:
    opened = []
    for token in tokens:
        if token.type == "MATCH":
            opened.append(token)
        elif token.type == "END_MATCH":
            opened.pop()
    return opened[-1] if opened else None


def _never_closed(opening: Token, kind: type[Refusal] = Refusal) -> Refusal:
    hint = f"add the `{_CLOSERS[opening.text]}` that goes with it"
    return kind(Code.SYNTAX, f"this `{opening.text}` is never closed", hint=hint, span=opening.span)


def _character(character: str) -> str:
    code = f"U+{ord(character):04X}"
    if unicodedata.category(character)[0] in "CM":
        return f"the character {code}"
    return f"`{character}` ({code} {unicodedata.name(character, '').lower()})"


class _Stop:
    """The place where the parser stopped. Each method is one diagnosis, and gives None where it does not apply."""

    def __init__(self, text: str, seen: list[Token], accepted: Collection[str]) -> None:
        self.text = text
        self.seen = seen
        self.accepted = accepted
        self.token = seen[-1]
        self.previous = seen[-2] if len(seen) > 1 else Token("SEMICOLON", "", 0, 0)
        words = [token.text for token in seen[:-1] if _is_command_word(token)]
        self.word = words[-1] if words else ""
        self.usage = f"for example `{USAGE[self.word]}`" if self.word else "`help;` lists the commands"
        self.opening = _open_bracket(seen[:-1])
        self.found, self.span = self.token.text, self.token.span
        self.is_unknown = self.token.type == "STRAY" or self._is_doubled_symbol()
        if self.is_unknown:
            self._widen_to_symbol_run()

    def _is_doubled_symbol(self) -> bool:
        """An undeclared `::` or `||` is made of built-in tokens only."""
        around = self.text[max(self.token.start - 1, 0) : self.token.end + 1]
        return self.token.type in ("COLON", "BAR") and self.token.text * 2 in around

    def _widen_to_symbol_run(self) -> None:
        """An undeclared `<=` or `::` is reported whole, although a part of it may be a token."""
        start = self.token.start
        if self.previous.end == start and self.previous.type in ("INFIX", "PREFIX", "FUN", "BAR", "COLON"):
            start = self.previous.start
        run = _SYMBOL_RUN.match(self.text, start)
        if run and run.end() >= self.token.end and run[0].isprintable():
            self.found, self.span = run[0], Span(*run.span())

    def refusal(self, hint: str | None, message: str | None = None, span: Span | None = None) -> Refusal:
        found = self.found if len(self.found) <= 40 else f"{self.found[:37]}..."
        message = message or f"expected {self._expected()}, found " + (f"`{found}`" if found else "the end")
        return Refusal(Code.SYNTAX, message, hint=hint, span=span or self.span)

    def _expected(self) -> str:
        accepted = self.accepted
        if "SYMBOL" in accepted:
            return "a command" if "RULE" in accepted else "`symbol` or `inductive` after `with`"
        if "HAVE" in accepted:
            return f"a tactic after `{self.previous.text}`"
        if "DEF" in accepted:
            return "`def` after `with`"
        if "TRUSTED" in accepted:
            return "the check to waive (" + ", ".join([f"`{check}`" for check in TRUSTABLE]) + ")"
        hidden = set()
        if "SORT" in accepted:
            if "ARROW" not in accepted:
                return f"a term after `{self.previous.text}`" if self.previous.text else "a term"
            hidden = {"NAME", "NUMBER"}  # any term could go on, which is seldom what is missing
        if "MAPS" in accepted and "DOT" in accepted:
            hidden.add("COMMA")
        options = [text for terminal, text in _DESCRIPTIONS.items() if terminal in accepted and terminal not in hidden]
        return " or ".join([", ".join(options[:-1]), options[-1]] if len(options) > 1 else options)

    def unclosed_text(self) -> Refusal | None:
        if self.token.type == "OPEN_COMMENT":
            hint = "close it with `*/`; comments nest, so each `/*` inside needs its own"
            return Unfinished(Code.SYNTAX, "this comment is never closed", hint=hint, span=self.span)
        if self.token.type == "OPEN_STRING":
            curly = re.compile("[^\n;]*?([“”])").match(self.text, self.token.end)
            hint = f'replace {_character(curly[1])} by `"`' if curly else 'close it with `"` on the same line'
            return self.refusal(hint, "this string is never closed")
        return None

    def sort_as_argument(self) -> Refusal | None:
        """`list *`: after a term `*` is an operator, declared or not, but with no term after it the sort was meant."""
        if self.token.type == "STRAY" and self.found == "*" and "ARROW" in self.accepted:
            star = self.token
        elif self.previous.type == "INFIX" and self.previous.text == "*" and self.token.type != "END":
            star = self.previous
        else:
            return None
        before = self.seen[self.seen.index(star) - 1]
        if before.type == "NUMBER" or not _NO_OPERAND.match(self.text, star.end):
            return None
        hint = "no function takes the sort `*`, which does not have type `*`: give a type, such as `nat`"
        hint += "; if you meant the operator `*`, a term is missing after it"
        return self.refusal(hint, "the sort `*` cannot be an argument", star.span)

    def single_equals(self) -> Refusal | None:
        """A declared `=` passes for a part of the left side. No further line is awaited, as `==` was surely meant."""
        if "EQUIV" not in self.accepted or self.opening or self.token.type not in ("END", "SEMICOLON", "BAR"):
            return None
        for token in reversed(self.seen[:-1]):
            if token.type == "BAR":
                break
            if token.text == "=":
                return self.refusal(self._comparison_hint(), "expected `==`, found `=`", token.span)
        return None

    def _comparison_hint(self) -> str:
        hint = f"`{self.word}` compares two terms with `==`, as in `{USAGE[self.word]}`"
        names_a_step = self.word == "assert" and [token.text for token in self.seen[1:4:2]] == ["(", ":"]
        return f"in a proof, a step is stated with `have h : T;`; {hint}" if names_a_step else hint

    def end_of_text(self) -> Refusal | None:
        if self.token.type != "END":
            return None
        if self.opening:
            return _never_closed(self.opening, Unfinished)
        if "SEMICOLON" in self.accepted:
            message = "expected `;` to end this command"
            return Unterminated(Code.SYNTAX, message, hint="every command ends in `;`", span=self.previous.span)
        message = f"expected {self._expected()}, but the text ends here"
        return Unfinished(Code.SYNTAX, message, hint=self.usage, span=self.previous.span)

    def lookalike(self) -> Refusal | None:
        if self.token.type != "STRAY":
            return None
        if not self.token.text.isprintable() and self.token.text not in LOOKALIKES:
            return self.refusal("delete it", f"{_character(self.token.text)} cannot be part of a command")
        character = next((each for each in self.found if each in LOOKALIKES or each == "⇒"), None)
        if character is None:
            return None
        written, span = character, Span(*[self.span.start + self.found.index(character) + n for n in (0, 1)])
        replacement = LOOKALIKES.get(character) or ("=>" if "MAPS" in self.accepted else "->")
        if character in DASHES and (arrow := re.match(f"[-{DASHES}]+>", self.found)):
            written, span = arrow[0], Span(self.span.start, self.span.start + arrow.end())
            replacement = "-->" if len(written) > 2 else "->"
        # A word processor turns `--` into one dash, and the paper writes rules with a plain arrow.
        if replacement == "->" and "REWRITES" in self.accepted:
            replacement = "-->"
        hint = f"write `{replacement}`" + (f" for `{written}`" if written.isprintable() else "")
        return self.refusal(hint, f"{_character(character)} is not part of the language", span)

    def in_cases(self) -> Refusal | None:
        """A mistake in the frame of a `match`, an `if` or a definition by cases."""
        accepted = self.accepted
        if self.is_unknown and self.found != "=":
            return None
        if "THEN" in accepted or "ELSE" in accepted:
            return self.refusal(IF_FORM)
        opened = _open_match(self.seen[:-1])
        if "END_MATCH" in accepted and opened and self.token.type != "MAPS":
            return Refusal(Code.SYNTAX, "this `match` is never closed", hint="add its `end`", span=opened.span)
        if "MAPS" in accepted and "DOT" not in accepted:
            if self.found == "|" and not self._clause_has_arrow():
                return self.refusal("a clause has no alternatives: write one clause for each, or end with `_`")
            return self.refusal(MATCH_FORM if opened else CASES_FORM)
        if self.token.type == "MAPS" and "BAR" in accepted and (opened or self.word == "def"):
            return self.refusal("put a `|` before each clause")
        return None

    def _clause_has_arrow(self) -> bool:
        """Another system's arrow passes for a part of the pattern."""
        clause = takewhile(lambda token: token.type not in ("BAR", "CASES"), reversed(self.seen[:-1]))
        return any(token.type == "ARROW" or token.text == "=" for token in clause)

    def in_tactics(self) -> Refusal | None:
        if self.word in TACTIC_TERMINALS and (advice := tactic_advice(self.word, self.seen)):
            return self.refusal(advice)
        if "HAVE" in self.accepted and "RULE" not in self.accepted:
            return self.refusal(tactic_hint(self.found) or "`help tactics;` lists them")
        first = self.seen[0]
        if first.type == "OPEN_BRACE" and len(self.seen) > 1 and self.seen[1].text in TACTIC_TERMINALS:
            hint = "each tactic acts on the first goal, and `case` turns to a named one"
            return self.refusal(hint, "proofs have no braces", first.span)
        if first.text == "replace" and self.found == "with":
            return self.refusal(tactic_hint(first.text), "`replace` is not a tactic", first.span)
        return None

    def foreign_word(self) -> Refusal | None:
        first = self.seen[0]
        if not self.word:
            written = re.compile(r"#?\w*").match(self.text, first.start)
            if written and (hint := command_hint(written[0])):
                return self.refusal(hint, f"`{written[0]}` is not a command", Span(*written.span()))
        declared = {token.text for before, token in pairwise(self.seen) if before.type in _BEFORE_OWN_NAME}
        for token in self.seen:
            is_foreign = token.type == "NAME" and token.text in FOREIGN_WORDS and token.text not in declared
            if is_foreign and self.token.type in FOREIGN_STOPS.get(token.text, (self.token.type,)):
                return self.refusal(FOREIGN_WORDS[token.text], f"`{token.text}` is not a keyword", token.span)
        if not self.word and first.type == "NAME" and len(first.text) > 2 and not self.is_unknown:
            from difflib import get_close_matches

            if close := get_close_matches(first.text.lower(), COMMAND_TERMINALS, 1, 0.75):
                return self.refusal(f"did you mean `{close[0]}`?", f"`{first.text}` is not a command", first.span)
        return None

    def foreign_punctuation(self) -> Refusal | None:
        hint = self._separator_hint()
        return self.refusal(hint) if hint else None

    def foreign_comment(self) -> Refusal | None:
        hint = "a comment is written `// to the end of the line` or `/* like this */`"
        if self.opening and (start := re.compile(r"\(\*+(?=\s+\w)").match(self.text, self.opening.start)):
            return self.refusal(hint, "`(*` does not start a comment", Span(*start.span()))
        for token in (self.previous, self.token):  # where `-` is declared, the parser stops at the second dash
            opener = re.compile(r"--+(?![->])|/-|[#%] " if token is self.seen[0] else r"--+(?![->])|/-")
            if token.text and (start := opener.match(self.text, token.start)):
                mark = start[0].strip()
                return self.refusal(
                    hint, f"`{mark}` does not start a comment", Span(token.start, token.start + len(mark))
                )
        return None

    def rule_arrow(self) -> Refusal | None:
        """`->` and a declared `=` pass for parts of the left side, so the parser only stops at the end of the rule."""
        if "REWRITES" not in self.accepted or self.found not in ("=>", "=", ":=", "==", "|", ";", "with"):
            return None
        culprit = self.token
        for token in reversed(self.seen[:-1] if self.found in ("|", ";", "with") else ()):
            if token.type in ("BAR", "RULE"):
                break
            if token.type == "ARROW" or token.text == "=":
                culprit = token
        hint = "a rule is written `left --> right`, with two dashes in the arrow"
        return self.refusal(hint, f"expected `-->`, found `{culprit.text}`", culprit.span)

    def _separator_hint(self) -> str | None:
        found, accepted = self.found, self.accepted
        if found == "." and "SEMICOLON" in accepted:
            if re.match(r"[A-Z]", self.previous.text) and re.match(NAME_CHARACTER, self.text[self.token.end :][:1]):
                return f"names such as `{self.previous.text}.x` come from `import … as {self.previous.text};`"
            if self.word == "import":
                return 'a file is imported by its path in double quotes: `import "dir/f.cac";`'
            if self.previous.type == "NUMBER" and self.text[self.token.end : self.token.end + 1].isdigit():
                return "numerals are natural numbers, with no decimal point"
            return "commands end in `;`, not `.`"
        if found in ("/", ".") and self.word in ("import", "save", "export"):
            return f"a path goes in double quotes, as in `{USAGE[self.word]}`"
        if self.word == "inductive" and found in ("|", ";") and "COLON" in accepted and len(self.seen) > 4:
            return "each constructor is given with its whole type, as in `| zero : nat | succ : nat -> nat`"
        if "MAPS" in accepted and self.token.type != "NUMBER":
            return "a function is written `fun x : A => t` or `λx:A. t`"
        if "COMMA" in accepted and self.token.type != "NUMBER":
            return "a product is written `forall x : A, B` or `(x : A) -> B`"
        if found == "=>" and self.word not in ("rule", "symbol"):
            return "a function is written `fun x : A => t` or `λx:A. t`"
        if (found == "∃" and self.is_unknown) or (
            found in (":", ",") and any(token.text == "exists" for token in self.seen[1:])
        ):
            return "existence is written `∃ x : A, P x` or `exists x : A, P x`, after `import logic;`"
        if found == ")" and "COLON" in accepted and "CLOSE" not in accepted and self.opening:
            return "a name in brackets comes with its type, as in `(x : A)`; without a type, leave the brackets out"
        if found == "=" and "ASSIGN" in accepted and any(token.type == "LET" for token in self.seen):
            return "a local definition is written `let x := t in u`"
        if found == ":=" and not self.word:
            return f"to name a term, use `def`, as in `{USAGE['def']}`"
        if self.word == "def" and found == "|":
            return f"a `def` has a body or cases, not both: {CASES_FORM}"
        if self.word == "theorem" and found == "|":
            return "a proof by cases is a `match` after `:=`; one that calls itself is a `def`"
        if self.word == "symbol" and found == ":=":
            return "a symbol gets rules, each after a `|`; to name a term, use `def`"
        if self.word == "def" and "ASSIGN" in accepted and found in ("=", ";"):
            return "a definition gives its body after `:=`; a name without one is a `symbol`, `axiom` or `variable`"
        if "EQUIV" in accepted and found in ("=", ";") and not self.opening:
            return self._comparison_hint()
        if found == "==" and self.word in ("", "check", "eval"):
            return "to compare two terms, use `assert t == u;` or `why t == u;`"
        if found == "==" and self.word not in ("assert", "why", "complete"):
            return "`==` belongs to `assert` and `why`; the equality type is `=`, from `import eq;`"
        if found == ":" and self.word in ("", "eval") and not self.opening and len(self.seen) > 1:
            return "to check a type, use `check t : T;`; to declare a name, `variable x : T;` or `symbol f : T;`"
        if found == "," and self.opening and "CLOSE" not in accepted and "NAME" in accepted and "COLON" in accepted:
            return f"bound names are separated by spaces, as in `(x y : A)`; {PAIR_FORM}"
        if found == "," and self.previous.type in ENDS_TERM:
            of_pairs = "; a pair `(a, b)` needs `import pair;`" if self.opening and "SORT" in accepted else ""
            return f"names and arguments are separated by spaces, not commas: `f x y`{of_pairs}"
        if found[:1] in ("[", "]") and self.token.type != "WORD":
            return "a list `[a, b]` needs `import list;`, and the paper's `[x:A]t` is `fun x : A => t`"
        if found in ("-", "+", "·") and len(self.seen) == 1:
            return "proofs have no bullets: each tactic acts on the first goal, and `case` turns to a named one"
        if found == "$":
            return "pattern variables need no `$`: in a left side, any name not in the signature is one"
        return None

    def bracket(self) -> Refusal | None:
        closes = self.token.type in ("CLOSE", "CLOSE_BRACE")
        if closes and self.opening is None:
            return self.refusal("remove it, or add the bracket that opens it", f"this `{self.found}` closes nothing")
        if self.opening is None:
            return None
        if closes and self.found != _CLOSERS[self.opening.text]:
            message = f"expected `{_CLOSERS[self.opening.text]}` to close `{self.opening.text}`, found `{self.found}`"
            return self.refusal(None, message)
        could_close = "CLOSE" in self.accepted or "CLOSE_BRACE" in self.accepted
        if could_close and self.token.type in ("SEMICOLON", "BAR", "REWRITES", "ASSIGN", "WITH"):
            return _never_closed(self.opening)
        if self.found == "}" and "COLON" in self.accepted:
            return self.refusal("a binder is `{A : *}`; to pass an implicit argument yourself, write `@f nat`")
        return None

    def unknown_symbol(self) -> Refusal | None:
        found = self.found
        if not self.is_unknown:
            return None
        if "SORT" not in self.accepted and self.token.type == "STRAY":
            return self.refusal(self.usage)
        if found in ("?", "@"):
            return self.refusal("a goal is written `?name`, and `@name` makes all arguments explicit")
        if found == "*/":
            return self.refusal("remove it", "this `*/` closes no comment")
        fixity = "infixl" if "ARROW" in self.accepted or self.span.start < self.token.start else "prefix"
        hint = f'declare it, as in `{fixity} 65 "{found}" := f;`, or import the module that does'
        message = f"`{found}` is not a declared operator"
        return UnknownOperator(found, message, hint, self.span)

    def misplaced_word(self) -> Refusal | None:
        token = self.token
        if token.type == "BAD_NAME":
            hint = "a name cannot start with a digit; put a space after a numeral"
            return self.refusal(hint, f"`{self.found[:40]}` is neither a numeral nor a name")
        if token.text in RESERVED and "NAME" in self.accepted and "SORT" not in self.accepted:
            return self.refusal(f"choose another name, such as `{token.text}'`", f"`{token.text}` is a reserved word")
        if token.type == "WITH" and self.word == "rule":
            return self.refusal("rules are separated by `|`")
        if token.type == "PREFIX" and "ARROW" in self.accepted:
            hint = f"as an argument it needs parentheses: `f ({token.text} x)`"
            return self.refusal(hint, f"`{token.text}` is a prefix operator, so it cannot follow a term")
        if token.operator is not None and "SORT" in self.accepted:
            return self.refusal(f"`{token.text}` stands between two terms; alone, write `{token.operator.symbol}`")
        if self.word in ("left", "right", "split", "constructor", "context", "signature") and "NAME" in self.accepted:
            return self.refusal(f"`{self.word}` starts a command here; for a term, write `eval {self.word} …;`")
        return None


class UnknownOperator(Refusal):
    """Carries the spelling, so that the session can name the library module that declares it."""

    def __init__(self, spelling: str, message: str, hint: str, span: Span) -> None:
        super().__init__(Code.SYNTAX, message, hint=hint, span=span)
        self.spelling = spelling
