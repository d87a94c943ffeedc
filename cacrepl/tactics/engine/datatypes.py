"""Inductive types as tactics see them: through the type of the recursor, so no name is special."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from cacrepl.elaboration.unifier import Unifier
from cacrepl.kernel.occurrences import occurs
from cacrepl.kernel.signature import Declaration, Role, Signature
from cacrepl.kernel.substitution import bind, open_binders, substitute
from cacrepl.kernel.terms import STAR, Bound, Lam, Pi, Sym, Term, Var, apply, head_name, is_kind, spine
from cacrepl.tactics.engine.contexts import applied_type, open_products

TOP = Pi("X", STAR, Pi("_", Bound(0), Bound(1)))  # a true proposition that needs no declaration
TOP_PROOF = Lam("X", STAR, Lam("x", Bound(0), Bound(0)))


class Branch(NamedTuple):
    """A case, opened with new variables."""

    binders: list[Var]  # the constructor's arguments, with the induction hypotheses among them
    fields: list[Var]
    conclusion: Term
    indices: list[Term]
    value: Term  # the constructor applied to `fields`


@dataclass(frozen=True, slots=True, eq=False)
class Case:
    motive: Var
    binders: tuple[Var, ...]
    hypotheses: dict[Var, Var]  # each induction hypothesis with the motive it is about
    indices: tuple[Term, ...]
    value: Term

    @property
    def constructor(self) -> str | None:
        return head_name(self.value)

    @property
    def fields(self) -> list[Var]:
        return [binder for binder in self.binders if binder not in self.hypotheses]

    def built(self, values: Sequence[Term]) -> Term:
        """The constructor applied to `values`."""
        return substitute(self.value, dict(zip(self.fields, values, strict=True)))

    def open(self, case_type: Term) -> Branch:
        binders, conclusion = open_products(case_type, len(self.binders))
        renamed: dict[Var, Term] = dict(zip(self.binders, binders, strict=True))
        fields = [new for old, new in zip(self.binders, binders, strict=True) if old not in self.hypotheses]
        indices = [substitute(index, renamed) for index in self.indices]
        return Branch(binders, fields, conclusion, indices, substitute(self.value, renamed))


@dataclass(frozen=True, slots=True, eq=False)
class Datatype:
    """An inductive type with all its arguments."""

    name: str
    parameters: tuple[Term, ...]
    indices: tuple[Term, ...]
    recursor: Term  # applied to the parameters
    recursor_type: Term
    motives: tuple[Var, ...]
    motive: Var
    all_cases: tuple[Case, ...]  # those of the whole mutual block
    cases: tuple[Case, ...]
    by_name: Mapping[str, Case]  # of its constructor

    @property
    def is_conjunction(self) -> bool:
        if self.indices or len(self.all_cases) != 1 or self.all_cases[0].hypotheses:
            return False
        fields = self.all_cases[0].fields
        return not any(is_kind(field.type) or occurs(other, field.type) for field in fields for other in fields)

    def case_types(self, motives: Sequence[Term]) -> list[Term]:
        """What the recursor asks for after these motives."""
        cases = open_products(applied_type(self.recursor_type, motives), len(self.all_cases))[0]
        return [case.type for case in cases]

    def motive_binders(self) -> list[Var]:
        """New variables for the indices and the scrutinee."""
        return open_binders(self.motive.type)[0]

    def eliminate(self, scrutinee: Term, motive: Term, prove: Callable[[Case, Term], Term]) -> Term:
        """The recursor applied. `prove(case, its type)` is asked for this type's cases; the others are trivial."""
        motives = [motive if each is self.motive else constant(each.type, TOP) for each in self.motives]
        proofs = []
        for case, case_type in zip(self.all_cases, self.case_types(motives), strict=True):
            if case.motive is self.motive:
                proofs.append(prove(case, case_type))
            else:
                proofs.append(bind(Lam, case.open(case_type).binders, TOP_PROOF))
        return apply(self.recursor, [*motives, *proofs, *self.indices, scrutinee])

    def match(self, scrutinee: Term, result: Term, prove: Callable[[Case, list[Var]], Term]) -> Term:
        """Case analysis where the type of the result is fixed. `prove` is given the constructor's arguments."""

        def branch(case: Case, case_type: Term) -> Term:
            opened = case.open(case_type)
            return bind(Lam, opened.binders, prove(case, opened.fields))

        return self.eliminate(scrutinee, constant(self.motive.type, result), branch)


def inductive_head(signature: Signature, reduced: Term) -> Declaration | None:
    """The declaration of the inductive type at the head of a weak head normal form."""
    declaration = signature.get(head_name(reduced) or "")
    return declaration if declaration is not None and declaration.role is Role.INDUCTIVE else None


def constructors(declaration: Declaration) -> Sequence[str]:
    return declaration.block.constructors[declaration.name] if declaration.block else ()


def datatype(unifier: Unifier, term: Term) -> Datatype | None:
    """None unless `term` reduces to an inductive type that has a recursor."""
    reduced = unifier.whnf(term)
    declaration = inductive_head(unifier.signature, reduced)
    recursor = declaration and unifier.signature.get(f"{declaration.name}_rec")
    if declaration is None or recursor is None or recursor.role is not Role.RECURSOR:
        return None
    args = spine(reduced)[1]
    index_count = len(spine(_codomain(recursor.type))[1]) - 1
    parameters = args[: len(args) - index_count]
    # Without parameters it is the same each time. A type of many constructors is asked about once for each of them.
    generic = _read(recursor, declaration.name, parameters) if parameters else _read_plain(recursor, declaration.name)
    return replace(generic, indices=args[len(parameters) :]) if index_count else generic


@lru_cache(maxsize=64)
def _read_plain(recursor: Declaration, name: str) -> Datatype:
    return _read(recursor, name, ())


def _read(recursor: Declaration, name: str, parameters: tuple[Term, ...]) -> Datatype:
    """The type without its indices."""
    rest = applied_type(recursor.type, parameters)
    binders, conclusion = open_binders(rest)
    motive, subject = spine(conclusion)
    binders = binders[: -len(subject)]
    motives = tuple([binder for binder in binders if is_kind(binder.type)])
    all_cases = tuple([_case(binder.type, motives) for binder in binders[len(motives) :]])
    own = next(each for each in motives if each is motive)
    cases = tuple([case for case in all_cases if case.motive is own])
    by_name = {case.constructor or "": case for case in cases}
    function = apply(Sym(recursor.name), parameters)
    return Datatype(name, parameters, (), function, rest, motives, own, all_cases, cases, by_name)


def _case(case_type: Term, motives: Sequence[Var]) -> Case:
    binders, conclusion = open_binders(case_type)
    head, args = spine(conclusion)
    hypotheses = {b: motive for b in binders for motive in motives if spine(_codomain(b.type))[0] is motive}
    return Case(next(each for each in motives if each is head), tuple(binders), hypotheses, args[:-1], args[-1])


def constant(kind: Term, result: Term) -> Term:
    """The predicate of that kind that ignores its arguments."""
    return Lam("_", kind.domain, constant(kind.body, result)) if type(kind) is Pi else result


def _codomain(term: Term) -> Term:
    while type(term) is Pi:
        term = term.body
    return term
