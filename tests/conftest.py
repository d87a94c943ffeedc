import pytest

from cacrepl import Session

BASE = """
inductive nat : * | zero : nat | succ : nat -> nat;
numerals zero succ;
inductive bool : * | true : bool | false : bool;
inductive False : *;
inductive True : * | trivial : True;
inductive and (A B : *) : * | conj : A -> B -> and A B;
inductive or (A B : *) : * | inl : A -> or A B | inr : B -> or A B;
inductive eq (A : *) (x : A) : A -> * | refl : eq A x x;
inductive list (A : *) : * | nil : list A | cons : A -> list A -> list A;
def not (A : *) : * := A -> False;
symbol plus : nat -> nat -> nat
  | plus x 0 --> x
  | plus x (succ y) --> succ (plus x y);
"""


@pytest.fixture(scope="session", autouse=True)
def _own_cache_folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def session():
    return Session()


@pytest.fixture
def run(session):
    """Runs commands that must all be accepted, and gives the last result."""

    def run(text):
        results = session.run(text)
        assert results, "there was no command"
        assert results[-1].ok, results[-1].output
        return results[-1]

    return run


@pytest.fixture
def refused(session):
    """Runs commands of which the last, and no other, must be refused with `code`, and gives its result."""

    def refused(text, code):
        *before, last = session.run(text, keep_going=True)
        assert [result.output for result in before if not result.ok] == []
        assert not last.ok, f"accepted: {last.output}"
        assert last.error.code == code, last.output
        return last

    return refused


@pytest.fixture
def base(session, run):
    """The session, with a few types and `plus`. Every argument is explicit."""
    run(BASE)
    return session
