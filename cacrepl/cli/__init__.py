"""The `cacrepl` command."""

from __future__ import annotations

import errno
import gc
import os
import sys
from collections.abc import Sequence

from cacrepl.cli.arguments import parse_arguments

INTERRUPTED = 130
PIPE_CLOSED = 141
_YOUNG_OBJECTS = 500_000


def main(argv: Sequence[str] | None = None) -> int:
    if argv is not None:
        return _main(argv)
    # The process is ours. Terms hold no cycles, so looking for some only costs time, above all on the way out.
    gc.set_threshold(_YOUNG_OBJECTS)
    try:
        return _main(sys.argv[1:])
    finally:
        gc.freeze()


def _main(argv: Sequence[str]) -> int:
    try:
        arguments = parse_arguments(argv)
        from cacrepl.cli.modes import run

        return run(arguments)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:  # files have their own errors, so this one is about the output
        # Windows reports a write to a closed pipe as an invalid argument.
        closed = isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)
        # Python would try the write once more on its way out, and complain.
        for stream in (sys.stdout, sys.stderr) if closed else (sys.stdout,):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if closed:
            return PIPE_CLOSED
        print(f"cacrepl: error[io]: {error.strerror or error}", file=sys.stderr)
        return 2
