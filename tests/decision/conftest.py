import pytest

from cacrepl import Session


class Decider:
    """Tries a script on a statement, in a strict session that has the library's arithmetic."""

    def __init__(self):
        self.session = Session(strict=True, unicode=False, width=300)
        self.run("import arith list minmax division pair vec;")

    def run(self, text):
        last = self.session.run(text)[-1]
        assert last.ok, last.output
        return last

    def attempt(self, statement, script):
        """None if the kernel accepts the proof, otherwise the refusal of the tactic."""
        self.run(f"theorem claim {statement};")
        result = self.session.run(script + ";")[-1]
        if result.ok:
            self.run("qed; reset claim;")
            return None
        self.run("abort;")
        assert result.error.code == "tactic", result.output
        return result.output

    def proves(self, statement, script):
        refusal = self.attempt(statement, script)
        assert refusal is None, refusal

    def refuses(self, statement, script):
        refusal = self.attempt(statement, script)
        assert refusal is not None, statement
        return refusal


@pytest.fixture(scope="session")
def shared_decider():
    return Decider()


@pytest.fixture
def decider(shared_decider):
    shared_decider.run("def start := 0;")
    yield shared_decider
    shared_decider.session.run("abort; reset start;", keep_going=True)
