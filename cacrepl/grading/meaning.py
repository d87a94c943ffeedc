"""Whether terms of a submission mean what they do in the handout.

Two symbols mean the same if they are declared alike, have the same rules, and all that these mention means the same.
They are paired by name, but for what a name does not tell: the qualifier from an import, and the names that `match`
and tactics make up. The pairing is one to one, so that the submission cannot merge two symbols or split one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cacrepl.admission.theory import Theory
from cacrepl.elaboration.cases.helpers import Helper
from cacrepl.grading.handout import Handout
from cacrepl.kernel.refusal import Message
from cacrepl.kernel.rules import Rule
from cacrepl.kernel.signature import Block, Declaration, Role
from cacrepl.kernel.terms import App, Binder, Num, Sym, Term, Var, spine

Pair = tuple[str, str]  # a name of the handout, and one of the submission

_OTHER_STATEMENT = Message("its statement is not the handout's")


class Differs(Exception):
    def __init__(self, reason: Message) -> None:
        super().__init__()
        self.reason = reason


def unqualified(name: str) -> str:
    return name.rpartition(".")[2]


class Pairing:
    """Its methods raise `Differs`."""

    def __init__(self, handout: Handout, theory: Theory) -> None:
        self._handout = handout
        self._given, self._submitted = handout.state.theory, theory
        self._pairs: set[Pair] = set()
        self._forwards: dict[str, str] = {}
        self._backwards: dict[str, str] = {}

    def require_statement(self, name: str) -> None:
        pairs = self._alike([(self._given.signature[name].type, self._submitted.signature[name].type)])
        if pairs is None:
            raise Differs(_OTHER_STATEMENT)
        self.require_same(pairs)

    def require_same(self, pairs: Iterable[Pair]) -> None:
        pending: list[tuple[Pair, str | None]] = [(pair, None) for pair in pairs]
        for pair, owner in pending:  # the definition that mentions the pair, if it is not the statement
            if pair not in self._pairs:
                self._pairs.add(pair)
                given, submitted = self._given.signature[pair[0]], self._submitted.signature[pair[1]]
                if isinstance(given, Helper):
                    pending += [(part, owner) for part in self._parts_of_helper(given, submitted, owner)]
                else:
                    pending += [(part, given.name) for part in self._parts(given, submitted)]

    def _parts_of_helper(self, given: Helper, submitted: Declaration, owner: str | None) -> list[Pair]:
        """A student knows no helper, so a difference is laid to what holds its `match`."""
        try:
            return self._parts(given, submitted)
        except Differs:
            if owner is None:
                raise Differs(_OTHER_STATEMENT) from None
            raise Differs(Message("the `{}` in `{}` is not as in the handout", given.word, owner)) from None

    def _parts(self, given: Declaration, submitted: Declaration) -> list[Pair]:
        """The pairs that must mean the same for these two to."""
        self._require_one_to_one(given, submitted)
        terms = [(given.type, submitted.type)]
        is_students = given.name in self._handout.undefined or given.name in self._handout.exercises
        if is_students:
            pairs = self._alike(terms)
            if pairs is None or given.name != submitted.name:
                raise Differs(Message("`{}` does not have the type that the handout gives it", given.name))
            return pairs
        if given.body is not None and submitted.body is not None:
            terms.append((given.body, submitted.body))
        pairs = self._alike(terms)
        members = self._members(given.block, submitted.block)
        same_kind = given.role is submitted.role and (given.body is None) == (submitted.body is None)
        if pairs is None or members is None or not same_kind:
            raise Differs(Message("`{}` is not declared as in the handout", given.name))
        if self._submitted.waivers(submitted.name) - self._given.waivers(given.name):
            raise Differs(Message("`{}` is admitted by a `trust` that the handout lacks", given.name))
        return pairs + members + self._rules(given.name, submitted.name)

    def _require_one_to_one(self, given: Declaration, submitted: Declaration) -> None:
        if _is_generated(given) and _is_generated(submitted):
            return
        forwards = self._forwards.setdefault(given.name, submitted.name)
        backwards = self._backwards.setdefault(submitted.name, given.name)
        if (backwards, forwards) != (given.name, submitted.name):
            raise Differs(Message("`{}` is not the handout's `{}`", submitted.name, given.name))

    def _members(self, given: Block | None, submitted: Block | None) -> list[Pair] | None:
        rows, others = _rows(given), _rows(submitted)
        if [list(map(unqualified, row)) for row in rows] != [list(map(unqualified, row)) for row in others]:
            return None
        return [pair for row, other in zip(rows, others, strict=True) for pair in zip(row, other, strict=True)]

    def _rules(self, given: str, submitted: str) -> list[Pair]:
        """Their order does not matter, since they are confluent."""
        spare = list(self._submitted.signature.rules(submitted))
        pairs: list[Pair] = []
        for rule in self._given.signature.rules(given):
            pairs += self._take(rule, spare)
        if spare:
            raise Differs(Message("`{}` has a rule that the handout lacks: `{}`", submitted, spare[0]))
        return pairs

    def _take(self, rule: Rule, spare: list[Rule]) -> list[Pair]:
        for other in spare:
            if (pairs := self._alike([(rule.lhs, other.lhs), (rule.rhs, other.rhs)])) is not None:
                spare.remove(other)
                return pairs
        raise Differs(Message("`{}` does not have the rules that the handout gives it", rule.head))

    def _alike(self, terms: Sequence[tuple[Term, Term]]) -> list[Pair] | None:
        """The symbols that face each other, if the terms are equal but for those and the names of variables."""
        symbols: dict[Pair, None] = {}
        variables: set[tuple[Term, Term]] = set()
        seen: set[tuple[int, int]] = set()
        pending = list(terms)  # it only grows, which keeps the ids taken
        for given, submitted in pending:
            if (id(given), id(submitted)) in seen:
                continue
            seen.add((id(given), id(submitted)))
            if type(given) is Sym and type(submitted) is Sym:
                symbols[given.name, submitted.name] = None
            elif isinstance(given, Var) and isinstance(submitted, Var):
                variables.add((given, submitted))
            elif (parts := _facing_parts(given, submitted)) is not None:
                pending += parts
            else:
                return None
        is_renaming = all(len({pair[side] for pair in variables}) == len(variables) for side in (0, 1))
        return list(symbols) if is_renaming and all(self._may_pair(*pair) for pair in symbols) else None

    def _may_pair(self, given: str, submitted: str) -> bool:
        if unqualified(given) == unqualified(submitted):
            return True
        return _is_generated(self._given.signature[given]) and _is_generated(self._submitted.signature[submitted])


def _facing_parts(given: Term, submitted: Term) -> list[tuple[Term, Term]] | None:
    """None if the two differ at the top."""
    if type(given) is Num and type(submitted) is Num:
        return [(given.zero, submitted.zero), (given.succ, submitted.succ)] if given.value == submitted.value else None
    if isinstance(given, Binder) and isinstance(submitted, Binder):
        parts = [(given.domain, submitted.domain), (given.body, submitted.body)]
        return parts if type(given) is type(submitted) else None
    if isinstance(given, App | Num) and isinstance(submitted, App | Num):
        (head, args), (other_head, others) = spine(given), spine(submitted)
        return [(head, other_head), *zip(args, others, strict=True)] if len(args) == len(others) else None
    return [] if given == submitted else None


def _rows(block: Block | None) -> list[tuple[str, ...]]:
    return [] if block is None else [block.types, block.symbols, *block.constructors.values()]


def _is_generated(declaration: Declaration) -> bool:
    return isinstance(declaration, Helper) or declaration.role is Role.RECURSOR
