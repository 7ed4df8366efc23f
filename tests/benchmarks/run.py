#!/usr/bin/env python3
"""Measure pasver against its peers, and print the figures of docs/benchmarks.md.

The exit status is 1 if an answer is wrong or a certificate is refused, whatever the times.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean, median

sys.dont_write_bytecode = True

import editing
import formulas
import programs
from measure import Command, Run, best, best_in_turns, peak_megabytes, run

ROOT = Path(__file__).resolve().parents[2]
SECONDS = 10
SLOW = 0.1
SIZES = {
    "routines": (500, 5000),
    "branches": (100, 1000),
    "stores": (100, 1000),
    "loops": (20, 200),
    "table": (400, 4000),
    "filled": (400, 4000),
    "globals": (300, 3000),
}


@dataclass
class Bench:
    """The options, a scratch folder, and the faults found so far."""

    options: argparse.Namespace
    folder: Path
    faults: list[str] = field(default_factory=list)

    def tool(self, name: str) -> Path:
        return Path(self.options.bin, name).resolve()

    def verify(self, program: Path) -> Command:
        return [self.tool("pasver"), program, "--no-cache", "-o", self.folder / "out.pcert"]

    def decide(self, script: Path) -> Command:
        return [self.tool("pasver"), "smt", script, "-o", self.folder / "out.pcert"]

    def certificate_size(self) -> int:
        return (self.folder / "out.pcert").stat().st_size

    def expect(self, holds: bool, fault: str) -> None:
        if not holds:
            self.faults.append(fault)

    def write_program(self, shape: str, size: int) -> Path:
        if self.options.generator:
            text = subprocess.check_output([self.options.generator, shape, str(size)], text=True)
        else:
            text = programs.program(shape, size)
        path = self.folder / f"{shape}{size}.pf"
        path.write_text(text)
        return path


def answers(result: Run) -> list[str]:
    return [word for word in result.words if word in ("sat", "unsat", "unknown")]


def expected_answers(file: Path) -> list[str]:
    """Those of NAME.expected, one for each query, or else the file's status."""
    listed = file.with_suffix(".expected")
    if listed.exists():
        return listed.read_text().split()
    return re.findall(r":status\s+(sat|unsat)\b", file.read_text(errors="replace"))[:1]


def solves(result: Run, file: Path) -> bool:
    """Of several queries, only those that are unsatisfiable need an answer."""
    found, wanted = answers(result), expected_answers(file)
    if not file.with_suffix(".expected").exists():
        return found == wanted
    return len(found) == len(wanted) and all(
        a == b for a, b in zip(found, wanted, strict=False) if b == "unsat"
    )


def script_folder(bench: Bench, name: str, files: list[Path]) -> None:
    times: list[tuple[float, float]] = []
    equality: list[float] = []
    solved: Counter[str] = Counter()
    proving = checking = size = memory = 0.0
    for file in files:
        ours, peer = best(bench.decide(file), SECONDS), best([bench.options.z3, file], SECONDS)
        pairs = zip(answers(ours), expected_answers(file), strict=False)
        bench.expect({"sat", "unsat"} not in map(set, pairs), f"{file.name}: wrong answer")
        solved["z3"] += solves(peer, file)
        memory = max(memory, ours.megabytes)
        if not solves(ours, file):
            print(f"unsolved: {file.name}")
            continue
        solved["pasver"] += 1
        if "unsat" in answers(ours):
            check = run([bench.tool("pascheck"), bench.folder / "out.pcert"])
            bench.expect(check.status == 0, f"{file.name}: certificate refused")
            proving, checking = proving + ours.cpu, checking + check.cpu
            size += bench.certificate_size()
        if solves(peer, file):
            times.append((ours.cpu, peer.cpu))
        is_equality = "(set-logic QF_UF)" in file.read_text(errors="replace")
        if bench.options.yices and is_equality and peer.cpu > SLOW:
            equality.append(ours.cpu / best([bench.options.yices, file], SECONDS).cpu)
    print(f"{name}: of {len(files)}, pasver solves {solved['pasver']} and z3 {solved['z3']}")
    for label, ratios in (
        ("z3's, where both solve", [ours / peer for ours, peer in times]),
        (f"z3's, where z3 needs {SLOW} s", [ours / peer for ours, peer in times if peer > SLOW]),
        ("Yices's, where that is in QF_UF", equality),
    ):
        if ratios:
            print(f"  time over {label}: {geometric_mean(ratios):.2f} ({len(ratios)} files)")
    print(f"  unsat: pasver {proving:.1f} s, pascheck {checking:.1f} s, {size / 1e6:.0f} MB")
    print(f"  most memory: {memory:.0f} MB", flush=True)


def scripts(bench: Bench) -> None:
    """The .smt2 files under each folder of the corpus."""
    folders = sorted(it for it in bench.options.corpus.resolve().iterdir() if it.is_dir())
    for folder in folders:
        if files := sorted(folder.rglob("*.smt2")):
            script_folder(bench, folder.name, files)


def sizes(bench: Bench) -> None:
    """Certificates of the corpus's programs, by folder. Those with open goals count too."""
    totals: dict[str, Counter[str]] = {}
    for file in sorted(bench.options.corpus.resolve().rglob("*.pf")):
        result = run([*bench.verify(file), "--partial", "--format", "json"], folder=bench.folder)
        if result.status in (0, 1):
            goals = json.loads(" ".join(result.words))["obligations"]["total"]
            size = bench.certificate_size() - file.stat().st_size
            totals.setdefault(file.parent.name, Counter()).update(files=1, goals=goals, size=size)
    for name, total in totals.items():
        each = total["size"] / max(total["goals"], 1)
        print(f"{name}: {total['files']} programs, {total['goals']} goals, {each:.0f} bytes a goal")


