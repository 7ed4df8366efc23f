#!/usr/bin/env python3
"""Compares pasver with the Free Pascal compiler. Exits with 1 if they disagree."""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import constructs
import library_cases
import library_contracts
import library_names
from comparison import INTERPRETER_RUNS, UNSUPPORTED, Comparison
from generator import generate, generate_control
from program import Program
from shrinking import report
from tools import Tools

# More than this would mean that the generator and the model have drifted apart.
UNSUPPORTED_SHARE = 0.2
# Inference gets a share of the budget, and with less it does not find the modes of files.
CONTROL_BUDGET = 3_000_000
QUICK_PROGRAMS = 150
QUICK_CONTROL_PROGRAMS = 44


@dataclass
class Round:
    tools: Tools
    options: argparse.Namespace
    counts: Counter[str] = field(default_factory=Counter)
    failures: int = 0

    def fail(self, text: str) -> None:
        print(f"FAILED: {text}", flush=True)
        self.failures += 1
        if self.options.fail_fast:
            sys.exit(1)

    def record(self, name: str, comparison: Comparison) -> None:
        self.counts += comparison.counts
        if self.options.refusals:
            for refusal in dict.fromkeys(comparison.refusals):
                print(f"{name}: {refusal}", flush=True)
        for found in comparison.disagreements[:1]:
            self.counts["programs with a disagreement"] += 1
            shown = report(self.tools, comparison.program, found, shrinks_lines=self.options.shrink)
            self.fail(f"{name}: {shown}")

    def summarise(self, title: str) -> None:
        print(title)
        for name, count in sorted(self.counts.items()):
            print(f"{count:9}  {name}", flush=True)
        self.counts = Counter()

    def programs(self) -> None:
        self.generated(generate, self.options.count or QUICK_PROGRAMS, constructs.PATTERNS)
        if not self.options.partial and not self.counts["inputs given for errors"]:
            self.fail("no error came with an input")
        self.summarise("Generated programs")

    def control(self) -> None:
        count = self.options.count or QUICK_CONTROL_PROGRAMS
        usual = self.tools
        self.tools = replace(usual, budget=max(usual.budget, CONTROL_BUDGET))
        self.generated(generate_control, count, constructs.CONTROL_PATTERNS, interpreter_runs=6)
        self.tools = usual
        self.summarise("Generated programs with jumps, files or exceptions")

    def generated(
        self,
        make: Callable[[int], Program],
        count: int,
        patterns: dict[str, str],
        interpreter_runs: int = INTERPRETER_RUNS,
    ) -> None:
        uses: Counter[str] = Counter()
        for seed in range(self.options.first, self.options.first + count):
            comparison = Comparison(self.tools, make(seed), interpreter_runs).run()
            if comparison.counts[UNSUPPORTED] and not comparison.disagreements:
                self.counts[UNSUPPORTED] += 1
                rest = Comparison(self.tools, make(seed), interpreter_runs).without_unsupported()
                comparison = rest.run()
            self.record(f"program {seed}", comparison)
            compared = {call.case for call in comparison.agreed}
            for case in comparison.program.cases:
                if case.number in compared:
                    uses.update(constructs.used(case, comparison.program.switches, patterns))
        unused = [name for name in patterns if not uses[name]]
        self.counts["constructs used"] = len(uses)
        self.counts["uses of the rarest construct"] = min(uses[it] for it in patterns)
        if not self.options.partial:
            if unused:
                self.fail(f"no case whose output was compared uses: {', '.join(unused)}")
            if self.counts[UNSUPPORTED] > UNSUPPORTED_SHARE * count:
                self.fail("too many programs are unsupported; see them with --refusals")

    def library(self) -> None:
        seed = self.options.first
        for number, program in enumerate(library_cases.programs(seed, self.options.mixes)):
            comparison = Comparison(self.tools, program, interpreter_runs=6)
            self.record(f"library program {number}", comparison.without_unsupported().run())
        self.summarise("Library routines, by their results")

    def contracts(self) -> None:
        calls, faults = library_contracts.check(self.tools, self.options.first, self.options.calls)
        for fault in faults + library_names.check(self.tools):
            self.fail(fault)
        self.counts.update({"routines": len(calls), "calls within ENTRY": calls.total()})
        self.summarise("Library routines, by their contracts")


PARTS = {
    "programs": Round.programs,
    "control": Round.control,
    "library": Round.library,
    "contracts": Round.contracts,
}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--pasver", type=Path, default=Path(__file__).parents[3] / "target/debug/pasver")
    add("--only", choices=PARTS, action="append", help="run this part; may be repeated")
    add("--first", type=int, default=0, help="the first seed")
    add("--count", type=int, help="how many programs to generate, if not those of the quick round")
    add("--mixes", type=int, default=2, help="most mixes of argument types for a library routine")
    add("--calls", type=int, default=60, help="calls of a library routine against its contract")
    add("--budget", type=int, default=100_000, help="the prover's steps for each check")
    add("--partial", action="store_true", help="allow unused constructs, as in a short round")
    add("--shrink", action="store_true", help="also drop the statements that a failure can spare")
    add("--refusals", action="store_true", help="print what either side refuses")
    add("--fail-fast", action="store_true", help="stop at the first failure")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    with tempfile.TemporaryDirectory() as folder:
        this = Round(Tools(options.pasver.resolve(), Path(folder), options.budget), options)
        for part in options.only or PARTS:
            PARTS[part](this)
    return int(this.failures > 0)


if __name__ == "__main__":
    sys.exit(main())
