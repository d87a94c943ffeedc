"""Rules as written, made into drafts for admission."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import get_close_matches

from cacrepl.admission.declared import Declarations
from cacrepl.admission.preservation import LeftSide, RuleDraft
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.elaboration.patterns import PatternReader
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Message, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term, Var
from cacrepl.syntax.commands import Equation
from cacrepl.syntax.notation import Notation


class RuleReader:
    """Reads the rules of one command, and remembers where their parts were written."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._readers: list[PatternReader | Elaborator] = []
        self.warnings: list[Message] = []

    def drafts(self, signature: Signature, equations: Sequence[Equation]) -> list[RuleDraft]:
        declarations = Declarations(signature)
        return [self._draft(declarations, equation) for equation in equations]

    def locate(self, term: Term) -> Span | None:
        return next(filter(None, (reader.locate(term) for reader in self._readers)), None)

    def _draft(self, declarations: Declarations, equation: Equation) -> RuleDraft:
        reader = PatternReader(declarations, self._notation)
        self._readers.append(reader)

        def right_side(left: LeftSide) -> Term:
            names = {
                name: left.values[variable] for name, variable in reader.variables.items() if variable in left.values
            }
            elaborator = Elaborator(left.signature, self._notation, (), names)
            self._readers.append(elaborator)
            rhs = elaborator.finish(elaborator.check(equation.right, left.type))
            used = free_variables(rhs)
            for name, value in names.items():
                if isinstance(value, Var) and value not in used:
                    self._warn_if_misspelt(declarations, name, value.type)
            return rhs

        return RuleDraft(reader.left_side(equation.left), right_side)

    def _warn_if_misspelt(self, declarations: Declarations, name: str, type_: Term) -> None:
        target = declarations.constant_head(type_)
        block = None if target is None else declarations.signature[target].block
        if target is None or block is None or len(name) < 3:
            return
        constructors = {constructor.lower(): constructor for constructor in block.constructors.get(target, ())}
        for close in get_close_matches(name.lower(), constructors, 1, cutoff=0.66):
            template = "`{}` is a pattern variable, so it matches anything; did you mean the constructor `{}`?"
            self.warnings.append(Message(template, name, constructors[close]))
