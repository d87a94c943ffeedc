"""Generates recursors. Admission checks their types and rules like any others."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.patterns import ANONYMOUS, pattern_variable
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.admission.types.inductives import Constructor, Inductive, Recursive, anatomy
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Block, Declaration, Role, Signature
from cacrepl.kernel.substitution import bind, open_binders, substitute
from cacrepl.kernel.terms import STAR, Lam, Pi, Sym, Term, Var, apply, is_kind, spine

Motive = Callable[[Sequence[Term]], Term]  # from the indices and the scrutinee to the type of the result


def weak_recursors(signature: Signature, block: Block) -> tuple[list[Declaration], list[RuleDraft]]:
    """`I_rec` for each type of the block."""
    declarations = Declarations(signature)
    types = [anatomy(declarations, name) for name in block.types]
    parameters = _copies(types[0].variables[: types[0].parameters], {})
    motives = [
        Var("P" if len(types) == 1 else f"P_{it.name}", bind(Pi, _scrutinee(it, parameters), STAR)) for it in types
    ]
    results = {it.name: _applying(motive) for it, motive in zip(types, motives, strict=True)}
    return _Family(types, {it.name: f"{it.name}_rec" for it in types}, parameters, motives, results).generate()


def strong_recursor(
    signature: Signature, name: str, variables: Sequence[Var], kind: Term
) -> tuple[Declaration, list[RuleDraft]]:
    """`variables` are the type's parameters, its indices and the scrutinee."""
    inductive = scrutinised_type(signature, variables)
    if not is_kind(kind):
        hint = Message("to compute an object, use `{}_rec`", inductive.name)
        raise Refusal(Code.TYPE, Message("a strong recursor returns a kind, such as `*`, not `{}`", kind), hint=hint)
    parameters, rest = variables[: inductive.parameters], variables[inductive.parameters :]
    results = {inductive.name: lambda args: substitute(kind, dict(zip(rest, args, strict=True)))}
    declarations, drafts = _Family([inductive], {inductive.name: name}, parameters, [], results).generate()
    return declarations[0], drafts


def scrutinised_type(signature: Signature, variables: Sequence[Var]) -> Inductive:
    declarations = Declarations(signature)
    head, args = spine(declarations.unfold_head(variables[-1].type)) if variables else (STAR, ())
    if type(head) is not Sym or signature[head.name].role is not Role.INDUCTIVE or args != tuple(variables[:-1]):
        raise Refusal(
            Code.TYPE,
            "the binders of a recursor are the arguments of an inductive type, then a term of that type",
            hint="for example `recursor list_kind (A : *) (l : list A) : *;`",
        )
    return anatomy(declarations, head.name)


def _applying(motive: Var) -> Motive:
    return lambda args: apply(motive, args)


def _copies(variables: Iterable[Var], values: dict[Var, Term]) -> list[Var]:
    """New variables, all named, whose types have `values` put in. They are added to `values`."""
    copies = []
    for variable in variables:
        copies.append(Var(_name_for(variable), substitute(variable.type, values)))
        values[variable] = copies[-1]
    return copies


def _name_for(variable: Var) -> str:
    if variable.name != ANONYMOUS:
        return variable.name
    if is_kind(variable.type):
        return "A" if variable.type is STAR else "Q"
    head = spine(variable.type)[0]
    if isinstance(head, Sym) and head.name[0].isascii() and head.name[0].isalpha():
        return head.name[0].lower()
    return "f" if open_binders(variable.type)[0] else "x"


def _scrutinee(inductive: Inductive, parameters: Sequence[Var]) -> list[Var]:
    """Variables for the indices, and then for a term of the type."""
    values: dict[Var, Term] = dict(zip(inductive.variables, parameters, strict=False))
    indices = _copies(inductive.variables[len(parameters) :], values)
    return [*indices, *_copies([Var(ANONYMOUS, apply(Sym(inductive.name), [*parameters, *indices]))], {})]


