"""Rules as written, made into drafts for admission."""

from __future__ import annotations

from collections.abc import Sequence

from cacrepl.admission.declared import Declarations
from cacrepl.admission.rules.preservation import LeftSide, RuleDraft
from cacrepl.elaboration.cases.remarks import misspelt_constructor
from cacrepl.elaboration.declarations.patterns import PatternReader
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.occurrences import free_variables
from cacrepl.kernel.refusal import Code, Message, Refusal, Span
from cacrepl.kernel.signature import Signature
from cacrepl.kernel.terms import Term, Var
from cacrepl.syntax.commands import Equation
from cacrepl.syntax.notation import Notation


class RuleReader:
    """Reads the rules of one command, and remembers where their parts were written."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._readers: list[PatternReader | Elaborator] = []
        self._unfinished: list[PatternReader] = []  # of the rules not yet typed
        self.warnings: list[Message] = []

    def drafts(self, signature: Signature, equations: Sequence[Equation]) -> list[RuleDraft]:
        declarations = Declarations(signature)
        return [self._draft(declarations, equation) for equation in equations]

    def locate(self, term: Term) -> Span | None:
        return next(filter(None, (reader.locate(term) for reader in self._readers)), None)

    def explain(self, refusal: Refusal) -> None:
        """Says so where a name in the rule that is refused may not mean what was intended. `refusal` has its span."""
        refusal.notes += self.warnings
        suspects = self._unfinished[0].suspects if self._unfinished else []
        blamed = [it for it in suspects if it.span == refusal.span and not it.has_expected_family(refusal)]
        doubtful = blamed or [it for it in suspects if it.deserves_warning]
        if doubtful and (refusal.code is Code.TYPE or (blamed and refusal.code is Code.PATTERN)):
            refusal.notes += [it.fact for it in doubtful]
            refusal.hint, refusal.span = doubtful[0].advice, refusal.span or doubtful[0].span

    def _draft(self, declarations: Declarations, equation: Equation) -> RuleDraft:
        reader = PatternReader(declarations, self._notation)
        self._readers.append(reader)
        self._unfinished.append(reader)

        def right_side(left: LeftSide) -> Term:
            names = {
                name: left.values[variable] for name, variable in reader.variables.items() if variable in left.values
            }
            elaborator = Elaborator(left.signature, self._notation, (), names)
            self._readers.append(elaborator)
            rhs = elaborator.finish(elaborator.check(equation.right, left.type))
            used = free_variables(rhs)
            for name, value in names.items():
                is_unused = isinstance(value, Var) and value not in used
                if is_unused and (
                    warning := misspelt_constructor(declarations, name, elaborator.solver.type_of(value))
                ):
                    self.warnings.append(warning)
            self._unfinished.remove(reader)
            self.warnings += [
                it.warning for it in {it.name: it for it in reader.suspects if it.deserves_warning}.values()
            ]
            return rhs

        return RuleDraft(reader.left_side(equation.left), right_side)
