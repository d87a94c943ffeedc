import os
import re
import signal
import time

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Operator

from cacrepl.document.entry import is_ready, with_semicolon
from cacrepl.repl.colors import paint
from cacrepl.repl.completion import CacCompleter
from cacrepl.repl.fitting import shortened, wrapped
from cacrepl.repl.interrupts import Interrupts
from cacrepl.repl.lexer import CacLexer
from cacrepl.repl.storage import Journal
from cacrepl.syntax.notation import Notation


@pytest.mark.parametrize(
    "text",
    [
        "",
        "// a comment",
        "check a",
        "f x // why",
        "def a := b; check a",
        "symbol f g : A",
        "theorem t : A",
        "rule a --> b\n| c --> d;",
        "def a :=\n b\n",
        "check a)",
        "left x",
        "rule a % b",
        "import nat; eval 1 + 1",
    ],
)
def test_enter_runs(text):
    assert is_ready(text, Notation())


@pytest.mark.parametrize(
    "text",
    [
        "check (a",
        "def a :=",
        "check fun x : A =>",
        "check a ->",
        "def a :=\n b",
        "/// a doc comment",
        "check a /* ; ",
        "inductive t : *",
        "inductive t : *\n| a : t\n\n",
        "rule a --> b",
        "trust termination rule a --> b",
        "symbol f : A -> A",
        "symbol f : A | f --> a",
        "import nat; rule x + 0 --> x",
    ],
)
def test_enter_continues(text):
    assert not is_ready(text, Notation())


def test_the_semicolon_goes_before_a_comment():
    assert with_semicolon("check a // b;") == "check a; // b;"
    assert with_semicolon("check a; /* b */") == "check a; /* b */"


@pytest.fixture
def offers(session, run):
    run("symbol nat : *;\n/// Doubles.\nsymbol double : nat -> nat; variable dozen : nat;")
    completer = CacCompleter(lambda: session, lambda: {":more": "all of it"}, unicode=True)

    def offers(text):
        return {
            each.text: each.display_meta_text for each in completer.get_completions(Document(text), CompleteEvent())
        }

    return offers


def test_names_come_with_types_and_docs(offers):
    assert offers("check (do") == {"dozen": ": nat", "double": ": nat → nat  /// Doubles."}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ind", ["inductive"]),
        ("check nat; fail wh", ["whnf", "why"]),
        ("check wh", []),
        ("dou", ["double"]),
        ("trust te", ["termination"]),
        ("trust termination ru", ["rule"]),
        ("set sys", ["system"]),
        ("set system f", ["f", "fomega"]),
        ("help termi", ["termination"]),
        ("check nat // do", []),
        ("check \\to", ["→"]),
        ("check \\foral", ["∀"]),
        ("check x\\_1", ["₁"]),
        ("check \\Pi", ["Π"]),
        (":mo", [":more"]),
    ],
)
def test_what_is_offered_depends_on_the_place(offers, text, expected):
    assert list(offers(text)) == expected


def test_tactics_and_hypotheses_are_offered_in_a_proof(offers, run):
    run("theorem t (hyp : nat) : nat;")
    assert list(offers("ind")) == ["induction", "inductive"]
    assert offers("exact hy") == {"hyp": ": nat"}


def test_modules_and_paths(offers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my dir").mkdir()
    for name in ("mine.cac", "mine.pdf", "my dir/inner.cac"):
        (tmp_path / name).touch()
    assert list(offers("import mine")) == ["mine"]
    assert list(offers('import "a.cac" "m')) == ['mine.cac"', "my dir/"]
    assert list(offers(":load my dir/i")) == ["inner.cac"]


def test_the_lexer_is_a_pygments_plugin():
    assert type(get_lexer_by_name("cac")) is type(get_lexer_for_filename("a.cac")) is CacLexer


def test_command_words_are_keywords_only_where_a_command_starts():
    text = "fail check left (2 * x) : *->*; /* a /* b */ c */ left; £"
    tokens = [(token, part) for token, part in CacLexer().get_tokens(text) if part.strip()]
    assert [token for token, part in tokens if part == "left"] == [Name, Name.Builtin]
    assert [token for token, part in tokens if part == "*"] == [Operator, Keyword.Type, Keyword.Type]
    assert (Keyword, "check") in tokens
    assert (Comment.Multiline, " c ") in tokens
    assert Error not in dict(tokens)


@pytest.mark.parametrize("kind", ["code", "prose", "answer", "report", "note"])
def test_colours_change_no_text(kind):
    text = "f:1:2: error[type]: `a` is in *\n 1 | def a := λx. 2;\n   |     ^\n  hint: try `b`\n└─ (abs) a → b"
    painted = paint(text, kind)
    assert painted != text
    assert re.sub(r"\x1b\[[\d;]*m", "", painted) == text


def test_wrapping_keeps_code_and_source_lines_whole():
    source_line = " 1 | " + "x " * 30
    assert wrapped(f"  hint: write it as `fun x => x` here\n{source_line}", 24).split("\n") == [
        "  hint: write it as",
        "        `fun x => x`",
        "        here",
        source_line,
    ]


def test_shortening_keeps_both_ends_even_of_one_line():
    assert shortened("line\n" * 50, 80, 24) is None
    short = shortened("start " + "x" * 100_000 + " end", 80, 24)
    assert short.startswith("start")
    assert short.endswith("end")
    assert len(short) < 80 * 24


def test_a_journal_is_a_leftover_once_its_owner_is_gone_and_until_it_is_old(tmp_path, monkeypatch):
    monkeypatch.setenv("CACREPL_STATE_DIR", str(tmp_path))
    owner = Journal()
    owner.record("symbol A : *;")
    assert Journal().leftovers() == []
    owner._lock.close()
    (leftover,) = Journal().leftovers()
    long_ago = time.time() - 40 * 24 * 3600
    os.utime(leftover.path, (long_ago, long_ago))
    assert Journal().leftovers() == []
    assert os.listdir(tmp_path / "unsaved") == []


def test_ctrl_c_waits_for_work_that_may_be_stopped_and_lands_once():
    interrupts, before = Interrupts(), signal.getsignal(signal.SIGINT)
    with interrupts.held():
        signal.raise_signal(signal.SIGINT)
        with pytest.raises(KeyboardInterrupt):
            interrupts.allowing(lambda: 1)
        assert interrupts.allowing(lambda: 1) == 1
        with pytest.raises(KeyboardInterrupt):
            interrupts.allowing(lambda: signal.raise_signal(signal.SIGINT))
    assert signal.getsignal(signal.SIGINT) is before
