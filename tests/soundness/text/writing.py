"""Trees as `.cac` text."""

from tests.soundness.text.tree import Node, is_a, spine


def program_text(commands):
    return "\n".join(map(command_text, commands))


def command_text(command):
    if isinstance(command, str):
        return command
    if command.style != "rules":
        return _by_cases(command)
    rules = " | ".join([f"{term_text(left)} --> {term_text(right)}" for left, right in command.rules])
    if not command.declarations:
        return f"rule {rules};"
    members = "".join(map(_member, command.declarations)).removeprefix(" with ")
    return f"{members} | {rules};" if rules else f"{members};"


def _member(declaration):
    opening = " | " if declaration.word == "constructor" else f" with {declaration.word} "
    type_ = "" if declaration.type is None else f" : {term_text(declaration.type)}"
    body = "" if declaration.body is None else f" := {term_text(declaration.body)}"
    return opening + declaration.name + type_ + body


def _by_cases(command):
    [declaration] = command.declarations
    opening = f"def {declaration.name} : {term_text(declaration.type)}"
    rows = [(spine(left)[1:], right) for left, right in command.rules]
    cases = " ".join([f"| {', '.join(map(term_text, patterns))} => {_argument(right)}" for patterns, right in rows])
    if command.style == "cases":
        return f"{opening} {cases};"
    arguments = [f"arg{number}" for number in range(len(rows[0][0]))]
    return f"{opening} := fun {' '.join(arguments)} => match {', '.join(arguments)} with {cases} end;"


def term_text(term):
    if not isinstance(term, Node):
        return str(term)
    if term.kind == "apply":
        return " ".join([_argument(part) for part in term.parts])
    first, *rest = [term_text(part) for part in term.parts]
    if term.kind == "ascribe":
        return f"({first} : {rest[0]})"
    if term.kind == "let":
        return f"let {term.name} : {first} := {rest[0]} in {rest[1]}"
    binding = f"{{{term.name} : {first}}}" if term.implicit else f"({term.name} : {first})"
    if term.kind == "fun":
        return f"fun {binding} => {rest[0]}"
    if term.name == "_" and not term.implicit:
        binding = f"({first})" if isinstance(term.parts[0], Node) and not is_a(term.parts[0], "apply") else first
    return f"{binding} -> {rest[0]}"


def _argument(term):
    return f"({term_text(term)})" if isinstance(term, Node) else str(term)