class _Family:
    """Recursors that share their parameters, motives and cases."""

    def __init__(
        self,
        types: list[Inductive],
        names: Mapping[str, str],
        parameters: Sequence[Var],
        motives: Sequence[Var],
        results: Mapping[str, Motive],
    ) -> None:
        self._types = types
        self._names = names
        self._parameters = parameters
        self._results = results
        self._cases = {
            constructor.name: Var(f"on_{constructor.name}", self._case_type(inductive, constructor))
            for inductive in types
            for constructor in inductive.constructors
        }
        self._shared = [*parameters, *motives, *self._cases.values()]
        self._shared_names = {variable.name for variable in self._shared}
        self._places = {name: place for place, name in enumerate(self._cases, len(parameters) + len(motives))}

    def generate(self) -> tuple[list[Declaration], list[RuleDraft]]:
        declarations = []
        for inductive in self._types:
            rest = _scrutinee(inductive, self._parameters)
            type_ = bind(Pi, [*self._shared, *rest], self._results[inductive.name](rest))
            doc = f"Recursion on `{inductive.name}`."
            declarations.append(Declaration(self._names[inductive.name], type_, Role.RECURSOR, doc=doc))
        return declarations, [self._rule(it, constructor) for it in self._types for constructor in it.constructors]

    def _case_type(self, inductive: Inductive, constructor: Constructor) -> Term:
        skipped = len(self._parameters)
        values: dict[Var, Term] = dict(zip(constructor.variables, self._parameters, strict=False))
        binders: list[Var] = []
        for index in range(skipped, len(constructor.variables)):
            binders += _copies([constructor.variables[index]], values)
            if recursive := self._recursive(constructor, index):
                domain, args = self._branch(recursive, binders[-1], values)
                binders.append(Var("ih", bind(Pi, domain, self._results[recursive.type_name](args))))
        built = apply(Sym(constructor.name), constructor.variables)
        args = [substitute(arg, values) for arg in (*constructor.result_args[skipped:], built)]
        return bind(Pi, binders, self._results[inductive.name](args))

    def _recursive(self, constructor: Constructor, index: int) -> Recursive | None:
        recursive = constructor.recursive.get(index)
        return recursive if recursive and recursive.type_name in self._names else None

    def _branch(self, recursive: Recursive, field: Term, values: dict[Var, Term]) -> tuple[list[Var], list[Term]]:
        """The variables that a recursive argument takes, and the indices and scrutinee of the call on it."""
        values = dict(values)
        domain = _copies(recursive.domain, values)
        indices = [substitute(arg, values) for arg in recursive.args[len(self._parameters) :]]
        return domain, [*indices, apply(field, domain)]

    def _rule(self, inductive: Inductive, constructor: Constructor) -> RuleDraft:
        skipped = len(self._parameters)
        taken = set(self._shared_names)

        def named(variable: Var) -> Var:
            base = _name_for(variable)
            name = next(name for n in count() if (name := base + str(n or "")) not in taken)
            taken.add(name)
            return pattern_variable(name)

        fields = [
            pattern_variable() if index < skipped else named(it) for index, it in enumerate(constructor.variables)
        ]
        indices = [pattern_variable() for _ in inductive.variables[skipped:]]

        def right_side(left: LeftSide) -> Term:
            values = {old: left.values[new] for old, new in zip(constructor.variables, fields, strict=True)}
            front = left.context[: len(self._shared)]
            args: list[Term] = []
            for index in range(skipped, len(fields)):
                args.append(left.values[fields[index]])
                if recursive := self._recursive(constructor, index):
                    domain, rest = self._branch(recursive, args[-1], values)
                    args.append(bind(Lam, domain, apply(Sym(self._names[recursive.type_name]), [*front, *rest])))
            return apply(front[self._places[constructor.name]], args)

        patterns = [*indices, apply(Sym(constructor.name), fields)]
        return RuleDraft(apply(Sym(self._names[inductive.name]), patterns), right_side, len(self._shared))
