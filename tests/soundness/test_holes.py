"""Programs that would prove `False` or loop, each with the check that stops it."""

from pathlib import Path

import pytest

from cacrepl import Session
from cacrepl.admission import review
from cacrepl.certificates.export import certificate
from cacrepl.recheck import Refused, verify

HOLES = Path(__file__).with_name("holes")
CODES = {
    "applied_numeral_hides_call": "termination",
    "block_symbol_hides_negativity": "positivity",
    "index_of_variable_type": "safety",
    "index_reveals_type": "safety",
    "large_numeral_matches_by_conversion": "confluence",
    "numeral_as_left_side": "pattern",
    "numeral_from_read_back": "termination",
    "numeral_hides_defined_zero": "assumption",
    "order_crosses_unreached_argument": "positivity",
    "successor_with_more_arguments": "termination",
}
# Forced through, this one comes without the first-order proof that the first checker finds.
SECOND_CODES = CODES | {"numeral_hides_defined_zero": "termination"}


@pytest.mark.parametrize("path", sorted(HOLES.glob("*.cac")), ids=lambda path: path.stem)
def test_a_hole_is_closed(path):
    assert Session(strict=True).run(path.read_text("utf-8"))[-1].error.code == CODES[path.stem]


@pytest.mark.parametrize("path", sorted(HOLES.glob("*.cac")), ids=lambda path: path.stem)
def test_the_second_checker_stops_a_hole_that_is_forced_through(path, monkeypatch):
    monkeypatch.setattr(review, "reviewed", lambda candidate, change: candidate)
    # Its shape is checked as the rule is typed, so the symbol is first given the arity that its type computes to.
    text = path.read_text("utf-8").replace("symbol s : T; ", "symbol s : bool -> bool;")
    session = Session(timeout=5, cache=False)
    session.run(text)
    written = certificate(session.state.theory)
    if CODES[path.stem] == "pattern":
        successor = next(declaration for declaration in written["declarations"] if declaration["name"] == "s")
        successor["type"] = written["terms"].index(["symbol", "T"])
    with pytest.raises(Refused) as caught:
        verify(written)
    assert caught.value.code == SECOND_CODES[path.stem]


BLOCK = "inductive U : * | c : F -> U with symbol G : * with symbol F : *"


@pytest.mark.parametrize(
    "text",
    [
        f"{BLOCK}; rule F --> G -> False;",
        f"{BLOCK} with symbol g : nat; symbol k : * -> nat; rule g --> k G;",
        f"{BLOCK}; def H := G -> False; rule F --> H;",
        f"{BLOCK}; symbol H : * | H --> G -> False; rule F --> H;",
        f"{BLOCK} | F --> nat; symbol wrap : (nat -> U) -> G; symbol un : G -> U | un (wrap f) --> f 0;",
    ],
)
def test_a_predicate_without_rules_carries_nothing_for_its_block(base, refused, text):
    refused(text, "positivity")


def test_the_predicates_of_a_block_may_use_each_other_once_they_have_rules(base, run):
    run(f"{BLOCK}; rule G --> nat; rule F --> G -> False;")


def test_the_second_checker_sees_the_assumption_behind_a_defined_zero(session):
    session.run((HOLES / "numeral_hides_defined_zero.cac").read_text("utf-8"))
    assert verify(certificate(session.state.theory)).assumptions["bad"] == ("f",)
