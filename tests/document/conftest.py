import pytest

from cacrepl.document.document import Document

NAT = """inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
/// Adds two numbers.
symbol plus : nat -> nat -> nat | plus x 0 --> x | plus x (succ y) --> succ (plus x y);
infixl 65 "+" := plus;
inductive eq {A : *} (x : A) : A -> * | refl : eq x x;
"""


@pytest.fixture
def nat():
    return NAT


@pytest.fixture
def at():
    """Checks `NAT` and a text, and gives the snapshot and the position of each `¦` in the text."""

    def at(marked, prelude=NAT, **options):
        pieces = (prelude + marked).split("¦")
        snapshot = Document("".join(pieces), **options).checked()
        offsets = [len("".join(pieces[:count])) for count in range(1, len(pieces))]
        return snapshot, *map(snapshot.text.position, offsets)

    return at
