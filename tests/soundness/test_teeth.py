"""With each check switched off in turn, something is admitted that really goes wrong."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from cacrepl.admission import assumptions, patterns, preservation, ranks, review
from cacrepl.admission.termination import groups, precedence
from cacrepl.admission.termination.evidence import StructuralCall
from cacrepl.admission.theory import Method, Termination
from cacrepl.elaboration.elaborator import Elaborator
from cacrepl.kernel.checker import Checker
from cacrepl.provers import termination
from cacrepl.recheck.first_order import verify
from cacrepl.recheck.first_order.certificate import Certificate
from cacrepl.syntax.parser import parse_term
from tests.soundness.attack import attack
from tests.soundness.invariant import disagreement
from tests.soundness.oracle import Violation, examine
from tests.soundness.programs import prelude

MOST_SEEDS = 60


def nothing(*_):
    return None


def all_shrink(calls):
    return [frozenset({(0, 0, True)})] * len(calls)


def any_proof(self, *_):
    return Termination(frozenset(self.group.rules), Method.SIZES)


class Credulous(Checker):
    def check(self, term, expected):
        pass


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
    "certificates": [FALSE_PROOFS, (verify, "verify", lambda *_: True)],
    "sizes": [(groups.GroupCheck, "_by_search", any_proof)],
    "confluence": [(review, "joined", lambda declarations, pair, culprit: replace(pair, meet=None))],
    "coverage": [(assumptions, "missing_cases", nothing)],
    "re-checking": [(review._Review, "_affected", lambda self, touched: list(dict.fromkeys(touched)))],
}

# The check, the violation that the random programs show without it, and the seed to start from.
RANDOM = [
    ("shape", "normal forms", 5),
    ("right side", "type", 0),
    ("precedence", "loop", 4),
    ("subterms", "loop", 4),
    ("branches", "loop", 4),
    ("recursors", "loop", 4),
    ("sizes", "loop", 4),
    ("certificates", "loop", 4),
    ("confluence", "normal forms", 0),
    ("re-checking", "loop", 4),
    ("coverage", "stuck", 1),
]

# The check, a program whose last command only it refuses, that code, and a witness with its violation.
WRITTEN = [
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
    for owner, name, replacement in SWITCHES[check]:
        monkeypatch.setattr(owner, name, replacement)


def test_every_switch_is_tried():
    assert {row[0] for row in RANDOM + WRITTEN} == SWITCHES.keys()


@pytest.mark.parametrize(("check", "kind", "first"), RANDOM)
def test_random_programs_go_wrong_without(monkeypatch, check, kind, first):
    prelude()  # admitted with every check on
    switch_off(monkeypatch, check)
    found = (attack(seed, Counter(), seconds=5) for seed in range(first, first + MOST_SEEDS))
    assert any(isinstance(problem, Violation) and problem.kind == kind for problem, _ in filter(None, found))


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


def test_a_whole_check_disagrees_without_re_checking(monkeypatch):
    prelude()
    switch_off(monkeypatch, "re-checking")
    assert any(disagreement(seed, Counter()) for seed in range(MOST_SEEDS))


def test_a_false_certificate_is_not_believed(base, refused, monkeypatch):
    monkeypatch.setattr(*FALSE_PROOFS)
    refused("symbol f : nat -> nat | f (succ n) --> f (succ (succ n));", "termination")
