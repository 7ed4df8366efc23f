#!/usr/bin/env python3
"""Tests pasver on random pointer programs, against their compiled runs. Exits with 1 on a failure."""

import argparse
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

import pointer_structures
import pointer_tangles
from pointer_detector import Detector, build_guard
from pointer_sample import Sample
from pointer_summary import Summary
from pointer_trial import Findings, Trial
from tools import Tools

TANGLE_SHARE = 0.6
LEAKS_SHARE = 0.3
SLIP_SHARE = 0.52
# Dropping lines from any program brings these about.
NOT_SHRUNK = {"fpc refuses the program", "a program with no slip misbehaves"}


def generate(seed: int) -> Sample:
    random = Random(seed)
    make = (
        pointer_tangles.generate if random.random() < TANGLE_SHARE else pointer_structures.generate
    )
    forbids_leaks, has_slip = random.random() < LEAKS_SHARE, random.random() < SLIP_SHARE
    return make(random, forbids_leaks=forbids_leaks, has_slip=has_slip)


def judge(options: argparse.Namespace, round_folder: Path, sample: Sample) -> Findings:
    with tempfile.TemporaryDirectory() as folder:
        tools = Tools(options.pasver.resolve(), Path(folder), options.budget)
        detector = Detector(tools, round_folder, sample.forbids_leaks)
        findings, cache = Findings(sample), round_folder / "cache"
        return Trial(tools, detector, findings, cache, options.time_limit, options.valgrind).run()


def shrunk(options: argparse.Namespace, round_folder: Path, found: Findings) -> Findings:
    """Drops each line that the failures can spare."""
    lines = found.sample.source.splitlines(keepends=True)
    for number in reversed(range(2, len(lines))):
        fewer = lines[:number] + lines[number + 1 :]
        again = judge(options, round_folder, replace(found.sample, source="".join(fewer)))
        if again.failures.keys() >= found.failures.keys():
            lines, found = fewer, again
    return found


def judge_seed(options: argparse.Namespace, round_folder: Path, seed: int) -> Findings:
    found = judge(options, round_folder, generate(seed))
    if options.shrink and found.failures and not found.failures.keys() & NOT_SHRUNK:
        return shrunk(options, round_folder, found)
    return found


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--pasver", type=Path, default=Path(__file__).parents[3] / "target/debug/pasver")
    add("--first", type=int, default=0, help="the first seed")
    add("--count", type=int, default=100, help="how many programs to generate")
    add("--jobs", type=int, default=1, help="how many programs to try at once")
    add("--budget", type=int, default=3_000_000, help="the prover's steps for each check")
    add("--time-limit", type=int, default=20, help="pasver's processor seconds for one program")
    add("--valgrind", action="store_true", help="also make each run under valgrind, and compare")
    add("--shrink", action="store_true", help="drop the lines that a failure can spare")
    add("--print", action="store_true", help="only print the programs")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    seeds = range(options.first, options.first + options.count)
    if options.print:
        print("\n".join(str(generate(seed)) for seed in seeds))
        return 0
    summary = Summary()
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(options.jobs) as pool:
        build_guard(Tools(options.pasver, Path(folder), options.budget))
        results = pool.map(partial(judge_seed, options, Path(folder)), seeds)
        for seed, found in zip(seeds, results, strict=True):
            summary.add(seed, found)
            for kind, details in found.failures.items():
                print(f"FAILED: program {seed}: {kind}\n{details}")
            if found.failures:
                print(found.sample, flush=True)
    summary.show(processor_seconds=sum(os.times()[:4]))
    return int(any(found.failures for found in summary.findings.values()))


if __name__ == "__main__":
    sys.exit(main())
