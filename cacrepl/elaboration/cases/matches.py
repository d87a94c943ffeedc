"""Elaborates `match` and `if` to a helper applied to the scrutinees and to a function for each clause.

The first reading refines only the expected type. If that has no type, the second also refines the variables around the
match, and reads a clause such as `_` once for each case that it stands for.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from cacrepl.admission.declared import Declarations
from cacrepl.admission.types.inductives import anatomy
from cacrepl.elaboration.cases.helpers import MissingHelper, Recipe
from cacrepl.elaboration.cases.lifting import as_lifted
from cacrepl.elaboration.cases.matchers import Branch, Result, Shape
from cacrepl.elaboration.cases.numeral_tests import tested, zero_and_successor
from cacrepl.elaboration.cases.remarks import note_misspelt, note_unused
from cacrepl.elaboration.cases.rows import Row, constructors_of, open_pattern, read_rows, rows_of_if
from cacrepl.elaboration.cases.splitting import wrong_type
from cacrepl.elaboration.cases.subjects import (
    Copier,
    Scrutinee,
    Subjects,
    family_of,
    general_subjects,
    literal_subjects,
)
from cacrepl.elaboration.holes import Meta, Origin
from cacrepl.elaboration.mistakes import readable
from cacrepl.elaboration.redexes import call
from cacrepl.elaboration.scope import Scope
from cacrepl.elaboration.solver import Solver
from cacrepl.kernel.occurrences import needed_variables, subterms
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.substitution import bind, instantiate, substitute, transform
from cacrepl.kernel.terms import KIND, STAR, Lam, Pi, Sym, Term, Var, apply, head_name, is_kind
from cacrepl.syntax.notation import Notation
from cacrepl.syntax.tree import Case, Conditional, Expr, Hole, Match, names_in

_DEEPEST_INDEX = 3


class Reader(Protocol):
    """What a match needs of type inference."""

    solver: Solver
    notation: Notation
    scope: Scope
    goals: list[tuple[Meta, tuple[Var, ...]]]
    places: dict[int, tuple[Sym, Span]]
    retried: set[Expr]

    def infer(self, expr: Expr) -> tuple[Term, Term]: ...

    def check(self, expr: Expr, expected: Term) -> Term: ...


def elaborate_match(reader: Reader, expr: Match | Conditional, expected: Term | None) -> tuple[Term, Term]:
    if expected is KIND:
        raise Refusal(Code.TYPE, "a kind cannot be computed by cases: `Kind` has no type", span=expr.span)
    if expected is None:
        subject, hint = Message("the type of this term"), Message("write it, as in `(match … end : T)`")
        expected = Meta("_", STAR, Origin(expr.span, subject, hint, any_sort=True))
    term = _Match(reader, expr, expected).elaborate()
    return term, reader.solver.resolve(expected)


def result_of(solver: Solver, type_: Term) -> Result:
    """A helper takes the type of its result as an argument. It cannot take a kind, so it is made for that kind."""
    if is_kind(solver.resolve(type_)):
        copier = Copier(solver)
        return Result(copier.parameters, copier.copy(type_))
    variable = Var("T", STAR)
    return Result({variable: type_}, variable)


def numeral_test(solver: Solver, declarations: Declarations, type_: Term, number: Term, span: Span) -> Term:
    """The helper that tests for `number`, applied to its hidden arguments."""
    result = result_of(solver, type_)
    recipe, term = tested(declarations, result.parameters, result.type, number)
    _require(solver.signature, recipe, span)
    return substitute(term, result.parameters)


def _require(signature: Signature, recipe: Recipe, span: Span) -> None:
    if recipe.declaration.name not in signature:
        raise MissingHelper(recipe, span)


class _Match:
    def __init__(self, reader: Reader, expr: Match | Conditional, expected: Term) -> None:
        self._reader, self._solver, self._scope = reader, reader.solver, reader.scope
        self._declarations = Declarations(reader.solver.signature)
        self._expr, self._span, self._expected = expr, expr.span, expected
        self._word = "match" if isinstance(expr, Match) else "if"
        written = expr.scrutinees if isinstance(expr, Match) else (expr.condition,)
        inferred = [reader.infer(scrutinee) for scrutinee in written]
        if isinstance(expr, Match):
            self._rows = read_rows(self._declarations, reader.notation, expr.cases, len(written))
        else:
            self._rows = self._two_rows(expr, inferred[0][1])
        self._scrutinees = [
            self._scrutinee(*inferred[column], column, scrutinee.span) for column, scrutinee in enumerate(written)
        ]

    def _two_rows(self, expr: Conditional, type_: Term) -> list[Row]:
        declarations, span = self._declarations, expr.condition.span
        for default in ("bool", self._reader.notation.of_library("bool")):
            if constructors_of(declarations, default) is not None:
                type_ = family_of(self._solver, declarations, type_, default, span)
        name = head_name(self._solver.whnf(type_))
        constructors = constructors_of(declarations, name) or ()
        sizes = [len(declarations[constructor].variables) for constructor in constructors]
        if name is None or len(constructors) != 2 or max(sizes) > anatomy(declarations, name).parameters:
            raise Refusal(
                Code.TYPE,
                "the condition of an `if` needs a type with two constant constructors, such as `bool`",
                notes=[Message("its type is {}", readable(self._solver, type_))],
                hint="a proposition does not compute: use a test such as `m =? n` or `m <=? n`"
                if self._solver.resolve(type_) is STAR
                else "take other types apart with `match`",
                span=span,
            )
        return [
            Row(Case(body.span, (expr.condition,), body), (open_pattern(declarations, constructor),), {}, {})
            for constructor, body in zip(constructors, (expr.if_true, expr.if_false), strict=True)
        ]

    def _scrutinee(self, term: Term, type_: Term, column: int, span: Span) -> Scrutinee:
        solver, declarations = self._solver, self._declarations
        if is_kind(solver.resolve(type_)) or type_ is KIND:
            hint = "to compute by cases on types, match on an inductive type of codes"
            raise Refusal(Code.TYPE, "a type cannot be taken apart", hint=hint, span=span)
        for row in self._rows:
            constructor = head_name(row.patterns[column])
            inductive = constructor and declarations.target(constructor)
            if (
                constructor
                and inductive
                and head_name(family_of(solver, declarations, type_, inductive, span)) != inductive
            ):
                raise wrong_type(row, row.patterns[column], readable(solver, type_), declarations[constructor].result)
        if not self._rows and constructors_of(declarations, head_name(solver.whnf(type_))) is None:
            message = Message(
                "only a term of an inductive type can be taken apart, and this has type `{}`", readable(solver, type_)
            )
            raise Refusal(Code.TYPE, message, span=span)
        return Scrutinee(solver.resolve(term), type_, [row.patterns[column] for row in self._rows], span)

    def elaborate(self) -> Term:
        """If no reading has a type, the refusal that got furthest in the text; of those, the most exact."""
        solver, reader, shapes = self._solver, self._reader, self._shapes()
        note_unused(self._rows, {branch.row.case for branch in shapes[-1].branches})
        if len(shapes[0].branches) < len(self._rows):
            self._keep([branch.row for branch in shapes[0].branches])
            shapes = self._shapes()
        if self._word == "match" and (as_if := rows_of_if(self._declarations, self._rows)):
            self._word = "if"
            self._keep(as_if)
            shapes = self._shapes()
        snapshot, goals, depth = solver.snapshot(), len(reader.goals), len(self._scope.locals)
        failures: list[Refusal] = []
        readings = self._readings(shapes)
        # When an enclosing match is read again only the last reading is tried, or nesting would cost exponential time.
        for shape, thorough in list(readings)[-1:] if self._expr in reader.retried else readings:
            try:
                return self._read(shape, thorough=thorough)
            except Refusal as refusal:
                if refusal.code is not Code.TYPE:
                    raise
                failures.insert(len(failures) if thorough else 0, refusal)
            reader.retried.add(self._expr)
            solver.restore(snapshot)
            self._scope.truncate(depth)
            del reader.goals[goals:]
        raise max(failures, key=lambda refusal: refusal.span.start if refusal.span else 0)

    def _keep(self, rows: list[Row]) -> None:
        """The other rows are not printed, so they may have no say in the choice of the helper."""
        self._rows = rows
        self._scrutinees = [
            scrutinee._replace(patterns=[row.patterns[column] for row in rows])
            for column, scrutinee in enumerate(self._scrutinees)
        ]

    def _readings(self, shapes: Sequence[Shape]) -> Iterator[tuple[Shape, bool]]:
        yield from [(shape, False) for shape in shapes]
        exact = shapes[-1]
        if self._motive(exact, thorough=True) is not None:
            yield Shape(self._solver.signature, exact.subjects, exact.disjoint_rows(), self._span), True

    def _shapes(self) -> list[Shape]:
        """The most general that the clauses cover and, if that forgets part of the types, the exact one."""
        solver, declarations = self._solver, self._declarations
        shapes = []
        for depth in range(_DEEPEST_INDEX + 1):
            subjects = general_subjects(solver, declarations, self._scrutinees, depth)
            shapes = [] if subjects is None else self._shape_if_any(subjects)
            if shapes or subjects is None or not subjects.forgets:
                break
        if shapes and not shapes[0].subjects.forgets:
            return shapes
        exact = literal_subjects(solver, declarations, self._scrutinees)
        return (
            [*shapes, *self._shape_if_any(exact)]
            if shapes
            else [Shape(solver.signature, exact, self._rows, self._span)]
        )

    def _shape_if_any(self, subjects: Subjects) -> list[Shape]:
        try:
            return [Shape(self._solver.signature, subjects, self._rows, self._span)]
        except Refusal as refusal:
            if refusal.code is Code.LIMIT:
                raise
            return []

    def _motive(self, shape: Shape, *, thorough: bool) -> tuple[Term, list[Var]] | None:
        """The result's type as a function of the refined subjects, and the variables that it takes along.

        None where it would ignore them.
        """
        solver, meanings = self._solver, shape.subjects.parameters | shape.subjects.columns
        expected = solver.resolve(self._expected)
        if is_kind(expected) or shape.has_tests:
            return None
        values, abstracted, binders = dict(meanings), dict[Term, Term](), []
        for subject in shape.refined:
            meaning = solver.resolve(meanings[subject])
            name = meaning.name if type(meaning) is Var else "x"
            values[subject] = binder = Var(name, substitute(subject.type, values))
            binders.append(binder)
            if type(meaning) is Var or not ((thorough and subject in shape.subjects.columns) or meaning.holes):
                abstracted.setdefault(meaning, binder)
        carried = self._dependents(expected, abstracted, thorough)
        goal = bind(Pi, carried, expected)
        body = _replaced(goal, abstracted)
        motive = bind(Lam, binders, body)
        return (motive, carried) if body is not goal and solver.is_well_typed(solver.resolve(motive)) else None

    def _dependents(self, expected: Term, refined: Mapping[Term, Term], thorough: bool) -> list[Var]:
        """The variables in use whose types mention what is refined, or one another."""
        mentioned = names_in(*[row.case.body for row in self._rows]) if thorough else ()
        used = [self._scope.names[name] for name in mentioned if name in self._scope.names]
        found: list[Var] = []
        for variable in needed_variables(expected, *used):
            if type(variable) is Var and variable.value is None and variable not in refined:
                type_ = self._solver.resolve(variable.type)
                if any(part in refined or part in found for part in subterms(type_)):
                    found.append(variable)
        return found

    def _read(self, shape: Shape, *, thorough: bool) -> Term:
        solver = self._solver
        motive, carried = self._motive(shape, thorough=thorough) or (None, [])
        functions = [self._function(shape, branch, motive, carried, thorough) for branch in shape.branches]
        scrutinees = list(shape.subjects.columns.values())
        if motive is None and (number := self._tested_numeral(shape)) is not None:
            head = numeral_test(solver, self._declarations, self._expected, number, self._span)
            return apply(head, [*scrutinees, number, functions[0], call(functions[1], scrutinees)])
        if motive is None:
            result = result_of(solver, self._expected)
        else:
            variable = Var("P", bind(Pi, shape.refined, STAR))
            result = Result({variable: motive}, variable, is_dependent=True)
        recipe = shape.recipe(self._word, result)
        _require(solver.signature, recipe, self._span)
        symbol = Sym(recipe.declaration.name)
        self._reader.places[id(symbol)] = symbol, self._span
        hidden = [*shape.subjects.parameters.values(), *result.parameters.values()]
        term = solver.resolve(apply(symbol, [*hidden, *scrutinees, *functions]))
        return apply(as_lifted(solver.signature, term), carried)

    def _tested_numeral(self, shape: Shape) -> Term | None:
        """The first pattern, if it is a numeral and the only other is `_`."""
        rows = [branch.row for branch in shape.branches]
        if len(rows) != 2 or len(self._scrutinees) != 1 or not isinstance(rows[1].case.patterns[0], Hole):
            return None
        return rows[0].patterns[0] if zero_and_successor(self._declarations, rows[0].patterns[0]) else None

    def _function(self, shape: Shape, branch: Branch, motive: Term | None, carried: list[Var], thorough: bool) -> Term:
        """The body of a clause, as a function of the variables of its patterns and of those taken along."""
        solver, scope, depth = self._solver, self._scope, len(self._scope.locals)
        values = dict(shape.subjects.parameters)
        binders = []
        for binder in branch.binders:
            values[binder] = fresh = Var(binder.name, solver.resolve(_specialised(binder.type, values)))
            binders.append(fresh)
        known = {subject: substitute(branch.values[subject], values) for subject in shape.refined}
        goal = self._expected if motive is None else call(motive, list(known.values()))
        meanings = shape.subjects.parameters | shape.subjects.columns
        changed = {it: value for subject, value in known.items() if type(it := meanings[subject]) is Var and thorough}
        for old in carried:
            if type(goal) is Pi:
                changed[old] = fresh = Var(old.name, goal.domain)
                binders.append(fresh)
                goal = instantiate(goal.body, (fresh,))
        names = {name: new for name, old in scope.names.items() if (new := substitute(old, changed)) is not old}
        own = {name: substitute(substitute(it, branch.values), values) for name, it in branch.row.names.items()}
        for binder in binders:
            scope.push(binder, visible=False)
        outside, scope.names = scope.names, scope.names | names | own
        try:
            body = self._reader.check(branch.row.case.body, goal)
        finally:
            scope.truncate(depth)
            scope.names = outside
        for name, value in own.items():
            if type(value) is Var and len(name) > 2 and name not in names_in(branch.row.case.body):
                note_misspelt(self._declarations, branch.row.case, name, solver.resolve(value.type))
        return solver.close(Lam, binders, body)


def _replaced(term: Term, replacements: Mapping[Term, Term]) -> Term:
    return transform(term, lambda part, _depth: replacements.get(part))


def _specialised(type_: Term, values: Mapping[Var, Term]) -> Term:
    """`substitute`, and where a value is a function, its applications are contracted."""
    return call(bind(Lam, list(values), type_), list(values.values()))
