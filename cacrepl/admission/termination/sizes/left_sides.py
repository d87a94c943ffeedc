"""P1 to P5: what matching tells of the sizes of a rule's variables."""

from __future__ import annotations

from collections.abc import Mapping

from cacrepl.admission.rules.accessibility import subpatterns
from cacrepl.admission.termination.sizes.arithmetic import INFINITY, Size, below
from cacrepl.admission.termination.sizes.layers import Layers
from cacrepl.admission.termination.sizes.marks import marks_in, symbol_and_size, with_size
from cacrepl.admission.termination.sizes.proof import Unproved, require
from cacrepl.admission.termination.sizes.subtyping import Subtyping
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import instantiate, substitute
from cacrepl.kernel.terms import Num, Pi, Sym, Term, Var, head_name, is_kind, spine


class SizedLeftSide:
    def __init__(self, layers: Layers, subtyping: Subtyping, rule: Rule, sized_type: Term, variables: int) -> None:
        self._layers = layers
        self._declarations = layers.survey.declarations
        self._subtyping = subtyping
        self._rule = rule
        self.depths = [0] * variables  # the page's D
        self.occurrences: dict[Var, list[Term]] = {}  # the type at each occurrence of a variable of Γ
        self.type = sized_type
        for pattern in rule.patterns:
            if type(self.type) is not Pi:
                raise Unproved("T1")
            self._read(pattern, self.type.domain)
            self.type = instantiate(self.type.body, (substitute(pattern, rule.forced),))

    def context(self, repeats: Mapping[Var, int]) -> dict[Var, Term]:
        require("P1", all(0 <= index < len(self.occurrences.get(it, ())) for it, index in repeats.items()))
        return {variable: types[repeats.get(variable, 0)] for variable, types in self.occurrences.items()}

    def _read(self, pattern: Term, type_: Term) -> None:
        if isinstance(pattern, Var):
            if pattern not in self._rule.forced:
                self.occurrences.setdefault(pattern, []).append(type_)
            return
        name = head_name(pattern)
        if name is None or not marks_in(type_) or not self._is_constructed(name, pattern):
            self._read_without_sizes(pattern)
            return
        head, parameters = spine(self._subtyping.head_form(type_))
        symbol, size = symbol_and_size(head)
        if type(symbol) is not Sym or symbol.name != self._declarations.target(name):
            self._read_without_sizes(pattern)
        elif type(pattern) is Num and 0 in self._layers.table.get(name, ()):
            self._read(pattern.zero, with_size(symbol, self._below(size, pattern.value)))
        else:
            self._read_arguments(name, spine(pattern)[1], parameters, size)

    def _is_constructed(self, name: str, pattern: Term) -> bool:
        return self._layers.is_constructor(name) and len(spine(pattern)[1]) == len(self._declarations[name].variables)

    def _read_without_sizes(self, pattern: Term) -> None:
        for part, _ in subpatterns(pattern):
            if isinstance(part, Var):
                self._read(part, part.type)

    def _read_arguments(self, name: str, args: tuple[Term, ...], parameters: tuple[Term, ...], size: Size) -> None:
        declarations, layers = self._declarations, self._layers
        inner = self._below(size, 1) if name in layers.table else INFINITY
        variables = declarations[name].variables
        plain = {it: substitute(arg, self._rule.forced) for it, arg in zip(variables, args, strict=True)}
        result_args = spine(declarations.unfold_types(declarations[name].result))[1]
        pairs = reversed(list(zip(result_args, parameters, strict=True)))
        given = {it: parameter for it, parameter in pairs if isinstance(it, Var) and is_kind(it.type)}
        for index, arg in enumerate(args):
            type_ = layers.argument_type(name, index, declarations.argument_type(name, index), inner)
            self._read(arg, substitute(type_, plain | given if layers.is_open(name, index) else plain))

    def _below(self, size: Size, layers: int) -> Size:
        inner = below(size, layers)
        for variable, depth, _ in inner or ():
            if variable is not None:
                self.depths[variable] = max(self.depths[variable], depth)
        return inner
