import re

import pytest

from cacrepl.recheck.first_order.certificate import Problem

VARIABLES = "x y z u v w l m p".split()  # noqa: SIM905


def read_term(text):
    stack = [[]]
    for word in re.findall(r"[()]|[^\s()]+", f"({text})"):
        if word == "(":
            stack.append([])
        elif word == ")":
            head, *arguments = stack.pop()
            stack[-1].append((*head, *arguments) if arguments else head)
        else:
            stack[-1].append(VARIABLES.index(word) if word in VARIABLES else (word,))
    return stack[0][0]


def read_rules(text):
    return tuple(tuple(map(read_term, re.split("-->|==", rule))) for rule in text.split("|") if rule.strip())


@pytest.fixture
def rules():
    """Reads `f (s x) --> x | ...`, or equations with `==`. The letters of VARIABLES are variables."""
    return read_rules


@pytest.fixture
def problem():
    """Reads rules, and puts every symbol that has one in the group, so that nothing is assumed."""

    def problem(text):
        found = read_rules(text)
        return Problem(found, frozenset(left[0] for left, _ in found))

    return problem
