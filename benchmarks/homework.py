"""Times `cacrepl grade` on a made-up class of 100, with ten exercises each. Needs a Unix."""

from __future__ import annotations

import os
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SOLUTION = Path(__file__).with_suffix(".cac").read_text("utf-8")
PROOF = re.compile(r"(?<=;\n)  .*(?=\nqed;)")


def submission(number: int) -> str:
    """One proof in ten is left out and one is wrong. One student in four imports more of the library, for `lia`."""
    chance = random.Random(number)
    text = PROOF.sub(lambda proof: chance.choice([proof[0]] * 8 + ["  admit;", "  reflexivity; auto;"]), SOLUTION)
    if number % 4 == 0:
        text = text.replace("import nat list;", "import nat list nat_laws list_laws arith;")
        text = re.sub(r"(theorem e3 .*\n).*", r"\1  lia;", text)
    return text


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = {"handout.cac": re.sub(r"rule double.*\n", "", PROOF.sub("  admit;", SOLUTION))}
        files |= {f"student{number}.cac": submission(number) for number in range(100)}
        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        command = [sys.executable, "-m", "cacrepl", "grade", "--json", "--quiet", *files]
        started = time.perf_counter()
        marks = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
        elapsed, used = time.perf_counter() - started, os.times()
    passed, processor = marks.count('"ok": true'), used.children_user + used.children_system
    print(f"{passed} of {len(marks.splitlines())} pass; {elapsed:.1f} s elapsed, {processor:.1f} s of processor time")


if __name__ == "__main__":
    main()
