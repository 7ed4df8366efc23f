#!/usr/bin/env python3
"""Requires that pascheck-coq gives pascheck's verdicts, exit statuses, digests and counts."""

import argparse
import re
import resource
import subprocess
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import extremes
import limits
from mutants import mutant

BUILD = Path(__file__).resolve().parents[1] / "_build"
STACK_BYTES = 1 << 20
LARGEST_ORIGINAL = 50_000

Case = tuple[str, bytes]


@dataclass(frozen=True)
class Outcome:
    status: int
    verdict: str
    # The counts and the digest. The reason for a refusal is not binding, and is left out.
    summary: tuple[str, ...]


@dataclass
class Checker:
    program: Path
    seconds: float = 0

    def check(self, certificate: bytes) -> Outcome:
        self.seconds -= children_seconds()
        run = subprocess.run(
            [self.program, "-"], input=certificate, capture_output=True, check=False
        )
        self.seconds += children_seconds()
        output = run.stdout.decode()
        verdict = re.match(r"-: (\w+): ", output)
        summary = re.findall(r"\d+ of \d+ goals \w+|statement [0-9a-f]{64}", output)
        return Outcome(run.returncode, verdict[1] if verdict else "crash", (*summary,))


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Comparison:
    rust: Checker
    failures: list[str] = field(default_factory=list)

    def run(self, title: str, cases: Iterable[Case], wanted: str | None = None) -> None:
        verdicts: Counter[str] = Counter()
        rust, coq = Checker(self.rust.program), Checker(BUILD / "pascheck-coq")
        for name, certificate in cases:
            expected, found = rust.check(certificate), coq.check(certificate)
            verdicts[expected.verdict] += 1
            is_odd = expected.verdict == "crash" or wanted not in (None, found.verdict)
            if found != expected or is_odd:
                kept = BUILD / f"difference-{len(self.failures)}.pcert"
                kept.write_bytes(certificate)
                self.failures.append(f"{name} ({kept}):\n  {expected}\n  {found}")
        counts = ", ".join(f"{n} {verdict}" for verdict, n in sorted(verdicts.items()))
        times = f"pascheck {rust.seconds:.3f} s, pascheck-coq {coq.seconds:.3f} s"
        print(f"{title}: {verdicts.total()} files ({counts}); {times}", flush=True)

    def edges(self) -> Iterator[Case]:
        """The last certificate of each family that pascheck accepts, and the next."""
        for name, family, high in limits.families():
            low = 0
            while high - low > 1:
                middle = (low + high) // 2
                if self.rust.check(family(middle)).verdict == "valid":
                    low = middle
                else:
                    high = middle
            for size, wanted in (low, "valid"), (high, "unreadable"):
                if self.rust.check(family(size)).verdict != wanted:
                    self.failures.append(f"{name}: not {wanted} at {size}")
                yield f"{name} at {size}", family(size)

    def mutants(self, cases: list[Case], count: int, seed: int) -> Iterator[Case]:
        originals = [
            (name, original)
            for name, original in cases
            if len(original) <= LARGEST_ORIGINAL
            and self.rust.check(original).verdict != "unreadable"
        ]
        if not originals:
            sys.exit("no certificate is readable and small enough to mutate")
        random, seen = Random(seed), {original for _, original in originals}
        for number in range(count):
            name, changed = originals[0]
            while changed in seen:
                name, original = random.choice(originals)
                changed = mutant(original, random)
            seen.add(changed)
            yield f"mutant {number}, of {name}", changed


def read(path: Path) -> list[Case]:
    files = sorted(path.rglob("*.pcert")) if path.is_dir() else [path]
    if not files or not path.exists():
        sys.exit(f"{path}: there is no certificate")
    return [(str(file), file.read_bytes()) for file in files]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pascheck", type=Path, help="the Rust checker")
    parser.add_argument("paths", type=Path, nargs="*", help="certificates or folders")
    parser.add_argument("--mutants", type=int, default=0, help="how many to make of them")
    parser.add_argument("--seed", type=int, default=1, help="of the mutants")
    parser.add_argument("--extremes", action="store_true", help="also limits and long lists")
    arguments = parser.parse_args()
    if not arguments.paths and not arguments.extremes:
        parser.error("there is nothing to compare")

    resource.setrlimit(resource.RLIMIT_STACK, (STACK_BYTES, STACK_BYTES))
    comparison = Comparison(Checker(arguments.pascheck.resolve()))
    everything: list[Case] = []
    for path in arguments.paths:
        cases = read(path)
        comparison.run(str(path), cases)
        everything += cases
    if arguments.extremes:
        comparison.run("limits", comparison.edges())
        comparison.run("long lists", extremes.large(), wanted="valid")
        comparison.run("texts", extremes.texts())
    if arguments.mutants:
        mutants = comparison.mutants(everything, arguments.mutants, arguments.seed)
        comparison.run("mutants", mutants)
    print(*comparison.failures, f"{len(comparison.failures)} differences", sep="\n")
    return 1 if comparison.failures else 0


if __name__ == "__main__":
    sys.exit(main())
