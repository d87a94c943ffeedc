"""Known paradoxes with a few random edits. Nothing here infers types, so many mutants are ill typed."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from tests.soundness.text.reading import read_program
from tests.soundness.text.spelling import numerals_of, without_numerals
from tests.soundness.text.tree import (
    Command,
    Declaration,
    applied,
    arrow,
    declared_by,
    free_names,
    is_a,
    is_kind,
    places,
    replaced,
    spine,
    substituted,
)


@cache
def paradoxes():
    paragraphs = Path(__file__).with_name("paradoxes.cac").read_text("utf-8").split("\n\n")
    return [program for paragraph in paragraphs if (program := read_program(paragraph))]


@cache
def holes():
    return [read_program(path.read_text("utf-8")) for path in sorted(Path(__file__).parents[1].glob("holes/*.cac"))]


def mutant(rng, seed):
    program, wanted = _in_full(seed), rng.choice([0, 1, 2, 2, 3, 3, 4])
    for _ in range(50):
        at = rng.randrange(len(program))
        if wanted and isinstance(program[at], Command) and (edited := _Edit(rng, program, at).commands()):
            program[at : at + 1] = edited
            wanted -= 1
    return program


def _in_full(seed):
    """With its numerals written out, so that they can be edited. `Disguises` brings numerals back."""
    (zero, succ), program = ("zero", "succ"), []
    for command in seed:
        zero, succ = numerals_of(command) or (zero, succ)
        counted = partial(without_numerals, zero=zero, succ=succ)
        program.append(command if isinstance(command, str) else command.mapped(counted, counted))
    return program


class _Edit:
    """Each edit gives the commands that replace one, or nothing if it does not apply."""

    def __init__(self, rng, program, at):
        self._rng = rng
        self._command = program[at]
        self._earlier = {it.name: it.type for command in program[:at] for it in getattr(command, "declarations", ())}
        self._name = f"m{len(program)}"

    def commands(self):
        of_commands = [self._rules_apart, self._rule_later, self._rule_dropped, self._opened, self._joined]
        of_terms = [self._other_name, self._other_part, self._swapped, self._instantiated]
        detours = [self._computed_type, self._through_identity, self._through_rule]
        return self._rng.choice(of_commands + of_terms + detours)()

    def _rules_apart(self):
        declarations, rules = self._command.declarations, self._command.rules
        return declarations and rules and [Command(declarations), Command((), rules)]

    def _rule_later(self):
        rules = self._rng.sample(self._command.rules, len(self._command.rules))
        return len(rules) > 1 and [replace(self._command, rules=tuple(rules[1:])), Command((), tuple(rules[:1]))]

    def _rule_dropped(self):
        return (self._rule_later() or [])[:1]

    def _opened(self):
        """An inductive block as plain symbols."""
        declarations, rules = self._command.declarations, self._command.rules
        if all(it.word != "inductive" for it in declarations):
            return None
        types_first = sorted(declarations, key=lambda it: not is_kind(it.type))
        return [Command((it._replace(word="symbol"),)) for it in types_first] + [Command((), rules)] * bool(rules)

    def _joined(self):
        """A type, declared in one block with a new inductive type that holds it."""
        declarations = self._command.declarations
        if not (types := [it.name for it in declarations if it.type == "*" and it.body is None]):
            return None
        holder = Declaration(
            "constructor", f"c{self._name}{len(declarations)}", arrow(self._rng.choice(types), self._name)
        )
        return [replace(self._command, declarations=(Declaration("inductive", self._name, "*"), holder, *declarations))]

    def _other_name(self):
        """Another symbol of the same type."""
        spot = self._spot(self._earlier.__contains__)
        others = spot and [
            name for name, type_ in self._earlier.items() if type_ == self._earlier[spot[0]] and name != spot[0]
        ]
        return others and [spot[1](self._rng.choice(others))]

    def _other_part(self):
        (_, put), (other, _) = self._spot(bool), self._spot(bool)
        return other != "*" and [put(other)]

    def _swapped(self):
        """The two ends of an arrow, or the last two arguments."""
        if not (spot := self._spot(lambda it: (is_a(it, "forall") and it.name == "_") or len(spine(it)) > 2)):
            return None
        part, put = spot
        return [put(part._replace(parts=(*part.parts[:-2], part.parts[-1], part.parts[-2])))]

    def _instantiated(self):
        """A rule with a constant in place of a variable or a hole of its left side."""
        if not (rules := list(self._command.rules)):
            return None
        left, right = rules[index := self._rng.randrange(len(rules))]
        if not (spots := [it for it in places(left) if it[0] and it[0][-1] and isinstance(it[1], str)]):
            return None
        path, name, _ = self._rng.choice(spots)
        constants = [name for name, type_ in self._earlier.items() if not is_a(type_, "forall")]
        constant = self._rng.choice([*constants, "zero", "zero", "true"])
        rules[index] = replaced(left, path, constant), right if name == "_" else substituted(right, {name: constant})
        return [replace(self._command, rules=tuple(rules))]

    def _computed_type(self):
        """A closed type, reached by a rule."""
        types = {name for name, type_ in self._earlier.items() if type_ == "*"} | {"nat", "bool", "False"}
        types -= declared_by(self._command)
        spot = self._spot(
            lambda it: it in types or (is_a(it, "forall") and not is_kind(it) and free_names(it) <= types)
        )
        return spot and [self._symbol("*", self._name, spot[0]), spot[1](self._name)]

    def _through_identity(self):
        """A symbol `c`, as `f c` for a function `f` that returns its argument."""
        if not (spot := self._spot(self._is_object)):
            return None
        name, put = spot
        identity = self._symbol(arrow(self._earlier[name], self._earlier[name]), applied(self._name, "it"), "it")
        return [identity, put(applied(self._name, name))]

    def _through_rule(self):
        """A symbol `c`, as one that rewrites to it."""
        spot = self._spot(self._is_object)
        return spot and [self._symbol(self._earlier[spot[0]], self._name, spot[0]), spot[1](self._name)]

    def _is_object(self, part):
        return self._earlier.get(part) is not None and not is_kind(self._earlier[part])

    def _symbol(self, type_, left, right):
        return Command((Declaration("symbol", self._name, type_),), ((left, right),))

    def _spot(self, fits):
        """One of the subterms that fit, and a function that gives the command with another in its place."""
        terms = [term for term, _ in self._command.terms()]
        spots = [
            (index, path, part) for index, term in enumerate(terms) for path, part, _ in places(term) if fits(part)
        ]
        if not spots:
            return None
        index, path, part = self._rng.choice(spots)
        return part, lambda new: self._command.with_term(index, replaced(terms[index], path, new))
