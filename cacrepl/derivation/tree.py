"""Derivations as data. Equal subtrees are one object, so a tree may be exponentially larger than its memory."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from cacrepl.kernel.refusal import Message
from cacrepl.kernel.stepper import Redex
from cacrepl.kernel.substitution import instantiate
from cacrepl.kernel.terms import App, Binder, Lam, Style, Term, Var, apply


class Inference(StrEnum):
    """The rules of the paper's Figure 2."""

    AX = "ax"
    SYMB = "symb"
    VAR = "var"
    WEAK = "weak"
    PROD = "prod"
    ABS = "abs"
    APP = "app"
    CONV = "conv"


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Scope:
    """The context `parent, variable`. None is the empty context."""

    parent: Scope | None
    variable: Var


def prefixes(scope: Scope | None) -> list[Scope]:
    """The contexts that `scope` begins with, shortest first, itself included."""
    found = []
    while scope is not None:
        found.append(scope)
        scope = scope.parent
    return found[::-1]


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Reduction:
    """`steps[i]` takes `terms[i]` to `terms[i + 1]`."""

    terms: tuple[Term, ...]
    steps: tuple[Redex, ...] = ()


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Conversion:
    """Two reductions to a common reduct. If `cut`, they are only the beginnings, and the rest is not on record."""

    left: Reduction
    right: Reduction
    cut: bool = False

    @property
    def length(self) -> int:
        return len(self.left.steps) + len(self.right.steps)


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Node:
    """`scope ⊢ term : type`, by `rule`.

    With `repeat`, it stands for that many (app) nodes on a large numeral, from the types of `succ` and of `zero`.
    """

    rule: Inference
    scope: Scope | None
    term: Term
    type: Term
    premises: tuple[Node, ...] = ()
    conversion: Conversion | None = None
    repeat: int = 0


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Attempt:
    """A judgement that `rule` could not reach: its last premise fails, or else `obstacle` says what does."""

    rule: Inference | None
    scope: Scope | None
    term: Term
    type: Term | None
    premises: tuple[Node | Attempt, ...] = ()
    obstacle: Message | None = None

    @property
    def path(self) -> list[Attempt]:
        """From here up to the judgement that meets the obstacle."""
        path = [self]
        while path[-1].premises and isinstance(last := path[-1].premises[-1], Attempt):
            path.append(last)
        return path

    @property
    def derived(self) -> list[Node]:
        return [premise for attempt in self.path for premise in attempt.premises if isinstance(premise, Node)]


def distinct_nodes(*roots: Node) -> list[Node]:
    """Each node once, after its premises."""
    done: dict[Node, None] = {}
    pending = list(roots[::-1])
    while pending:
        if waiting := [premise for premise in pending[-1].premises if premise not in done]:
            pending += waiting[::-1]
        else:
            done[pending.pop()] = None
    return list(done)


def tree_size(root: Node) -> int:
    """How many nodes the tree has when it is written out."""
    sizes: dict[Node, int] = {}
    for node in distinct_nodes(root):
        below = [sizes[premise] for premise in node.premises]
        sizes[node] = node.repeat * (1 + below[0]) + below[1] if node.repeat else 1 + sum(below)
    return sizes[root]


def without_let(term: Term) -> Term:
    """`let` is not in the paper: each one is replaced by what it abbreviates."""
    done: dict[int, tuple[Term, Term]] = {}

    def expand(part: Term) -> Term:
        if id(part) not in done:
            result = part
            if type(part) is App:
                head, args = expand(part.head), [expand(arg) for arg in part.args]
                if type(head) is Lam and head.style is Style.LET:
                    result = apply(instantiate(head.body, args[:1]), args[1:])
                elif head is not part.head or any(new is not old for new, old in zip(args, part.args, strict=True)):
                    result = apply(head, args)
            elif isinstance(part, Binder):
                result = part.rebuilt(expand(part.domain), expand(part.body))
            done[id(part)] = part, result
        return done[id(part)][1]

    return expand(term)
