"""Where a command may write, and writing so that a file is either whole or untouched."""

from __future__ import annotations

import os
import stat
from collections.abc import Callable
from contextlib import suppress

from cacrepl.kernel.refusal import Code, Message, Refusal
from cacrepl.render.refusals import harmless
from cacrepl.session.context import Context, Document
from cacrepl.session.files.paths import real_path
from cacrepl.syntax.commands import Text


def destination(context: Context, name: Text) -> str:
    """The real path that `name` means, if the command may write there."""

    def refuse(reason: str, hint: str | None = None) -> Refusal:
        return Refusal(Code.IO, Message('cannot write "{}": {}', name.text, reason), hint=hint, span=name.span)

    origin, root = context.origin, context.host.write
    if origin.is_module:
        raise refuse("an imported module may not write files")
    if origin.from_file and root is None:
        raise refuse("a file may write only with `--write DIR`", "run it again with `--write .`")
    if not name.text or not name.text.isprintable():
        raise refuse("that is not a file name")
    if root is None or (context.host.interactive and not origin.from_file):
        path = real_path(os.path.expanduser(name.text))
    else:
        path = real_path(os.path.join(root, name.text))
        if not os.path.normcase(path).startswith(os.path.normcase(os.path.join(root, ""))):
            raise refuse("it is not inside the folder given to `--write`")
    if os.path.lexists(path) and not os.path.isfile(path):
        raise refuse("it exists and is not a plain file")
    if os.path.dirname(path) != root and not os.path.isdir(os.path.dirname(path)):
        raise refuse("its folder does not exist")
    return path


def write_document(document: Document, ours: str | None, confirm: Callable[[str], bool] | None) -> None:
    """`ours` is what this session last wrote there. With nobody to ask, only an export replaces other text."""
    path, data = document.path, document.text.encode("utf-8", "replace")
    try:
        is_foreign = os.path.exists(path) and not _holds(path, document.text) and not _holds(path, ours)
        question = f'"{os.path.basename(path)}" exists, and this session did not write it. Overwrite it?'
        if is_foreign and not (confirm(harmless(question)) if confirm else not document.is_script):
            raise Refusal(
                Code.IO,
                Message('"{}" was left as it is: it has text that this session did not write', os.path.basename(path)),
                hint="choose another name, or delete the file first",
            )
        os.makedirs(os.path.dirname(path), exist_ok=True)  # only the folder of `--write` can be missing
        _replace(path, data)
    except OSError as error:
        raise Refusal(Code.IO, Message('cannot write "{}": {}', path, (error.strerror or "failed").lower())) from None


def _holds(path: str, text: str | None) -> bool:
    if text is None:
        return False
    data = text.encode("utf-8", "replace")
    with open(path, "rb") as file:
        return file.read(len(data) + 1) == data


def _replace(path: str, data: bytes) -> None:
    draft = os.path.join(os.path.dirname(path), f".cacrepl-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)
