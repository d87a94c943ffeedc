"""Accepted commands that are shown from the guard's thread."""

import os
import time

import pytest

from cacrepl.repl.console import Console
from cacrepl.session.result import Result
from cacrepl.session.session import ScriptSession
from cacrepl.syntax.source import Source


def streamed(text, listener, **options):
    session = ScriptSession(**options)
    session.listen(listener)
    return list(session.stream(Source("<input>", text), keep_going=True))


def test_only_what_the_listener_leaves_is_streamed():
    text = "axiom A : *;\naxiom a : A;\ncheck b;\ncheck a;\nquit;"
    results = streamed(text, lambda result: result.line != 2)
    assert [(result.line, result.error and result.error.code) for result in results] == [
        (2, None),
        (3, "scope"),
        (5, None),
    ]


def test_the_listener_is_under_no_limit_and_the_next_command_is():
    loop = "axiom A : *; trust termination symbol spin : A | spin --> spin;"
    streamed(loop, bool)  # so that no import counts towards the limit
    [result] = streamed(loop + "\neval spin;", lambda _: not time.sleep(0.35), timeout=0.3)
    assert (result.line, result.error.code) == (2, "limit")


def test_a_failure_of_the_listener_is_not_blamed_on_the_command():
    def closed(_):
        raise BrokenPipeError

    with pytest.raises(BrokenPipeError):
        streamed("axiom A : *;", closed)


@pytest.mark.skipif(os.name != "posix", reason="only a Unix says whether a pipe has room")
def test_a_full_pipe_is_not_ready(monkeypatch):
    reading, writing = os.pipe()
    with open(reading, "rb"), open(writing, "w") as stream:
        monkeypatch.setattr("sys.stdout", stream)
        console, result = Console(), Result("file", 1, "answer")
        assert console.is_ready_for(result)
        os.set_blocking(writing, False)
        os.write(writing, bytes(1 << 22))
        assert not console.is_ready_for(result)
