"""`search`: the symbols whose type contains a pattern, or whose name a text."""

from __future__ import annotations

from cacrepl.elaboration.cases.helpers import written_symbols
from cacrepl.elaboration.holes import Meta
from cacrepl.kernel.occurrences import subterms
from cacrepl.kernel.signature import Declaration
from cacrepl.kernel.terms import Binder, Num, Term, apply, spine
from cacrepl.render.wrapping import wrap
from cacrepl.session.commands.arguments import misuse
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Query, Text, Words


def search(context: Context, command: Query | Words) -> Reply:
    found = _by_type(context, command) if isinstance(command, Query) else _by_name(context, command)
    printer = context.printer()
    lines = [line for it in found for line in wrap(f"{it.name} : {printer.brief(it.type)}", context.width, 4)]
    return Reply(output="\n".join(lines) or "nothing matches", names=tuple([it.name for it in found]))


def _by_name(context: Context, command: Words) -> list[Declaration]:
    texts = [argument.text.casefold() for argument in command.arguments if isinstance(argument, Text)]
    if not texts or len(texts) < len(command.arguments):
        raise misuse(command, 'search PATTERN;` or `search "text";')
    return [it for it in written_symbols(context.state.signature) if all(text in it.name.casefold() for text in texts)]


def _by_type(context: Context, command: Query) -> list[Declaration]:
    if command.type is not None or command.other is not None:
        raise misuse(command, 'search PATTERN;` or `search "text";')
    elaborator = context.elaborator()
    pattern = elaborator.readable(elaborator.infer(command.term)[0])
    symbols = written_symbols(context.state.signature)
    return [it for it in symbols if any(_starts_with(pattern, part) for part in subterms(it.type))]


def _starts_with(pattern: Term, term: Term) -> bool:
    """`plus 0` is found in `plus 0 n`."""
    head, args = spine(term)
    count = len(spine(pattern)[1])
    return _matches(pattern, apply(head, args[:count]) if len(args) > count else term, {})


def _matches(pattern: Term, term: Term, named: dict[str, Term]) -> bool:
    """As written, without computing. `_` is any term, and `?x` the same term each time."""
    if isinstance(pattern, Meta):
        return not pattern.is_goal or named.setdefault(pattern.name, term) == term
    if not pattern.holes or type(pattern) is Num:
        return pattern == term
    if isinstance(pattern, Binder):
        return (
            isinstance(term, type(pattern))
            and _matches(pattern.domain, term.domain, named)
            and _matches(pattern.body, term.body, named)
        )
    (head, patterns), (found, args) = spine(pattern), spine(term)
    extra = len(args) - len(patterns)
    if extra < 0:
        return False
    pairs = zip((head, *patterns), (apply(found, args[:extra]), *args[extra:]), strict=True)
    return all([_matches(part, other, named) for part, other in pairs])
