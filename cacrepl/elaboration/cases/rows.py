"""Clauses as written, read into rows of patterns. The patterns get no types here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.kernel.numerals import numeral_term
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Num, Style, Sym, Term, Var, apply, head_name, spine
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Apply, Ascription, Case, Expr, Hole, Name, Numeral

_PATTERNS = "a pattern is a variable, `_`, a numeral, or a constructor applied to patterns"

_COMMAS = "the patterns of a clause stand alone, with commas between: `p, q`"


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    case: Case
    patterns: tuple[Term, ...]
    names: Mapping[str, Term]  # what the body may use, over the variables of `patterns`
    places: Mapping[int, Span]  # of the constructors, by identity

    @property
    def span(self) -> Span:
        return Span(self.case.patterns[0].span.start, self.case.patterns[-1].span.end)

    def locate(self, pattern: Term) -> Span:
        return self.places.get(id(spine(pattern)[0]), self.span)


def read_rows(declarations: Declarations, notation: Notation, cases: Sequence[Case], columns: int) -> list[Row]:
    rows = []
    for case in cases:
        reader = _Reader(declarations, notation)
        patterns = tuple([reader.read(pattern) for pattern in case.patterns])
        rows.append(Row(case, patterns, dict(reader.variables), reader.places))
        if len(patterns) != columns:
            raise Refusal(
                Code.PATTERN,
                Message("the number of patterns in this clause is {}, but should be {}", len(patterns), columns),
                hint="each clause has one pattern for each term taken apart, with commas between: `| p, q => r`",
                span=rows[-1].span,
            )
    return rows


def rows_of_if(declarations: Declarations, rows: Sequence[Row]) -> list[Row] | None:
    """The rows of the `if` that a `match` on `true` and `false` is. None for any other `match`."""
    if len(rows) != 2 or len(rows[0].patterns) != 1 or type(first := rows[0].patterns[0]) is not Sym:
        return None
    constructors = constructors_of(declarations, declarations.target(first.name)) or ()
    if [name.rpartition(".")[2] for name in constructors if not declarations[name].variables] != ["true", "false"]:
        return None
    other, *more = [Sym(name) for name in constructors if name != first.name]
    if more or not (rows[1].patterns[0] == other or isinstance(rows[1].case.patterns[0], Hole)):
        return None
    both = [rows[0], replace(rows[1], patterns=(other,))]
    return both if first.name == constructors[0] else both[::-1]


def constructors_of(declarations: Declarations, inductive: str | None) -> tuple[str, ...] | None:
    """None if the name is not that of an inductive type."""
    declaration = declarations.signature.get(inductive or "")
    if declaration is None or declaration.role is not Role.INDUCTIVE or declaration.block is None:
        return None
    return declaration.block.constructors[declaration.name]


def open_pattern(declarations: Declarations, constructor: str) -> Term:
    return apply(Sym(constructor), [pattern_variable() for _ in declarations[constructor].variables])


def written_variables(declarations: Declarations, patterns: Sequence[Term]) -> list[Var]:
    """Those that stand in no implicit argument."""
    found = []
    pending = list(reversed(patterns))
    while pending:
        pattern = pending.pop()
        if isinstance(pattern, Var):
            found.append(pattern)
        elif pattern.newest:
            parts = zip(spine(pattern)[1], declarations[head_name(pattern) or ""].styles, strict=False)
            pending += [part for part, style in parts if style is not Style.IMPLICIT][::-1]
    return found


class _Reader:
    """Any name that is not a constructor is a variable."""

    def __init__(self, declarations: Declarations, notation: Notation) -> None:
        self._declarations = declarations
        self._notation = notation
        self.variables: dict[str, Var] = {}
        self.places: dict[int, Span] = {}

    def read(self, expr: Expr) -> Term:
        head, args = (expr.head, expr.args) if isinstance(expr, Apply) else (expr, ())
        if self._is_named(head, args):
            hint = "write the pattern again in the body, or `match` on a variable and use that"
            raise Refusal(Code.PATTERN, "a pattern cannot be named with `as`", hint=hint, span=expr.span)
        if isinstance(head, Name):
            if self._is_constructor(head.text):
                return self._constructed(head, args, expr.span)
            if args or head.explicit or head.operator or "." in head.text:
                raise self._no_constructor(head)
            return self._variable(head)
        if isinstance(expr, Hole) and expr.goal is None:
            return pattern_variable()
        if isinstance(expr, Numeral):
            return self._numeral(expr)
        hint = "leave the type out: it is inferred" if isinstance(expr, Ascription) else _COMMAS if args else _PATTERNS
        raise Refusal(Code.PATTERN, "this is not a pattern", hint=hint, span=expr.span)

    def _is_named(self, head: Expr, args: Sequence[Expr]) -> bool:
        """`p as x`, unless `as` is a variable that the constructor has room for."""
        if len(args) < 2 or type(word := args[-2]) is not Name or word.text != "as":
            return False
        if not isinstance(head, Name) or not self._is_constructor(head.text):
            return True
        return len(args) > sum(self._written(head))

    def _written(self, constructor: Name) -> list[bool]:
        return [constructor.explicit or it is not Style.IMPLICIT for it in self._declarations[constructor.text].styles]

    def _is_constructor(self, name: str) -> bool:
        return name in self._declarations.signature and self._declarations.is_constructor(name)

    def _variable(self, name: Name) -> Var:
        if name.text in self.variables:
            raise Refusal(
                Code.PATTERN,
                Message("`{}` stands twice in the patterns of this clause", name.text),
                hint="use two names and compare them with `if`; where typing makes them equal, write `_` for one",
                span=name.span,
            )
        return self.variables.setdefault(name.text, pattern_variable(name.text))

    def _numeral(self, expr: Numeral) -> Term:
        if self._notation.numerals is None:
            hint = "declare `numerals zero succ;` first, or `import nat;`"
            raise Refusal(Code.SCOPE, "numerals do not stand for anything yet", hint=hint, span=expr.span)
        for name in self._notation.numerals:
            if not self._is_constructor(name):
                raise self._no_constructor(Name(expr.span, name))
        zero, succ = [self._placed(name, expr.span) for name in self._notation.numerals]
        return numeral_term(self._declarations.signature, expr.value, zero, succ)

    def _constructed(self, head: Name, args: Sequence[Expr], span: Span) -> Term:
        written = self._written(head)
        if len(args) != sum(written):
            form = ("@" if head.explicit else "") + head.text + " _" * sum(written)
            raise Refusal(
                Code.PATTERN,
                Message(
                    "the constructor `{}` has too {} arguments",
                    head.text,
                    "few" if len(args) < sum(written) else "many",
                ),
                hint=Message("write `{}`{}", form, "" if args else ", or rename it if a variable is meant"),
                span=span,
            )
        given = iter(args)
        patterns = [self.read(next(given)) if is_written else pattern_variable() for is_written in written]
        constructor = self._placed(head.text, span)
        return self._next_numeral(constructor, patterns) or apply(constructor, patterns)

    def _next_numeral(self, constructor: Sym, patterns: Sequence[Term]) -> Term | None:
        """`succ 40` is printed as `41`, so it must be read as that."""
        zero, succ = map(Sym, self._notation.numerals or ("", ""))
        if constructor != succ or len(patterns) != 1 or not (type(patterns[0]) is Num or patterns[0] == zero):
            return None
        value = patterns[0].value if type(patterns[0]) is Num else 0
        return numeral_term(self._declarations.signature, value + 1, zero, constructor)

    def _placed(self, name: str, span: Span) -> Sym:
        symbol = Sym(name)
        self.places[id(symbol)] = span
        return symbol

    def _unknown_advice(self, name: str) -> str:
        if name in ("S", "Suc", "suc") and self._notation.numerals:
            return f"numbers are taken apart with `0` and `{self._notation.numerals[1]} n`"
        return f"only a constructor takes arguments in a pattern; {_COMMAS}"

    def _no_constructor(self, name: Name) -> Refusal:
        signature = self._declarations.signature
        if name.text not in signature and name.text not in self._notation.abbreviations:
            constructors = [it.name for it in signature if it.role is Role.CONSTRUCTOR]
            unknown = UnknownName(name.text, name.span, constructors)
            unknown.hint = unknown.hint or Message(self._unknown_advice(name.text))
            return unknown
        return Refusal(
            Code.PATTERN,
            Message("`{}` is not a constructor, so a clause cannot take it apart", name.text),
            notes=[_PATTERNS],
            hint="write the patterns alone, with commas between; for `n + 1` write `succ n`; "
            "only a `rule` can match on other symbols",
            span=name.span,
        )
