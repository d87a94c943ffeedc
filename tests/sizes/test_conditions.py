"""Each condition of docs/sizes.md refuses something that is admitted once it is switched off."""

import re
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from cacrepl.admission.termination import groups
from cacrepl.admission.termination.sizes import arithmetic, check, computed_types, layers, left_sides, proof, subtyping
from cacrepl.admission.termination.sizes.arithmetic import Bound
from cacrepl.admission.termination.sizes.marks import Sized, capped
from cacrepl.admission.theory import Termination
from cacrepl.admission.types.polarity import Polarity, Sign
from cacrepl.admission.types.survey import Survey
from cacrepl.kernel.terms import App, Sym
from cacrepl.provers.prover import Searches
from tests.sizes.forgery import claim, forged, i, j, k

pytestmark = pytest.mark.usefixtures("base")

SELF = "symbol f : nat -> nat | f (succ n) --> f (succ n);"
RESET = "symbol f : nat -> nat | f (succ n) --> f zero;"
RESETS = claim("f", {"nat": [i]}, {"f": [[j]], "zero": [[j]]})
SAME = "symbol h : nat -> nat | h n --> n;"
KEEPS = claim("h", {"nat": [i, i]}, {})
THROUGH_H = "symbol f : nat -> nat | f (succ n) --> f (h n);"
USES_H = claim("f", {"nat": [i]}, {"f": [[j]], "h": [[j]]})
BIG = "inductive big : * | stop : big | pack : (A : *) -> A -> (A -> big) -> big;"
STOPS = BIG + "symbol f : big -> nat | f (pack A a g) --> (fun b : big => f stop) (g a);"
STOPPED = {"f": [[j]], "stop": [[j]]}
PACK = {"counting": "recursor", "layers": {"pack": (2,)}}
CAPS = claim("f", {"nat": [capped(Sym("nat"), i)]}, {"f": [[j]], "zero": [[j]]})
OPENS = BIG + "symbol h : big -> (nat -> nat) -> big | h (pack A a g) u --> (fun n : nat => g a) zero;"
UNREACHED = """
symbol T N : *; symbol c : (N -> T) -> T; symbol e : T -> N; symbol un : N -> T | un (e t) --> t;
symbol f : (N -> T) -> T -> N -> nat | f g (c g) n --> f g (g n) n;
"""

