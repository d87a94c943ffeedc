import pytest

from cacrepl import Session
from tests.kernel.engines import ENGINES, engine


@pytest.fixture
def session():
    """Gives up early, as what is wrongly evaluated here never ends."""
    return Session(timeout=20)


@pytest.fixture(params=ENGINES)
def each_engine(request):
    """Runs the test once for each way in which the normaliser can run a job."""
    with engine(request.param):
        yield


@pytest.fixture
def value(run):
    """The normal form of a term, as text."""
    return lambda term: run(f"eval {term};").term
