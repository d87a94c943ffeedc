import _thread
import gc
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from cacrepl import Session
from cacrepl.kernel.refusal import Refusal
from cacrepl.session import dispatch, limits

PRELUDE = """
inductive nat : * | zero : nat | succ : nat -> nat; numerals zero succ;
inductive tree : * | leaf : tree | node : tree -> tree -> tree;
def pair (t : tree) := node t t;
symbol full : nat -> tree | full 0 --> leaf | full (succ n) --> pair (full n);
trust termination symbol spin : nat -> nat | spin n --> spin n;
trust termination symbol grow : nat -> tree | grow n --> node leaf (grow n);
"""


def limited(**limits):
    session = Session()
    assert all(result.ok for result in session.run(PRELUDE))
    session._limits = limits.get("timeout", 20), limits.get("memory", 500)
    return session


def settings():
    return sys.getrecursionlimit(), gc.get_threshold(), gc.isenabled(), threading.stack_size()


@pytest.mark.parametrize("command", ["eval spin 0;", "fail eval spin 0;", "assert spin 0 == 0;"])
def test_the_time_limit_stops_a_command_and_keeps_the_session(command):
    session, before = limited(timeout=0.2), settings()
    stopped, following = session.run(command + "eval full 0;", keep_going=True)
    assert stopped.error.code == "limit"
    assert following.term == "leaf"
    assert settings() == before


def test_an_astronomical_answer_is_a_limit_even_without_limits():
    stopped, compared = limited(timeout=0, memory=0).run("eval full 80; assert full 80 == full 80;", keep_going=True)
    assert stopped.error.code == "limit" and compared.ok


def test_printing_is_under_the_limits_too():
    assert limited(timeout=0.2).run("eval full 22;")[0].error.code == "limit"


def test_the_memory_limit_stops_a_growing_term():
    stopped, following = limited(memory=20).run("eval grow 0; eval 1;", keep_going=True)
    assert stopped.error.code == "limit" and "memory limit of 20 MB" in stopped.error.message
    assert following.term == "1"


def test_parsing_is_under_the_limits_too():
    results = limited(timeout=0.05).run("check " + "succ 0 -> " * 300_000 + "nat;", keep_going=True)
    assert {result.error.code for result in results} == {"limit"}


def test_endless_recursion_is_a_limit(monkeypatch):
    def descend():
        descend()

    monkeypatch.setattr(limits.guard, "_FRAMES", 50_000)
    with limits.Guard(0, 0) as guard, pytest.raises(Refusal) as caught:
        guard.run(descend)
    assert caught.value.code == "limit"


def test_recursion_through_c_has_room_or_is_a_limit():
    def depth(n):
        return n and 1 + sum(depth(n - 1) for _ in "x")

    with limits.Guard(0, 0) as guard:
        try:
            assert guard.run(lambda: depth(100_000)) == 100_000
        except Refusal as refusal:
            assert sys.version_info >= (3, 12) and refusal.code == "limit"


def test_deep_source_works(base, run):
    depth = 10_000
    assert run("eval " + "succ (" * depth + "0" + ")" * depth + ";").term == str(depth)


def test_ctrl_c_leaves_the_state_from_before_the_command(session, run, monkeypatch):
    def interrupted(context, command):
        dispatch_for_real(context, command)
        _thread.interrupt_main()
        while True:
            time.sleep(0.001)

    run("axiom A : *;")
    state, before, dispatch_for_real = session.state, settings(), dispatch.dispatch
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(dispatch, "dispatch", interrupted)
        session.run("axiom B : *;")
    assert session.state is state and settings() == before
    run("axiom B : A;")


def test_sessions_in_other_threads_keep_their_own_limits():
    before = settings()
    jobs = [
        (limited(timeout=0.2), "eval spin 0;"),
        (limited(), "eval full 12;"),
        (limited(timeout=0.1), "eval spin 1;"),
    ]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda job: job[0].run(job[1])[0], jobs))
    assert [result.error and result.error.code for result in results] == ["limit", None, "limit"]
    assert settings() == before


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_a_cap_on_memory_gives_a_limit_and_no_crash():
    program = f"""
import resource, cacrepl
resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
*_, stopped, following = cacrepl.Session(memory=0).run({PRELUDE!r} + "eval grow 0; eval 1;", keep_going=True)
print(stopped.error.code, following.term)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=100)
    assert (done.stdout, done.stderr) == ("limit 1\n", "")


def endless():
    while True:
        with suppress(Exception):
            sum(range(1000))


needs_alarm = pytest.mark.skipif(sys.platform == "win32", reason="needs SIGALRM")


@needs_alarm
def test_a_guard_without_threads_keeps_the_time_limit_and_goes_on():
    before = settings()
    with limits.Guard(0.05, 0, threads=False) as guard:
        with pytest.raises(Refusal, match="time limit"):
            guard.run(endless)
        assert guard.run(threading.get_ident) == threading.get_ident()
        with pytest.raises(ZeroDivisionError):
            guard.run(lambda: 1 // 0)
    assert settings() == before


@pytest.mark.parametrize("threads", [True, pytest.param(False, marks=needs_alarm)])
def test_a_job_can_be_cancelled(threads):
    with limits.Guard(0, 0, lambda: True, threads=threads) as guard, pytest.raises(limits.Cancelled):
        guard.run(endless)
