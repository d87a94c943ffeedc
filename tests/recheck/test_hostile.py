"""Damaged and hostile certificates: a refusal or a limit, never a traceback or a proof of False."""

import ast
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

import cacrepl.recheck
from cacrepl.recheck import Refused, Unfinished, verify
from cacrepl.recheck.reader import parse

ROUNDS = int(os.environ.get("RECHECK_FUZZ", "250"))
JUNK = [None, True, -1, 0, 1, 2**70, 1.5, "", "star", "nat", "\0", [], [[]], [0], ["app"], {}, {"name": 1}]
BASE = "inductive nat : * | zero : nat | succ : nat -> nat; inductive False : *;"
SOURCE = """
symbol minus : nat -> nat -> nat | minus x zero --> x | minus (succ x) (succ y) --> minus x y;
symbol div : nat -> nat -> nat | div (succ x) y --> succ (div (minus x y) y);
symbol reset : (nat -> nat) -> nat -> nat | reset g (succ n) --> reset g (minus n n);
inductive S : nat -> * | s : (n : nat) -> S n;
symbol get : (n : nat) -> S n -> nat | get _ (s m) --> m;
"""


def damage(data, chance):
    """Changes, drops or repeats one part, with each field of the certificate as likely as another."""
    holder, key = data, chance.choice(sorted(data))
    while isinstance(holder[key], list | dict) and holder[key] and chance.random() < 0.9:
        holder = holder[key]
        key = chance.choice(sorted(holder)) if isinstance(holder, dict) else chance.randrange(len(holder))
    action = chance.random()
    if action < 0.5 and type(holder[key]) is int:
        holder[key] = chance.randrange(holder[key] + 3) if holder[key] >= 0 else 0
    elif action < 0.6:
        del holder[key]
    elif action < 0.7 and isinstance(holder, list):
        holder.insert(key, chance.choice(holder))
    else:
        holder[key] = json.loads(json.dumps(chance.choice(JUNK)))


def test_damage_never_crashes_or_hides_a_loop(draft):
    source = SOURCE + "trust termination symbol spin : False | spin --> spin; theorem bad : False := spin;"
    codes = set()
    for seed in range(ROUNDS):
        damaged = draft(source, BASE)
        damage(damaged.data, random.Random(seed))
        try:
            report = damaged.report()
        except Refused as refusal:
            codes.add(refusal.code)
        else:
            assert report.assumptions.get("bad", "renamed"), seed
    assert {"syntax", "type", "termination"} <= codes


def test_every_truncation_is_refused(draft):
    text = json.dumps(draft("", BASE).data).encode()
    for length in range(0, len(text), 7):
        with pytest.raises(Refused) as caught:
            verify(parse(text[:length]))
        assert caught.value.code == "syntax"


@pytest.mark.parametrize("text", [b"null", b"[]", b"{}", b"\xff", b"1" * 10_000, b'{"a": 1, "a": 2}'], ids=range(6))
def test_other_json_is_refused(text):
    with pytest.raises(Refused) as caught:
        verify(parse(text))
    assert caught.value.code == "syntax"


def test_a_repeated_key_is_refused_even_with_the_same_value(draft):
    with pytest.raises(Refused, match="repeated"):
        parse(b'{"version": 1, ' + json.dumps(draft().data).encode()[1:])


@pytest.mark.parametrize(
    "entry",
    [["app", "self", 0], ["app", 0, -1], ["app", 0, 2**70], ["app", 0, True], ["app", 0], ["bound", -1], ["kind"], []],
)
def test_faulty_entries_of_the_table(draft, entry):
    faulty = draft()
    faulty.add(*[len(faulty.data["terms"]) if part == "self" else part for part in entry])
    assert faulty.refusal().code == "syntax"


@pytest.mark.parametrize(("field", "value"), [("version", 2), ("version", True), ("format", "other"), ("extra", [])])
def test_other_formats(draft, field, value):
    other = draft()
    other.data[field] = value
    assert other.refusal().code == "syntax"


