"""Programs that would prove `False` or loop, each with the check that stops it."""

from pathlib import Path

import pytest

from cacrepl import Session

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


@pytest.mark.parametrize("path", sorted(HOLES.glob("*.cac")), ids=lambda path: path.stem)
def test_a_hole_is_closed(path):
    assert Session(strict=True).run(path.read_text("utf-8"))[-1].error.code == CODES[path.stem]


BLOCK = "inductive U : * | c : F -> U with symbol G : * with symbol F : *"


@pytest.mark.parametrize(
    "text",
    [
        f"{BLOCK}; rule F --> G -> False;",
        f"{BLOCK}; def H := G -> False; rule F --> H;",
        f"{BLOCK}; symbol H : * | H --> G -> False; rule F --> H;",
        f"{BLOCK} | F --> nat; symbol wrap : (nat -> U) -> G; symbol un : G -> U | un (wrap f) --> f 0;",
    ],
)
def test_a_predicate_without_rules_carries_nothing_for_its_block(base, refused, text):
    refused(text, "positivity")


def test_the_predicates_of_a_block_may_use_each_other_once_they_have_rules(base, run):
    run(f"{BLOCK}; rule G --> nat; rule F --> G -> False;")
