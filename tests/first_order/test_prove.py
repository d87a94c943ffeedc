"""The search, on rules as people write them."""

import os
import random
import subprocess
import sys

import pytest

from cacrepl.provers.loops import Loop, verify_loop
from cacrepl.provers.termination import prove
from cacrepl.recheck.first_order.certificate import Certificate, Problem
from cacrepl.recheck.first_order.terms import arities
from cacrepl.recheck.first_order.verify import verify
from cacrepl.render.termination.first_order import describe, summary

MINUS = "minus x 0 --> x | minus 0 (s y) --> 0 | minus (s x) (s y) --> minus x y | "
PMINUS = "pred 0 --> 0 | pred (s x) --> x | minus x 0 --> x | minus x (s y) --> pred (minus x y) | "
LE = "le 0 y --> true | le (s x) 0 --> false | le (s x) (s y) --> le x y | "
LT = "lt x 0 --> false | lt 0 (s y) --> true | lt (s x) (s y) --> lt x y | "
HALF = "half 0 --> 0 | half (s 0) --> 0 | half (s (s x)) --> s (half x) | "
PLUS = "plus 0 y --> y | plus (s x) y --> s (plus x y) | "
TIMES = f"{PLUS}times 0 y --> 0 | times (s x) y --> plus y (times x y) | "
IF = "if true x y --> x | if false x y --> y | "
APP = "app nil m --> m | app (c x l) m --> c x (app l m) | "
MERGE = (
    f"{LE}"
    "merge nil m --> m | merge (c x l) nil --> c x l | merge (c x l) (c y m) --> mif (le x y) x l y m | "
    "mif true x l y m --> c x (merge l (c y m)) | mif false x l y m --> c y (merge (c x l) m) | "
)
EO = "evens nil --> nil | evens (c x l) --> c x (odds l) | odds nil --> nil | odds (c x l) --> evens l | "