# The condition, a program, and a proof for its last command that breaks that condition and no other.
FORGERIES = [
    ("C1", "symbol f g : nat -> nat; rule f n --> g n | g n --> f n;", forged(claim("f", {}, {}))),
    ("C1", SAME + THROUGH_H, forged(KEEPS, KEEPS, USES_H)),
    (
        "C2 terminates",
        "trust termination symbol h : nat -> nat | h n --> h n;" + THROUGH_H,
        forged(claim("h", {"nat": [i, i]}, {"h": [[i]]}), USES_H),
    ),
    ("C2 object", "symbol P : nat -> * | P n --> nat;" + RESET, forged(claim("P", {}, {}), RESETS)),
    (
        "C5",
        BIG + "symbol h : big -> big | h (pack A a g) --> g a;" + RESET,
        forged(claim("h", {}, {}), RESETS),
    ),
    ("C3", STOPS, forged(claim("f", {"big": [i]}, STOPPED), layers={"pack": ()})),
    (
        "C4 shape",
        "symbol f : nat -> nat | f (succ (succ n)) --> f zero;",
        forged(RESETS, counting="recursor", layers={"succ": ()}),
    ),
    ("C4 helpers", SAME + STOPS, forged(KEEPS, claim("f", {"big": [i]}, STOPPED), **PACK)),
    (
        "C4 marks",
        BIG + "symbol f : big -> big | f (pack A a g) --> (fun b : big => f stop) (g a);",
        forged(claim("f", {"big": [i, i]}, STOPPED), **PACK),
    ),
    (
        "C4 positivity",
        BIG + "symbol f : big -> big -> nat | f t (pack A a g) --> (fun b : big => f t stop) (g a);",
        forged(claim("f", {"big": [None, i]}, STOPPED), **PACK),
    ),
    (
        "C5",
        OPENS + "symbol F : nat -> * | F (succ n) --> F zero;",
        forged(claim("h", {}, {}), claim("F", {"nat": [i]}, {"F": [[j]], "zero": [[j]]}), counting="direct"),
    ),
    ("C5", OPENS + RESET, forged(claim("h", {"nat": [None, i]}, {}), RESETS, counting="direct")),
    ("C5", OPENS + RESET, forged(claim("h", {}, {"nat": [i], "zero": [[i]]}), RESETS, counting="direct")),
    (
        "C5",
        OPENS + "symbol e : (nat -> nat) -> nat | e u --> u zero;" + RESET,
        forged(claim("h", {}, {}), claim("e", {"nat": [None, i]}, {}), RESETS, counting="direct"),
    ),
    (
        "C5",
        OPENS + "symbol f : (nat -> nat) -> nat -> nat | f u (succ n) --> f u zero;",
        forged(
            claim("h", {}, {}),
            claim("f", {"nat": [None, k, i]}, {"f": [[j, k]], "zero": [[j]]}, constants=(0, 0)),
            counting="direct",
        ),
    ),
    ("L1", RESET, forged(RESETS, layers={"succ": (0,), "plus": ()})),
    ("L2", UNREACHED, forged(claim("f", {"T": [None, i]}, {"f": [[j]]}, repeats={"g": 1}), layers={"c": (0,)})),
    ("L2", STOPS, forged(claim("f", {"big": [i]}, STOPPED), counting="recursor", layers={"pack": (2,), "succ": (0,)})),
    (
        "L2",
        "inductive rose : * | leaf : rose | node : list rose -> rose; symbol f : rose -> nat | f (node l) --> f leaf;",
        forged(claim("f", {"rose": [i]}, {"f": [[j]], "leaf": [[j]]}), counting="direct", layers={"node": (0,)}),
    ),
    ("M1", SELF, forged(claim("f", {}, {"f": [Sized("f", None)]}))),
    (
        "M2",
        """symbol C : *; symbol z : C; symbol s : C -> C; symbol F : C -> *; symbol hold : (F z -> nat) -> C;
           symbol un : C -> F z -> nat | un (hold h) --> h;
           rule F (s x) --> F z;""",
        forged(claim("F", {"C": [i]}, {"F": [[j]], "z": [[j]]}), layers={"s": (0,)}),
    ),
    (
        "M2",
        "inductive U : * | u : U with symbol El : U -> nat -> * | El a (succ n) --> El a zero;",
        forged(claim("El", {"nat": [i]}, {"El": [[j]], "zero": [[j]]})),
    ),
    ("M3", SAME + "symbol f : nat -> nat | f (succ n) --> f (h (succ n));", forged(USES_H)),
    ("M4", "symbol f : nat -> nat | f zero --> f zero;", forged(RESETS)),
    (
        "M4",
        "symbol f : nat -> nat | f zero --> f zero;",
        forged(claim("f", {"nat": [i]}, {"f": [[()]], "zero": [[()]]})),
    ),
    (
        "M3",
        "symbol any : (A : *) -> A; symbol f : nat -> nat | f (succ n) --> f (any nat);",
        forged(claim("f", {"nat": [i]}, {"f": [[j]], "any": [[j]]})),
    ),
    ("M5 counting", RESET, forged(CAPS)),
    (
        "M5 counting",
        "symbol F : nat -> * | F (succ n) --> F zero;",
        forged(claim("F", {"nat": [capped(Sym("nat"), i)]}, {"F": [[j]], "zero": [[j]]}), counting="direct"),
    ),
    (
        "M5 inside",
        "symbol f : nat -> nat -> nat | f (succ n) m --> f zero zero;",
        forged(
            claim("f", {"nat": [i, capped(Sized("nat", k), k)]}, {"f": [[j, None]], "zero": [[j]]}, constants=(0, 0)),
            counting="direct",
        ),
    ),
    ("T1 erasure", RESET, forged(claim("f", {"nat": [i, Sym("bool")]}, {"f": [[j]], "zero": [[j]]}))),
    (
        "T1 variable",
        "symbol f : nat -> nat -> nat | f (succ n) m --> f zero m;",
        forged(claim("f", {"nat": [i, (Bound(None),)]}, {"f": [[j]], "zero": [[j]]})),
    ),
    (
        "T2",
        "symbol E : (A : *) -> A -> *; symbol f : (m : nat) -> nat -> E nat m | f m (succ n) --> f m zero;",
        forged(claim("f", {"nat": [None, i, k]}, {"f": [[j, k]], "zero": [[j]]}, constants=(0, 0))),
    ),
    (
        "T3",
        """inductive box : * | empty : box;
           symbol hide : (nat -> nat) -> bool -> box | hide g true --> empty;
           symbol run : box -> nat -> nat | run (hide g false) n --> g n;
           symbol f : nat -> nat | f (succ n) --> run (hide f false) (succ n);""",
        forged(claim("hide", {"nat": [i]}, {}), claim("f", {"nat": [i]}, {"hide": [[j]], "f": [[j]]})),
    ),
    (
        "T3 kinds",
        "symbol f : ((nat -> *) -> *) -> nat -> nat | f K (succ n) --> f K zero;",
        forged(claim("f", {"nat": [k, i]}, {"f": [[j, k]], "zero": [[j]]}, constants=(0, 0))),
    ),
    ("P1", RESET, forged(claim("f", {"nat": [i]}, {"f": [[j]], "zero": [[j]]}, repeats={"n": -1}))),
    ("R1 erasure", SELF, forged(claim("f", {}, {"f": [Sym("succ")]}))),
    (
        "R1 definitions",
        "symbol f : nat -> nat; def g (n : nat) := f (succ n); rule f (succ n) --> g n;",
        forged(claim("f", {}, {})),
    ),
    ("R2", SELF, forged(claim("f", {"nat": [i]}, {"f": [[j]], "succ": [[j]]}))),
    (
        "R3",
        "symbol F : nat -> * | F (succ n) --> ((x : nat) -> F x) -> nat;",
        forged(claim("F", {"nat": [i]}, {"nat": [j], "F": [[j]]})),
    ),
    ("S1", SELF, forged(claim("f", {"nat": [i]}, {"f": [[i]], "succ": [[j]]}))),
    ("S1", SELF, forged(claim("f", {"nat": [i]}, {}))),
    ("S1 constants", RESET, forged(claim("f", {"nat": [i]}, {"f": [[j]], "zero": [[j]]}, constants=(-1,)))),
    (
        "S2",
        """symbol ap : (A : *) -> (A -> A) -> A -> A; symbol h : nat -> nat -> nat | h (succ n) m --> ap nat (h n) m;"""
        + RESET,
        forged(claim("h", {"nat": [None, i, i]}, {"nat": [i], "h": [[i]]}), RESETS),
    ),
]