def race(bench: Bench) -> None:
    """A whole verification, against one z3 process on the exported goals alone."""
    program = bench.write_program("routines", SIZES["routines"][0])
    run([bench.tool("pasver"), "vcs", program, "--smtlib", bench.folder / "goals"])
    units = [file.read_text() for file in sorted((bench.folder / "goals").iterdir())]
    text = "".join(f"(push 1)\n{unit.replace('(set-logic ALL)', '')}(pop 1)\n" for unit in units)
    (bench.folder / "goals.smt2").write_text(text)
    commands = [bench.verify(program), [bench.options.z3, bench.folder / "goals.smt2"]]
    ours, peer = best_in_turns(commands, bench.folder)
    goals = text.count("(check-sat)")
    bench.expect(ours.status == 0, f"{program.name} does not verify")
    bench.expect(peer.words == ["unsat"] * goals, f"z3 does not confirm {program.name}")
    print(f"{program.name}, {goals} goals")
    for label, mine, theirs in (("processor", ours.cpu, peer.cpu), ("wall", ours.wall, peer.wall)):
        print(f"{label} time: pasver {mine:.3f} s, z3 {theirs:.3f} s ({mine / theirs:.2f})")


def growth(bench: Bench) -> None:
    """The cost of ten times the program."""
    for shape, pair in SIZES.items():
        figures = []
        commands = [bench.verify(bench.write_program(shape, size)) for size in pair]
        for size, command, result in zip(
            pair, commands, best_in_turns(commands, bench.folder), strict=False
        ):
            bench.expect(result.status == 0, f"{shape} {size} does not verify")
            memory = peak_megabytes(command, bench.folder)
            figures.append((result.cpu * 1000, memory, bench.certificate_size() / 1000))
        columns = zip(("ms", "MB of memory", "kB of certificate"), *figures, strict=False)
        changes = [f"{a:.1f} to {b:.1f} {unit} ({b / a:.1f})" for unit, a, b in columns]
        print(f"{shape} {pair[0]} to {pair[1]}: {', '.join(changes)}")


def compiler(bench: Bench) -> None:
    """The .pas files of each folder that has any, against fpc building them. Inference is on."""
    files = sorted(bench.options.corpus.resolve().rglob("*.pas"))
    for folder, group in groupby(files, key=lambda it: it.parent.name):
        times: list[tuple[float, float]] = []
        for file in group:
            for mode in ("fpc", "objfpc", "delphi", "tp", "iso"):
                peer = best(["fpc", f"-M{mode}", f"-FE{bench.folder}", file])
                if peer.status == 0:
                    times.append((best([*bench.verify(file), "--mode", mode]).cpu, peer.cpu))
                    break
        if times:
            ours, theirs = (median(column) for column in zip(*times, strict=False))
            print(
                f"{folder}: {len(times)} files, median {ours:.3f} s, fpc's {theirs:.3f} s", end=""
            )
            print(f" ({ours / theirs:.1f}), slowest {max(times)[0]:.1f} s", flush=True)


def agreement(bench: Bench) -> None:
    """Random formulas. pasver says unsat only after its checker has accepted the proof."""
    seeds, script = range(bench.options.formulas), bench.folder / "random.smt2"
    batch = (f"(push 1)\n{formulas.assertions(seed)}(check-sat)\n(pop 1)\n" for seed in seeds)
    script.write_text(formulas.DECLARATIONS + "".join(batch))
    answers: Counter[str] = Counter()
    for seed, peer in zip(seeds, run([bench.options.z3, script]).words, strict=True):
        script.write_text(formulas.script(seed))
        ours = run(bench.decide(script), SECONDS).answer
        bench.expect(ours == peer, f"random formula {seed}: pasver {ours}, z3 {peer}")
        answers[ours if ours == peer else "different"] += 1
    print(", ".join(f"{name} {answers[name]}" for name in ("sat", "unsat", "different")))


def editor(bench: Bench) -> None:
    """An edit in a running language server, against a full run."""
    editing.compare(bench.tool("pasver"), bench.folder, bench.expect)


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part for part in (scripts, sizes, race, growth, compiler, agreement, editor)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder with .smt2, .pf and .pas files")
    parser.add_argument("--bin", default=ROOT / "target/release", help="holds pasver and pascheck")
    parser.add_argument("--z3", default="z3", help="the z3 executable itself, not a wrapper")
    parser.add_argument("--yices", help="yices-smt2, as a second peer on QF_UF")
    parser.add_argument("--generator", help="a command that prints the program for SHAPE SIZE")
    parser.add_argument("--formulas", type=int, default=20_000, help="how many random formulas")
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    options = parser.parse_args()
    if not options.corpus.is_dir():
        parser.error(f"{options.corpus} is not a folder")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options, Path(folder))
        try:
            print(" ".join(run([options.z3, "--version"]).words))
            for name in options.only or PARTS:
                print(f"\n== {name}", flush=True)
                PARTS[name](bench)
        except FileNotFoundError as error:
            parser.error(f"cannot find {error.filename}; docs/benchmarks.md lists what is needed")
    for fault in bench.faults:
        print(f"FAULT: {fault}")
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
