"""The types of a match's scrutinees, over variables that its helper can take as arguments.

Where it can, this keeps only what the patterns look at: a match on `[]` and `x :: l` serves all lists. Then a match
has the same helper before and after a substitution. Otherwise the types are kept as they are.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.admission.types.inductives import anatomy
from cacrepl.elaboration.cases.rows import constructors_of
from cacrepl.elaboration.holes import Meta, Origin
from cacrepl.elaboration.solver import Solver
from cacrepl.kernel.occurrences import free_variables, subterms
from cacrepl.kernel.refusal import Message, Span
from cacrepl.kernel.substitution import substitute, transform
from cacrepl.kernel.terms import STAR, Num, Sym, Term, Var, apply, head_name, spine


class Scrutinee(NamedTuple):
    term: Term
    type: Term
    patterns: Sequence[Term]
    span: Span


class Subjects(NamedTuple):
    parameters: dict[Var, Term]  # in dependency order, each with what it stands for
    columns: dict[Var, Term]
    forgets: bool = False  # that some index starts with a constructor


class _TooSpecial(Exception):
    pass


def family_of(solver: Solver, declarations: Declarations, type_: Term, inductive: str, span: Span) -> Term:
    """The head form of `type_`. Where that is still unknown, it is taken to be `inductive`."""
    if isinstance(spine(solver.whnf(type_))[0], Meta):
        solver.guess()
    if isinstance(spine(solver.whnf(type_))[0], Meta):
        values: dict[Var, Term] = {}
        origin = Origin(span, Message("the type of this term"), Message("write it, as in `(t : T)`"))
        for variable in declarations[inductive].variables:
            values[variable] = Meta("_", substitute(variable.type, values), origin)
        solver.equate(type_, apply(Sym(inductive), list(values.values())), span)
    return solver.whnf(type_)


def general_subjects(
    solver: Solver, declarations: Declarations, scrutinees: Sequence[Scrutinee], depth: int
) -> Subjects | None:
    """Each index keeps its constructors down to `depth`. None where the scrutinees' types depend on one another."""
    general = _General(solver, declarations, depth)
    try:
        columns = {Var("x", general.type_of(it.type, it.patterns, it.span)): it.term for it in scrutinees}
    except _TooSpecial:
        return None
    stood_for = list(general.parameters.values())
    for shared in [*[general.parameters[index] for index in general.indices], *columns.values()]:
        holders = [term for term in stood_for if any(part == shared for part in subterms(term))]
        if len(holders) + (shared in columns.values()) > 1:
            return None
    return Subjects(general.parameters, columns, general.forgets)


