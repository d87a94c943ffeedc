"""Searches are bounded by counting steps, so that their results do not depend on the machine."""

from __future__ import annotations


class Exhausted(Exception):
    """A budget ran out."""


class Budget:
    """A step is weighted to be about as much work as visiting one clause in the solver."""

    def __init__(self, steps: int, whole: Budget | None = None) -> None:
        self.left: int = steps if whole is None else min(steps, whole.left)
        self._granted = self.left
        self._whole = whole

    @property
    def spent(self) -> int:
        return self._granted - self.left

    def share(self, steps: int) -> Budget:
        """A smaller allowance, whose spending counts here too."""
        return Budget(steps, self)

    def spend(self, steps: int) -> None:
        budget: Budget | None = self
        while budget is not None:
            budget.left -= steps
            budget = budget._whole
        if self.left < 0:
            raise Exhausted
