"""Packs what the site needs of Python. The build runs this inside Pyodide, so that the bytecode is Pyodide's."""

from __future__ import annotations

import json
import marshal
import shutil
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from cacrepl.playground.catalogue import catalogue
from cacrepl.session.files.library import SUFFIX, shipped_folder

_PACKAGE = Path(__file__).parent.parent
_LEFT_OUT = ("cli", "lsp", "repl", "__main__.py")  # they need a terminal, a socket or a package that is not shipped
_HEADER = MAGIC_NUMBER + (1).to_bytes(4, "little") + bytes(8)  # by hash, and never compared with a source
_IMPORTED_LATE = ("difflib", "hashlib", "signal")


def write_site_files(examples: str, python_library: str, folder: str) -> None:
    Path(folder, "catalogue.json").write_text(json.dumps(catalogue(Path(examples)), ensure_ascii=False), "utf-8")
    write_package(Path(folder, "cacrepl.zip"))
    _write_python_library(Path(python_library), Path(folder, "python.zip"))


def write_package(archive: Path) -> None:
    """To be unpacked into a folder on the path."""
    with ZipFile(archive, "w") as output:
        for path in _shipped():
            name = path.relative_to(_PACKAGE.parent).as_posix()
            if path.suffix == ".py":
                _add(output, name + "c", _bytecode(name, path.read_bytes()))
            else:
                _add(output, name, path.read_bytes())
        for folder in ("stdlib", "tutorials"):
            for path in sorted(Path(shipped_folder(folder)).glob(f"*{SUFFIX}")):
                _add(output, f"cacrepl/{folder}/{path.name}", path.read_bytes())
        _add(output, "wcwidth.pyc", _bytecode("wcwidth.py", (_PACKAGE / "playground/widths.py").read_bytes()))


def _shipped() -> Iterator[Path]:
    for path in sorted(_PACKAGE.rglob("*")):
        parts = path.relative_to(_PACKAGE).parts
        if path.is_file() and parts[0] not in _LEFT_OUT and "__pycache__" not in parts and path.suffix != SUFFIX:
            yield path


def _write_python_library(original: Path, archive: Path) -> None:
    """Pyodide ships sources only, and would compile them at each start. This adds bytecode for those in use."""
    for path in _shipped():
        if path.suffix == ".py" and not path.stem.startswith("__"):
            import_module(".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts))
    for name in _IMPORTED_LATE:
        import_module(name)
    files = [Path(file) for module in list(sys.modules.values()) if (file := getattr(module, "__file__", None))]
    used = {file.relative_to(original).as_posix() for file in files if file.is_relative_to(original)}
    shutil.copyfile(original, archive)
    with ZipFile(archive, "a") as output:
        for name in sorted(used):
            _add(output, name + "c", _bytecode(f"{original}/{name}", output.read(name)))


def _bytecode(name: str, source: bytes) -> bytes:
    return _HEADER + marshal.dumps(compile(source, name, "exec", dont_inherit=True))


def _add(archive: ZipFile, name: str, content: bytes) -> None:
    archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)  # with no date, so that equal builds are equal
