"""Measures cacrepl beside Maude and Rocq, checks that their answers agree, and prints the ratios as tables.

Exits with 1 if a program fails or two answers differ. A missed target is reported in the table.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import proofs
import words
from measure import BenchmarkError, Meter, Run

HERE = Path(__file__).resolve().parent
CACREPL = [sys.executable, "-m", "cacrepl", "check"]
MAUDE = ["maude", "-no-banner", "-batch"]
NAT = "inductive nat : * | zero : nat | succ : nat -> nat;\n"
DEFINITIONS, SYMBOLS, SAMPLE, RULES = 5000, 2000, 100, 40


class Benchmarks:
    def __init__(self, meter: Meter, folder: Path) -> None:
        self.meter = meter
        self.folder = folder
        self.targets: list[list[str]] = []
        self.megabytes = 0.0

    def workloads(self) -> None:
        rows = []
        for path in sorted(self.folder.glob("*.v")):
            name = path.stem
            (self.folder / f"{name}_vm.v").write_text(path.read_text().replace("Eval lazy", "Eval vm_compute"))
            commands = [[*CACREPL, "--json", f"{name}.cac"], ["coqc", f"{name}.v"], ["coqc", f"{name}_vm.v"]]
            if path.with_suffix(".maude").exists():
                commands.append([*MAUDE, str(path.with_suffix(".maude"))])
            ours, *peers = self._measure(commands)
            answers = [_our_answer(ours), *map(_rocq_answer, peers[:2]), *map(_maude_answer, peers[2:])]
            if len({_as_number(answer) for answer in answers}) > 1:
                raise BenchmarkError(f"the answers for {name} differ: {answers}")
            cells = [f"{peer.seconds:.2f} s (×{ours.seconds / peer.seconds:.2f})" for peer in peers]
            rows.append([name, f"{ours.seconds:.2f} s", *[*cells, "–"][:3], f"{ours.megabytes:.0f} MB"])
            if name == "church":
                self._ratio("Church numeral 2^22 on negation, against `Eval lazy`", ours, peers[0], 1)
        _table(["workload", "cacrepl", "coqc, `lazy`", "coqc, `vm_compute`", "Maude", "our memory"], rows)

    def pairs(self, folder: Path) -> None:
        rows, ratios = [], []
        for path in sorted(folder.resolve().glob("*.cac")):
            ours, peer = self._measure([[*CACREPL, "--json", str(path)], [*MAUDE, str(path.with_suffix(".maude"))]])
            if re.findall(r"\w+", _our_answer(ours)) != re.findall(r"\w+", _maude_answer(peer)):
                raise BenchmarkError(f"the normal forms for {path.stem} differ")
            ratios.append(ours.seconds / peer.seconds)
            times = f"{ours.seconds:.2f} s", f"{peer.seconds:.2f} s (×{ratios[-1]:.2f})"
            rows.append([path.stem, *times, f"{ours.megabytes:.0f} MB"])
        if not ratios:
            raise BenchmarkError(f"{folder} holds no .cac file")
        _table(["rewrite system", "cacrepl", "Maude", "our memory"], rows)
        mean, worst = statistics.geometric_mean(ratios), max(ratios)
        self._target("rewrite systems against Maude, geometric mean", f"×{mean:.2f}", "×2.5", mean <= 2.5)
        self._target("the worst of them", f"×{worst:.2f}", "×6", worst <= 6)

    def laziness(self) -> None:
        slowest = max(self._commands("laziness.cac"))
        self._target("slowest command that needs laziness or big numbers", f"{slowest:.2f} s", "3 s", slowest < 3)

    def files(self) -> None:
        for name, count in ("large", DEFINITIONS), ("larger", 10 * DEFINITIONS):
            chain = [f"def d{index + 1} (x : nat) : nat := succ (d{index} x);\n" for index in range(count)]
            self._write(f"{name}.cac", NAT, "def d0 (x : nat) : nat := x;\n", *chain)
        chain = [f"Definition d{index + 1} (x : nat) : nat := S (d{index} x).\n" for index in range(DEFINITIONS)]
        self._write("large.v", "Definition d0 (x : nat) : nat := x.\n", *chain)
        ours, peer, larger = self._measure([[*CACREPL, "large.cac"], ["coqc", "large.v"], [*CACREPL, "larger.cac"]])
        self._ratio(f"{DEFINITIONS:,} definitions, each using the last, against coqc", ours, peer, 4)
        self._ratio("ten times as many, against those", larger, ours, 13)

    def start(self) -> None:
        self._write("empty.cac")
        self._write("empty.v")
        self._write("importing.cac", "import prelude;")
        ours, prelude, peer = self._measure([[*CACREPL, "empty.cac"], [*CACREPL, "importing.cac"], ["coqc", "empty.v"]])
        self._ratio("an empty file, against coqc", ours, peer, 3)
        self._ratio("`import prelude;`, against coqc's empty file", prelude, peer, 10)

    def symbols(self) -> None:
        lines = [
            f"symbol f{n + 1} : nat -> nat | f{n + 1} zero --> f{n} zero | f{n + 1} (succ x) --> succ (f{n + 1} x);\n"
            for n in range(SYMBOLS)
        ]
        self._write("symbols.cac", NAT, "symbol f0 : nat -> nat | f0 x --> x;\n", *lines, "undo;\n" * SAMPLE)
        times = self._commands("symbols.cac")[2:]
        first, last, undo = [1000 * statistics.median(times[at : at + SAMPLE]) for at in (0, -2 * SAMPLE, SYMBOLS)]
        work = f"the last of {SYMBOLS:,} symbols with rules, against the first"
        self._target(work, f"{last:.2f} ms / {first:.2f} ms = ×{last / first:.2f}", "×1.5", last <= 1.5 * first)
        self._target("`undo` after them", f"{undo:.2f} ms", "the cost of one", undo <= first)

    def tactics(self) -> None:
        ours, peer = self._measure(self._scripts("determinism", proofs.determinism(RULES)))
        self._ratio(f"determinism of {RULES} rules by `induction` and `inversion`, against coqc", ours, peer, 4)
        ours, peer = self._measure(self._scripts("numerals", proofs.numerals(1000)))
        self._ratio("`simpl` on `n * 1000 = 1000 * n`, against coqc", ours, peer, 4)
        for work, make, size in ("hypotheses in a goal", proofs.hypotheses, 500), ("cases", proofs.cases, 400):
            small, large = self._measure([self._scripts(f"size{n}", make(n))[0] for n in (size, 10 * size)])
            self._ratio(f"{10 * size:,} {work}, against {size:,}", large, small, 13)
        for path in sorted((HERE / "words").glob("*.v")):
            self.meter.once(["coqc", shutil.copy(path, self.folder)], self.folder)
        _table(["words, against Rocq's", "proof", "with the statement"], words.rows())

    def _scripts(self, name: str, scripts: proofs.Scripts) -> list[list[str]]:
        self._write(f"{name}.cac", scripts.ours)
        self._write(f"{name}.v", scripts.rocq)
        return [[*CACREPL, f"{name}.cac"], ["coqc", f"{name}.v"]]

    def summary(self) -> None:
        self._target("most memory in any run above", f"{self.megabytes:.0f} MB", "1024 MB", self.megabytes < 1024)
        _table(["work", "measured", "at most", "met"], self.targets)

    def _measure(self, commands: list[list[str]]) -> list[Run]:
        runs = self.meter.side_by_side(commands, self.folder)
        ours = [run.megabytes for run, command in zip(runs, commands, strict=True) if command[0] == sys.executable]
        self.megabytes = max([self.megabytes, *ours])
        return runs

    def _commands(self, name: str) -> list[float]:
        [run] = self._measure([[sys.executable, str(HERE / "commands.py"), name, *["--cpu"] * self.meter.cpu]])
        times: list[float] = json.loads(run.output)
        return times

    def _write(self, name: str, *lines: str) -> None:
        (self.folder / name).write_text("".join(lines))

    def _ratio(self, work: str, ours: Run, other: Run, most: float) -> None:
        ratio = ours.seconds / other.seconds
        self._target(work, f"{ours.seconds:.2f} s / {other.seconds:.2f} s = ×{ratio:.2f}", f"×{most}", ratio <= most)

    def _target(self, work: str, measured: str, target: str, met: bool) -> None:
        self.targets.append([work, measured, target, "yes" if met else "**no**"])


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


def _table(header: list[str], rows: list[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print(flush=True)


def main() -> int:
    parts: dict[str, Callable[[Benchmarks], None]] = {
        part.__name__: part
        for part in (
            Benchmarks.workloads,
            Benchmarks.laziness,
            Benchmarks.files,
            Benchmarks.start,
            Benchmarks.symbols,
            Benchmarks.tactics,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=parts, default=list(parts), help="the parts to run")
    parser.add_argument("--pairs", type=Path, metavar="FOLDER", help="also compare each NAME.cac with NAME.maude")
    parser.add_argument("--repeats", type=int, default=3, help="least runs of each program; the best counts")
    parser.add_argument("--cpu", action="store_true", help="measure processor time, for a busy machine")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if missing := [peer for peer in ("maude", "coqc") if not shutil.which(peer)]:
        parser.error(f"not installed: {', '.join(missing)} (on Debian: apt install maude coq)")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(HERE / "workloads", folder, dirs_exist_ok=True)
        # An installed package has its bytecode. A first run, not measured, writes it here, whatever the shell says.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        benchmarks = Benchmarks(Meter(options.repeats, options.cpu), Path(folder))
        try:
            benchmarks.meter.once([*CACREPL, "laziness.cac"], Path(folder))
            if options.pairs:
                benchmarks.pairs(options.pairs)
            for name, part in parts.items():
                if name in options.only:
                    part(benchmarks)
        except BenchmarkError as error:
            print(error, file=sys.stderr)
            return 1
        benchmarks.summary()
    return 0


if __name__ == "__main__":
    sys.exit(main())
