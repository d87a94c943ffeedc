"""A proof by sizes, as an entry of a certificate."""

from __future__ import annotations

from collections.abc import Mapping

from cacrepl.admission.termination.sizes.arithmetic import Bound
from cacrepl.admission.termination.sizes.marks import Instance
from cacrepl.admission.termination.sizes.proof import SizedRule, SizedSymbol, SizeProof
from cacrepl.certificates.terms import TermTable, require_writable
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.substitution import transform
from cacrepl.kernel.terms import App, Num, Term


def sizes_json(table: TermTable, rule_numbers: Mapping[Rule, int], proof: SizeProof) -> dict[str, object]:
    def right_side(rule: Rule, evidence: SizedRule) -> dict[str, object]:
        return {
            "rule": rule_numbers[rule],
            "unfold": sorted(evidence.unfolded),
            "right": table.index(_with_numerals_marked(proof, evidence.rhs)),
            "repeats": [[table.variable_name(variable), index] for variable, index in evidence.repeats.items()],
        }

    def claimed(name: str, symbol: SizedSymbol) -> dict[str, object]:
        rules = [right_side(rule, evidence) for rule, evidence in symbol.rules.items()]
        return {"name": name, "constants": list(symbol.constants), "type": table.index(symbol.type), "rules": rules}

    return {
        "counting": proof.counting.value,
        "layers": [[name, list(taking)] for name, taking in proof.layers.items()],
        "claims": [[claimed(*item) for item in claim.items()] for claim in (*proof.helpers, proof.group)],
    }


def _with_numerals_marked(proof: SizeProof, term: Term) -> Term:
    """The second checker has no numerals, so each constructor of one needs its instance."""

    def visit(part: Term, _depth: int) -> Term | None:
        if type(part) is not Num:
            return None
        require_writable(part)
        start = int(part.zero.name in proof.layers)
        written: Term = Instance(part.zero.name, ((Bound(None),),))
        for count in range(part.value):
            written = App(Instance(part.succ.name, ((Bound(None, 0, start + count),),)), (written,))
        return written

    return transform(term, visit)
