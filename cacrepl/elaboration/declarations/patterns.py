"""Left sides as written. They get no types here: admission infers those."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.shape import ALGEBRAIC, too_many_arguments
from cacrepl.elaboration.cases.helpers import written_symbols
from cacrepl.elaboration.declarations.suspects import Suspect, no_variable, suspect
from cacrepl.elaboration.mistakes import UnknownName
from cacrepl.kernel.numerals import numeral_term
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.substitution import instantiate
from cacrepl.kernel.terms import App, Lam, Style, Sym, Term, Var, apply, spine
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Apply, Ascription, Expr, Hole, Name, Numeral


class PatternReader:
    """Any name that is not in the signature is a pattern variable."""

    def __init__(self, declarations: Declarations, notation: Notation) -> None:
        self._declarations = declarations
        self._notation = notation
        self._places: dict[int, tuple[Term, Span]] = {}
        self._whole: Expr | None = None
        self.variables: dict[str, Var] = {}
        self.suspects: list[Suspect] = []

    def locate(self, term: Term) -> Span | None:
        place = self._places.get(id(spine(term)[0])) or self._places.get(id(term))
        return None if place is None else place[1]

    def left_side(self, expr: Expr) -> Term:
        self._whole = expr
        is_abbreviation = isinstance(expr, Name) and expr.text in self._notation.abbreviations
        if isinstance(expr, Name) and expr.text not in self._declarations.signature and not is_abbreviation:
            raise self._not_a_symbol(expr)
        return self.read(expr)

    def read(self, expr: Expr) -> Term:
        head, args = (expr.head, expr.args) if isinstance(expr, Apply) else (expr, ())
        if isinstance(head, Name) and head.text in self._declarations.signature:
            if expr is not self._whole and (found := suspect(self._declarations, head, len(args), expr.span)):
                self.suspects.append(found)
            return self._application(head, args, expr.span)
        if isinstance(head, Name) and head.text in self._notation.abbreviations:
            if not args and expr is not self._whole:
                self.suspects.append(no_variable(head, "an abbreviation", deserves_warning=True))
            return self._placed(self._expansion(head, args, expr.span), expr.span)
        if isinstance(head, Name) and "." in head.text:
            raise UnknownName(head.text, head.span, self._notation.qualified)
        if isinstance(head, Name) and args:
            raise self._not_a_symbol(head) if expr is self._whole else self._applied_variable(head)
        if isinstance(expr, Name):
            return self.variables.get(expr.text) or self._placed(self._variable(expr.text), expr.span)
        if isinstance(expr, Hole) and expr.goal is None:
            return pattern_variable()
        if isinstance(head, Numeral):
            if self._notation.numerals is None:
                hint = "declare `numerals zero succ;` first, or `import nat;`"
                raise Refusal(Code.SCOPE, "numerals do not stand for anything yet", hint=hint, span=expr.span)
            zero, succ = map(Sym, self._notation.numerals)
            numeral = numeral_term(self._declarations.signature, head.value, zero, succ)
            return self._placed(apply(numeral, [self.read(arg) for arg in args]), expr.span)
        hint = "leave the type out: it is inferred" if isinstance(expr, Ascription) else ALGEBRAIC
        raise Refusal(Code.PATTERN, "this cannot stand in a left side", hint=hint, span=expr.span)

    def _variable(self, name: str) -> Var:
        return self.variables.setdefault(name, pattern_variable(name))

    def _application(self, head: Name, args: Sequence[Expr], span: Span) -> Term:
        symbol = Sym(head.text)
        styles = self._declarations[head.text].styles
        waiting = list(reversed(args))
        patterns: list[Term] = []
        for style in styles:
            if style is Style.IMPLICIT and not head.explicit:
                patterns.append(pattern_variable())
            elif waiting:
                patterns.append(self.read(waiting.pop()))
            else:
                break
        if self._declarations.signature[head.text].body is not None:  # its arguments are counted once it is unfolded
            patterns += [self.read(arg) for arg in reversed(waiting)]
        elif waiting:
            refusal = too_many_arguments(symbol, len(args) - len(waiting), len(args))
            refusal.span = span
            raise refusal
        return apply(self._placed(symbol, span), patterns)

    def _expansion(self, head: Name, args: Sequence[Expr], span: Span) -> Term:
        abbreviation = self._notation.abbreviations[head.text]
        body, waiting = abbreviation.value, list(reversed(args))
        patterns: list[Term] = []
        while isinstance(body, Lam) and len(patterns) < abbreviation.arity:
            if body.style is Style.IMPLICIT and not head.explicit:
                patterns.append(pattern_variable())
            elif waiting:
                patterns.append(self.read(waiting.pop()))
            else:
                message = Message("`{}` is an abbreviation, and in a left side it needs all its arguments", head.text)
                raise Refusal(Code.PATTERN, message, span=span)
            body = body.body
        return apply(instantiate(self._as_written(body), patterns), [self.read(arg) for arg in reversed(waiting)])

    def _as_written(self, term: Term) -> Term:
        """With `_` for the implicit arguments, which admission infers."""
        if type(term) is not App or type(term.head) is not Sym:
            return term
        styles = self._declarations[term.head.name].styles
        hidden = [place for place, style in enumerate(styles) if style is Style.IMPLICIT]
        args = [pattern_variable() if place in hidden else self._as_written(arg) for place, arg in enumerate(term.args)]
        return apply(term.head, args)

    def _placed(self, term: Term, span: Span) -> Term:
        self._places[id(term)] = term, span
        return term

    def _not_a_symbol(self, name: Name) -> Refusal:
        message = Message("the left side of a rule must start with a symbol, and `{}` is not declared", name.text)
        hint = self._misspelling(name) or Message("declare it: `symbol {} : …;`", name.text)
        return Refusal(Code.PATTERN, message, hint=hint, span=name.span)

    def _applied_variable(self, name: Name) -> Refusal:
        advice = Message("match the whole argument with one variable; a function can be applied on the right side")
        misspelling = None if name.text in self.variables or len(name.text) < 3 else self._misspelling(name)
        return Refusal(
            Code.PATTERN,
            Message("`{}` is not declared, so it is a pattern variable, which cannot be applied", name.text),
            notes=["matching is first-order: it cannot work out which function was applied to get a term"],
            hint=advice if misspelling is None else Message("{} If not, {}", misspelling, advice),
            span=name.span,
        )

    def _misspelling(self, name: Name) -> Message | None:
        from difflib import get_close_matches

        close = get_close_matches(name.text, [it.name for it in written_symbols(self._declarations.signature)], 1)
        return Message("did you mean `{}`?", *close) if close else None
