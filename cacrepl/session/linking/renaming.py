"""Terms, declarations, rules and notation with other names for their symbols. Admission checks the results again."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from cacrepl.admission.rules.patterns import pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.elaboration.cases.helpers import Helper
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Block, Declaration
from cacrepl.kernel.substitution import substitute, transform
from cacrepl.kernel.terms import App, Num, Sym, Term, Var, spine
from cacrepl.syntax.forms import Abbreviation, Template
from cacrepl.syntax.notation import Notation


class Renaming:
    def __init__(self, names: Mapping[str, str], declarations: Iterable[Declaration]) -> None:
        """The helpers of `match` among the `declarations` are named after what they become."""
        self._names = {old: new for old, new in names.items() if old != new}
        self._blocks: dict[Block, Block] = {}
        for helper in declarations if self._names else ():
            if isinstance(helper, Helper) and (name := helper.mapped(self.term).named().name) != helper.name:
                self._names[helper.name] = name

    def __bool__(self) -> bool:
        return bool(self._names)

    def name(self, old: str) -> str:
        return self._names.get(old, old)

    def term(self, term: Term) -> Term:
        def visit(part: Term, _depth: int) -> Term | None:
            if type(part) is Num:
                return Num(part.value, Sym(self.name(part.zero.name)), Sym(self.name(part.succ.name)))
            return Sym(self._names[part.name]) if type(part) is Sym and part.name in self._names else None

        return transform(term, visit) if self else term

    def variables(self, environment: Sequence[Var]) -> tuple[Var, ...]:
        copies: dict[Var, Var] = {}
        for old in environment:
            copies[old] = Var(old.name, substitute(self.term(old.type), copies))
        return tuple(copies.values())

    def declaration(self, old: Declaration) -> Declaration:
        if isinstance(old, Helper):
            return old.mapped(self.term).named()
        body, block = old.body and self.term(old.body), old.block and self._block(old.block)
        return replace(old, name=self.name(old.name), type=self.term(old.type), body=body, block=block)

    def _block(self, old: Block) -> Block:
        if old not in self._blocks:
            constructors = {self.name(owner): self._all(names) for owner, names in old.constructors.items()}
            self._blocks[old] = Block(constructors, self._all(old.symbols))
        return self._blocks[old]

    def _all(self, names: Sequence[str]) -> tuple[str, ...]:
        return tuple([self.name(name) for name in names])

    def draft(self, rule: Rule) -> RuleDraft:
        """The rule as it was written, so that admission infers its Γ and ρ anew."""
        untyped = {old: pattern_variable(old.name) for old in free_variables(rule.shown)}

        def right_side(left: LeftSide) -> Term:
            values = {old: substitute(new, left.forced) for old, new in _counterparts(rule.lhs, left.lhs).items()}
            return substitute(self.term(rule.rhs), values)

        return RuleDraft(substitute(self.term(rule.shown), untyped), right_side)

    def notation(self, old: Notation) -> Notation:
        """All but `qualified`, which the table of names gives."""
        if not self:
            return old
        return replace(
            old,
            operators=tuple([replace(operator, symbol=self.name(operator.symbol)) for operator in old.operators]),
            numerals=old.numerals and (self.name(old.numerals[0]), self.name(old.numerals[1])),
            lists=old.lists and (self.name(old.lists[0]), self.name(old.lists[1])),
            pairs=old.pairs and self.name(old.pairs),
            binders=tuple([replace(binder, symbol=self.name(binder.symbol)) for binder in old.binders]),
            mixfixes=tuple([replace(form, meaning=self._template(form.meaning)) for form in old.mixfixes]),
            abbreviations={self.name(name): self._abbreviation(it) for name, it in old.abbreviations.items()},
        )

    def _template(self, old: Template) -> Template:
        head = self.name(old.head) if isinstance(old.head, str) else old.head
        return Template(head, tuple([self._template(arg) for arg in old.args]), old.explicit)

    def _abbreviation(self, old: Abbreviation) -> Abbreviation:
        return replace(old, value=self.term(old.value), type=self.term(old.type))


def _counterparts(pattern: Term, copy: Term) -> dict[Var, Term]:
    """For each variable of `pattern`, what stands at its place in `copy`."""
    found: dict[Var, Term] = {}
    pending = [(pattern, copy)]
    while pending:
        old, new = pending.pop()
        if isinstance(old, Var):
            found[old] = new
        elif type(old) is App:
            pending += zip(old.args, spine(new)[1], strict=True)
    return found
