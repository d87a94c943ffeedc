"""`python -m cacrepl.recheck CERTIFICATE`: exits with 0 if it is accepted, 1 if refused, and 3 past a limit."""

import argparse
import gc
import json
import os
import sys
import threading
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from . import Refused, Report, Unfinished, verify
from .reader import parse

Outcome = Report | Refused | Unfinished
STACK_MEGABYTES = (512, 128, 32, 8)  # Windows refuses the first, and a 32-bit system may
CALLS_PER_MEGABYTE = 1000


def _megabytes() -> float:
    """The resident memory on Linux. Elsewhere it is estimated from the number of objects."""
    if sys.platform == "linux" and (pages := Path("/proc/self/statm")).exists():
        return int(pages.read_bytes().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    return sys.getallocatedblocks() * 150 / 2**20


def _check(path: Path) -> Outcome:
    try:
        return verify(parse(path.read_bytes()))
    except OSError as error:
        return Refused("io", f"the certificate cannot be read: {error.strerror}")
    except MemoryError:
        return Unfinished("memory ran out")
    except (Refused, Unfinished) as outcome:
        return outcome


def _check_within_limits(path: Path, seconds: float, megabytes: float) -> Outcome:
    outcomes: list[Outcome] = []
    worker = threading.Thread(target=lambda: outcomes.append(_check(path)), daemon=True)
    deadline, most_memory = time.monotonic() + seconds, _megabytes() + megabytes
    for stack in STACK_MEGABYTES:
        with suppress(ValueError, RuntimeError, MemoryError):
            threading.stack_size(stack << 20)
            sys.setrecursionlimit(stack * CALLS_PER_MEGABYTE)
            worker.start()
            break
    else:
        return Unfinished("there is no memory for the stack")
    while worker.is_alive():
        if seconds and time.monotonic() > deadline:
            return Unfinished(f"it took more than {seconds:g} s")
        if megabytes and _megabytes() > most_memory:
            return Unfinished(f"it took more than {megabytes:g} MB")
        worker.join(0.02)
    return outcomes[0] if outcomes else Unfinished("the checker itself failed")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m cacrepl.recheck", description="Verify a certificate.")
    parser.add_argument("certificate", type=Path)
    parser.add_argument("--timeout", type=float, default=60, metavar="S", help="0 for none (default: 60)")
    parser.add_argument("--memory", type=float, default=4096, metavar="MB", help="0 for none (default: 4096)")
    parser.add_argument("--json", action="store_true", help="print the outcome as one JSON object")
    options = parser.parse_args()
    gc.disable()  # every term is kept to the end, so there is nothing to collect
    outcome = _check_within_limits(options.certificate, options.timeout, options.memory)
    if isinstance(outcome, Report):
        status, fields, lines = 0, asdict(outcome), outcome.lines()
    else:
        status, code, name = (1, outcome.code, outcome.name) if isinstance(outcome, Refused) else (3, "limit", None)
        fields = {"error": {"code": code, "name": name, "message": str(outcome)}}
        lines = [f"error[{code}]: {outcome}"]
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    for line in [json.dumps({"ok": not status, **fields})] if options.json else lines:
        # Names come from the certificate, and must not drive the terminal.
        print("".join(character if character.isprintable() else "?" for character in line), flush=True)
    return status


if __name__ == "__main__":
    os._exit(main())  # without waiting for a worker that is past its limit
