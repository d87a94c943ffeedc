from pathlib import Path

import pytest

from cacrepl import Session

LIBRARY = Path(__file__).parents[2] / "stdlib"


@pytest.fixture(scope="session")
def sources():
    """The text of each module, by name."""
    return {path.stem: path.read_text("utf-8") for path in sorted(LIBRARY.glob("*.cac"))}


@pytest.fixture(scope="session")
def whole_library(sources):
    session = Session()
    result = session.run("import " + " ".join(sources) + ";")[-1]
    assert result.ok, result.output
    assert not result.warnings
    return session


@pytest.fixture
def session(whole_library):
    """A session with every module. What a test adds is taken back, since checking the library takes seconds."""
    before = whole_library.state
    yield whole_library
    while whole_library.state is not before:
        assert whole_library.run("undo;")[-1].ok
