"""Respells a command at random: with definitions, `let`, numerals and cases. Every family of programs uses it."""

from dataclasses import replace
from itertools import count

from cacrepl.kernel.conversion import convertible
from cacrepl.kernel.signature import Role
from cacrepl.kernel.terms import Pi, Style, arrow, is_kind
from tests.soundness.text import tree
from tests.soundness.text.spelling import with_numerals
from tests.soundness.text.tree import Command, Declaration, Node, applied, free_names, is_a, places, replaced, spine


class Disguises:
    """`trial` is read for the state that a command will meet. The names that are made up end in `tag`."""

    def __init__(self, rng, trial, tag="", *, cases=True):
        self._rng = rng
        self._trial = trial
        self._names = (f"{number}{tag}" for number in count())
        self._zeal = rng.choice([0, 0.15, 0.4])
        self._cases = cases

    def commands(self, command):
        """Those to run in its place. Each must have run before the next is asked for."""
        if isinstance(command, str) or not (command.rules or self._rng.random() < 0.5):
            yield command
            return
        while self._rng.random() < self._zeal:
            command = yield from self._respelt(command)
        if self._cases and self._rng.random() < 0.25 and self._is_by_cases(command):
            command = replace(command, style=self._rng.choice(["cases", "match"]))
        if (pair := self._counting_pair(command)) and self._rng.random() < 0.85:
            yield f"numerals {pair[0]} {pair[1]};"
            command = command.mapped(*[lambda term: with_numerals(term, *pair)] * 2)
        yield command

    def _respelt(self, command):
        rng, signature = self._rng, self._trial.state.signature
        spots = [
            (index, term, is_left, path, part, bound)
            for index, (term, is_left) in enumerate(command.terms())
            for path, part, bound in places(term)
            if not self._is_fixed(part) and not (is_left and path in ((), (0,)))
        ]
        if not spots:
            return command
        index, term, is_left, path, part, bound = rng.choice(spots)
        name, chance = next(self._names), rng.random()
        if chance < 0.5 and all(it in signature and it not in bound for it in free_names(part)):
            yield Command((Declaration("def", "d'" + name, None, part),))
            is_usable = "d'" + name in self._trial.state.signature and not self._is_fixed("d'" + name)
            new = "d'" + name if is_usable else part
        elif is_left:
            new = part
        else:
            new = self._with_let(part, "y'" + name)
        return command.with_term(index, replaced(term, path, new))

    def _is_fixed(self, part):
        """Whether it can have no name: a kind, a hole, or a symbol that needs its place to infer arguments."""
        declaration = self._trial.state.signature.get(part) if isinstance(part, str) else None
        infers = declaration and type(declaration.type) is Pi and declaration.type.style is Style.IMPLICIT
        return tree.is_kind(part) or part == "_" or infers or (isinstance(part, str) and part.startswith("@"))

    def _with_let(self, term, name):
        """`term` with one of its parts named, by a `let` or by a β-redex."""
        parts = [it for it in places(term) if not self._is_fixed(it[1]) and not it[2] & free_names(it[1])]
        path, part, _ = self._rng.choice(parts)
        if self._rng.random() < 0.25:
            return replaced(term, path, applied(Node("fun", ("_", name), name), part))
        return Node("let", ("_", part, replaced(term, path, name)), name)

    def _counting_pair(self, command):
        """A zero and a successor, of any kind, such that the command applies the one to the other."""
        signature = self._trial.state.signature
        parts = [part for term, _ in command.terms() for _, part, _ in places(term) if is_a(part, "apply")]
        pairs = sorted({(it.parts[1], it.parts[0]) for it in parts if all(type(x) is str for x in it.parts[:2])})
        fitting = [pair for pair in pairs if all(name in signature for name in pair) and self._counts(*pair)]
        if command.style != "rules":  # a clause takes numerals of constructors only, even 0
            fitting = [pair for pair in fitting if all(signature[name].role is Role.CONSTRUCTOR for name in pair)]
        return self._rng.choice(fitting) if fitting else None

    def _counts(self, zero, succ):
        signature = self._trial.state.signature
        carrier = signature[zero].type
        if is_kind(carrier) or self._is_fixed(zero) or self._is_fixed(succ):
            return False
        return convertible(signature, signature[succ].type, arrow(carrier, carrier))

    def _is_by_cases(self, command):
        """Whether it is one symbol with rules of one length, over constructors."""
        if [it.word for it in command.declarations] != ["symbol"]:
            return False
        signature, lefts = self._trial.state.signature, [spine(left) for left, _ in command.rules]
        matched = {name for left in lefts for pattern in left[1:] for name in free_names(pattern) if name in signature}
        shapes = {(left[0], len(left)) for left in lefts}
        is_plain = all(signature[name].role is Role.CONSTRUCTOR for name in matched)
        return is_plain and len(shapes) == 1 and lefts[0][0] == command.declarations[0].name and len(lefts[0]) > 1