def split(program):
    before, _, last = program.strip().rstrip(";").rpartition(";")
    return before + ";" if before else "", last + ";"


@pytest.mark.parametrize(("condition", "program", "forge"), FORGERIES, ids=[row[0] for row in FORGERIES])
def test_a_forged_proof_fails_one_condition(run, refused, monkeypatch, condition, program, forge):
    before, last = split(program)
    if before:
        run(before)
    monkeypatch.setattr(Searches, "prove", lambda _, problem, first_order: forge(problem))
    refused(last, "termination")

    def require_all_but_one(label, holds):
        proof.require(label, holds or label == condition)

    for module in (check, layers, left_sides, subtyping):
        monkeypatch.setattr(module, "require", require_all_but_one)
    assert "smaller sizes" in " ".join(run(last).output.split())


def sizes_after_parameters(self, name, args, parameters, size):
    """Reads every argument of a constructor one size down, as if the parameter were a recursive argument too."""
    for arg in args:
        self._read(arg, left_sides.with_size(getattr(arg, "type", Sym("nat")), self._below(size, 1)))


def never_proved_again(*fields, **named):
    return replace(Termination(*fields, **named), reads_rules=False)


# In each, `F 1` is its own negation, as `E` or `D` looks at the whole of a predicate that has a meaning below 1 only.
EQUAL = "inductive E (A : *) (P : A -> *) : (A -> *) -> * | r : E A P P;"
LIARS = [
    EQUAL
    + "symbol F : nat -> * | F (succ n) --> (Q : nat -> *) -> E nat (fun x : nat => F x) Q -> Q (succ n) -> False;",
    """inductive D (A : *) (P : A -> *) (G : (A -> *) -> *) : * | k : G P -> D A P G;
       symbol c : (P : nat -> *) -> P 1 -> D nat P (fun _ => nat);
       symbol un : (P : nat -> *) -> D nat P (fun _ => nat) -> P 1 | un P (c _ p) --> p;
       symbol F : nat -> * | F (succ n) --> D nat F (fun _ => nat) -> False;""",
    EQUAL
    + """symbol G : bool -> (A : *) -> (A -> *) -> (A -> *) -> * | G true A P Q --> E A P Q;
       symbol F : bool -> nat -> * | F b (succ n) --> (Q : nat -> *) -> G b nat (F b) Q -> Q (succ n) -> False;""",
    EQUAL
    + """symbol G : bool -> (A : *) -> (A -> *) -> ((A -> *) -> *) -> * | G true A P K --> K P;
       symbol F : bool -> nat -> *
         | F b (succ n) --> (Q : nat -> *) -> G b nat (F b) (E nat Q) -> Q (succ n) -> False;""",
]

