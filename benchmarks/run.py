"""Measures cacrepl beside Maude and Rocq, checks that their answers agree, and prints the table of docs/performance.md.

Exits with 1 if a program fails or two answers differ.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import declarations
import proofs
from measure import BenchmarkError, Meter, Run

HERE = Path(__file__).resolve().parent
CACREPL = [sys.executable, "-m", "cacrepl", "check"]
MAUDE = ["maude", "-no-banner", "-batch"]

Command = list[str]

# What is measured, with `{}` for the size; its scripts at a size; and the size at which it is compared with Rocq.
SCALABLE: list[tuple[str, Callable[[int], proofs.Scripts], int]] = [
    ("{} definitions, each using the last", declarations.definitions, 5000),
    ("{} recursive functions", declarations.functions, 200),
    ("an enumeration of {} constructors, and a rule for each", declarations.enumeration, 400),
    ("the same, with a `def` by cases", partial(declarations.enumeration, by_cases=True), 400),
    ("a table of {} numeral patterns", declarations.table, 300),
    ("the same, as a `def` by cases", partial(declarations.table, by_cases=True), 300),
    ("five rules {} symbols deep", declarations.deep_patterns, 340),
    ("a `def` with five cases {} symbols deep, and a default", partial(declarations.deep_patterns, by_cases=True), 10),
    ("determinism of {} rules by `induction` and `inversion`", proofs.determinism, 40),
    ("a goal with {} hypotheses", proofs.hypotheses, 500),
    ("a proof with {} cases", proofs.cases, 400),
    ("`simpl` on `n * {0} = {0} * n`", proofs.numerals, 1000),
]


class Benchmarks:
    def __init__(self, meter: Meter, folder: Path) -> None:
        self.meter = meter
        self.folder = folder

    def start(self) -> None:
        empty, _ = self._written("empty", proofs.Scripts("", ""))
        importing, _ = self._written("importing", proofs.Scripts("import prelude;", ""))
        peer = {"coqc, empty file": ["coqc", "empty.v"]}
        self._compare("an empty file", empty, peer)
        self._compare("`import prelude;`", importing, peer)
        self._compare("the same, with `--no-cache`", [*importing, "--no-cache"], peer)

    def courses(self) -> None:
        for path in self._copied("courses", "*.cac"):
            peer = {"coqc": ["coqc", f"{path.stem}.v"]}
            self._compare(f"course file `{path.stem}`", [*CACREPL, str(path)], peer)

    def sizes(self) -> None:
        for work, make, size in SCALABLE:
            ours, rocq = self._written("sized", make(size))
            self._compare(work.format(size), ours, {"coqc": rocq})

    def growth(self) -> None:
        for work, make, size in SCALABLE:
            small = 10 if make is proofs.determinism else size  # 400 rules would take minutes
            smaller, larger = [[*self._written(f"size{n}", make(n))[0], "--timeout", "0"] for n in (small, 10 * small)]
            self._compare(work.format(10 * small), larger, {"a tenth of the size": smaller})

    def results(self) -> None:
        for path in self._copied("results", "*.cac"):
            self._compare(f"printing `{path.stem}`", [*CACREPL, str(path)], {"Maude": _maude(path)})

    def workloads(self) -> None:
        for path in self._copied("workloads", "*.v"):
            name = path.stem
            (self.folder / f"{name}_vm.v").write_text(path.read_text().replace("Eval lazy", "Eval vm_compute"))
            peers = {"coqc `lazy`": ["coqc", f"{name}.v"], "`vm_compute`": ["coqc", f"{name}_vm.v"]}
            if path.with_suffix(".maude").exists():
                peers["Maude"] = _maude(path)
            ours, *others = self._compare(f"evaluating `{name}`", [*CACREPL, "--json", f"{name}.cac"], peers)
            answers = [_our_answer(ours), *map(_rocq_answer, others[:2]), *map(_maude_answer, others[2:])]
            if len({_as_number(answer) for answer in answers}) > 1:
                raise BenchmarkError(f"the answers for {name} differ: {answers}")
        self._compare("the commands of `laziness`", [*CACREPL, "laziness.cac"], {})

    def pairs(self, folder: Path) -> None:
        paths = sorted(folder.resolve().glob("*.cac"))
        if not paths:
            raise BenchmarkError(f"{folder} holds no .cac file")
        for path in paths:
            ours, peer = self._compare(
                f"rewriting `{path.stem}`", [*CACREPL, "--json", str(path)], {"Maude": _maude(path)}
            )
            if re.findall(r"\w+", _our_answer(ours)) != re.findall(r"\w+", _maude_answer(peer)):
                raise BenchmarkError(f"the normal forms for {path.stem} differ")

    def _compare(self, work: str, command: Command, peers: Mapping[str, Command]) -> list[Run]:
        ours, *others = runs = self.meter.side_by_side([command, *peers.values()], self.folder)
        named = zip(peers, others, strict=True)
        _row(work, ours, [f"{name} {run.seconds:.2f} s (×{ours.seconds / run.seconds:.2f})" for name, run in named])
        return runs

    def _written(self, name: str, scripts: proofs.Scripts) -> tuple[Command, Command]:
        (self.folder / f"{name}.cac").write_text(scripts.ours, "utf-8")
        (self.folder / f"{name}.v").write_text(scripts.rocq, "utf-8")
        return [*CACREPL, f"{name}.cac"], ["coqc", f"{name}.v"]

    def _copied(self, room: str, pattern: str) -> list[Path]:
        """coqc writes beside its input, so all is run in the scratch folder."""
        shutil.copytree(HERE / room, self.folder, dirs_exist_ok=True)
        return [self.folder / path.name for path in sorted((HERE / room).glob(pattern))]


def _maude(path: Path) -> Command:
    return [*MAUDE, str(path.with_suffix(".maude"))]


def _our_answer(run: Run) -> str:
    return str(json.loads(run.output.splitlines()[-1])["term"])


def _rocq_answer(run: Run) -> str:
    return run.output.rpartition("= ")[2].partition(":")[0]


def _maude_answer(run: Run) -> str:
    return run.output.rpartition("\nresult ")[2].partition(":")[2].removesuffix("Bye.\n")


def _as_number(answer: str) -> tuple[int, str]:
    """Every workload answers with successors of zero or of the variable `x`, which each program writes its own way."""
    words = re.findall(r"\w+", answer)
    if not words or not set(words[:-1]) <= {"succ", "S", "s"} or not re.fullmatch(r"\d+|x|z", words[-1]):
        raise BenchmarkError(f"not a number: {answer[:200]!r}")
    return len(words) - 1 + (int(words[-1]) if words[-1].isdigit() else 0), "x" * (words[-1] == "x")


def _row(work: str, ours: Run, against: list[str]) -> None:
    print(f"| {work} | {ours.seconds:.2f} s | {ours.megabytes:.0f} MB | {'; '.join(against) or '–'} |", flush=True)


def main() -> int:
    parts = ["start", "courses", "sizes", "growth", "results", "workloads"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=parts, default=parts, help="the parts to run")
    parser.add_argument("--pairs", type=Path, metavar="FOLDER", help="also compare each NAME.cac with NAME.maude")
    parser.add_argument("--repeats", type=int, default=3, help="least runs of each program; the best counts")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if missing := [peer for peer in ("maude", "coqc") if not shutil.which(peer)]:
        parser.error(f"not installed: {', '.join(missing)} (on Debian: apt install maude coq)")
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, and after one use its cache. The first run of each writes them here.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        os.environ["XDG_CACHE_HOME"] = str(Path(folder, "cache"))
        benchmarks = Benchmarks(Meter(options.repeats), Path(folder))
        print("| work | cacrepl | its memory | against |\n| --- | --- | --- | --- |")
        try:
            for part in options.only:
                getattr(benchmarks, part)()
            if options.pairs:
                benchmarks.pairs(options.pairs)
        except BenchmarkError as error:
            print(error, file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
