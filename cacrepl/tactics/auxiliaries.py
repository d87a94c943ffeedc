"""Types computed by cases. They need a strong recursor, which is declared with the theorem if there is none yet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cacrepl.admission.admit import admit
from cacrepl.admission.theory import Theory
from cacrepl.elaboration.redexes import specialise
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Declaration, Role
from cacrepl.kernel.substitution import open_binders
from cacrepl.kernel.terms import Pi, Sym, Term, Var, apply
from cacrepl.tactics.contexts import fresh_name, open_products
from cacrepl.tactics.datatypes import Branch, Case, Datatype

if TYPE_CHECKING:
    from cacrepl.admission.preservation import RuleDraft


class Auxiliary(NamedTuple):
    declaration: Declaration
    drafts: Sequence[RuleDraft]


def with_auxiliaries(theory: Theory, auxiliaries: Iterable[Auxiliary]) -> Theory:
    for declaration, drafts in auxiliaries:
        theory = admit(theory, [declaration], drafts)
    return theory


class Auxiliaries:
    def __init__(self, theory: Theory, theorem: str, made: tuple[Auxiliary, ...], reserved: Iterable[str]) -> None:
        self._theory = theory
        self._theorem = theorem
        self._reserved = reserved
        self.made = made

    def by_cases(self, data: Datatype, kind: Callable[[Var], Term], branch: Callable[[Case, Branch], Term]) -> Term:
        """A function of the indices and the scrutinee, into `kind(scrutinee)`."""
        declaration = self._recursor(data.name, kind)
        rest = declaration.type
        for _ in data.parameters:
            rest = rest.body if type(rest) is Pi else rest
        case_types = open_products(specialise(rest, data.parameters), len(data.cases))[0]
        branches = [branch(case, _alone(case).open(it.type)) for case, it in zip(data.cases, case_types, strict=True)]
        return apply(Sym(declaration.name), [*data.parameters, *branches])

    def _recursor(self, type_name: str, kind: Callable[[Var], Term]) -> Declaration:
        from cacrepl.elaboration.recursors import strong_recursor

        signature = self._theory.signature
        known = [*signature, *[auxiliary.declaration for auxiliary in self.made]]
        # Named after the theorem, so that two modules never declare the same one.
        name = fresh_name(f"{self._theorem}_{type_name}_cases", {*self._reserved, *[other.name for other in known]})
        variables = open_binders(signature[type_name].type)[0]
        scrutinee = Var("x", apply(Sym(type_name), variables))
        declaration, drafts = strong_recursor(signature, name, [*variables, scrutinee], kind(scrutinee))
        for other in known:
            if other.role is Role.RECURSOR and other.type == declaration.type:
                return other
        doc = f"Tells the constructors of `{type_name}` apart; made for the proof of `{self._theorem}`."
        auxiliary = Auxiliary(replace(declaration, doc=doc), drafts)
        try:
            with_auxiliaries(self._theory, [auxiliary])
        except Refusal as refusal:
            if refusal.code is Code.LIMIT:
                raise
            message = Message("the constructors of `{}` cannot be told apart: it has no strong recursor", type_name)
            raise Refusal(Code.TACTIC, message, hint=Message("`explain {};` says why", type_name)) from None
        self.made = (*self.made, auxiliary)
        return auxiliary.declaration


def _alone(case: Case) -> Case:
    """A strong recursor has no hypotheses about the other types of a mutual block."""
    own = {hypothesis: motive for hypothesis, motive in case.hypotheses.items() if motive is case.motive}
    binders = tuple([binder for binder in case.binders if binder in own or binder not in case.hypotheses])
    return replace(case, binders=binders, hypotheses=own)