# A rule of the checker that the search shares, a loop, and how to break the rule so that the search finds a proof.
MUTATIONS = [
    (
        "P2",
        "symbol f : (nat -> nat) -> nat -> nat | f g (succ n) --> f g (succ n);",
        (left_sides, "below", lambda size, count: arithmetic.below(size, 2 * count)),
    ),
    (
        "P3",
        """symbol f : list (list nat) -> nat | f (cons _ l m) --> g l
           with symbol g : list nat -> nat | g (cons _ x l) --> f (cons (list nat) (cons nat x l) (nil (list nat)));""",
        (left_sides.SizedLeftSide, "_read_arguments", sizes_after_parameters),
    ),
    (
        "P4",
        "symbol f : (nat -> nat) -> nat -> nat | f g 5 --> f g 5;",
        (layers.Layers, "numeral_type", lambda self, number: Sized("nat", (Bound(None, 0, number.value - 1),))),
    ),
    (
        "P5",
        """symbol h : nat -> nat | h zero --> zero;
           trust confluence symbol f : nat -> (nat -> nat) -> nat | f (h n) g --> f (h n) g;""",
        (left_sides.SizedLeftSide, "_read_without_sizes", lambda self, pattern: self._below(i, 1)),
    ),
    ("open arguments", UNREACHED, (layers.Layers, "is_open", lambda *_: True)),
    (
        "variance",
        """symbol f : (F : * -> *) -> ((A : *) -> (A -> nat) -> F A) -> (F nat -> nat -> nat) -> nat -> nat
             | f F into out (succ n) --> out (into nat (f F into out)) (succ n);""",
        (subtyping.Subtyping, "_variance", lambda self, head: [Sign.POSITIVE] * 2),
    ),
    *[("R3", liar, (computed_types, "WaryPolarity", Polarity)) for liar in LIARS],
    (
        "later commands",
        """symbol h : nat -> nat | h (succ n) --> n;
           symbol f : (nat -> nat) -> nat -> nat | f g (succ n) --> f g (h n);
           rule h zero --> succ zero;""",
        (groups, "Termination", never_proved_again),
    ),
]


@pytest.mark.parametrize(("rule", "program", "mutation"), MUTATIONS, ids=[row[0] for row in MUTATIONS])
@pytest.mark.parametrize("is_broken", [False, True])
def test_a_loop_is_admitted_if_a_rule_is_broken(run, refused, monkeypatch, rule, program, mutation, is_broken):
    if is_broken:
        monkeypatch.setattr(*mutation)
        run(program)
    else:
        refused(program, "termination")


def test_every_condition_of_the_page_is_tried():
    page = (Path(__file__).parents[2] / "docs" / "sizes.md").read_text(encoding="utf-8")
    tried = {row[0].split()[0] for row in FORGERIES + MUTATIONS}
    assert set(re.findall(r"\*\*([A-Z]\d)\.\*\*", page)) <= tried


def test_stuck_types_are_compared_only_at_convertible_arguments(run, session):
    run("symbol G : nat -> * -> * | G 5 A --> A;")
    survey = Survey(session.state.theory)
    comparer = subtyping.Subtyping(survey, survey.signature, lambda lower, upper: None)
    zero, one = Sym("zero"), App(Sym("succ"), (Sym("zero"),))
    comparer.compare(App(Sym("G"), (zero, Sized("nat", i))), App(Sym("G"), (zero, Sym("nat"))))
    with pytest.raises(proof.Unproved):
        comparer.compare(App(Sym("G"), (zero, Sized("nat", i))), App(Sym("G"), (one, Sym("nat"))))


def test_what_is_said_of_sizes_holds_of_ordinals():
    """An ordinal ω·a + b is the pair (a, b). Some comparisons fail at a limit only."""
    random, depths, held = Random(0), [2, 1], 0

    def size():
        variables = random.choices([None, 0, 1], k=random.randint(1, 2))
        return tuple(
            Bound(it, 0 if it is None else random.randint(0, depths[it]), random.randint(0, 2)) for it in variables
        )

    def value(bounds, chains):
        bases = [(0, 0) if it.variable is None else chains[it.variable][it.depth] for it in bounds]
        return max((limits, rest + it.plus) for (limits, rest), it in zip(bases, bounds, strict=True))

    ordinals = [(limits, rest) for limits in range(2) for rest in range(4)]
    for _ in range(3000):
        lower, upper = size(), size()
        chains = [sorted(random.sample(ordinals, depth + 1), reverse=True) for depth in depths]
        if arithmetic.at_most(lower, upper, depths):
            held += 1
            assert value(lower, chains) <= value(upper, chains)
    assert held > 500
    assert not arithmetic.at_most(i, arithmetic.plus(j, 1), depths)
    assert not arithmetic.at_most(None, i, depths)
