import os

import pytest

from cacrepl import Session

NAT = "inductive N : * | z : N | s : N -> N; numerals z s;"


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**files):
        for name, text in files.items():
            path = tmp_path / (name.replace("__", "/") + ".cac")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")

    return write


def accepted(results):
    return [result.output for result in results if not result.ok] == []


def test_modules_are_found_beside_the_importer_then_in_include_then_in_cacpath(write, monkeypatch):
    write(a__main="import one two three;", a__one="axiom a1 : *;", b__one="axiom b1 : *;", b__two="axiom b2 : *;")
    write(c__two="axiom c2 : *;", c__three="axiom c3 : *;")
    monkeypatch.setenv("CACPATH", "c")
    session = Session(include=["b"])
    assert accepted(session.load("a/main.cac"))
    assert [declaration.name for declaration in session.state.signature] == ["a1", "b2", "c3"]


def test_variables_and_options_are_not_imported(session, write, run):
    write(m="variable A : *; set system stlc; axiom B : *;")
    run("import m;")
    assert (session.state.environment, session.state.options.system) == ((), "cc")


def test_a_module_does_not_see_its_importer(write, refused):
    write(m="axiom a : A;")
    refused("axiom A : *; import m;", "scope")


def test_a_refusal_inside_keeps_its_code_and_shows_where(session, write, refused):
    write(outer="\n\nimport inner;", inner="axiom A : *;\nassert A == A -> A;")
    output = refused("import outer;", "assertion").output
    assert "inner.cac:2:1: error[assertion]" in output and "imported by outer.cac:3" in output
    assert len(session.state.signature) == 0


def test_missing_modules_and_cycles(write, refused):
    write(a="import b;", b="import a;", open="theorem t (A : *) : A;")
    assert "a.cac imports b.cac imports a.cac" in refused("import a;", "import").output
    assert "`nat`" in refused("import Nat2;", "import").output
    refused("import open;", "unsolved")


def test_a_module_is_checked_once(session, write, run):
    write(base="axiom A : *;", left="import base;", right='import "./base.cac";')
    run("import left right base;")
    first = session.state.signature["A"]
    run("reset; import right;")
    assert session.state.signature["A"] is first


def test_an_indirect_import_does_not_bring_old_notation_back(write, run):
    write(base=NAT + 'axiom f g : N -> N -> N; infixl 5 "+" := f;', other="import base; axiom extra : N;")
    run('import base; infixl 5 "+" := g; inductive M : * | o : M | n : M -> M; numerals o n; import other base;')
    run("assert z + z == g z z; assert 1 : M;")


def test_importing_an_edited_file_replaces_it_and_runs_the_rest_again(session, write, run):
    write(base=NAT + "def one := 1; def gone := 0;", top="import base;")
    run("import top; def two := s one; def lost := gone; theorem t : N; exact gone; qed; variable n : N;")
    before = session.state
    write(base=NAT + "def one := 5;")
    warnings = run("import top;").warnings
    assert len(warnings) == 2 and "def lost" in warnings[0] and "theorem t" in warnings[1]
    assert run("check n; eval two;").term == "6"
    assert session.state.proof is None
    run("undo;")
    assert session.state is before


def test_a_broken_edit_changes_nothing(session, write, run, refused):
    write(m="axiom A : *;")
    run("import m; axiom a : A;")
    before = session.state
    write(m="axiom A : oops;")
    refused("import m;", "scope")
    assert session.state is before


def test_loading_an_edited_file_replaces_it(session, write, run):
    write(m=NAT + "def one := 1; variable v : N;")
    assert accepted(session.load("m.cac"))
    run("def two := s one;")
    before = session.state
    write(m=NAT + "def one := oops;")
    assert not accepted(session.load("m.cac"))
    assert session.state is before
    write(m=NAT + "def one := 2; variable w : N;")
    assert accepted(session.load("m.cac"))
    assert run("eval two;").term == "3"
    assert [variable.name for variable in session.state.environment] == ["w"]
    run("undo;")
    assert session.state is before


def test_a_loaded_file_can_be_imported_and_loaded_again(session, write, run):
    write(m=NAT + "def one := 1; variable v : N;")
    session.load("m.cac")
    run("def two := s one;")
    write(m=NAT + "def one := 2; variable w : N;")
    assert run("import m; check w; eval two;").term == "3"
    write(m=NAT + "def one := 3; variable u : N;")
    assert run("import m; check u; eval two;").term == "4"
    write(m=NAT + "def one := 4;")
    assert accepted(session.load("m.cac"))
    assert run("eval two;").term == "5"


def test_a_module_can_neither_write_nor_quit(write, tmp_path):
    write(writer='save "out.cac";', quitter="axiom A : *; quit;")
    session = Session(write=tmp_path, interactive=True)
    assert session.run("import writer;")[0].error.code == "io"
    assert not (tmp_path / "out.cac").exists()
    results = session.run("import quitter; check A;")
    assert [(result.ok, result.quit) for result in results] == [(True, False)] * 2


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
@pytest.mark.parametrize("name", ["private.txt", "link.cac", "pipe.cac", "folder.cac", os.devnull])
def test_only_plain_cac_files_are_read(refused, tmp_path, name):
    (tmp_path / "private.txt").write_text("confidential")
    (tmp_path / "link.cac").symlink_to("private.txt")
    (tmp_path / "folder.cac").mkdir()
    os.mkfifo(tmp_path / "pipe.cac")
    assert "confidential" not in refused(f'import "{name}";', "import").output


@pytest.mark.parametrize(
    "text",
    [
        "axiom a : F; theorem t : F := a;",
        "symbol a : F; def hidden := a; theorem t : F := hidden;",
        "symbol p : N -> F | p (s n) --> p n; theorem t : F := p 1;",
        "theorem t : F; admit; qed;",
        "theorem t : N := 0; undo; axiom a : F; theorem t : F := a;",
        "trust termination symbol a : F | a --> a;",
        "import trusting;",
        "import assuming;",
        "quit; theorem t : F := 0;",
    ],
)
def test_strict_refuses_whatever_is_unproved(write, text):
    write(trusting="trust positivity inductive D : * | d : (D -> D) -> D;")
    write(assuming="axiom X : *; axiom x : X; theorem t : X := x;", main=NAT + "inductive F : *;" + text)
    assert accepted(Session().load("main.cac"))
    assert Session(strict=True).load("main.cac")[-1].error.code == "assumption"


def test_strict_accepts_a_real_proof_beside_an_axiom(write):
    write(main=NAT + "axiom unused : N; theorem t : N := 1; quit; // done")
    assert accepted(Session(strict=True).load("main.cac"))


def test_strict_points_out_a_variable_that_only_the_proof_uses():
    *_, cheat, honest = Session(strict=True).run(
        "variable A : *; variable a : A; theorem t : A := a; theorem u : A -> A := fun x => x;"
    )
    assert cheat.warnings == ("`t` also assumes the variables that its proof uses: a",)
    assert honest.ok and honest.warnings == ()
