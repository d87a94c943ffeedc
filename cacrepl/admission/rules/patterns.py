"""Makes a pattern linear and types it. Rules, overlaps and coverage all start here."""

from __future__ import annotations

from collections.abc import Container

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.shape import algebraic, too_many_arguments
from cacrepl.admission.rules.unification import Clash, Unifier
from cacrepl.kernel.substitution import bind, substitute
from cacrepl.kernel.terms import KIND, Num, Pi, Sym, Term, Var, apply, is_kind, spine

ANONYMOUS = "_"


def pattern_variable(name: str = ANONYMOUS) -> Var:
    """A variable of a pattern as written, which has no type yet."""
    return Var(name, KIND)


class IllTyped(Exception):
    """No instance of the pattern is well typed."""

    def __init__(self, part: Term, expected: Term, found: Term, clash: Clash) -> None:
        super().__init__()
        self.part = part
        self.expected = expected
        self.found = found
        self.clash = clash


class TypedPattern:
    """`linear` has a fresh variable for each occurrence of a variable and for each predicate argument."""

    def __init__(self, declarations: Declarations, defined: Container[str], *, literal: bool = False) -> None:
        """A `literal` reading unfolds nothing and types the predicate arguments too, so it is safe on any term."""
        self._declarations = declarations
        self._literal = literal
        self.unifier = Unifier(declarations.signature, defined)
        self.occurrences: dict[Var, list[Var]] = {}  # from the variables as written to those of `linear`
        self.written_out: list[tuple[Var, Term]] = []  # the predicate arguments that were not variables
        self.linear: Term = KIND
        self.type: Term = KIND

    def read(self, written: Term, passed: int = 0) -> None:
        """The first `passed` arguments are not written, nor in `linear`: they are the head's variables as declared."""
        self.linear, self.type = self._infer(self._shaped(written), 0, passed)

    def value(self, written: Var) -> Term:
        return self.unifier.resolve(self.occurrences[written][0])

    def _shaped(self, pattern: Term) -> Term:
        return pattern if self._literal else algebraic(self._declarations, pattern)

    def _infer(self, pattern: Term, depth: int, passed: int = 0) -> tuple[Term, Term]:
        if type(pattern) is Num:
            return pattern, self._declarations.signature[pattern.zero.name].type
        head, args = spine(pattern)
        if type(head) is not Sym:
            raise TypeError("the root of a pattern is a symbol")
        declared = self._declarations[head.name]
        values: dict[Var, Term] = {}
        end = passed + len(args)
        if passed and end > len(declared.variables):
            raise too_many_arguments(head, len(declared.variables), end)
        for parameter, arg in zip(declared.variables[passed:], args, strict=False):
            values[parameter] = self._check(arg, substitute(parameter.type, values), parameter.name, depth + 1)
        rest = bind(Pi, declared.variables[end:], declared.result, declared.styles[end:])
        return apply(head, list(values.values())), substitute(rest, values)

    def _check(self, pattern: Term, expected: Term, name: str, depth: int) -> Term:
        skipped = is_kind(expected) and not self._literal
        if not skipped:
            pattern = self._shaped(pattern)
        if isinstance(pattern, Var) or skipped:
            if isinstance(pattern, Var) and pattern.name != ANONYMOUS:
                name = pattern.name
            fresh = Var("x" if name == ANONYMOUS else name, expected)
            self.unifier.unknowns[fresh] = depth
            if isinstance(pattern, Var):
                self.occurrences.setdefault(pattern, []).append(fresh)
            else:
                self.written_out.append((fresh, pattern))
            return fresh
        linear, found = self._infer(pattern, depth)
        try:
            self.unifier.equate(expected, found)
        except Clash as clash:
            raise IllTyped(pattern, self.unifier.resolve(expected), self.unifier.resolve(found), clash) from None
        return linear
