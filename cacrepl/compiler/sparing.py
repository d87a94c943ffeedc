"""A second try at a job that met a number too large to compute, in case the result does not depend on it."""

from __future__ import annotations

from cacrepl.compiler.machine import CompilingMachine
from cacrepl.compiler.speculation import NumberTooLarge
from cacrepl.kernel.normaliser.matching import Leaf, Switch, Tree
from cacrepl.kernel.normaliser.values import Head, Lazy, Value, tag_of


class SparingMachine(CompilingMachine):
    """Where such a number stops the matching, it uses a rule that has a variable there, as in `0 * _ --> 0`.

    It does arithmetic but compiles nothing, since compiled code evaluates arguments before it chooses a rule.
    """

    def _call_quickly(self, head: Head, args: list[Lazy], full: bool) -> Value | None:
        return self._shortcut(self.program.rules(head), args, full)

    def _apply_quickly(self, closure: Value, pending: list[Lazy]) -> Value | None:
        return None

    def _select(self, tree: Tree | None, slots: list[Lazy]) -> Leaf | None:
        while isinstance(tree, Switch):
            value = slots[tree.slot]
            try:
                value = value[0](value) if type(value) is list else value
            except NumberTooLarge:
                leaf = self._select(tree.branch(None), slots)
                if leaf is None:  # the call may not be stuck, so it has no value
                    raise
                return leaf
            if type(value) is int:
                value = self.families[tag_of(value)].spelt_out(value)
            key = value[0].key if value[0].key in tree.keys else None
            slots += value[1:] if key else ()
            tree = tree.branch(key)
        return super()._select(tree, slots)
