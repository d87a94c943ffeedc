"""Termination problems and their proofs, as plain data. Arguments are counted from 1."""

from dataclasses import dataclass

from .terms import Application, FoRule

Pair = tuple[Application, Application]
"""A dependency pair: a left side and one call that it makes, both with marked heads."""


@dataclass(frozen=True)
class Problem:
    """The rules of `group` and of all it calls. Those it calls are known to terminate, even with `pick` added."""

    rules: tuple[FoRule, ...]
    group: frozenset[str]


@dataclass(frozen=True)
class Projection:
    """The subterm criterion: one argument of each head never grows, and the pairs that shrink it go."""

    arguments: tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class SizeChange:
    """Every endless sequence of the pairs would shrink some argument for ever, so they all go."""


Linear = tuple[int, ...]
"""A constant of any sign, then a natural coefficient for each component of each argument."""
Maximum = tuple[Linear, ...]
"""The greatest of these and 0."""


@dataclass(frozen=True)
class Interpretation:
    """Terms denote vectors of naturals. A symbol has a `Maximum` per component; one left out adds its arguments."""

    dimension: int
    meanings: tuple[tuple[str, tuple[Maximum, ...]], ...]


@dataclass(frozen=True)
class PathOrder:
    """A lexicographic path order after argument filtering.

    A symbol's status lists the arguments it keeps, in the order they are compared, or is the one argument
    that replaces it. A symbol left out has rank 0 and keeps all its arguments.
    """

    ranks: tuple[tuple[str, int], ...]
    statuses: tuple[tuple[str, int | tuple[int, ...]], ...]


@dataclass(frozen=True)
class Narrowing:
    """Replaces each of these pairs by the ways in which its call can take a first step or meet the next pair."""

    pairs: tuple[Pair, ...]


@dataclass(frozen=True)
class Instantiation:
    """Replaces each pair by the instances of it that can follow some pair."""


@dataclass(frozen=True)
class Specialisation:
    """Gives terms like `minus x (succ y)` a head of their own, so that an order can put them below `minus x 0`.

    A case is a symbol with rules and, for each argument, the constructor it must start with or None.
    """

    cases: tuple[tuple[str, tuple[str | None, ...]], ...]


Step = Projection | SizeChange | Interpretation | PathOrder | Narrowing | Instantiation | Specialisation


@dataclass(frozen=True)
class Certificate:
    """Each step works on the first cycle still open. `uncurried` names an application symbol to remove beforehand."""

    steps: tuple[Step, ...]
    uncurried: str | None = None
