import sys

import pytest

from cacrepl.session.limits import Guard
from cacrepl.session.limits.nesting import with_room_to_nest


def test_deeply_nested_tuples_can_be_compared_on_every_python():
    def nested():
        term = 0
        for _ in range(20_000):
            term = ("s", term)
        return term

    with Guard(0, 0) as guard:
        assert guard.run(lambda: with_room_to_nest(lambda: nested() == nested()))


@pytest.mark.skipif(sys.version_info < (3, 12), reason="slow, and Python 3.11 counts no C calls")
def test_a_deeply_nested_first_order_rule_is_admitted(run):
    deep = "s (" * 2000 + "x" + ")" * 2000
    run("symbol T : *; symbol s : T -> T; symbol p : T -> T | p (s x) --> x;")
    run(f"symbol f : T -> T -> T | f (s y) x --> f (p (s y)) ({deep});")
    assert "first-order" in run("explain f;").output
