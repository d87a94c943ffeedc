"""Prints, as JSON, the seconds that each command of a file takes in one session. Usage: commands.py FILE [--cpu]"""

from __future__ import annotations

import json
import sys
import time

from cacrepl import Session
from cacrepl.syntax.source import read_source


def main(path: str, *options: str) -> int:
    clock = time.process_time if "--cpu" in options else time.perf_counter
    times = []
    start = clock()
    for result in Session().stream(read_source(path), keep_going=False, from_file=True):
        if not result.ok:
            print(result.output)
            return 1
        times.append(clock() - start)
        start = clock()
    print(json.dumps(times))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