class _General:
    def __init__(self, solver: Solver, declarations: Declarations, depth: int) -> None:
        self._solver = solver
        self._depth = depth
        self.forgets = False
        self._declarations = declarations
        self.parameters: dict[Var, Term] = {}
        self.indices: list[Var] = []

    def type_of(self, type_: Term, patterns: Sequence[Term], span: Span) -> Term:
        inspected = [pattern for pattern in patterns if not isinstance(pattern, Var)]
        if patterns and not inspected:
            return self._parameter("A", STAR, type_)
        wanted = self._declarations.target(head_name(inspected[0]) or "") if inspected else None
        family = (
            family_of(self._solver, self._declarations, type_, wanted, span) if wanted else self._solver.whnf(type_)
        )
        name = head_name(family)
        if name is None or constructors_of(self._declarations, name) is None:
            raise _TooSpecial
        variables = self._declarations[name].variables
        reaching: dict[Term, list[Term]] = {variable: [] for variable in variables}
        for pattern in inspected:
            self._descend(apply(Sym(name), variables), pattern, reaching)
        values: dict[Var, Term] = {}
        for place, (variable, arg) in enumerate(zip(variables, spine(family)[1], strict=True)):
            position = substitute(variable.type, values)
            if reaching[variable]:
                values[variable] = self.type_of(arg, reaching[variable], span)
            elif place < anatomy(self._declarations, name).parameters:
                values[variable] = self._parameter(variable.name, position, arg)
            else:
                values[variable] = self._index(variable.name, position, arg, self._depth)
        return apply(Sym(name), list(values.values()))

    def _parameter(self, name: str, type_: Term, value: Term) -> Var:
        variable = Var("a" if name == "_" else name, type_)
        self.parameters[variable] = self._solver.resolve(value)
        return variable

    def _index(self, name: str, type_: Term, value: Term, depth: int) -> Term:
        head, args = spine(self._solver.whnf(value))
        if type(head) is Sym and self._declarations.signature.is_constant(head.name):
            fields = self._declarations[head.name].variables
            is_simple = not any(term.newest for term in (type_, *[field.type for field in fields]))
            if depth and is_simple:
                return apply(
                    head, [self._index(name, it.type, arg, depth - 1) for it, arg in zip(fields, args, strict=False)]
                )
            self.forgets = True
        self.indices.append(self._parameter(name, type_, value))
        return self.indices[-1]

    def _descend(self, type_: Term, pattern: Term, reaching: dict[Term, list[Term]]) -> None:
        """Collects the patterns whose type is one of the variables in `reaching`."""
        if isinstance(pattern, Var):
            return
        type_ = self._declarations.unfold_head(type_)
        if type_ in reaching:
            reaching[type_].append(pattern)
            return
        constructor = head_name(pattern) or ""
        if head_name(type_) != self._declarations.target(constructor):
            raise _TooSpecial
        declared = self._declarations[constructor]
        pairs = zip(spine(declared.result)[1], spine(type_)[1], strict=True)
        values = {variable: value for variable, value in pairs if isinstance(variable, Var)}
        for field, part in zip(declared.variables, () if type(pattern) is Num else spine(pattern)[1], strict=False):
            self._descend(substitute(field.type, values), part, reaching)


def literal_subjects(solver: Solver, declarations: Declarations, scrutinees: Sequence[Scrutinee]) -> Subjects:
    """The types as they are. A scrutinee that stands in a later type is that column there, if the order allows."""
    for linked in (True, False):
        copier, columns = Copier(solver), {}
        for scrutinee in scrutinees:
            column = Var("x", copier.copy(_with_plain_indices(copier, declarations, solver.whnf(scrutinee.type))))
            columns[column] = scrutinee.term
            if linked and isinstance(scrutinee.term, Var):
                copier.copies.setdefault(scrutinee.term, column)
        if not any(it in columns for it in free_variables(*[variable.type for variable in copier.parameters])):
            break
    return Subjects(copier.parameters, columns)


class Copier:
    """Closes terms over new variables, one for each free variable or hole that they need."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.parameters: dict[Var, Term] = {}
        self.copies: dict[Term, Var] = {}

    def copy(self, term: Term) -> Term:
        return transform(self.solver.resolve(term), self._visit)

    def stand_in(self, term: Term) -> Var:
        if term not in self.copies:
            name = term.name if type(term) is Var else "a"
            self.copies[term] = variable = Var(name, self.copy(self.solver.type_of(term)))
            self.parameters[variable] = term
        return self.copies[term]

    def _visit(self, part: Term, _depth: int) -> Term | None:
        if not part.newest or part in self.parameters or part in self.copies.values():
            return part
        if isinstance(part, Var):
            return self.stand_in(part) if part.value is None else self.copy(part.value)
        return None


def _with_plain_indices(copier: Copier, declarations: Declarations, family: Term) -> Term:
    """No pattern can be typed against an index such as `m + n`, so a variable stands in for it."""

    def plain(index: Term) -> Term:
        index = copier.solver.whnf(index)
        head, args = spine(index)
        if isinstance(index, Var) or type(index) is Num or not (args or type(head) is Sym):
            return index
        if type(head) is Sym and declarations.signature.is_constant(head.name):
            return apply(head, [plain(arg) for arg in args])
        return copier.stand_in(index)

    name = head_name(family)
    if name is None or constructors_of(declarations, name) is None:
        return family
    head, args = spine(family)
    count = anatomy(declarations, name).parameters
    return apply(head, [*args[:count], *[plain(index) for index in args[count:]]])
