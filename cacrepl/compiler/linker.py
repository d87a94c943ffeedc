"""Holds the generated functions and the objects that they name, and compiles a function once it is used enough."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from types import CodeType
from typing import Any

from cacrepl.kernel.normaliser.values import Lazy, Value

HOT = 24  # calls, which together cost about as much to interpret as compiling does

Function = Callable[..., Value]


class TooLargeError(Exception):
    """The code would pass a limit of Python's compiler, or take too long to write. The interpreter runs it instead."""


class Unit:
    """A function, known to generated code as `name`. Until it is compiled, that name holds `stub`."""

    def __init__(
        self,
        namespace: dict[str, Any],
        name: str,
        arity: int,
        write: Callable[[str], str],
        interpret: Callable[[Sequence[Lazy]], Value],
    ) -> None:
        self.name = name
        self.interpret = interpret
        self.code: Function | None = None
        self.spread = _spreader(arity)
        self.stub = namespace[name] = _stub_maker(arity)(self)
        self.on_compiled: Callable[[Function], None] | None = None
        self._namespace = namespace
        self._write: Callable[[str], str] | None = write
        self._calls = 0

    def warm(self) -> Function | None:
        """Counts a call, and gives the compiled function if there is one by now."""
        self._calls += 1
        if self._calls > HOT and self._write is not None:
            try:
                compiled = _compiled(self._write(self.name))
            except TooLargeError:
                self._write = None
                return None
            exec(compiled, self._namespace)
            self._write = None
            self.code = code = self._namespace[self.name]
            if self.on_compiled is not None:
                self.on_compiled(code)
        return self.code


class Linker:
    def __init__(self) -> None:
        self.namespace: dict[str, Any] = {}
        self._constants: dict[int, str] = {}  # by id; the namespace keeps the ids taken

    def constant(self, value: object) -> str:
        """Source that stands for `value`."""
        if type(value) is int and value.bit_length() < 64:
            return str(value) if value >= 0 else f"({value})"
        if id(value) not in self._constants:
            name = self._constants[id(value)] = f"K{len(self.namespace)}"
            self.namespace[name] = value
        return self._constants[id(value)]

    def unit(self, arity: int, write: Callable[[str], str], interpret: Callable[[Sequence[Lazy]], Value]) -> Unit:
        """`write` gives the source that defines a function of the name it is passed."""
        return Unit(self.namespace, f"F{len(self.namespace)}", arity, write, interpret)

    def function(self, parameters: Sequence[str], expression: str) -> Function:
        function: Function = eval(f"lambda {', '.join(parameters)}: {expression}", self.namespace)
        return function


@lru_cache(maxsize=1024)
def _compiled(source: str) -> CodeType:
    try:
        return compile(source, "<rules>", "exec")
    except (SyntaxError, MemoryError, RecursionError) as error:
        # Python's limits on nesting differ between versions. Any other syntax error is a fault of the writer.
        if isinstance(error, SyntaxError) and "too many" not in error.msg:
            raise
        raise TooLargeError from None


# `function(*args)` recurses in C, so calls of each arity are written out.
@lru_cache(maxsize=64)
def _spreader(arity: int) -> Callable[[Function, Sequence[Lazy]], Value]:
    args = ", ".join([f"args[{index}]" for index in range(arity)])
    spread: Callable[[Function, Sequence[Lazy]], Value] = eval(f"lambda function, args: function({args})")
    return spread


@lru_cache(maxsize=64)
def _stub_maker(arity: int) -> Callable[[Unit], Function]:
    args = "".join([f"a{index}, " for index in range(arity)])
    body = f"unit.code({args}) if unit.code or unit.warm() else unit.interpret(({args}))"
    maker: Callable[[Unit], Function] = eval(f"lambda unit: lambda {args}: {body}")
    return maker
