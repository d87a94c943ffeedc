"""The symbols that a proof needs, such as a strong recursor. Those that are missing are declared with the theorem."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cacrepl.admission.admit import admit
from cacrepl.admission.theory import Theory
from cacrepl.elaboration.declarations.recursors import strong_recursor, weak_recursors
from cacrepl.kernel.refusal import Code, Refusal
from cacrepl.kernel.signature import Block, Declaration, Role
from cacrepl.kernel.substitution import open_binders
from cacrepl.kernel.terms import STAR, Sym, Term, Var, apply
from cacrepl.tactics.engine.contexts import applied_type, fresh_name, open_products
from cacrepl.tactics.engine.datatypes import Branch, Case, Datatype

if TYPE_CHECKING:
    from cacrepl.admission.rules.preservation import RuleDraft


class Auxiliary(NamedTuple):
    declarations: Sequence[Declaration]
    drafts: Sequence[RuleDraft]


class Tags(NamedTuple):
    """A type with two constant constructors."""

    type: Sym
    same: Sym
    other: Sym
    by_cases: Sym  # its strong recursor, into `*`
    recursor: Sym


def with_auxiliaries(theory: Theory, auxiliaries: Iterable[Auxiliary]) -> Theory:
    for declarations, drafts in auxiliaries:
        theory = admit(theory, declarations, drafts)
    return theory


class Auxiliaries:
    def __init__(
        self,
        theory: Theory,
        theorem: str,
        made: tuple[Auxiliary, ...],
        recursors: Mapping[str, Declaration | None],
        environment: Sequence[Var],
    ) -> None:
        self._theory = theory
        self._theorem = theorem
        self._environment = environment
        self.made = made
        self.recursors = recursors

    def by_cases(self, data: Datatype, branch: Callable[[Case, Branch], Term]) -> Term | None:
        """A predicate of the indices and the scrutinee. None if admission refuses that."""
        if data.name not in self.recursors:
            self.recursors = {**self.recursors, data.name: self._recursor(data.name)}
        declaration = self.recursors[data.name]
        if declaration is None:
            return None
        case_types = open_products(applied_type(declaration.type, data.parameters), len(data.cases))[0]
        branches = [branch(case, _alone(case).open(it.type)) for case, it in zip(data.cases, case_types, strict=True)]
        return apply(Sym(declaration.name), [*data.parameters, *branches])

    def eliminator(self, type_name: str, type: Term, rules: Callable[[Sym], Sequence[RuleDraft]]) -> Term | None:
        """A symbol of that type. None if admission refuses its rules, or they leave a case out."""
        name = self.name(f"{type_name}_match")
        doc = f"Case analysis on some terms of `{type_name}`; made for the proof of `{self._theorem}`."
        declaration = self._declared(Declaration(name, type, Role.RECURSOR, doc=doc), rules(Sym(name)))
        return None if declaration is None else Sym(declaration.name)

    def declare_together(self, types: Mapping[str, Term], drafts: Sequence[RuleDraft]) -> bool:
        """False if admission refuses the rules, or they leave a case out."""
        doc = f"Made for the proof of `{self._theorem}`."
        return self._admits([Declaration(name, it, Role.RECURSOR, doc=doc) for name, it in types.items()], drafts)

    def tags(self) -> Tags:
        for made in self.made:
            if made.declarations[0].block is not None:
                break
        else:
            made = self._tag_type(*[self.name(part) for part in ("tag", "same", "other", "tag_cases")])
            self.made = (*self.made, made)
        return Tags(*[Sym(declaration.name) for declaration in made.declarations])

    def _tag_type(self, tag: str, same: str, other: str, by_cases: str) -> Auxiliary:
        block, doc = Block({tag: (same, other)}), f"Made for the proof of `{self._theorem}`."
        declarations = [
            Declaration(tag, STAR, Role.INDUCTIVE, block=block, doc=doc),
            *[Declaration(name, Sym(tag), Role.CONSTRUCTOR, block=block, doc=doc) for name in (same, other)],
        ]
        signature = admit(self._theory, declarations).signature
        strong, strong_rules = strong_recursor(signature, by_cases, [Var("x", Sym(tag))], STAR)
        weak, weak_rules = weak_recursors(signature, block)
        return Auxiliary([*declarations, strong, *weak], [*strong_rules, *weak_rules])

    def _known(self) -> list[Declaration]:
        return [*self._theory.signature, *[declaration for made in self.made for declaration in made.declarations]]

    def name(self, suffix: str) -> str:
        """After the theorem, so that two modules never declare the same one."""
        return fresh_name(
            f"{self._theorem}_{suffix}", {*[it.name for it in self._environment], *[it.name for it in self._known()]}
        )

    def _recursor(self, type_name: str) -> Declaration | None:
        signature = self._theory.signature
        variables = open_binders(signature[type_name].type)[0]
        scrutinee = Var("x", apply(Sym(type_name), variables))
        name = self.name(f"{type_name}_cases")
        declaration, drafts = strong_recursor(signature, name, [*variables, scrutinee], STAR)
        doc = f"Tells the constructors of `{type_name}` apart; made for the proof of `{self._theorem}`."
        return self._declared(replace(declaration, doc=doc), drafts)

    def _declared(self, declaration: Declaration, drafts: Sequence[RuleDraft]) -> Declaration | None:
        for other in self._known():
            if other.role is Role.RECURSOR and other.type == declaration.type:
                return other
        return declaration if self._admits([declaration], drafts) else None

    def _admits(self, declarations: Sequence[Declaration], drafts: Sequence[RuleDraft]) -> bool:
        from cacrepl.admission.assumptions import own_assumption
        from cacrepl.admission.declared import Declarations

        try:
            theory = admit(self._theory, declarations, drafts)
        except Refusal as refusal:
            if refusal.code is Code.LIMIT:
                raise
            return False
        if any(own_assumption(theory, Declarations(theory.signature), it.name) for it in declarations):
            return False
        self.made = (*self.made, Auxiliary(declarations, drafts))
        return True


def _alone(case: Case) -> Case:
    """A strong recursor has no hypotheses about the other types of a mutual block."""
    own = {hypothesis: motive for hypothesis, motive in case.hypotheses.items() if motive is case.motive}
    binders = tuple([binder for binder in case.binders if binder in own or binder not in case.hypotheses])
    return replace(case, binders=binders, hypotheses=own)
