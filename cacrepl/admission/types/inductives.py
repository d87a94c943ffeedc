"""The anatomy of an inductive type: parameters, indices and recursive arguments."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass

from cacrepl.admission.declared import Declarations
from cacrepl.kernel.occurrences import children, subterms, symbols
from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.kernel.signature import Block, Role, Signature
from cacrepl.kernel.substitution import bind, open_binders, transform
from cacrepl.kernel.terms import KIND, STAR, App, Pi, Sym, Term, Var, apply, head_name, is_kind, spine


@dataclass(frozen=True, slots=True)
class Recursive:
    """A strictly positive argument, of declared type `(domain) -> type_name args`."""

    domain: tuple[Var, ...]
    type_name: str
    args: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Constructor:
    name: str
    variables: tuple[Var, ...]  # the parameters first
    result_args: tuple[Term, ...]  # the parameters first
    recursive: dict[int, Recursive]  # by index in `variables`


@dataclass(frozen=True, slots=True)
class Inductive:
    name: str
    block: Block
    variables: tuple[Var, ...]  # of the arity: parameters, then indices
    parameters: int
    constructors: tuple[Constructor, ...]

    @property
    def is_small(self) -> bool:
        """The paper's I6: each predicate that a constructor holds is an argument of its result."""
        return all(
            variable in constructor.result_args
            for constructor in self.constructors
            for variable in constructor.variables
            if is_kind(variable.type)
        )

    @property
    def is_safe(self) -> bool:
        """In each constructor's result, the predicate arguments are distinct variables."""
        for constructor in self.constructors:
            pairs = zip(self.variables, constructor.result_args, strict=True)
            predicates = [arg for variable, arg in pairs if is_kind(variable.type)]
            if not all(isinstance(arg, Var) for arg in predicates) or len(set(predicates)) < len(predicates):
                return False
        return True


def describe(signature: Signature, name: str) -> Inductive:
    return anatomy(Declarations(signature), name)


def anatomy(declarations: Declarations, name: str) -> Inductive:
    block = declarations.signature[name].block
    if block is None or declarations.signature[name].role is not Role.INDUCTIVE:
        raise Refusal(Code.TYPE, Message("`{}` is not an inductive type", name))
    constructors = []
    for constructor in block.constructors[name]:
        declared = declarations[constructor]
        found = {
            index: strictly_positive(declarations, constructor, index, block.types + block.symbols)
            for index in range(len(declared.variables))
        }
        recursive = {index: it for index, it in found.items() if it is not None and it.type_name in block.types}
        result_args = spine(declarations.unfold_types(declared.result))[1]
        constructors.append(Constructor(constructor, declared.variables, result_args, recursive))
    parameters = parameter_count(declarations, block)
    return Inductive(name, block, declarations[name].variables, parameters, tuple(constructors))


def parameter_count(declarations: Declarations, block: Block) -> int:
    """The longest prefix of arguments that all the types share and all the constructors pass on unchanged."""
    arities = [declarations[name].variables for name in block.types]
    count = min(len(arity) for arity in arities)
    while len({bind(Pi, arity[:count], STAR) for arity in arities}) > 1:
        count -= 1
    for names in block.constructors.values():
        for name in names:
            declared = declarations[name]
            types = [declarations.argument_type(name, index) for index in range(len(declared.variables))]
            for args in _uses([*types, declarations.unfold_types(declared.result)], block.types):
                same = [arg is variable for arg, variable in zip(args, declared.variables, strict=False)]
                count = min(count, [*same, False].index(False))
    return count


def _uses(terms: list[Term], names: Container[str]) -> list[tuple[Term, ...]]:
    """The arguments at each occurrence of one of the `names`."""
    parts = list(terms)
    for part in subterms(*terms):
        parts += part.args if type(part) is App else children(part)
    return [spine(part)[1] for part in parts if head_name(part) in names]


def strictly_positive(declarations: Declarations, symbol: str, index: int, peers: Container[str]) -> Recursive | None:
    """The argument's declared type, if it ends in one of the `peers` and mentions none of them elsewhere."""
    domain, result = open_binders(declarations.argument_type(symbol, index))
    head, args = spine(result)
    if type(head) is not Sym or head.name not in peers or not declarations.signature.is_constant(head.name):
        return None
    rest = [without_decodings(declarations, symbol, part) for part in (*(bound.type for bound in domain), *args)]
    if any(name in peers and declarations.is_predicate(name) for name in symbols(*rest)):
        return None
    return Recursive(tuple(domain), head.name, args)


def without_decodings(declarations: Declarations, constructor: str, term: Term) -> Term:
    """Hides each `F a` where `F` is defined with the constructor's type and `a` is an earlier recursive argument.

    This is Dybjer's schema: the meaning of `F a` is settled before the constructor is applied.
    """
    signature = declarations.signature
    block = signature[constructor].block
    if block is None or not block.symbols or not declarations.is_constructor(constructor):
        return term
    earlier = {
        variable
        for index, variable in enumerate(declarations[constructor].variables)
        if head_name(open_binders(declarations.argument_type(constructor, index))[1]) in block.types
    }

    def visit(part: Term, _depth: int) -> Term | None:
        name = head_name(part)
        if type(part) is not App or name is None or name not in block.symbols:
            return None
        codes = [
            index
            for index in range(len(declarations[name].variables))
            if any(used in block.types for used in symbols(declarations.argument_type(name, index)))
        ]
        settled = all(index < len(part.args) and spine(part.args[index])[0] in earlier for index in codes)
        if codes and settled and signature.rules(name) and declarations.is_predicate(name):
            return apply(Var(name, KIND), [transform(arg, visit) for arg in part.args])
        return None

    return transform(term, visit)
