#!/usr/bin/env python3
"""Compares the proved bounds on the stack with what the compiled programs take.

Each program of tests/programs/stack runs one instruction at a time. Only the stack pointers
within its own routines count.
"""

import argparse
import bisect
import ctypes
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TRACE_ME, SINGLE_STEP, GET_REGISTERS = 0, 9, 12
INSTRUCTION_POINTER, STACK_POINTER, REGISTER_COUNT = 16, 19, 27
RETURN_ADDRESS = 8


def steps(binary: Path) -> Iterator[tuple[int, int]]:
    """The instruction pointer and the stack pointer before each instruction of a run."""
    ptrace = ctypes.CDLL(None).ptrace
    ptrace.argtypes = [ctypes.c_long, ctypes.c_long, ctypes.c_void_p, ctypes.c_void_p]
    child = os.fork()
    if child == 0:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        ptrace(TRACE_ME, 0, None, None)
        os.execv(binary, [str(binary)])
    registers = (ctypes.c_uint64 * REGISTER_COUNT)()
    while os.WIFSTOPPED(os.waitpid(child, 0)[1]):
        ptrace(GET_REGISTERS, child, None, registers)
        yield registers[INSTRUCTION_POINTER], registers[STACK_POINTER]
        ptrace(SINGLE_STEP, child, None, None)


def measured(binary: Path) -> tuple[int, int]:
    """The most routines of the program that are active at once, and the most bytes."""
    listing = subprocess.run(["nm", "-n", binary], capture_output=True, text=True, check=True)
    symbols = [line.split() for line in listing.stdout.splitlines()]
    code = [(int(it[0], 16), it[2]) for it in symbols if len(it) == 3 and it[1] in "tT"]
    starts = [address for address, _ in code]
    own = {address for address, name in code if name == "main" or name.startswith("P$")}
    active: list[int] = []
    depth = size = 0
    for instruction, pointer in steps(binary):
        start = starts[bisect.bisect_right(starts, instruction) - 1]
        if start not in own:
            continue
        is_call = instruction == start
        active = [it for it in active if it >= pointer + is_call] + [pointer] * is_call
        depth, size = max(depth, len(active)), max(size, active[0] + RETURN_ADDRESS - pointer)
    return depth, size


def proved(pasver: Path, source: Path, folder: Path) -> tuple[int, int]:
    frames = folder / f"{source.stem}.s"
    command: list[str | Path] = [pasver, source, "--no-cache", "--frames", frames]
    report = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    found = re.search(r"at most (\d+) deep.* at most (\d+) bytes", report)
    if not found:
        sys.exit(f"{source.name}: no bound in:\n{report}")
    return int(found[1]), int(found[2])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pasver", type=Path, default=ROOT / "target/debug/pasver")
    pasver, faults = parser.parse_args().pasver.resolve(), 0
    for source in sorted((ROOT / "tests/programs/stack").glob("*.pas")):
        for level in ("-O-", "-O2"):
            with tempfile.TemporaryDirectory() as name:
                folder = Path(name)
                build: list[str | Path] = ["fpc", "-al", "-Xs-", level, f"-FE{folder}", source]
                subprocess.run(build, capture_output=True, check=True)
                (depth, size), (most_deep, most) = (
                    measured(folder / source.stem),
                    proved(pasver, source, folder),
                )
            holds = 0 < depth <= most_deep and size <= most <= 2 * size
            faults += not holds
            print(
                f"{source.name} {level}: {depth} deep of {most_deep}, {size} bytes of {most}"
                + ("" if holds else ": FAILED")
            )
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