TERMINATING = {
    "div": (f"{MINUS}div 0 (s y) --> 0 | div (s x) (s y) --> s (div (minus x y) (s y))"),
    "div from the whole dividend": (
        f"{MINUS}div 0 (s y) --> 0 | div (s x) (s y) --> s (div (minus (s x) (s y)) (s y))"
    ),
    "div with minus by pred": (f"{PMINUS}div 0 (s y) --> 0 | div (s x) (s y) --> s (div (minus (s x) (s y)) (s y))"),
    "div with a test": (
        f"{MINUS}{LE}"
        "div x 0 --> 0 | div x (s y) --> dif (le (s y) x) x y | dif true x y --> s (div (minus x (s y)) (s y)) | "
        "dif false x y --> 0"
    ),
    "div with a test and variables": (
        f"{MINUS}{LT}"
        "div x 0 --> 0 | div x (s y) --> dif (lt x (s y)) x (s y) | dif false x y --> s (div (minus x y) y) | "
        "dif true x y --> 0"
    ),
    "mod with a test": (
        f"{MINUS}{LT}"
        "mod x 0 --> x | mod x (s y) --> mif (lt y x) x (s y) | mif true x y --> mod (minus x y) y | "
        "mif false x y --> x"
    ),
    "mod with if": (
        f"{MINUS}{LE}{IF}"
        "mod 0 y --> 0 | mod (s x) 0 --> 0 | mod (s x) (s y) --> if (le y x) (mod (minus x y) (s y)) (s x)"
    ),
    "gcd by subtraction": (
        f"{MINUS}{LE}"
        "gcd 0 y --> y | gcd (s x) 0 --> s x | gcd (s x) (s y) --> gif (le y x) (s x) (s y) | "
        "gif true x y --> gcd (minus x y) y | gif false x y --> gcd x (minus y x)"
    ),
    "gcd by min and max": (
        f"{MINUS}"
        "min 0 y --> 0 | min (s x) 0 --> 0 | min (s x) (s y) --> s (min x y) | max 0 y --> y | "
        "max (s x) 0 --> s x | max (s x) (s y) --> s (max x y) | gcd 0 y --> y | gcd (s x) 0 --> s x | "
        "gcd (s x) (s y) --> gcd (minus (max x y) (min x y)) (s (min x y))"
    ),
    "gcd by mod of the difference": (
        f"{MINUS}{LE}{IF}"
        "mod 0 y --> 0 | mod (s x) 0 --> 0 | mod (s x) (s y) --> if (le y x) (mod (minus x y) (s y)) (s x) | "
        "gcd 0 y --> y | gcd (s x) 0 --> s x | "
        "gcd (s x) (s y) --> if (le y x) (gcd (mod (minus x y) (s y)) (s y)) (gcd (s x) (mod (minus y x) (s x)))"
    ),
    "gcd by a mod that counts down": (
        f"{MINUS}"
        "mod x y --> minus y (go x y y) | go 0 y u --> u | go (s x) y 0 --> go x y y | "
        "go (s x) y (s u) --> go x y u | gcd x 0 --> x | gcd x (s y) --> gcd (s y) (mod x y)"
    ),
    "log": (f"{HALF}log 0 --> 0 | log (s 0) --> 0 | log (s (s x)) --> s (log (half (s (s x))))"),
    "power by squaring": (
        f"{HALF}{TIMES}{IF}"
        "even 0 --> true | even (s 0) --> false | even (s (s x)) --> even x | pow x 0 --> s 0 | "
        "pow x (s y) --> if (even (s y)) (pow (times x x) (half (s y))) (times x (pow x y))"
    ),
    "mergesort": (
        f"{MERGE}{EO}"
        "ms nil --> nil | ms (c x nil) --> c x nil | "
        "ms (c x (c y l)) --> merge (ms (evens (c x (c y l)))) (ms (odds (c x (c y l))))"
    ),
    "mergesort with pairs": (
        f"{MERGE}"
        "split nil --> pair nil nil | split (c x l) --> put x (split l) | put x (pair l m) --> pair (c x m) l | "
        "ms nil --> nil | ms (c x nil) --> c x nil | ms (c x (c y l)) --> both x y (split l) | "
        "both x y (pair l m) --> merge (ms (c x l)) (ms (c y m))"
    ),
    "quicksort": (
        f"{LE}{APP}{IF}"
        "low p nil --> nil | low p (c x l) --> if (le x p) (c x (low p l)) (low p l) | high p nil --> nil | "
        "high p (c x l) --> if (le x p) (high p l) (c x (high p l)) | qs nil --> nil | "
        "qs (c p l) --> app (qs (low p l)) (c p (qs (high p l)))"
    ),
    "quicksort with pairs": (
        f"{LE}{APP}"
        "part p nil --> pair nil nil | part p (c x l) --> put (le x p) x (part p l) | "
        "put true x (pair l m) --> pair (c x l) m | put false x (pair l m) --> pair l (c x m) | qs nil --> nil | "
        "qs (c p l) --> glue p (part p l) | glue p (pair l m) --> app (qs l) (c p (qs m))"
    ),
    "shuffle": (
        f"{APP}"
        "rev nil --> nil | rev (c x l) --> app (rev l) (c x nil) | sh nil --> nil | "
        "sh (c x l) --> c x (sh (rev l))"
    ),
    "flatten": (
        "fl leaf --> nil | fl (node leaf x y) --> c x (fl y) | "
        "fl (node (node u v w) x y) --> fl (node u v (node w x y))"
    ),
    "nested recursion": "f 0 --> 0 | f (s x) --> s (f (f x))",
    "groups": (
        "mul e x --> x | mul x e --> x | mul (inv x) x --> e | mul x (inv x) --> e | "
        "mul (mul x y) z --> mul x (mul y z) | mul (inv x) (mul x y) --> y | mul x (mul (inv x) y) --> y | "
        "inv e --> e | inv (inv x) --> x | inv (mul x y) --> mul (inv y) (inv x)"
    ),
    "ackermann": "ack 0 y --> s y | ack (s x) 0 --> ack x (s 0) | ack (s x) (s y) --> ack x (ack (s x) y)",
    "swapped arguments": "f (s x) y --> f y x",
    "curried map": "@ (@ map x) nil --> nil | @ (@ map x) (@ (@ c y) l) --> @ (@ c (@ x y)) (@ (@ map x) l)",
}

