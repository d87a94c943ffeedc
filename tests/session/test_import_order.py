"""A verdict depends neither on the order of imports nor on their aliases."""

import pytest

from cacrepl import Session

INJECTIVITY = (
    """inductive N : * | z : N | s : N -> N; symbol k1 k2 : N -> N;
    inductive I : N -> N -> * | i0 : I z z | i : (n : N) -> I (k1 n) (k2 n);
    symbol f : (m : N) -> I (k1 m) (k2 m) -> N | f m (i n) --> n;""",
    "rule k1 x --> s x;",
    "rule k2 x --> z;",
)
COVERAGE = (
    """inductive False : *; inductive B : * | t : B | n : B;
    symbol T : B -> B -> * | T b t --> B | T t n --> False | T n n --> False;
    symbol f : (b c : B) -> T b c -> B;""",
    "rule f t t x --> t;",
    "rule f b t x --> t;",
)


@pytest.mark.parametrize("base, one, other", [INJECTIVITY, COVERAGE])
def test_two_modules_give_the_same_in_either_order(tmp_path, base, one, other):
    for name, text in ("common", base), ("a", "import common;" + one), ("b", "import common;" + other):
        (tmp_path / f"{name}.cac").write_text(text, "utf-8")
    answers = [Session(include=tmp_path).run(f"import {order}; assumptions f;")[-1] for order in ("a b", "b a")]
    assert [answer.ok for answer in answers] == [True, True]
    assert answers[0].output == answers[1].output


def test_rules_for_an_older_symbol_stay_with_their_command_under_an_alias(tmp_path):
    text = (
        "inductive B : * | t : B | n : B; symbol h : B -> B; symbol f : B -> B | f x --> h x | f t --> t | h t --> t;"
    )
    (tmp_path / "m.cac").write_text(text, "utf-8")
    assert Session(include=tmp_path).run("import m as M; eval M.f M.t;")[-1].term == "M.t"
