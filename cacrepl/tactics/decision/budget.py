"""Searches are bounded by a count of steps, so that a verdict is the same on every machine."""

from __future__ import annotations


class OutOfSteps(Exception):
    pass


class Budget:
    def __init__(self, steps: int) -> None:
        self._left = steps

    def spend(self, steps: int = 1) -> None:
        self._left -= steps
        if self._left < 0:
            raise OutOfSteps
