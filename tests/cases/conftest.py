import pytest

from cacrepl import Session


@pytest.fixture(scope="package")
def library():
    session = Session()
    assert session.run("import list pair option vec logic; def start_of_test := 0;")[-1].ok
    return session


@pytest.fixture
def session(library):
    """Loading the library once is most of the saving."""
    yield library
    library.run("abort;")
    assert library.run("reset start_of_test; def start_of_test := 0;")[-1].ok
