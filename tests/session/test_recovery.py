import pytest

from cacrepl import Session

LATER = "theorem later : 1 + 1 = 2;\n  reflexivity;\nqed;\n"
FAILED_PROOFS = {
    "tactic": ("theorem t (m n : nat) : m + n = n + m;\n  reflexivity;\n  exact oops;\nqed;", "tactic", 3),
    "unfinished": ("theorem t : 1 = 2;\nqed;", "unsolved", 3),
    "syntax": ("theorem t : 1 = 1;\n  exact (refl _;\nqed;", "syntax", 3),
    "unknown tactic": ("theorem t : 1 = 1;\n  omega;\nqed;", "scope", 3),
    "no qed": ("theorem t : 1 = 1;\n  reflexivity;", "unsolved", 3),
    "tactic and no qed": ("theorem t : 1 = 2;\n  reflexivity;\n  simpl;", "tactic", 3),
    "no semicolon": ("theorem t : 1 = 1;\n  reflexivity\nqed;", "syntax", 3),
    "term": ("theorem t : let n := 1 in n = 2 := refl _;", "type", 2),
    "term's syntax": ("theorem t : 1 = 1 := refl (_;", "syntax", 2),
}


def load(tmp_path, text, **options):
    path = tmp_path / "work.cac"
    path.write_text("import nat;\n" + text)
    session = Session(**options)
    results = session.load(path, keep_going=True)
    assert session.finish() is None
    return session, [(r.error.code, r.line) for r in results if r.error and not r.follows]


@pytest.mark.parametrize("case", FAILED_PROOFS)
def test_a_failed_proof_gives_one_error_and_an_assumption(tmp_path, case):
    text, code, line = FAILED_PROOFS[case]
    session, errors = load(tmp_path, f"{text}\n{LATER}def user := t;")
    assert errors == [(code, line)]
    assert [r.names for r in session.run("assumptions user; assumptions later;")] == [("t",), ()]
    assert Session().run(session.transcript() + "assumptions user;")[-1].names == ("t",)


@pytest.mark.parametrize("statement", ["(n : nat) : oops n", "(n : nat : n = n", ": 0"])
@pytest.mark.parametrize("ending", ["check n; qed;", "abort;", ""])
def test_the_tactics_after_a_refused_statement_are_skipped(tmp_path, statement, ending):
    session, errors = load(tmp_path, f"theorem t {statement};\n  intro x; try auto; exact (;\n{ending}\n{LATER}")
    assert [line for _, line in errors] == [2]
    assert "later" in session.state.signature and "t" not in session.state.signature


def test_what_uses_a_failed_theorem_never_passes_strict(tmp_path):
    text = "theorem t : 1 = 2; qed;\ntheorem u : 1 = 2 := t;\ntheorem v : 1 = 2; exact u; qed;\ntheorem w : 1 = 3 := t;"
    _, errors = load(tmp_path, text, strict=True)
    assert errors == [("unsolved", 2), ("assumption", 3), ("assumption", 4), ("type", 5)]


def test_a_failed_theorem_can_be_tried_again_until_it_is_used(tmp_path):
    failed = "theorem t : 1 = 1 := 0;\ndef two := 2;\n"
    session, errors = load(tmp_path, failed + "theorem t : 1 = 1 := refl _;")
    assert errors == [("type", 2)]
    assert session.run("check two; assumptions t;")[-1].names == ()
    assert load(tmp_path, failed + "def u := t;\ntheorem t : 1 = 1 := refl _;")[1] == [("type", 2), ("scope", 5)]


def test_a_proof_that_the_text_mends_or_gives_up_assumes_nothing(tmp_path):
    text = "theorem t : 1 = 1;\nqed;\ndef d := 0;\nreflexivity; qed;\ntheorem u : 1 = 2;\nqed;\nabort;"
    session, errors = load(tmp_path, text)
    assert errors == [("unsolved", 3), ("tactic", 4), ("unsolved", 7)]
    assert session.run("assumptions t;")[-1].names == ()
    assert "u" not in session.state.signature


def test_typed_text_can_be_mended_by_the_next(session):
    session.run("import nat; theorem u : 1 = 1 := 0;", keep_going=True)
    assert "u" not in session.state.signature
    session.run("theorem t : 1 = 1; qed;", keep_going=True)
    assert session.run("def d := 0;", keep_going=True)[-1].error.code == "tactic"
    assert session.run("reflexivity; qed; assumptions t;")[-1].names == ()


def test_missing_a_refused_declaration_is_no_new_mistake(session):
    text = """
        import nat;
        inductive tree : * | leaf : tre;
        def mirror (t : tree) := t;
        infixl 60 "⊕" := mirror;
        check leaf; check 1 ⊕ 2; check mirror;
        check other;
    """
    refusals = [result for result in session.run(text, keep_going=True) if not result.ok]
    assert [result.follows for result in refusals] == [False, True, True, True, True, True, False]
