#!/usr/bin/env python3
"""Plants faults in the front end, one at a time, and fails unless the comparison finds each.

It edits the sources in place and restores them.
"""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]
SOURCES = ROOT / "verifier/trusted/fpc/src"
PROGRAMS = 600


class Fault(NamedTuple):
    name: str
    file: str
    right: str
    wrong: str


FAULTS = [
    Fault(
        "a sum of unsigned operands is signed",
        "integers.rs",
        "a.is_signed || b.is_signed || is_difference",
        "is_difference || a.bits + b.bits > 0",
    ),
    Fault("a shift always has 64 bits", "integers.rs", "left.bits.max(32)", "left.bits.max(64)"),
    Fault("`sqr` has 64 bits", "integers.rs", "_ => of_abs(operand)", "_ => INT_64"),
    Fault(
        "`not` widens its operand",
        "elaborate/arithmetic.rs",
        "let mut format = self.format(&value);",
        "let mut format = integers::of_shift(self.format(&value));",
    ),
    Fault(
        "an operand wraps though no switch says so",
        "elaborate/arithmetic.rs",
        "match self.checks.wraps_conversions && ",
        "match ",
    ),
    Fault(
        "an unchecked division is never narrowed",
        "elaborate/arithmetic.rs",
        "is_possible: true,\n            is_beneath_and: false",
        "is_possible: false,\n            is_beneath_and: false",
    ),
    Fault(
        "`{$B+}` is ignored",
        "elaborate/operators.rs",
        "_ if is_complete || may_be_complete || !self.mode.is_executed()",
        "_ if may_be_complete || !self.mode.is_executed()",
    ),
    Fault(
        "`continue` leaves the loop",
        "elaborate/loops.rs",
        "self.jumps.loops.push((end, early));",
        "self.jumps.loops.push((end, end));",
    ),
    Fault(
        "`High` of a dynamic or open array is its length",
        "elaborate/functions.rs",
        "(self.length(value, span)?, self.number(1, span)?)",
        "(self.length(value, span)?, self.number(0, span)?)",
    ),
    Fault(
        "a sum of short strings is not cut",
        "elaborate/sequences.rs",
        "self.is_long(&a) || self.is_long(&b)",
        "self.is_long(&a) || self.is_text(b.ty)",
    ),
]


def build() -> None:
    subprocess.run(["cargo", "build", "--quiet", "-p", "pasver"], cwd=ROOT, check=True)


def first_failure() -> str | None:
    """The first line of the first failure, which names the program and the kind."""
    options = ["--only", "programs", "--count", str(PROGRAMS), "--partial", "--fail-fast"]
    command = [sys.executable, str(HERE / "run.py"), *options]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    return next((it for it in done.stdout.splitlines() if it.startswith("FAILED")), None)


def planted(fault: Fault) -> str | None:
    file = SOURCES / fault.file
    text = file.read_text()
    if text.count(fault.right) != 1:
        sys.exit(f"{fault.file} must hold this exactly once: {fault.right}")
    try:
        file.write_text(text.replace(fault.right, fault.wrong))
        build()
    finally:
        file.write_text(text)
    return first_failure()


def main() -> int:
    missed = 0
    try:
        for fault in FAULTS:
            failure = planted(fault)
            missed += failure is None
            print(f"{fault.name}: {failure or 'NOT FOUND'}", flush=True)
    finally:
        build()
    # A finding means nothing if the same programs fail without a fault.
    failure = first_failure()
    print(f"no fault: {failure or 'no failure'}")
    return int(missed > 0 or failure is not None)


if __name__ == "__main__":
    sys.exit(main())
