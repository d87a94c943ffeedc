import pytest

from cacrepl import Session
from cacrepl.cli import main
from cacrepl.session.lessons import Exercise, Standing, judge, lesson_files, read_lesson

LESSONS = lesson_files()


def start_exercise(lesson, name):
    session = Session()
    for part in read_lesson(LESSONS[lesson]).parts:
        if isinstance(part, Exercise) and part.name == name:
            return session, part, session.state
        session.run(part.start + part.solution if isinstance(part, Exercise) else part.code)
    raise LookupError(name)


def accept(session, text):
    assert [result.output for result in session.run(text) if not result.ok] == []


def test_the_course_is_listed_in_columns(capsys):
    assert main(["tutorial"]) == 0
    lines = capsys.readouterr().out.splitlines()[:-1]
    titles = [read_lesson(path).title for path in LESSONS.values()]
    assert len(titles) >= 14
    assert len({line.index(title) for line, title in zip(lines, titles, strict=True)}) == 1


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_checks_as_a_plain_file(name):
    session = Session()
    assert [result.output for result in session.load(LESSONS[name]) if not result.ok] == []
    assert session.finish() is None


@pytest.mark.parametrize("name", LESSONS)
def test_each_solution_is_right_and_a_wrong_answer_is_not(name):
    session, exercises = Session(), 0
    for part in read_lesson(LESSONS[name]).parts:
        if not isinstance(part, Exercise):
            accept(session, part.code)
            continue
        before, exercises = session.state, exercises + 1
        assert judge(session, part, before)[0] is Standing.OPEN
        accept(session, f"def {part.name} := {'a' if name == 'stlc' else 'fun (Z : *) (z : Z) => z'};")
        assert judge(session, part, before)[0] is Standing.WRONG
        accept(session, f"undo; {part.start} {part.solution}")
        assert judge(session, part, before) == (Standing.RIGHT, "")
    assert exercises >= 2


@pytest.mark.parametrize(
    ("answer", "standing"),
    [
        ("axiom not_not : (A : *) -> A -> ~ ~ A;", Standing.WRONG),
        ("variable not_not : (A : *) -> A -> ~ ~ A;", Standing.WRONG),
        ("theorem not_not (A : *) : A -> ~ ~ A; admit; qed;", Standing.WRONG),
        ("trust termination symbol not_not : (A : *) -> A -> ~ ~ A | not_not A --> not_not A;", Standing.WRONG),
        ("symbol not_not : (A : *) -> A -> ~ ~ A;", Standing.UNFINISHED),
        ("theorem not_not (A : *) : A -> ~ ~ A;", Standing.OPEN),
        ("theorem not_not (A : *) : A -> ~ ~ A; auto; qed;", Standing.RIGHT),
    ],
)
def test_an_answer_may_not_be_assumed(answer, standing):
    session, exercise, before = start_exercise("propositions", "not_not")
    accept(session, answer)
    assert judge(session, exercise, before)[0] is standing


def test_a_wrong_answer_is_shown_what_it_computes():
    session, exercise, before = start_exercise("first-steps", "triple")
    accept(session, "def triple (n : nat) := 2 * n;")
    assert judge(session, exercise, before)[1].endswith("`assert triple 1 == 3;`, but the left side reduces to `2`")


def test_a_lesson_at_the_terminal(terminal):
    screen = terminal("tutorial", "1")
    screen.wait("14 : nat")
    screen.enter("def squares := 0", "def squares")  # in the way of a later exercise
    screen.enter("", "succ (2 + 3) : nat")
    screen.enter("", "27 : nat")
    screen.enter("", "Exercise.")
    screen.enter("hint", "It looks like")
    screen.enter("def triple (n : nat) := n + 3", "Not yet")
    screen.enter("undo", "took back: def cube")  # and not the taking back of the wrong answer
    screen.enter("def triple (n : nat) := n + n + n", "Right")
    screen.enter("", "[1, 4, 9]")
    screen.enter("", "needs the name `squares`")
    screen.enter("solution", "map square l")
    screen.enter("", "succ (succ x)")
    screen.enter("", "fact 0")
    screen.send("\r")
    screen.wait("cacrepl tutorial stlc")
    assert screen.exit_status() == 0
