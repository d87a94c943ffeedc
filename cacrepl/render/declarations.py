"""Abbreviations and notation as the commands that declare them."""

from __future__ import annotations

from cacrepl.kernel.substitution import open_binder
from cacrepl.kernel.terms import Lam, Style, Term
from cacrepl.render.terms import Printer
from cacrepl.syntax.forms import Abbreviation, Mixfix, Template
from cacrepl.syntax.notation import Notation


def abbreviation_line(printer: Printer, name: str, abbreviation: Abbreviation) -> str:
    body: Term = abbreviation.value
    groups: list[str] = []
    while isinstance(body, Lam) and len(groups) < abbreviation.arity:
        opening, closing = "{}" if body.style is Style.IMPLICIT else "()"
        parameter, body = open_binder(body)
        groups.append(f"{opening}{parameter.name} : {printer.term(parameter.type)}{closing}")
    return " ".join(["abbreviation", name, *groups, ":=", printer.term(body)])


def notation_lines(notation: Notation, name: str) -> list[str]:
    """All that is in force for one symbol."""
    operators = [it for it in (*notation.infix.values(), *notation.prefix.values()) if it.symbol == name]
    lines = [f'{operator.fixity} {operator.level} "{operator.text}" := {name};' for operator in operators]
    if notation.brackets and name in notation.brackets:
        lines.append("lists {} {};".format(*notation.brackets))
    if notation.pairs == name:
        lines.append(f"pairs {name};")
    lines += [f'binder "{word}" := {name};' for word, symbol in notation.quantifiers.items() if symbol == name]
    forms = [form for form in notation.usable_mixfixes if form.meaning.head == name]
    return lines + [f"notation {form.heading} := {_template(form, form.meaning)};" for form in forms]


def _template(form: Mixfix, template: Template) -> str:
    head = form.parameters[template.head] if isinstance(template.head, int) else template.head or "_"
    args = [f"({_template(form, arg)})" if arg.args else _template(form, arg) for arg in template.args]
    return " ".join(["@" * template.explicit + head, *args])
