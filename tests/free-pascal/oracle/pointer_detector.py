"""Tells whether a run of a compiled program misuses the heap."""

import re
import signal
from dataclasses import dataclass
from pathlib import Path

from tools import HUNG, PROGRAM_SECONDS, TOOL_SECONDS, Outcome, Tools

GUARD = Path(__file__).with_name("guarded_heap.pas")
CHECKS = ["-l-", "-v0e", "-O-", "-Cr", "-Co", "-Sa", "-Ci"]
LEAK_STATUS = 99
VALGRIND_STATUS = 98
VALGRIND_SECONDS = 20
ENDLESS = "does not end"


def build_guard(tools: Tools) -> None:
    outcome = tools.execute(["fpc", "-l-", "-v0e", "-O2", "-FU.", str(GUARD)], "", TOOL_SECONDS)
    if outcome.status:
        raise SystemExit(f"{GUARD.name} does not compile: {outcome}")


@dataclass
class Observation:
    output: str
    complaint: str | None

    @property
    def misbehaves(self) -> bool:
        return self.complaint not in (None, ENDLESS)


@dataclass
class Detector:
    tools: Tools
    guard_folder: Path
    forbids_leaks: bool

    def build(self) -> Outcome:
        # `-gt` poisons local variables, as the guard does cells.
        guard = [f"-Fu{self.guard_folder}", f"-Fa{GUARD.stem}", "-gt"]
        command = ["fpc", *CHECKS, *guard, "-oguarded", "main.pas"]
        return self.tools.execute(command, "", TOOL_SECONDS)

    def observe(self, given: str) -> Observation:
        guarded = self.tools.run("guarded", given)
        return Observation(guarded.output, self.complaint(guarded, given))

    def complaint(self, guarded: Outcome, given: str) -> str | None:
        if guarded.status in (HUNG, -signal.SIGVTALRM):
            return ENDLESS
        if guarded.status not in (0, LEAK_STATUS):
            return f"stops with status {guarded.status}"
        if guarded.status == LEAK_STATUS and self.forbids_leaks:
            return "leaks"
        usual = self.tools.execute(["./guarded", "usual"], given, PROGRAM_SECONDS)
        if usual.status or usual.output != guarded.output:
            return "depends on unset memory or on addresses"
        return None

    def build_for_valgrind(self) -> Outcome:
        command = ["fpc", *CHECKS, "-gv", "-oplain", "main.pas"]
        return self.tools.execute(command, "", TOOL_SECONDS)

    def valgrind_complaint(self, given: str) -> str | None:
        command = ["valgrind", "-q", f"--error-exitcode={VALGRIND_STATUS}"]
        if self.forbids_leaks:
            command += ["--leak-check=full", "--errors-for-leak-kinds=all", "--show-leak-kinds=all"]
        outcome = self.tools.execute([*command, "./plain"], given, VALGRIND_SECONDS)
        if outcome.status == 0:
            return None
        first = re.search(r"==\d+== (.+)", outcome.errors)
        return first[1] if first else f"stops with status {outcome.status}"
