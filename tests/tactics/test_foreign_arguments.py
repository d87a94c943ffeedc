"""A tactic with the arguments that another system would take is told what to write here."""

import pytest

GOAL = "import list pair logic; theorem t (a b : nat) (h k : a = b) : exists x y : nat, x = y;"


@pytest.mark.parametrize(
    ("tactic", "code", "advice"),
    [
        ("rewrite h, k", "syntax", "`rewrite h; rewrite k;`"),
        ("simpl <;> rewrite h k", "type", "`rewrite h; rewrite k;`"),
        ("rewrite -> h", "syntax", "needs no arrow"),
        ("rewrite !h", "syntax", "`repeat rewrite h;`"),
        ("simpl in *", "syntax", "there is no `in *`"),
        ("simpl in h k", "syntax", "`in` takes one hypothesis"),
        ("apply h with a", "syntax", "give the arguments in order"),
        ("apply h in k as j", "syntax", "`have k := f h;`"),
        ("exists 1, 2", "syntax", "`exists a; exists b;`"),
        ("exists 1 2", "type", "`exists a; exists b;`"),
        ("cases a, b", "syntax", "`cases a <;> cases b;`"),
        ("injection h as e", "type", "there is no `as`"),
        ("induction a generalizing b", "type", "`revert m;`"),
        ("have e : a = b by auto", "type", "there is no `by`"),
        ("assert (e : a = b)", "syntax", "`have h : T;`"),
        ("case 0", "syntax", "the name of its constructor"),
        ("case x :: l", "syntax", "the name of its constructor"),
        ("try (simpl", "syntax", "joined by `<;>`"),
        ("first [simpl | auto]", "syntax", "takes no brackets"),
        ("all: simpl", "syntax", "takes no colon"),
        ("{ simpl", "syntax", "no braces"),
        ("remember a", "syntax", "expected `as` and a name"),
        ("replace a with b", "syntax", "prove the equation first"),
        ("generalize dependent a", "scope", "`revert x;`"),
        ("eexists", "scope", "`exists _;`"),
    ],
)
def test_advice(refused, tactic, code, advice):
    assert advice in " ".join(refused(f"{GOAL} {tactic};", code).output.split())


def test_a_numeral_is_not_the_number_of_a_premise(run):
    assert "`intro` it" in run(f"{GOAL} induction 1;").warnings[0]
