"""`set`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Words


class Setting(NamedTuple):
    values: tuple[str, ...] | range
    meaning: str

    @property
    def choices(self) -> str:
        values = self.values
        return f"{values[0]} to {values[-1]}" if isinstance(values, range) else " ".join(values)


_SWITCH = ("on", "off")
_SYNONYMS = {"true": "on", "yes": "on", "false": "off", "no": "off", "cbn": "name", "cbv": "value"}
SETTINGS = {
    "system": Setting(("stlc", "f", "womega", "fomega", "lf", "p2", "pomega", "cc"), "the corner of the lambda cube"),
    "strategy": Setting(("normal", "applicative", "name", "value"), "the order in which `steps` reduces"),
    "tree": Setting(("compact", "textbook", "flag"), "how a derivation is drawn"),
    "detail": Setting(("folded", "full", "expanded"), "whether routine premises and repeats are shown"),
    "implicits": Setting(_SWITCH, "whether implicit arguments are shown"),
    "unicode": Setting(_SWITCH, "whether output may use more than ASCII"),
    "width": Setting(range(10_001), "the columns of output; 0 follows the terminal"),
    "max_steps": Setting(range(1, 10_000_001), "how many reduction steps are shown"),
    "max_nodes": Setting(range(1, 10_000_001), "how many nodes of a tree or graph are shown"),
}


def set(context: Context, command: Words) -> Reply:
    if not command.arguments:
        return Reply(output="\n".join([_described(context, name) for name in SETTINGS]))
    option, *values = command.arguments
    if isinstance(option, int) or len(values) > 1:
        raise misuse(command, "set OPTION VALUE;")
    name = option.text
    if name not in SETTINGS:
        hint = "the options are: " + " ".join(SETTINGS)
        if name in ("timeout", "memory", "strict", "write"):
            hint = f"only the command line can choose that, with `--{name}`"
        raise Refusal(Code.SCOPE, Message("there is no option `{}`", name), hint=hint, span=option.span)
    if not values:
        return Reply(output=_described(context, name))
    setting, given = SETTINGS[name], values[0]
    value: Any = given if isinstance(given, int) else _SYNONYMS.get(given.text, given.text)
    if isinstance(value, int) != isinstance(setting.values, range) or value not in setting.values:
        raise Refusal(
            Code.SCOPE,
            Message("that is not a value of the option `{}`", name),
            hint=f"it takes: {setting.choices}",
            span=None if isinstance(given, int) else given.span,
        )
    changes: dict[str, Any] = {name: value == "on" if setting.values is _SWITCH else value}
    options = replace(context.state.options, **changes)
    return Reply(None if options == context.state.options else replace(context.state, options=options))


def _described(context: Context, name: str) -> str:
    value = getattr(context.state.options, name)
    shown = ("on" if value else "off") if isinstance(value, bool) else value
    return f"{f'{name} {shown}':<22}{SETTINGS[name].meaning}\n{'':<22}({SETTINGS[name].choices})"
