"""Writes decision trees as nested `if` statements."""

from __future__ import annotations

from cacrepl.compiler.expressions import Call, ExpressionWriter
from cacrepl.compiler.host import Host
from cacrepl.compiler.linker import TooLargeError
from cacrepl.compiler.operands import all_natural
from cacrepl.compiler.source import Kind, Operand
from cacrepl.kernel.normaliser.matching import Key, Leaf, Switch, Tree
from cacrepl.kernel.normaliser.values import PRIMARY, TAGS, Family, Head
from cacrepl.kernel.terms import App, Sym, Term

_SHORTEST_TABLE = 4
_WIDEST_SWITCH = 400  # beyond that many `elif`s, the interpreter's look-up is faster

Slots = list[Term]


class Writer(ExpressionWriter):
    """A function is first written for the case that its natural numbers are integers, which is the fast one.

    Given any other, such as `succ x`, it starts again in its `general` version.
    """

    def __init__(self, machine: Host, *, general: bool = False) -> None:
        super().__init__(machine)
        self._general = general

    def expand(self, call: Call) -> None:
        self._inlining.append(call.procedure)
        self._tree(call.procedure.tree, list(call.args), call)
        self._inlining.pop()

    def _tree(self, tree: Tree | None, slots: Slots, call: Call) -> None:
        if isinstance(tree, Leaf):
            self._leaf(tree, slots, call)
        elif tree is not None:
            subject = self.value(slots[tree.slot])
            patterns = [(key, pattern) for key in tree.keys if (pattern := self._pattern(key)) is not None]
            family = self.machine.families.get(PRIMARY)  # found by now, if the patterns are its own
            if family is None or self._general or not (family.zero_key in tree.keys or family.succ_key in tree.keys):
                self._switch(tree, patterns, self._variable(slots[tree.slot], subject), slots, call)
            elif subject.kind is Kind.NATURAL:
                self._count(tree, family, subject.source, slots, call)
            else:
                with self.out.block(f"if {all_natural([subject])}"):
                    self.out.known[id(slots[tree.slot])] = Operand(subject.source, Kind.NATURAL)
                    self._count(tree, family, subject.source, slots, call)
                with self.out.block("else"):
                    self.finish_by_calling(call, general=True)
        elif (head := call.procedure.head) is not None:
            self.finish(self._application(head, [self.lazy(arg) for arg in call.args]).source, call.target)

    def _leaf(self, leaf: Leaf, slots: Slots, call: Call) -> None:
        values = [slots[slot] for slot in leaf.slots]
        pairs = [(slots[slot], number) for slot, number in leaf.numerals]
        pairs += [(slots[first], slots[second]) for first, second in leaf.repeats]
        if not pairs:
            self.substitute(leaf.body, values, (), call.target, call.full)
            return
        self.out.calls = True
        tests = [f"equal(machine, {self.lazy(left).source}, {self.lazy(right).source})" for left, right in pairs]
        with self.out.block("if " + " and ".join(tests)):
            self.substitute(leaf.body, values, (), call.target, call.full)
        with self.out.block("else"):
            self._tree(leaf.otherwise, slots, call)

    def _pattern(self, key: Key) -> object:
        """The value that a key with no arguments matches, or the head for one with some. None if nothing can match."""
        name, count = key
        value = self.machine.symbol(Sym(name))
        if count == 0 or type(value) is not tuple:
            return None if count or type(value) is list else value
        head: Head = value[0]
        for _ in range(count):
            head = head.longer()
        return head

    def _switch(self, tree: Switch, patterns: list[tuple[Key, object]], subject: str, slots: Slots, call: Call) -> None:
        if len(patterns) > _WIDEST_SWITCH:
            raise TooLargeError
        tag = self.out.fresh()
        if any(isinstance(pattern, Head) for _, pattern in patterns):
            if any(type(pattern) is int or getattr(pattern, "family", None) for _, pattern in patterns):
                self.out.line(f"{tag} = {subject}[0] if type({subject}) is tuple else None")
            else:  # an integer is unlikely here, and `try` costs nothing
                self.out.line(f"try: {tag} = {subject}[0]")
                self.out.line(f"except TypeError: {tag} = None")
        keyword = "if"
        for key, pattern in sorted(patterns, key=lambda pair: pair[0][1] == 0):
            names = [self.out.fresh() for _ in range(key[1])]
            test, binding = self._test(pattern, subject, tag, names)
            with self.out.block(f"{keyword} {test}"):
                parts = [self.local(name, Kind.LAZY) for name in names]
                if parts:
                    self.out.line(binding)
                    rebuilt = self.machine.interner.intern(App(Sym(key[0]), tuple(parts)))
                    self.out.known[id(rebuilt)] = Operand(subject, Kind.VALUE)
                self._tree(tree.branch(key), slots + parts, call)
            keyword = "elif"
        with self.out.block("else" if patterns else "if True"):
            self._tree(tree.branch(None), slots, call)

    def _test(self, pattern: object, subject: str, tag: str, names: list[str]) -> tuple[str, str]:
        """The condition that `subject` matches, and the statement that then names its arguments."""
        constant = self._constant(pattern)
        if type(pattern) is int:
            return f"type({subject}) is int and {subject} == {constant}", ""
        if not isinstance(pattern, Head):
            return f"{subject} is {constant}", ""
        if pattern.family is None:
            return f"{tag} is {constant}", f"_, {', '.join(names)} = {subject}"
        if pattern.family.tag == PRIMARY:
            positive, before = f"{subject} > 0", f"{subject} - 1"
        else:
            positive, before = (
                f"{subject} < {-TAGS} and {subject} % {TAGS} == {pattern.family.tag}",
                f"{subject} + {TAGS}",
            )
        test = f"{tag} is {constant} or {tag} is None and {positive}"
        return test, f"{names[0]} = {before} if {tag} is None else {subject}[1]"

    def _count(self, switch: Switch, family: Family, number: str, slots: Slots, call: Call) -> None:
        """Matches an integer against a whole chain of `0` and `succ` at once."""
        cases: list[tuple[Tree | None, Slots]] = []  # for 0, 1, 2 and so on; the last is for all the rest
        while True:
            cases.append((switch.branch(family.zero_key if family.zero_key in switch.keys else None), slots))
            if family.succ_key not in switch.keys:
                cases.append((switch.branch(None), slots))
                break
            slots = [*slots, self.local(f"({number} - {len(cases)})", Kind.NATURAL)]
            rest = switch.branch(family.succ_key)
            if not isinstance(rest, Switch) or rest.slot != len(slots) - 1:
                cases.append((rest, slots))
                break
            switch = rest
        table = [self._data(tree) for tree, _ in cases[:-1]]
        if len(table) < _SHORTEST_TABLE or any(value is None for value in table):
            self._search(cases, 0, number, call)
            return
        with self.out.block(f"if {number} < {len(table)}"):
            self.finish(f"{self._constant(tuple(table))}[{number}]", call.target)
        with self.out.block("else"):
            self._tree(cases[-1][0], cases[-1][1], call)

    def _search(self, cases: list[tuple[Tree | None, Slots]], first: int, number: str, call: Call) -> None:
        if len(cases) == 1:
            self._tree(cases[0][0], cases[0][1], call)
            return
        half = len(cases) // 2
        with self.out.block(f"if {number} < {first + half}"):
            self._search(cases[:half], first, number, call)
        with self.out.block("else"):
            self._search(cases[half:], first + half, number, call)

    def _data(self, tree: Tree | None) -> object:
        """The value of a leaf that needs no test and no work."""
        if not isinstance(tree, Leaf) or tree.body.loose or tree.repeats or tree.numerals:
            return None
        lazy = self.machine.delay(tree.body, None)
        return None if type(lazy) is list else lazy
