"""With each check switched off in turn, something is admitted that goes wrong, and that the second checker refuses."""

from collections import Counter
from dataclasses import replace
from functools import partial
from random import Random

import pytest

from cacrepl.admission import admit, assumptions, review
from cacrepl.admission.rules import patterns, preservation
from cacrepl.admission.termination import groups, precedence
from cacrepl.admission.termination.evidence import FirstOrderEvidence, StructuralCall
from cacrepl.admission.theory import Method, Termination
from cacrepl.admission.types import ranks
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.provers import termination
from cacrepl.recheck import Refused
from cacrepl.recheck.first_order.certificate import Certificate
from cacrepl.syntax.parser import parse_term
from tests.soundness import trial
from tests.soundness.attack import FAMILIES, OUTER_ORACLES, Attack
from tests.soundness.generator.library import providing
from tests.soundness.oracles.behaviour import Behaviour
from tests.soundness.oracles.forcing import Credulous, damaging
from tests.soundness.oracles.imports import compare_imports
from tests.soundness.oracles.reduction import examine
from tests.soundness.oracles.reviews import FromScratch
from tests.soundness.oracles.second import SecondChecker, second_opinion
from tests.soundness.text.reading import read_program
from tests.soundness.trial import Violation

MOST_SEEDS = 60


def nothing(*_):
    return None


def all_shrink(calls):
    return [frozenset({(0, 0, True)})] * len(calls)


def any_proof(self, *_):
    return Termination(frozenset(self.group.rules), Method.SIZES)


def any_certificate(self, problem, certificate):
    return Termination(frozenset(self.group.rules), Method.FIRST_ORDER, FirstOrderEvidence(problem, certificate))


def one_group_each(signature, names):
    return [precedence.Group((name,), (name,), signature.rules(name)) for name in names if signature.rules(name)]


def own_block(self, name):
    block = self._declarations.signature[name].block
    return block.types + block.symbols if block else (name,)


FALSE_PROOFS = termination, "prove", lambda problem: Certificate(())

SWITCHES = {
    "shape": [(patterns, "algebraic", lambda declarations, pattern: pattern)],
    "right side": [(preservation, "Checker", Credulous)],
    "later injectivity": [(review, "check_still_typed", nothing)],
    "positivity": [(review, "check_positivity", nothing)],
    "ranks": [(ranks.Ranks, "peers", own_block)],
    "accessibility": [(groups, "check_accessibility", nothing)],
    "safety": [(groups, "check_safety", nothing)],
    "elimination": [(groups, "check_elimination", nothing)],
    "overlap of type rules": [(review._Review, "_check_no_overlap", nothing)],
    "precedence": [(review, "groups", one_group_each)],
    "subterms": [(groups, "subterm_graphs", all_shrink)],
    "branches": [(groups, "branch_graphs", lambda survey, relations, *_: all_shrink(relations))],
    "recursors": [(groups, "structural_call", lambda survey, call, shape: StructuralCall(call, call.term, ""))],
    "certificates": [FALSE_PROOFS, (groups.GroupCheck, "_by_pairs", any_certificate)],
    "sizes": [(groups.GroupCheck, "_by_search", any_proof)],
    "confluence": [(review, "joined", lambda declarations, pair, culprit: replace(pair, meet=None))],
    "coverage": [(assumptions, "missing_cases", nothing)],
    "re-checking": [(review._Review, "_affected", lambda self, touched: list(dict.fromkeys(touched)))],
}

# The check, the violation that random programs show without it, their family, and the seed to start from.
RANDOM = [
    ("precedence", "loop", "paradoxes", 28),
    ("subterms", "loop", "recursion", 0),
    ("branches", "loop", "recursion", 0),
    ("recursors", "loop", "recursion", 0),
    ("sizes", "loop", "recursion", 0),
    ("certificates", "loop", "signatures", 17),
    ("confluence", "normal forms", "signatures", 6),
    ("coverage", "stuck", "signatures", 6),
]

