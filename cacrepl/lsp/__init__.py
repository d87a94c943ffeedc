"""`cacrepl lsp`: the document model behind the Language Server Protocol."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec

_NEEDS_EXTRA = """cacrepl: the language server needs pygls, which comes with the extra `cacrepl[lsp]`
  in the folder that cacrepl was installed from, run: pip install ".[lsp]"
"""


def main(include: Sequence[str], strict: bool, timeout: float, memory: float, cache: bool) -> int:
    if find_spec("pygls") is None:
        sys.stderr.write(_NEEDS_EXTRA)
        return 2
    from cacrepl.document.document import Document
    from cacrepl.lsp.server import serve

    return serve(partial(Document, include=include, strict=strict, timeout=timeout, memory=memory, cache=cache))
