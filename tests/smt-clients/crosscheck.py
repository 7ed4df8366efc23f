#!/usr/bin/env python3
"""Give random scripts to pasver and to z3, and fail if one says sat where the other says unsat.

It also fails if either refuses a script, or pasaudit a certificate. The script of a seed is
printed by --first SEED --show.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import z3  # type: ignore[import-untyped]

from scripts import CHECK, script

# Scripts share a process, since starting one costs more than most of them.
BATCH = 100
PASVER_STEPS = 200_000
Z3_MILLISECONDS = 100


def pasver_answers(binaries: Path, scripts: list[list[str]]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        file, certificate = Path(folder, "batch.smt2"), Path(folder, "batch.pcert")
        file.write_text("\n(reset)\n".join("\n".join(commands) for commands in scripts))
        options = ["-o", str(certificate), f"--budget={PASVER_STEPS}"]
        command = [str(binaries / "pasver"), "smt", str(file), *options]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode not in (0, 1):
            raise RuntimeError(f"pasver ends with {run.returncode}: {run.stderr}")
        answers = run.stdout.split()
        if "unsat" in answers:
            audit = [binaries / "pasaudit", certificate, file]
            subprocess.run(audit, stdout=subprocess.DEVNULL, check=True)
        return answers


def z3_answers(context: z3.Context, commands: list[str], ours: list[str]) -> list[str]:
    """z3 is not asked what pasver has left unknown."""
    waiting = iter(ours)
    kept = [
        '(echo "unasked")' if command.startswith(CHECK) and next(waiting) == "unknown" else command
        for command in commands
    ]
    text = f"(reset)(set-option :timeout {Z3_MILLISECONDS})" + "\n".join(kept)
    lines = str(z3.Z3_eval_smtlib2_string(context.ref(), text)).split("\n")
    return [line for line in lines if line in ("sat", "unsat", "unknown", "unasked")]


def compare(binaries: Path, seeds: range, tally: Counter[tuple[str, str]]) -> None:
    scripts, context = [script(seed) for seed in seeds], z3.Context()
    answers = iter(pasver_answers(binaries, scripts))
    for seed, commands in zip(seeds, scripts, strict=True):
        ours = [next(answers) for command in commands if command.startswith(CHECK)]
        try:
            theirs = z3_answers(context, commands, ours)
        except z3.Z3Exception as error:
            print(f"seed {seed}: z3 fails: {str(error)[:200]}")
            theirs, context = ["error"] * len(ours), z3.Context()
        for number, pair in enumerate(zip(ours, theirs, strict=True), 1):
            tally[pair] += 1
            if set(pair) == {"sat", "unsat"}:
                print(f"seed {seed}, query {number}: pasver says {pair[0]}, and z3 {pair[1]}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("target/debug"), help="pasver's folder")
    parser.add_argument("--scripts", type=int, default=1000, help="how many to try")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--show", action="store_true", help="print the first script, and stop")
    options = parser.parse_args()
    if options.show:
        print("\n".join(script(options.first)))
        return 0
    z3.set_param("warning", False)
    seeds = range(options.first, options.first + options.scripts)
    tally: Counter[tuple[str, str]] = Counter()
    for start in range(0, len(seeds), BATCH):
        batch = seeds[start : start + BATCH]
        try:
            compare(options.bin, batch, tally)
        except (RuntimeError, subprocess.CalledProcessError) as error:
            print(f"seeds {batch[0]} to {batch[-1]}: {error}")
            return 1
    for (ours, theirs), count in sorted(tally.items()):
        print(f"{count:7} queries: pasver {ours}, z3 {theirs}")
    faults = [pair for pair in tally if set(pair) == {"sat", "unsat"} or "error" in pair]
    has_compared = tally["sat", "sat"] + tally["unsat", "unsat"] > 0
    return 0 if has_compared and not faults else 1


if __name__ == "__main__":
    sys.exit(main())
