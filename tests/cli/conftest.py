import io
import json
import sys
from typing import NamedTuple

import pytest

from cacrepl.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cacrepl(capsys, monkeypatch):
    def cacrepl(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main(arguments)
        except SystemExit as exit:
            status = exit.code
        return Run(status, *capsys.readouterr())

    return cacrepl
