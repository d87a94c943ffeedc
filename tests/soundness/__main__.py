"""The long run of random programs against the oracles. See docs/soundness.md."""

import argparse
import importlib
import sys
import time
from collections import Counter


def options():
    parser = argparse.ArgumentParser(prog="python -m tests.soundness", description=__doc__)
    parser.add_argument("families", nargs="*", help="such as signatures or recursion; by default all")
    parser.add_argument("--seeds", type=int, default=100, help="how many programs to try of each family")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seconds", type=float, default=20, help="the processor time that one program may take")
    parser.add_argument("--shrink", action="store_true", help="drop the commands that a failure does not need")
    parser.add_argument("--checkout", help="test the code in this folder, by spelling and reduction only")
    return parser.parse_args()


def load_from(checkout):
    """Its `cacrepl`, and its own ways to force the normaliser. The rest of the tests stay these."""
    sys.path.insert(0, checkout)
    importlib.import_module("tests.kernel.engines")
    sys.path.remove(checkout)


def main():
    given = options()
    if given.checkout:
        load_from(given.checkout)
    from tests.soundness.attack import FAMILIES, OUTER_ORACLES, Attack, inner_oracles, shrunk

    oracles = OUTER_ORACLES if given.checkout else OUTER_ORACLES + inner_oracles()
    failures = 0
    for family in given.families or [name for name in FAMILIES if name != "modules" or not given.checkout]:
        tally, started = Counter(programs=given.seeds), time.process_time()
        for seed in range(given.first, given.first + given.seeds):
            attack = Attack(seed, oracles, tally, cases=not given.checkout)
            if finding := attack.finding(FAMILIES[family], given.seconds):
                failures += 1
                tally[f"failures: {finding.kind}"] += 1
                finding = shrunk(finding, seed, oracles, given.seconds) if given.shrink else finding
                print(f"// {family}, seed {seed}\n{finding.report}\n", flush=True)
        tally["seconds of processor time"] = round(time.process_time() - started)
        print("\n".join(f"{number:9}  {family}: {name}" for name, number in sorted(tally.items())), flush=True)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
