"""What the checks need to know about the types of one theory."""

from __future__ import annotations

from cacrepl.admission.declared import Declarations
from cacrepl.admission.theory import Theory
from cacrepl.admission.types.polarity import Polarity
from cacrepl.admission.types.ranks import Ranks
from cacrepl.kernel.signature import Signature


class Defined:
    """The symbols that have rules."""

    def __init__(self, signature: Signature) -> None:
        self._signature = signature

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and bool(self._signature.rules(name))


class Survey:
    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.declarations = Declarations(theory.signature)
        self.signature = self.declarations.signature
        self.polarity = Polarity(self.declarations)
        self.ranks = Ranks(self.declarations, theory.reached)
