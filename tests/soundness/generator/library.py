"""The few types and functions that generated programs build on."""

from functools import cache
from pathlib import Path

from tests.soundness.text.reading import read_program
from tests.soundness.text.tree import declared_by, names_in


@cache
def _library():
    return read_program(Path(__file__).with_name("library.cac").read_text("utf-8"))


def providing(names):
    """The commands that declare these names, after those that they need."""
    wanted, needed = set(names), []
    for command in reversed(_library()):
        if declared_by(command) & wanted:
            wanted |= names_in(command)
            needed.append(command)
    return needed[::-1]


def needed_by(commands):
    if any(isinstance(command, str) and command.startswith("import ") for command in commands):
        return []
    return providing(set().union(*map(names_in, commands)) - set().union(*map(declared_by, commands)))
