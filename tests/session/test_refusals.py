import pytest
from wcwidth import wcswidth

from cacrepl.session import dispatch


def marked(output):
    """The text that the marks stand under, going by terminal columns."""
    line, marks = output.split("\n")[1:3]
    start, end = marks.index("^"), len(marks)
    return "".join(character for index, character in enumerate(line) if start <= wcswidth(line[:index]) < end)


def test_a_refusal_shows_the_place_and_the_line(refused):
    result = refused("axiom A : *;\n  check\n    oops;", "scope")
    assert result.output.startswith("<input>:3:5: error[scope]: unknown name `oops`\n 3 |     oops;\n   |     ^^^^")
    assert (result.line, result.error.line, result.error.column) == (2, 3, 5)


@pytest.mark.parametrize("before", ["\t\t", "/* 漢字 */\t", "/* q\u0301 */", " " * 5000, "/*" + "漢" * 500 + "*/"])
@pytest.mark.parametrize("after", ["", " // " + "x" * 5000])
def test_the_marks_stand_under_the_place(refused, before, after):
    output = refused(f"{before}check 名前;{after}", "scope").output
    assert marked(output) == "名前"
    assert wcswidth(output.split("\n")[1]) <= 80


@pytest.mark.parametrize(
    "text",
    [
        "check \x1b[2J;",
        'import "\x1b]0;title\x07.cac";',
        "/// \x1b[31m\x9b\u202e\naxiom A : *; print A;",
        "axiom A /* \x1b[2J */ : *; undo;",
        'help "\x1b[2J";',
        'fail import "\x1b[2J.cac";',
    ],
)
def test_control_characters_never_reach_the_output(session, text):
    for result in session.run(text, keep_going=True):
        shown = str(result) + (result.error.message if result.error else "")
        assert not set(shown) & set("\x1b\x07\x9b\u202e")


@pytest.mark.parametrize(
    ("text", "code", "module"),
    [
        ("check nat;", "scope", "nat"),
        ("check cons;", "scope", "list"),
        ("check list_rec;", "scope", "list"),
        ("eval 2;", "scope", "nat"),
        ("variable A : *; check A ++ A;", "syntax", "list"),
    ],
)
def test_a_library_name_is_traced_to_its_module(refused, text, code, module):
    assert f"`import {module};`" in refused(text, code).output


def test_an_internal_error_is_short_and_keeps_the_session(session, run, refused, monkeypatch):
    run("axiom A : *;")
    with monkeypatch.context() as patch:
        patch.setattr(dispatch, "_handler", lambda word: lambda context, command: 1 // 0)
        output = refused("axiom B : *;", "internal").output
    assert "ZeroDivisionError" in output and "Traceback" not in output
    assert len(output.split("\n")) <= 6
    run("axiom B : A;")
