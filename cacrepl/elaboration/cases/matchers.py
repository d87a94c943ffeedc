"""Builds the helper of a match: it takes a function for each clause, and each of its rules calls one of them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import ANONYMOUS, pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft, left_side
from cacrepl.elaboration.cases.helpers import ANYTHING, Clause, Matcher, Recipe
from cacrepl.elaboration.cases.numeral_tests import tested
from cacrepl.elaboration.cases.rows import Row, written_variables
from cacrepl.elaboration.cases.splitting import Choice, Leaf, Splitter
from cacrepl.elaboration.cases.subjects import Subjects
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Refusal, Span
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import abstract, bind, substitute
from cacrepl.kernel.terms import STAR, Pi, Sym, Term, Var, apply, spine

_SKETCH = "match#"


@dataclass(frozen=True, slots=True)
class Branch:
    """A row with its types. All is over the parameters of the subjects and its own `binders`."""

    row: Row
    binders: dict[Var, Var]  # each with the variable of the row, or of the case, that it is the value of
    values: dict[Var, Term]  # of the variables of the row, and of the subjects

    @property
    def clause(self) -> Clause:
        own = {written: binder for binder, written in self.binders.items()}
        shown = {variable: own.get(variable, ANYTHING) for variable in free_variables(*self.row.patterns)}
        patterns = [abstract(substitute(pattern, shown), list(self.binders)) for pattern in self.row.patterns]
        return Clause(tuple(patterns), len(self.binders))


class Result(NamedTuple):
    """The type of a helper's result: `type`, which is a function of the refined subjects if it `is_dependent`."""

    parameters: dict[Var, Term]
    type: Term
    is_dependent: bool = False


class Shape:
    """The patterns of a match, typed and split. Rows that can never match have no branch."""

    def __init__(self, signature: Signature, subjects: Subjects, rows: Sequence[Row], span: Span) -> None:
        self.subjects = subjects
        self._variables = [*subjects.parameters, *subjects.columns]
        sketch = Declaration(_SKETCH, bind(Pi, self._variables, STAR), Role.SYMBOL)
        self._declarations = Declarations(signature.declare(sketch))
        self._start = [pattern_variable() for _ in self._variables]
        splitter, hidden = Splitter(self._declarations), len(subjects.parameters)
        self.leaves = splitter.leaves(apply(Sym(_SKETCH), self._start), self._start[hidden:], rows, span)
        used = {choice.row for leaf in self.leaves for choice in leaf.choices}
        self.branches = [self._branch(row) for row in rows if row in used]

    def disjoint_rows(self) -> list[Row]:
        """A row for each case, so that each knows all that the clauses before it have ruled out."""
        rows = []
        for case, choices in self.leaves:
            patterns = spine(case)[1][len(self.subjects.parameters) :]
            rows.append(replace(choices[-1].row, patterns=patterns, names=choices[-1].names()))
        return rows

    @property
    def has_tests(self) -> bool:
        """A test of a large numeral refines no type."""
        return any(len(leaf.choices) > 1 for leaf in self.leaves)

    @property
    def refined(self) -> list[Var]:
        """The subjects that some branch knows more about: all columns, and some parameters."""
        parameters = self.subjects.parameters
        moved = [it for it in parameters if any(branch.values[it] is not it for branch in self.branches)]
        return [*moved, *self.subjects.columns]

    def _branch(self, row: Row) -> Branch:
        parameters = dict(zip(self._start, self.subjects.parameters, strict=False))
        written = [*parameters, *row.patterns]
        try:
            left = left_side(self._declarations, apply(Sym(_SKETCH), written), ())
        except Refusal as refusal:
            refusal.span = row.span
            raise
        sources: dict[Term, Var] = {value: variable for variable, value in reversed(list(left.values.items()))}
        names = {left.values[it]: name for name, it in row.names.items() if isinstance(it, Var)}
        renamed: dict[Var, Term] = {}
        binders: dict[Var, Var] = {}
        for variable in left.context:
            source, type_ = sources[variable], substitute(variable.type, renamed)
            if source in parameters and parameters[source].type == type_:
                renamed[variable] = parameters[source]
            else:
                renamed[variable] = binder = Var(names.get(variable, ANONYMOUS), type_)
                binders[binder] = source
        values = {variable: substitute(value, renamed) for variable, value in left.values.items()}
        values |= {it: substitute(pattern, values) for it, pattern in zip(self._variables, written, strict=True)}
        return Branch(row, binders, values)

    def recipe(self, word: str, result: Result) -> Recipe:
        refined = self.refined if result.is_dependent else []
        functions = [
            Var(f"case{number}", bind(Pi, list(it.binders), apply(result.type, [it.values[x] for x in refined])))
            for number, it in enumerate(self.branches, 1)
        ]
        hidden = [*self.subjects.parameters, *result.parameters]
        type_ = bind(Pi, [*hidden, *self.subjects.columns, *functions], apply(result.type, refined))
        clauses = tuple([branch.clause for branch in self.branches])
        declaration = Matcher(
            "",
            type_,
            Role.RECURSOR,
            word=word,
            arity=len(hidden) + len(self.subjects.columns) + len(clauses),
            hidden=len(hidden),
            columns=len(self.subjects.columns),
            clauses=clauses,
            is_dependent=result.is_dependent,
        ).named()
        uses: dict[str, Recipe] = {}
        drafts = [self._draft(declaration.name, result, leaf, uses) for leaf in self.leaves]
        return Recipe(declaration, drafts, tuple(uses.values()))

    def _draft(self, name: str, result: Result, leaf: Leaf, uses: dict[str, Recipe]) -> RuleDraft:
        args, count = spine(leaf.case)[1], len(self.subjects.parameters)
        own = {variable: pattern_variable() for variable in result.parameters}
        functions = {it.row: pattern_variable(f"case{number}") for number, it in enumerate(self.branches, 1)}
        named = _with_names(args[count:], self._declarations)
        branches = {branch.row: branch for branch in self.branches}

        def call(choice: Choice) -> Term:
            values = dict(zip(self._start, args, strict=True)) | dict(choice.values)
            return apply(functions[choice.row], [values[source] for source in branches[choice.row].binders.values()])

        def test(subject: Term, number: Term, if_equal: Term, otherwise: Term) -> Term:
            recipe, term = tested(self._declarations, result.parameters, result.type, number)
            uses[recipe.declaration.name] = recipe
            return apply(substitute(term, own), [subject, number, if_equal, otherwise])

        right = substitute(first_that_passes(leaf.choices, call, test), named)
        written = apply(Sym(name), [*args[:count], *own.values(), *args[count:], *functions.values()])
        return RuleDraft(substitute(written, named), partial(_valued, right))


def first_that_passes(
    choices: Sequence[Choice], body: Callable[[Choice], Term], test: Callable[[Term, Term, Term, Term], Term]
) -> Term:
    """`test(subject, numeral, if equal, otherwise)` makes one test."""
    *bodies, result = [body(choice) for choice in choices]
    for choice, term in reversed(list(zip(choices, bodies, strict=False))):
        for subject, number in reversed(choice.tests):
            term = test(subject, number, term, result)
        result = term
    return result


def _valued(right: Term, left: LeftSide) -> Term:
    return substitute(right, left.values)


def _with_names(patterns: Sequence[Term], declarations: Declarations) -> dict[Var, Term]:
    """Names for the variables that a rule shows, so that its right side can be read."""
    shown = written_variables(declarations, patterns)
    return {variable: pattern_variable(f"x{number}") for number, variable in enumerate(shown, 1)}
