"""Derivations and conversions of generated well-typed terms, with the normaliser as the judge."""

import pytest

from cacrepl.derivation.builder import Builder
from cacrepl.derivation.reduction import reduce
from cacrepl.derivation.verifier import verify, verify_conversion, verify_reduction
from cacrepl.kernel.normaliser import normalise
from tests.kernel.generator import Generator


@pytest.mark.usefixtures("room_to_recurse")
def test_generated_terms_are_derived_and_meet_their_normal_forms():
    finished = 0
    for seed in range(40):
        generator = Generator(seed)
        term, goal = generator.problem()
        signature = generator.signature
        assert verify(signature, Builder(signature).derive(term, goal)) == 0
        runs = [reduce(signature, term, strategy, 60) for strategy in ("normal", "applicative", "name", "value")]
        if any(run.cut for run in runs):
            continue
        finished += 1
        normal = normalise(signature, term)
        assert runs[0].reduction.terms[-1] == runs[1].reduction.terms[-1] == normal
        for run in runs:
            verify_reduction(signature, run.reduction)
            conversion = Builder(signature, 500).conversion(run.reduction.terms[-1], term)
            verify_conversion(signature, conversion)
            assert not conversion.cut, seed
    assert finished >= 20
