"""Where modules are found, and which library module declares a name."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.session.context import Context, Host
from cacrepl.session.entries import Request
from cacrepl.session.files.paths import real_path

SUFFIX = ".cac"
_PACKAGE = os.path.dirname(os.path.dirname(os.path.dirname(real_path(__file__))))


def shipped_folder(name: str) -> str:
    """A wheel has it inside the package, and a checkout beside it."""
    inside = os.path.join(_PACKAGE, name)
    return inside if os.path.isdir(inside) else os.path.join(os.path.dirname(_PACKAGE), name)


LIBRARY = shipped_folder("stdlib")


def module_names(folder: str = LIBRARY) -> list[str]:
    try:
        return sorted(name.removesuffix(SUFFIX) for name in os.listdir(folder) if name.endswith(SUFFIX))
    except OSError:
        return []


def importable(host: Host, folder: str) -> list[str]:
    """The names that `import` finds for a file in `folder`."""
    return sorted({name for place in (folder, *host.folders, LIBRARY) for name in module_names(place)})


def candidates(host: Host, folder: str, request: Request) -> Iterator[str]:
    """The real paths that `request` may mean for a file in `folder`, the preferred one first."""
    name = request.text if request.quoted else request.text + SUFFIX
    if "\0" not in name:
        for place in (folder, *host.folders, LIBRARY):
            yield real_path(os.path.join(place, name))


def find_module(host: Host, folder: str, request: Request) -> str | None:
    """Only plain `.cac` files count: a pipe could hang, and the errors in any other file would show its text."""
    for path in candidates(host, folder, request):
        if path.lower().endswith(SUFFIX) and host.may_import(path) and os.path.isfile(path):
            return path
    return None


def import_hint(context: Context, refusal: Refusal, text: str) -> Message | None:
    missing = missing_import(context, refusal, text)
    if missing is None:
        return None
    hint = Message("{} in the library: `import {};`", *missing)
    return Message("{}\n{}", hint, refusal.hint) if refusal.hint and "import" not in str(refusal.hint) else hint


def missing_import(context: Context, refusal: Refusal, text: str) -> tuple[Message, str] | None:
    """What `text` is, if it is an unknown name, operator or numeral, and the library module that would supply it."""
    if refusal.code not in (Code.SCOPE, Code.SYNTAX) or context.origin.folder == LIBRARY:
        return None
    from cacrepl.elaboration.mistakes import UnknownName
    from cacrepl.syntax.advice.errors import UnknownOperator

    notation = context.state.notation
    if isinstance(refusal, UnknownName):
        name = re.escape(refusal.name)
        declares = r"^[ \t]*(?:with\s+)?(?:(?:symbol|axiom)(?: +[^\s:({]+)*|inductive|def|theorem|recursor)\s+"
        pattern = rf"{declares}{name}[\s:]|(?:\||:=)\s*{name}\s+[:{{]"
        if refusal.name.endswith("_rec"):
            pattern += rf"|inductive\s+{name.removesuffix('_rec')}[\s:]"
        what = Message("`{}` is declared", refusal.name)
    elif text.isdecimal() and notation.numerals is None:
        pattern, what = r"^numerals\s", Message("numerals are declared")
    elif isinstance(refusal, UnknownOperator):
        pattern = rf'^(?:infix[lr]?|prefix)\s+\d+\s+"{re.escape(refusal.spelling)}"'
        what = Message("the operator `{}` is declared", refusal.spelling)
    else:
        return None
    found = [name for name in module_names() if re.search(pattern, _library_text(name), re.MULTILINE)]
    if not found:
        return None
    return what, "nat" if "nat" in found else found[0]


def _library_text(name: str) -> str:
    with open(os.path.join(LIBRARY, name + SUFFIX), encoding="utf-8", errors="replace") as file:
        return re.sub("//.*", "", file.read())
