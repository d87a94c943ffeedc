"""The short run. `python -m tests.soundness` is the long one."""

from collections import Counter
from functools import partial

import pytest

from tests.soundness.attack import FAMILIES, OUTER_ORACLES, Attack, inner_oracles
from tests.soundness.generator.library import needed_by
from tests.soundness.generator.mutations import paradoxes

# The seeds of each family, and what must be met among them: else the generator has stopped probing the border.
SHORT_RUN = {
    "signatures": (range(6), ["rules admitted", "rules refused", "commands also written out", "numerals", "steps"]),
    "numerals": (range(8), ["numerals in a pattern", "numerals with a successor that is a symbol"]),
    "recursion": (range(4), ["rules admitted: calls at smaller sizes", "rules refused: termination, and seen to loop"]),
    "paradoxes": (range(0, 45, 4), ["second checker: refuses", "second checker: accepts"]),
    "holes": (range(4), ["second checker: refuses"]),
    "modules": (range(2), ["imports admitted", "commands also checked from scratch"]),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_no_oracle_objects(family):
    (seeds, expected), tally = SHORT_RUN[family], Counter()
    for seed in seeds:
        finding = Attack(seed, OUTER_ORACLES + inner_oracles(), tally).finding(FAMILIES[family])
        assert finding is None, f"seed {seed}\n{finding.report}"
    assert [it for it in expected if not any(name.startswith(it) for name in +tally)] == []


def test_both_checkers_refuse_each_paradox_for_a_condition():
    for program in paradoxes():
        tally = Counter()
        replay = partial(Attack.replay, base=needed_by(program), commands=program)
        finding = Attack(0, inner_oracles()[1:], tally).finding(replay)
        assert finding is None, finding.report
        assert any(name.startswith("second checker: refuses") for name in tally), program
