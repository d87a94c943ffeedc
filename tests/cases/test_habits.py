"""Patterns as other systems write them, and notations that share a word with `match`."""

import pytest


@pytest.mark.parametrize(
    ("term", "code", "advice"),
    [
        ("let (a, b) := (1, 2) in a", "syntax", "`match p with | (a, b) => … end`"),
        ("fun (a, b) => a", "syntax", "`match p with | (a, b) => … end`"),
        ("match 1 with 0 | 1 => 0 | _ => 1 end", "syntax", "no alternatives"),
        ("match 1 with 0 -> 0 | _ -> 1 end", "syntax", "a `match` is written"),
        ("match [1] with (x :: _) as l => l | [] => [] end", "pattern", "cannot be named"),
        ("match 1 with O => 0 | S k => k end", "scope", "`0` and `succ n`"),
        ("match 1, 2 with 0 n => 0 end", "pattern", "with commas between"),
        ("match 1 return nat with _ => 0 end", "type", "there is no `return`"),
    ],
)
def test_advice(refused, term, code, advice):
    assert advice in " ".join(refused(f"import list pair; eval {term};", code).output.split())


def test_as_is_a_good_pattern_variable(run):
    run("import list; assert match [1] with cons as bs => as | _ => 0 end == 1;")


def test_a_notation_keeps_its_own_end(run):
    run("""
        import nat;
        inductive com : * | skip : com | loop : bool -> com -> com;
        notation "while" b "do" c "end" := loop b c;
        def turned (c : com) := match c with
          | while b do d end => while b do match d with skip => c | while _ do e end => e end end
          | skip => while true do skip end
        end;
        assert turned skip == loop true skip;
        assert turned (loop false (loop true skip)) == loop false skip;
    """)