# The check, a program whose last command only it refuses, that code, and a witness with its violation.
WRITTEN = [
    (
        "shape",
        "def z := zero; symbol f : nat -> bool | f z --> true | f zero --> false;",
        *("confluence", "f z", "normal forms"),
    ),
    (
        "later injectivity",
        """symbol V : nat -> *; symbol h : nat -> nat; symbol mk : (n : nat) -> V n -> V (h n); symbol v : V 1;
           symbol un : (n : nat) -> V (h n) -> V n | un n (mk m x) --> x;
           rule h x --> 0;""",
        *("type", "un 2 (mk 1 v)", "type"),
    ),
    (
        "positivity",
        "inductive D : * | d : (D -> False) -> D with symbol ap : D -> D -> False | ap (d f) x --> f x;",
        *("positivity", "ap (d (fun x => ap x x)) (d (fun x => ap x x))", "loop"),
    ),
    (
        "ranks",
        """symbol A B : *; symbol a : (B -> False) -> A; symbol b : A -> B;
           symbol una : A -> B -> False | una (a f) --> f;
           symbol unb : B -> A | unb (b x) --> x;""",
        *("accessibility", "let w := fun x : B => una (unb x) x in w (b (a w))", "loop"),
    ),
    (
        "accessibility",
        "symbol C : *; symbol c : (C -> False) -> C; symbol ap : C -> C -> False | ap (c f) x --> f x;",
        *("accessibility", "ap (c (fun x => ap x x)) (c (fun x => ap x x))", "loop"),
    ),
    (
        "safety",
        "inductive D : * | d : ((X : *) -> X -> X) -> D; symbol J : (A : *) -> A -> A | J _ (d g) --> g D (d g);",
        *("safety", "J D (d J)", "loop"),
    ),
    (
        "elimination",
        """inductive big : * | hold : * -> big; symbol code : big; symbol El : big -> *;
           inductive N : * | n : (El code -> False) -> N;
           symbol ap : N -> El code -> False | ap (n f) x --> f x;
           rule code --> hold N | El (hold X) --> X;""",
        *("elimination", "ap (n (fun x : N => ap x x)) (n (fun x : N => ap x x))", "loop"),
    ),
    (
        "overlap of type rules",  # condition 8 would refuse it too, so that one is waived
        "trust confluence symbol T : bool -> * | T true --> nat | T b --> bool;",
        *("confluence", "T true", "normal forms"),
    ),
    (
        "re-checking",
        """symbol p f : nat -> nat; rule p (succ n) --> n | f (succ n) --> f (p n);
           rule p 0 --> 1;""",
        *("termination", "f 1", "loop"),
    ),
]


def switch_off(monkeypatch, check):
    monkeypatch.setattr(trial, "_STARTS", dict(trial._STARTS))  # what is admitted from now on is for this test only
    for owner, name, replacement in SWITCHES[check]:
        monkeypatch.setattr(owner, name, replacement)


def first_finding(kind, oracles, family, first):
    seeds = range(first, first + MOST_SEEDS)
    findings = (Attack(seed, oracles, Counter()).finding(FAMILIES[family], seconds=3) for seed in seeds)
    found = next((it for it in findings if it and it.kind == kind), None)
    assert found, f"no program showed a violation of the kind `{kind}`"
    return found


def replayed(oracle, base, commands):
    return Attack(0, [oracle], Counter()).finding(partial(Attack.replay, base=base, commands=commands))


def test_every_switch_is_tried():
    assert {row[0] for row in RANDOM + WRITTEN} | {"right side"} == SWITCHES.keys()


@pytest.mark.parametrize(("check", "kind", "family", "first"), RANDOM, ids=[row[0] for row in RANDOM])
def test_a_random_program_goes_wrong_without(monkeypatch, check, kind, family, first):
    switch_off(monkeypatch, check)
    found = first_finding(kind, OUTER_ORACLES, family, first)
    second = replayed(SecondChecker, found.base, found.commands)
    assert second.kind == ("assumptions" if check == "coverage" else "second checker")


@pytest.mark.parametrize(("check", "program", "code", "witness", "kind"), WRITTEN, ids=[row[0] for row in WRITTEN])
def test_a_paradox_goes_through_without(base, refused, run, monkeypatch, check, program, code, witness, kind):
    refused(program, code)
    switch_off(monkeypatch, check)
    run(program.rstrip(";").rpartition(";")[2] + ";")
    signature, notation = base.state.signature, base.state.notation
    elaborator = Elaborator(signature, notation)
    term = elaborator.finish(elaborator.infer(parse_term(witness, notation))[0])
    with pytest.raises(Violation) as caught:
        examine(signature, term, Random(0))
    assert caught.value.kind == kind
    assert isinstance(second_opinion(base.state.theory), Refused)


def test_a_damaged_right_side_goes_through_without_its_check(monkeypatch):
    base, commands = providing(["nat", "bool"]), read_program("symbol f : bool -> nat | f b --> zero;")
    assert replayed(Behaviour, base, commands) is None
    with damaging(0, 0.9):  # `b` for `zero`
        assert replayed(Behaviour, base, commands) is None
        switch_off(monkeypatch, "right side")
        assert replayed(Behaviour, base, commands).kind == "type"
        assert replayed(SecondChecker, base, commands).kind == "second checker"


def test_a_whole_check_disagrees_without_re_checking(monkeypatch):
    switch_off(monkeypatch, "re-checking")
    first_finding("from scratch", [FromScratch], "paradoxes", 6)


def test_imports_disagree_if_their_union_is_not_reviewed(monkeypatch):
    monkeypatch.setattr(admit, "_facts", nothing)
    base = read_program("inductive bool : * | true : bool | false : bool; symbol b : bool;")
    with pytest.raises(Violation) as caught:
        compare_imports(Random(0), Counter(), base, read_program("rule b --> true;"), read_program("rule b --> false;"))
    assert caught.value.kind == "imports"


def test_a_false_certificate_is_not_believed(base, refused, monkeypatch):
    monkeypatch.setattr(*FALSE_PROOFS)
    refused("symbol f : nat -> nat | f (succ n) --> f (succ (succ n));", "termination")