LOOPING = {
    "eager if": (f"{MINUS}{LT}{IF}div x y --> if (lt x y) 0 (s (div (minus x y) y))"),
    "division by zero": (f"{MINUS}div 0 y --> 0 | div (s x) y --> s (div (minus (s x) y) y)"),
    "commutativity": "f x y --> f y x",
    "growing": "from x --> c x (from (s x))",
    "mutual": "f (s x) --> g x | g x --> h (f (s x))",
}

LOOPING_WITH_PICK = {
    "toyama": "f 0 1 x --> f x x x",
    "toyama in two steps": "f x y z --> g x y z | g 0 1 x --> f x x x",
    "repeated variable": "f (s x) 0 y --> f y y y",
    "euclid": (
        f"{MINUS}{LE}{IF}"
        "mod 0 y --> 0 | mod (s x) 0 --> 0 | mod (s x) (s y) --> if (le y x) (mod (minus x y) (s y)) (s x) | "
        "gcd x 0 --> x | gcd x (s y) --> gcd (s y) (mod x (s y))"
    ),
}


@pytest.mark.parametrize("name", TERMINATING)
def test_is_proved_and_described(problem, name):
    system = problem(TERMINATING[name])
    certificate = prove(system)
    assert isinstance(certificate, Certificate)
    assert verify(system, certificate)

    def show(term):
        assert arities([(term, term)]).items() <= arities(system.rules).items()
        return repr(term)

    text = "\n".join(map(str, describe(system, certificate, show)))
    assert "\0" not in text
    assert text.endswith("no cycle of calls is left")
    assert summary(certificate).startswith("dependency pairs with ")


@pytest.mark.parametrize("name", LOOPING)
def test_loop_is_found(problem, name):
    system = problem(LOOPING[name])
    loop = prove(system)
    assert isinstance(loop, Loop)
    assert verify_loop(system, loop)


@pytest.mark.parametrize("name", LOOPING_WITH_PICK)
def test_no_verdict_on_what_loops_only_with_pick(problem, name):
    assert prove(problem(LOOPING_WITH_PICK[name])) is None


def test_callees_need_no_proof_but_their_rules_count(rules):
    caller = "f (s x) --> f (g x) | "
    assert isinstance(prove(Problem(rules(caller + "g x --> x | h x --> h x"), frozenset({"f"}))), Certificate)
    assert isinstance(prove(Problem(rules(caller + "g x --> s x"), frozenset({"f"}))), Loop)


def test_the_order_of_the_rules_does_not_show(problem):
    system = problem(TERMINATING["gcd by subtraction"])
    shuffled = random.Random(1).sample(system.rules, len(system.rules))
    assert prove(Problem(tuple(shuffled), system.group)) == prove(system)


def test_hash_order_does_not_show(problem):
    system = problem(TERMINATING["mod with a test"] + " | " + TERMINATING["quicksort"])
    script = f"from cacrepl.provers.termination import *; print(prove({system!r}))"
    environment = {**os.environ, "PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)}
    other = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert other.stdout.strip() == repr(prove(system))


def test_description_gives_the_calls_and_the_measure(rules):
    system = Problem(rules(HALF + "log (s (s x)) --> s (log (s (half x)))"), frozenset({"log"}))
    lines = [str(line) for line in describe(system, prove(system), repr)]
    assert "  `('log', ('s', ('s', 0)))` calls `('log', ('s', ('half', 0)))`" in lines
    assert "  `s` measures x1 + 1" in lines
    assert any("rules of `half`" in line for line in lines)
