"""`print`, `signature` and `context`."""

from __future__ import annotations

from cacrepl.elaboration.cases.helpers import is_helper_name
from cacrepl.kernel.signature import Declaration, Role
from cacrepl.kernel.terms import Var
from cacrepl.render.declarations import abbreviation_line, notation_lines
from cacrepl.render.refusals import wrap_whole_words
from cacrepl.render.terms import Printer
from cacrepl.session.commands.arguments import declaration_of, names_of
from cacrepl.session.context import Context, Reply
from cacrepl.syntax.commands import Words
from cacrepl.syntax.forms import Abbreviation


def print(context: Context, command: Words) -> Reply:
    [name] = names_of(command, "print f;", at_least=1, at_most=1)
    for variable in reversed(context.variables):
        if variable.name == name.text and not name.operator:
            return Reply(output=f"variable {_variable(context.printer(), variable)};")
    notation = context.state.notation
    if abbreviation := notation.abbreviations.get(name.text):
        line = abbreviation_line(context.printer(variables=()), name.text, abbreviation)
        return Reply(output=_fitted(context, [*_doc(abbreviation), f"{line};", *notation_lines(notation, name.text)]))
    return Reply(output=_fitted(context, _declaration(context, declaration_of(context, name))))


def signature(context: Context, command: Words) -> Reply:
    printer, symbols = context.printer(variables=()), context.state.signature
    lines = []
    for declaration in [it for it in symbols if not is_helper_name(it.name)]:
        count = len(symbols.rules(declaration.name))
        rules = f"  // {count} rule{'s' * (count > 1)}" if count else ""
        lines.append(f"{declaration.role} {declaration.name} : {printer.term(declaration.type)}{rules}")
    lines += [abbreviation_line(printer, *named) for named in context.state.notation.abbreviations.items()]
    return Reply(output=_fitted(context, lines) or "the signature is empty")


def context(context: Context, command: Words) -> Reply:
    printer = context.printer()
    lines = [_variable(printer, variable) for variable in context.variables]
    return Reply(output=_fitted(context, lines) or "there are no variables")


def _fitted(context: Context, lines: list[str]) -> str:
    """A comment stays on its line, so that what is shown can be read back."""
    fitted: list[str] = []
    for line in lines:
        start = len(line.split("//")[0].rstrip())
        code, comment = line[:start], line[start:]
        fitted += wrap_whole_words(code, context.width - len(comment), 4) if code else [""]
        fitted[-1] += comment
    return "\n".join(fitted)


def _variable(printer: Printer, variable: Var) -> str:
    value = "" if variable.value is None else f" := {printer.term(variable.value)}"
    return f"{variable.name} : {printer.term(variable.type)}{value}"


def _declaration(context: Context, declaration: Declaration) -> list[str]:
    printer, symbols = context.printer(variables=()), context.state.signature
    name, role, block = declaration.name, declaration.role, declaration.block
    lines = _doc(declaration)
    rules = symbols.rules(name)
    if waived := context.state.theory.waivers(name):
        lines.append("// admitted by `trust " + " ".join(sorted(waived)) + "`")
    if role is Role.INDUCTIVE and block is not None:
        for index, member in enumerate(block.types):
            lines += _inductive(context, symbols[member], "with " * (index > 0))
        lines += [f"with symbol {member} : {printer.term(symbols[member].type)}" for member in block.symbols]
    else:
        lines.append(f"{role} {name} : {printer.term(declaration.type)}")
    if declaration.body is not None:
        body = printer.term(declaration.body, known=True)
        fits = len(lines[-1]) + len(body) + 5 <= context.width
        lines[-1:] = [f"{lines[-1]} := {body}"] if fits else [f"{lines[-1]} :=", f"  {body}"]
    lines += [f"  | {printer.rule(rule)}" for rule in rules]
    lines[-1] += ";"
    if role is Role.THEOREM and declaration.body is None:
        lines.append("// closed by `admit`: it has no proof")
    if role is Role.CONSTRUCTOR and block is not None:
        lines += [f"// of `{owner}`" for owner, constructors in block.constructors.items() if name in constructors]
    return lines + notation_lines(context.state.notation, name)


def _inductive(context: Context, declaration: Declaration, opening: str) -> list[str]:
    printer, symbols = context.printer(variables=()), context.state.signature
    lines = [f"{opening}inductive {declaration.name} : {printer.term(declaration.type)}"]
    for name in declaration.block.constructors[declaration.name] if declaration.block else ():
        lines += ["  " + line for line in _doc(symbols[name])]
        lines.append(f"  | {name} : {printer.term(symbols[name].type)}")
    return lines


def _doc(declaration: Declaration | Abbreviation) -> list[str]:
    return [f"/// {line}".rstrip() for line in declaration.doc.splitlines()]
