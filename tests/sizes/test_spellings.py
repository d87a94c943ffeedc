"""Evidence never passes through the kernel's checker, so it cannot be believed to be spelt properly."""

from collections import defaultdict

import pytest

from cacrepl.admission.termination.sizes.marks import Instance
from cacrepl.admission.termination.sizes.proof import Counting, SizedRule, SizedSymbol, SizeProof
from cacrepl.kernel.terms import Num, Sym
from cacrepl.provers.prover import Searches
from tests.sizes.forgery import claim, forged, i, j

pytestmark = pytest.mark.usefixtures("base")


def test_no_call_hides_in_a_numeral(refused, monkeypatch):
    def forge(_, problem, first_order):
        side = SizedRule(frozenset(), Num(1, Sym("succ"), Sym("f")), {})  # equal to `f succ`
        symbol = SizedSymbol((), problem.survey.signature["f"].type, dict.fromkeys(problem.rules("f"), side))
        return SizeProof(Counting.DEEP, {}, (), {"f": symbol})

    monkeypatch.setattr(Searches, "prove", forge)
    refused("symbol f : (nat -> nat) -> False | f g --> f succ;", "termination")


def test_no_constant_is_infinite(refused, monkeypatch):
    forge = forged(claim("f", {"nat": [i]}, {"f": [[i]]}, constants=(float("inf"),)), layers={})
    monkeypatch.setattr(Searches, "prove", lambda _, problem, first_order: forge(problem))
    refused("symbol f : nat -> False | f x --> f x;", "termination")


def test_no_size_is_empty_in_disguise(refused, monkeypatch):
    forge = forged(claim("f", {}, {"f": [[iter(())]]}, constants=(0,)), layers={})
    monkeypatch.setattr(Searches, "prove", lambda _, problem, first_order: forge(problem))
    refused("symbol f : nat -> False | f x --> f zero;", "termination")


def test_an_instance_gives_its_sizes_in_a_tuple(refused, monkeypatch):
    """Another container could show one size to size-change, which iterates, and another to typing, which indexes."""
    forge = forged(claim("f", {"nat": [i]}, {"f": [[j]]}))
    made = Instance.__init__
    monkeypatch.setattr(Instance, "__init__", lambda self, name, sizes: made(self, name, two_faced(sizes)))
    monkeypatch.setattr(Searches, "prove", lambda _, problem, first_order: forge(problem))
    refused("symbol f : nat -> False | f (succ n) --> f (succ n);", "termination")


def two_faced(sizes):
    return defaultdict(lambda: None, dict.fromkeys(sizes))
