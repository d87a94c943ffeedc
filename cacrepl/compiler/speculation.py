"""Evaluation ahead of need, within a count of steps.

Arithmetic wants its operands as integers, while call by need may never ask for more than their first `succ`. So an
operand is tried within an allowance, and left to the rules if it does not finish. Failed tries are paid for by the
steps that the rules then take, so an operand that loops or is never needed slows a computation by a bounded factor.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice, repeat
from operator import length_hint
from typing import Any

from cacrepl import integers
from cacrepl.compiler.arithmetic import Meaning, Operation
from cacrepl.kernel.normaliser.machine import Machine
from cacrepl.kernel.normaliser.values import Lazy, OutOfFuel, Thunk, Value, decode, done, done_open, tag_of
from cacrepl.kernel.refusal import Code, Refusal

FIRST_ALLOWANCE = 300_000
_EARNED_BY_A_STEP = 16
_DISCOUNT_ON_SUCCESS = 64
_STEPS_FOR_A_PROBE = 500
_MOST_STRICT_FUNCTIONS = 10_000
_MOST_BITS = 1 << 23  # a product of this size takes about a second
_BITS_FOR_A_STEP = 16


class NumberTooLarge(Refusal):
    def __init__(self) -> None:
        message = "the computation needs a number with more than two million digits"
        super().__init__(Code.LIMIT, message, hint="try smaller numbers")


class _Forced(Exception):
    """A probed function asked for its argument."""


def _probe(_thunk: Thunk) -> Value:
    raise _Forced


class Speculator:
    def __init__(self, machine: Machine, namespace: dict[str, Any]) -> None:
        self._machine = machine
        self._namespace = namespace
        self._credit = FIRST_ALLOWANCE
        self._wanted = 1  # the credit worth another try
        self._trying = False
        self._probing = False
        self.strict: dict[int, Value] = {}  # functions seen to evaluate their argument; holding one keeps its id taken

    def settle(self, lazy: Lazy) -> Value:
        """Evaluates under successors for as long as they last, giving an integer if they end in a numeral."""
        if type(lazy) is list:
            return self._settle_thunk(lazy)
        return self._settle_thunk([done, lazy]) if type(lazy) is tuple and lazy[0].family else lazy

    def attempt(self, lazy: Lazy) -> int | None:
        """The integer for `lazy`, if it is a numeral and the allowance is enough to find it."""
        if type(lazy) is list and lazy[0] is done and type(lazy[1]) is int:
            lazy = lazy[1]
        if type(lazy) is int:
            return lazy
        if self._probing or _is_open(lazy):
            return None
        if self._trying:
            value = self.settle(lazy)
        elif self._credit < self._wanted:
            self._credit += _EARNED_BY_A_STEP
            return None
        else:
            value = self._try(lazy)
        return value if type(value) is int else None

    def operand(self, lazy: Lazy) -> Value:
        """Forces what goes to arithmetic, and gives it as an integer if one is near."""
        value = lazy[0](lazy) if type(lazy) is list else lazy
        number = value if type(value) is int else self.attempt(lazy)
        return value if number is None else number

    def nudge(self, lazy: Lazy) -> Lazy:
        """`lazy` as an integer if one is near, and else as it is."""
        number = self.attempt(lazy)
        return lazy if number is None else number

    def shortcut(self, operation: Operation, formula: Callable[..., Value], args: list[Lazy], full: bool) -> Value:
        """The result of an operation, or None if its operands cannot be had as integers."""
        if full and _keeps_all(operation, args):
            args = [self.settle(arg) for arg in args]
        if type(args[-1]) is not int and _is_open(args[-1]):
            return None
        numbers = []
        for arg in args:
            number = arg if type(arg) is int else self.attempt(arg)
            if number is None or tag_of(number) != operation.family.tag:
                return None
            numbers.append(decode(number))
        result = formula(*numbers)
        return result if operation.constants else operation.family.encode(result)

    def multiply(self, a: int, b: int) -> int:
        self._afford(a.bit_length() + b.bit_length() if a and b else 0)
        return integers.multiply(a, b)

    def power(self, base: int, exponent: int) -> int:
        if base <= 1:
            return base if exponent else 1
        self._afford((base - 1).bit_length() * exponent)
        return integers.power(base, exponent)

    def is_strict(self, function: Value) -> bool:
        """Whether `function` is seen to force its argument. Until it does, no argument can change its course."""
        if self._probing:
            return False
        self._probing = True
        usual = self._set_ticks(repeat(None, _STEPS_FOR_A_PROBE))
        try:
            self._machine.evaluate(None, None, function, [[_probe, None]])
        except _Forced:
            if len(self.strict) >= _MOST_STRICT_FUNCTIONS:
                self.strict.clear()
            self.strict[id(function)] = function
            return True
        except (OutOfFuel, RecursionError):
            pass
        finally:
            self._set_ticks(usual)
            self._probing = False
        return False

    def _try(self, lazy: Lazy) -> Value | None:
        allowance = self._credit
        fuel = repeat(None, allowance)
        self._trying = True
        usual = self._set_ticks(fuel)
        try:
            value = self.settle(lazy)
        except (OutOfFuel, RecursionError):
            self._credit, self._wanted = 0, 2 * allowance
            return None
        finally:
            self._set_ticks(usual)
            self._trying = False
        self._credit -= (allowance - length_hint(fuel)) // _DISCOUNT_ON_SUCCESS
        self._wanted = 1
        return value

    def _settle_thunk(self, first: Thunk) -> Value:
        chain: list[Thunk] = []  # each holds the successor of the next
        lazy: Lazy = first
        family = None
        for _ in self._machine.ticks:
            if type(lazy) is not list or lazy[0] is done_open:
                break
            value = self._machine.force_in_full(lazy)
            if type(value) is int or value[0].family is None or family not in (None, value[0].family):
                lazy = value
                break
            chain.append(lazy)
            family, lazy = value[0].family, value[1]
        else:
            raise OutOfFuel
        if family is not None and family.owns(lazy):
            for number, thunk in enumerate(reversed(chain), decode(lazy) + 1):
                thunk[1] = family.encode(number)
        else:
            for thunk in chain:
                thunk[0] = done_open
        return first[1]

    def _afford(self, bits: int) -> None:
        if self._trying or self._probing:
            steps = bits // _BITS_FOR_A_STEP
            if bits > _MOST_BITS or steps > length_hint(self._machine.ticks):
                raise OutOfFuel
            next(islice(self._machine.ticks, steps, steps), None)
        elif bits > _MOST_BITS:
            raise NumberTooLarge

    def _set_ticks(self, ticks: Iterator[None]) -> Iterator[None]:
        usual = self._machine.ticks
        self._machine.ticks = self._namespace["ticks"] = ticks
        return usual


def _keeps_all(operation: Operation, args: list[Lazy]) -> bool:
    """Whether the normal form of the result needs those of all the operands."""
    if operation.meaning is Meaning.PRODUCT:
        return any(type(arg) is int and decode(arg) > 0 for arg in args)
    return operation.meaning in (Meaning.SUM, Meaning.PREDECESSOR)


def _is_open(lazy: Lazy) -> bool:
    """Whether `lazy` is already known not to be a numeral."""
    for _ in range(2):
        if type(lazy) is list and lazy[0] is done:
            lazy = lazy[1]
        if type(lazy) is not tuple:
            return type(lazy) is list and lazy[0] is done_open
        if lazy[0].family is None:
            return True
        lazy = lazy[1]
    return False
