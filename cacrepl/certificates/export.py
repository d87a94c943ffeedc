"""The declarations, rules and evidence of a theory, as plain JSON data."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cacrepl.admission.assumptions import mentions
from cacrepl.admission.graphs import reachable
from cacrepl.admission.termination.evidence import FirstOrderEvidence, SizeEvidence
from cacrepl.admission.theory import Theory
from cacrepl.certificates.first_order import proof_json
from cacrepl.certificates.sizes import sizes_json
from cacrepl.certificates.terms import TermTable
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Block, Declaration, Role, Signature

Json = dict[str, Any]


def certificate(theory: Theory, names: Iterable[str] | None = None) -> Json:
    """All of the theory, or only the `names` with what they depend on. Refuses with `limit` for a huge numeral."""
    signature, table = theory.signature, TermTable()
    declarations = list(signature) if names is None else _needed(signature, names)
    blocks = {block: number for number, block in enumerate(dict.fromkeys(it.block for it in declarations if it.block))}
    written = [_declaration(theory, table, blocks, declaration) for declaration in declarations]
    rules = [rule for declaration in declarations for rule in signature.rules(declaration.name)]
    numbers = {rule: number for number, rule in enumerate(rules)}
    proofs = list(dict.fromkeys(proof for it in declarations if (proof := theory.termination.get(it.name))))
    return {
        "format": "cacrepl certificate",
        "version": 1,
        "declarations": written,
        "rules": [_rule(table, rule) for rule in rules],
        "first_order": [
            proof_json({rule.head for rule in proof.rules}, proof.evidence.certificate)
            for proof in proofs
            if isinstance(proof.evidence, FirstOrderEvidence)
        ],
        "sizes": [
            sizes_json(table, numbers, it.evidence.proof) for it in proofs if isinstance(it.evidence, SizeEvidence)
        ],
        "terms": table.entries(),
    }


def _needed(signature: Signature, names: Iterable[str]) -> list[Declaration]:
    def needs(name: str) -> list[str]:
        block = signature[name].block
        return [*mentions(signature, name), *(block.types + block.symbols if block else ())]

    return [signature[name] for name in sorted(reachable(names, needs), key=signature.position)]


def _declaration(theory: Theory, table: TermTable, blocks: dict[Block, int], declaration: Declaration) -> Json:
    return {
        "name": declaration.name,
        "role": "definition" if declaration.role is Role.DEFINITION else declaration.role.value,
        "type": table.index(declaration.type),
        "body": None if declaration.body is None else table.index(declaration.body),
        "block": None if declaration.block is None else blocks[declaration.block],
        "trusted": sorted(theory.waivers(declaration.name)),
    }


def _rule(table: TermTable, rule: Rule) -> Json:
    return {
        "left": table.index(rule.lhs),
        "context": [[table.variable_name(variable), table.index(variable.type)] for variable in rule.context],
        "forced": [[table.variable_name(variable), table.index(value)] for variable, value in rule.forced.items()],
        "right": table.index(rule.rhs),
    }
