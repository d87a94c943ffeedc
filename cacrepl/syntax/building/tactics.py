"""What the parser does at each rule of grammar.lark that belongs to tactics."""

from __future__ import annotations

from itertools import pairwise

from cacrepl.integers import from_digits
from cacrepl.kernel.refusal import Span
from cacrepl.syntax.building.arguments import check_arguments, misuse, name_of, tokens_of
from cacrepl.syntax.building.terms import Children, TermBuilder, clauses, local_definition
from cacrepl.syntax.commands import Command, Parts, Tactic
from cacrepl.syntax.lexing.tokens import Token
from cacrepl.syntax.tree import Expr, Name

_WITH_TARGET = ("rewrite", "simpl", "unfold", "apply", "symmetry")
_WITH_EQUATION = ("cases", "remember")


class TacticBuilder(TermBuilder):
    """A tactic inside another has the span of its first word."""

    def only(self, children: Children) -> Command:
        command: Command = children[0]
        return command

    def bracketed(self, children: Children) -> Command:
        return self.only(children[1:])

    def and_then(self, children: Children) -> Command:
        first, _, second = children
        earlier = first.tactics if first.word == "<;>" else (first,)
        return Tactic(first.span, "<;>", tactics=(*earlier, second))

    def tactical(self, children: Children) -> Command:
        word, inner = children[0], children[-1]
        return Tactic(word.span, word.text, tactics=tuple(inner) if isinstance(inner, list) else (inner,))

    def name_tactic(self, children: Children) -> Command:
        word, names = children[0], tokens_of(children[1:])
        check_arguments(word, names)
        return Tactic(word.span, word.text, tuple([name_of(name) for name in names]), target=_target(children))

    def pattern_tactic(self, children: Children) -> Command:
        word = children[0]
        patterns = tuple(children[1]) if len(children) > 1 else ()
        if word.text != "case":
            return Tactic(word.span, word.text, patterns=patterns)
        if not patterns or not isinstance(patterns[0], Name):
            raise misuse("case", "`case` takes the name of a constructor, then names for its arguments", word.span)
        return Tactic(word.span, word.text, patterns[:1], patterns=patterns[1:])

    def intro_pattern(self, children: Children) -> Name | Parts:
        if len(children) == 1:
            return name_of(children[0])
        return Parts(Span(children[0].start, children[2].end), tuple(children[1]))

    def term_tactic(self, children: Children) -> Command:
        word = children[0]
        tokens = [child for child in children if isinstance(child, Token)]
        after = {before.type: name_of(token) for before, token in pairwise(tokens) if token.type == "NAME"}
        equation = after.get("COLON")
        if equation is not None and word.text not in _WITH_EQUATION:
            raise misuse("remember", f"`{word.text}` takes no `eqn:`, but `cases` and `remember` do", equation.span)
        return Tactic(
            word.span,
            word.text,
            (after["NAMED"],) if "NAMED" in after else (),
            term=next((child for child in children if isinstance(child, Expr)), None),
            backward=any(token.type == "BACKWARD" for token in tokens),
            target=_target(children),
            equation=equation,
            numbers=_occurrences(tokens_of(children[-1:])) if type(children[-1]) is list else (),
        )

    def have(self, children: Children) -> Command:
        name, annotation, value = local_definition(children)
        return Tactic(children[0].span, "have", (name_of(name),), term=value, type=annotation)

    def search_tactic(self, children: Children) -> Command:
        word, arguments = children[0], tokens_of(children[1:])
        depth = (from_digits(arguments.pop(0).text),) if arguments and arguments[0].type == "NUMBER" else ()
        lemmas = _after("using", arguments, "NAME") if arguments else []
        if lemmas is None:
            raise misuse(word.text, "expected `using` and the names of lemmas", arguments[0].span)
        return Tactic(word.span, word.text, tuple([name_of(lemma) for lemma in lemmas]), numbers=depth)


def _after(keyword: str, tokens: list[Token], terminal: str) -> list[Token] | None:
    """The tokens after the keyword, if there are some and all are that terminal."""
    first, *rest = tokens
    return rest if first.text == keyword and {token.type for token in rest} == {terminal} else None


def _occurrences(tokens: list[Token]) -> tuple[int, ...]:
    numbers = _after("at", tokens, "NUMBER")
    if numbers is None:
        raise misuse("rewrite", "expected `;`, or `at` and the number of an occurrence", tokens[0].span)
    return tuple([from_digits(number.text) for number in numbers])


def _target(children: Children) -> Name | None:
    word, target = children[0].text, clauses(children).get("IN")
    if target is None:
        return None
    if word not in _WITH_TARGET:
        raise misuse(word, f"`{word}` acts on the goal, so it takes no `in`", target.span)
    if not isinstance(target, Name):
        raise misuse(word, "expected the name of a hypothesis after `in`", target.span)
    return target
