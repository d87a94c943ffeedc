"""The ways in which the normaliser can run a job, forced in turn."""

from contextlib import contextmanager

import pytest

from cacrepl.compiler import linker, machine, speculation
from cacrepl.kernel import normaliser

ENGINES = {
    "as shipped": [],
    "compiled": [(normaliser, "INTERPRETED_STEPS", 0), (linker, "HOT", 0), (machine, "SAMPLE_INTERVAL", 1)],
    "mixed": [
        (normaliser, "INTERPRETED_STEPS", 0),
        (linker, "HOT", 1),
        (speculation, "FIRST_ALLOWANCE", 6),
        (machine, "STEPS_AHEAD", 2),
    ],
}


@contextmanager
def engine(name):
    with pytest.MonkeyPatch.context() as patch:
        for module, setting, value in ENGINES[name]:
            patch.setattr(module, setting, value)
        yield
