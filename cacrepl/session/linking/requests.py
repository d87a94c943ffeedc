"""The arguments of `import`: modules, each perhaps followed by `as M`, and the last by `hiding` and names."""

from __future__ import annotations

from collections.abc import Callable

from cacrepl.kernel.refusal import Code, Refusal, Span
from cacrepl.session.entries import Request
from cacrepl.syntax.commands import Text, Words
from cacrepl.syntax.tree import Name
from cacrepl.syntax.words import is_name

_HINT = 'for example `import nat "stlc.cac" as S;` or `import list hiding map rev;`'


def requests(command: Words, is_module: Callable[[str], bool]) -> list[tuple[Request, Span]]:
    """`as` and `hiding` are good names for modules too, and mean those where there is one."""
    waiting = [argument for argument in reversed(command.arguments) if not isinstance(argument, int)]
    found: list[tuple[Request, Span]] = []
    while waiting:
        argument = waiting.pop()
        is_keyword = isinstance(argument, Name) and argument.text in ("as", "hiding")
        if found and is_keyword and not is_module(argument.text):
            request, span = found.pop()
            found.append((_qualified(request, argument, waiting), span))
        else:
            found.append((Request(argument.text, isinstance(argument, Text)), argument.span))
    return found


def _qualified(request: Request, keyword: Name | Text, waiting: list[Name | Text]) -> Request:
    """Takes the keyword's names from `waiting`."""
    if keyword.text == "hiding":
        if not waiting or any(isinstance(name, Text) for name in waiting):
            raise Refusal(Code.SYNTAX, "`hiding` takes names, up to the `;`", hint=_HINT, span=keyword.span)
        names = tuple([name.text for name in reversed(waiting)])
        waiting.clear()
        return request._replace(hiding=names)
    alias = waiting.pop() if waiting else None
    if not isinstance(alias, Name) or not is_name(alias.text) or request.alias is not None:
        raise Refusal(Code.SYNTAX, "`as` takes one name, once for each module", hint=_HINT, span=keyword.span)
    return request._replace(alias=alias.text)
