"""Running one command, and what it cost."""

import os
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

Command = list[str | Path]


@dataclass
class Run:
    """The output and cost of one process. Times are in seconds."""

    words: list[str]
    status: int
    cpu: float
    wall: float
    # No less than the peak of this process, which its children inherit.
    megabytes: float

    @property
    def answer(self) -> str:
        """The first word of output."""
        return self.words[0] if self.words else "nothing"


def run(command: Command, seconds: int = 600, folder: Path | None = None) -> Run:
    """Run a command with a limit on processor time, which other load does not disturb."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL, cwd=folder
        )
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (seconds, seconds))
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        words = output.read().decode(errors="replace").split()
    cpu = usage.ru_utime + usage.ru_stime
    return Run(words, process.returncode, cpu, wall, usage.ru_maxrss / 1000)


def best(command: Command, seconds: int = 600) -> Run:
    """The cheapest of three runs, or the only one if it takes more than two seconds."""
    runs = [run(command, seconds)]
    if runs[0].cpu < 2:
        runs += [run(command, seconds) for _ in range(2)]
    return min(runs, key=lambda one: one.cpu)


def best_in_turns(commands: list[Command], folder: Path) -> list[Run]:
    """The cheapest of five runs of each. They take turns, so that all meet the same load."""
    rounds = [[run(command, folder=folder) for command in commands] for _ in range(5)]
    return [min(runs, key=lambda one: one.cpu) for runs in zip(*rounds, strict=False)]


def peak_megabytes(command: Command, folder: Path) -> float:
    """Peak resident memory, by GNU time. A child of this process would inherit its peak."""
    with tempfile.NamedTemporaryFile("r") as report:
        run(["time", "--format=%M", "--output", report.name, *command], folder=folder)
        return int(report.read().split()[-1]) / 1000
