import os

import pytest

from cacrepl import Session

FILES = {
    "base": 'inductive N : * | z : N | s : N -> N; numerals z s; symbol add : N -> N -> N; infixl 65 "+" := add;'
    "rule x + z --> x | x + s y --> s (x + y); def two := 2; abbreviation pred := N -> *; symbol flag : N;",
    "one": "import base; inductive ty : * | b : ty; symbol size : ty -> N | size b --> 1;",
    "two": "import base; inductive ty : * | b : ty | arr : ty -> ty -> ty;"
    'symbol size : ty -> N | size b --> two | size (arr l r) --> size l + size r; infixr 20 "⇒" := arr;',
    "user": "import base; def four := two + two;",
    "zero": "import base; rule flag --> 0;",
    "unit": "import base; rule flag --> 1;",
    "outer": "import one as O; import base hiding two; def two := O.size O.b;",
    "risky": "import base; trust termination symbol spin : N -> N | spin n --> spin (s n);",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / f"{name}.cac").write_text(text, encoding="utf-8")


def test_two_modules_with_one_name_stay_different(run, refused):
    run("import base one as A two as B; assert A.size A.b + B.size (B.arr B.b B.b) == 5;")
    assert "expected: A.ty" in refused("check A.size B.b;", "type").output
    refused("check b;", "scope")
    refused("check A.arr;", "scope")
    refused("check B.b ⇒ B.b;", "syntax")
    run("inductive ty : * | b : ty; assert λA:*.λb:A.ty.b : * -> A.ty -> A.ty; assert λA:*.λx:A.x : (A : *) -> A -> A;")


def test_a_plain_clash_names_the_ways_out(run, refused):
    output = refused("import one two;", "scope").output
    assert "`as M`" in output and "`hiding ty`" in output
    run("import one two hiding ty b size; assert Two.size (Two.b ⇒ Two.b) + size b == 5;")


def test_an_alias_leaves_even_inherited_names_free(run):
    run("import one as A; inductive N : * | other : N;")
    assert run("eval A.size A.b;").output == "A.s A.z : A.N"


def test_a_later_plain_import_renames_all_that_is_there(run):
    run("import one as A; variable v : A.N; def w := A.add A.two A.two; abbreviation one := A.s A.z;")
    run('symbol f : A.N -> A.N | f (A.s n) --> n | f A.z --> w; notation "⟦" n "⟧" := A.add n n; import base;')
    assert run("eval f one + f 0 + ⟦ v ⟧;").output == "4 + ⟦ v ⟧ : N"
    run("assert A.two == two; variable P : A.pred; variable Q : pred; undo 3;")
    assert run("check v;").type == "A.N"


def test_hiding_frees_a_name_even_after_an_earlier_import(run, refused):
    run("import user; import base hiding two; def two := 7; assert four == 4; assert Base.two == 2;")
    assert "Base.two + Base.two" in run("print four;").output
    run("import one; assert two == 7;")
    refused("import base;", "scope")


def test_a_hidden_name_comes_back_with_its_own_module(run, refused):
    refused("import base hiding two; import user; check two;", "scope")
    run("import base; assert two + two == four;")


def test_a_module_passes_on_its_aliases_and_keeps_what_it_hid(run, refused):
    run("import outer; assert two == O.size O.b; assert two == 1;")
    run("reset; import outer as X; assert X.two == X.O.size X.O.b;")


def test_the_union_is_checked_as_a_whole(refused):
    refused("import zero as Z; import unit as U;", "confluence")
    refused("reset; import zero hiding flag; import unit;", "confluence")


def test_a_waiver_stays_with_its_symbol(run):
    assert run("import risky as R; assumptions R.spin;").names == ("R.spin",)


def test_tactics_work_on_qualified_types(run):
    run("import two as B; theorem t (x : B.ty) : B.N; induction x; exact B.z; intro l n r m; exact n; qed;")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("import base as;", "syntax"),
        ("import base as A as B;", "syntax"),
        ("import base hiding;", "syntax"),
        ("import base hiding nothing;", "scope"),
        ("import one as A; import two as A;", "scope"),
        ("import base as A; def A.x := A.z;", "syntax"),
        ("import base as A; rule A.flag --> A.z | A.add A.nothing A.z --> A.z;", "scope"),
        ("abbreviation two := *; import base;", "scope"),
        ("axiom pred : *; import base;", "scope"),
    ],
)
def test_a_mistaken_import_is_refused(refused, text, code):
    refused(text, code)


def test_as_is_still_a_good_name_for_a_module(run, tmp_path):
    (tmp_path / "as.cac").write_text("axiom A : *;")
    run("import base as one; check A; check b;")


def test_saving_elsewhere_and_reloading_keep_the_alias(session, run, tmp_path):
    run("import one as A; import two hiding size; def size := A.size A.b;")
    again = Session()
    assert all(result.ok for result in again.run(session.transcript() + "assert size == 1;"))
    (tmp_path / "one.cac").write_text(FILES["one"].replace("--> 1", "--> 3"))
    run("import one as A; assert size == 3;")


def test_an_import_that_brings_nothing_new_is_kept(session, run, tmp_path):
    run("import user; import base; import base; def three := s two;")
    assert session.transcript().count("base") == 1
    (tmp_path / "user.cac").write_text("axiom other : *;")
    assert run("import user;").warnings == ()
    run("assert three == 3;")


def test_a_file_is_one_module_where_case_is_ignored(session, run, monkeypatch, tmp_path):
    def ignoring_case(function):
        return lambda path, *args: function(os.fspath(path).replace("Base", "base").replace("bASE.CAC", "base.cac"))

    monkeypatch.setattr(os.path, "exists", ignoring_case(os.path.exists))
    monkeypatch.setattr(os.path, "isfile", ignoring_case(os.path.isfile))
    run("import base; import Base;")
    assert len(session.state.modules) == 1


def test_the_library_can_be_renamed(run):
    run("import universe vec dlist as D; import logic hiding ex; import nat hiding nat; assert 2 + 2 == 4;")