def test_faulty_declarations(draft):
    assert draft().declare("nat", "*").refusal().code == "syntax"
    assert draft().declare("loose", "7").refusal().code == "syntax"
    assert draft().declare("empty", "False", "definition").refusal().code == "syntax"
    assert draft().declare("stray", "False", "constructor").refusal().code == "syntax"
    assert draft().declare("lost", "nowhere").refusal().code == "scope"


def test_a_size_is_no_part_of_an_ordinary_term(draft):
    marked = draft()
    marked.declare("x", "nat", "definition", marked.add("instance", "zero", [[]]))
    assert marked.refusal().code == "scope"


def test_exponential_sharing_costs_nothing(draft):
    shared = draft("symbol both : nat -> nat -> nat; symbol f : nat -> nat;")
    both, term = shared.term("both"), shared.term("0")
    for _ in range(80):
        term = shared.add("app", both, term, term)
    shared.declare("big", "-> nat nat", "definition", shared.add("fun", shared.term("nat"), term))
    shared.declare("t", "eq nat (big zero) (big ((fun nat 0) zero))", "theorem", "refl nat (big zero)")
    assert shared.rule("f ?x", "big ?x", x="nat").report().assumptions["t"] == ("both",)


def deep(draft, depth):
    nested = draft("", BASE)
    succ, term = nested.term("succ"), nested.term("zero")
    for _ in range(depth):
        term = nested.add("app", succ, term)
    return nested.declare("big", "nat", "definition", term)


def test_running_out_of_stack_is_no_verdict(draft):
    with pytest.raises(Unfinished):
        deep(draft, sys.getrecursionlimit()).report()


def test_json_that_is_too_deep_to_read_is_no_verdict():
    with pytest.raises(Unfinished):
        parse(b"[" * 1_000_000 + b"]" * 1_000_000)


def command(tmp_path, data, *options, start=("-m", "cacrepl.recheck")):
    path = tmp_path / "certificate.json"
    if data is not None:
        path.write_text(json.dumps(data))
    done = subprocess.run([sys.executable, *start, path, *options], capture_output=True, text=True, timeout=100)
    assert done.stderr == ""
    return done.returncode, done.stdout


def test_the_command_accepts_a_deep_term(draft, tmp_path):
    data = deep(draft, 10_000).declare("magic\x1b", "False", "axiom").declare("t", "False", "theorem", "magic\x1b").data
    status, output = command(tmp_path, data)
    assert (status, output.splitlines()[0]) == (0, "t: assumes magic?")


SMALL_STACKS = """
import runpy, threading
def stack_size(size, real=threading.stack_size):
    if size > 8 << 20:
        raise ValueError("size not valid")
    real(size)
threading.stack_size = stack_size
runpy.run_module("cacrepl.recheck", run_name="__main__")
"""


@pytest.mark.parametrize(("depth", "status"), [(500, 0), (10_000, 3)])
def test_the_command_makes_do_with_a_small_stack(draft, tmp_path, depth, status):
    assert command(tmp_path, deep(draft, depth).data, start=("-c", SMALL_STACKS))[0] == status


def test_the_command_refuses(draft, tmp_path):
    assert command(tmp_path, None)[0] == 1
    status, output = command(tmp_path, draft().declare("t", "False", "theorem", "zero").data, "--json")
    error = json.loads(output)["error"]
    assert (status, error["code"], error["name"]) == (1, "type", "t")


@pytest.mark.parametrize(("option", "amount"), [("--timeout", "0.2"), ("--memory", "5")])
def test_the_command_stops_at_a_limit(draft, tmp_path, option, amount):
    endless = draft("trust termination symbol up : nat -> nat | up n --> up (succ n);")
    endless.declare("t", "eq nat (up zero) zero", "theorem", "refl nat zero")
    status, output = command(tmp_path, endless.data, option, amount)
    assert (status, output[:13]) == (3, "error[limit]:")


def test_it_imports_only_itself_and_the_standard_library():
    package = Path(cacrepl.recheck.__file__).parent
    for path in package.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                assert node.level <= len(path.relative_to(package).parts), path
            elif isinstance(node, ast.Import | ast.ImportFrom):
                modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else [node.module]
                assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names, path
