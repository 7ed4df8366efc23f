"""Runs the compiler, what it builds, and pasver, in one folder."""

import json
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILDS = {"checked": ["-O-", "-Cr", "-Co", "-Sa", "-Ci", "-gl"], "unchecked": ["-O2"]}
# These only end a hang.
PROGRAM_SECONDS = 5
TOOL_SECONDS = 300
HUNG = -1000

Place = tuple[str, int]


@dataclass
class Outcome:
    status: int
    output: str
    errors: str

    @property
    def has_failed(self) -> bool:
        """For a compiled program. Generated programs halt with 0, and a missing file gives 2."""
        return self.status != 0

    def backtrace(self) -> set[Place]:
        found = re.findall(r"line (\d+) of (\S+)", self.output + self.errors)
        return {(Path(file).name, int(line)) for line, file in found}

    def reported_places(self) -> set[Place]:
        found = re.findall(r"(?:-->|:::|called from) (\S+\.pas):(\d+)", self.errors)
        return {(Path(file).name, int(line)) for file, line in found}

    def __str__(self) -> str:
        return f"status {self.status}\n{self.output[-1500:]}{self.errors[:1500]}"


@dataclass
class Verdict:
    outcome: Outcome
    # The place of each error, with that of the clause or check that it is about.
    errors: dict[Place, set[Place]]
    aliased: set[Place]
    unhandled: set[Place]
    checks: int
    proved: int
    refusals: dict[Place, str]
    stopping_inputs: list[tuple[Place, str]]

    @property
    def unproved(self) -> set[Place]:
        return set(self.errors).union(*self.errors.values())


@dataclass
class Tools:
    pasver: Path
    folder: Path
    budget: int

    def execute(self, command: list[str], given: str, seconds: int, folder: str = "") -> Outcome:
        # Mode iso puts a file without a name where these say.
        temporary = dict.fromkeys(["TEMP", "TMP", "TMPDIR"], folder or str(self.folder))
        try:
            done = subprocess.run(
                command,
                cwd=folder or self.folder,
                env=os.environ | temporary,
                input=given.encode("latin-1"),
                capture_output=True,
                timeout=seconds,
                check=False,
            )
        except subprocess.TimeoutExpired:
            return Outcome(HUNG, "", "did not end")
        return Outcome(
            done.returncode, done.stdout.decode("latin-1"), done.stderr.decode("latin-1")
        )

    def write(self, files: dict[str, str]) -> None:
        for old in self.folder.iterdir():
            old.unlink()
        for name, text in files.items():
            (self.folder / name).write_text(text, encoding="latin-1")

    def compile(self, build: str) -> Outcome:
        command = ["fpc", "-B", "-l-", "-v0e", *BUILDS[build], f"-o{build}", "main.pas"]
        return self.execute(command, "", TOOL_SECONDS)

    def run(self, build: str, given: str, *arguments: str) -> Outcome:
        """In an empty folder, as `pasver run` starts with no files."""
        with tempfile.TemporaryDirectory(dir=self.folder) as own:
            return self.execute([str(self.folder / build), *arguments], given, PROGRAM_SECONDS, own)

    def interpret(self, given: str) -> Outcome:
        return self.execute([str(self.pasver), "run", "main.pas"], given, TOOL_SECONDS)

    def line(self, place: Place) -> str:
        file, number = place
        return (self.folder / file).read_text(encoding="latin-1").split("\n")[number - 1]

    def verify(self) -> Verdict:
        options = ["--no-cache", "--jobs", "1", "--budget", str(self.budget), "--format", "json"]
        outcome = self.execute([str(self.pasver), *options, "main.pas"], "", TOOL_SECONDS)
        if outcome.status not in (0, 1, 2):
            return Verdict(outcome, {}, set(), set(), 0, 0, {}, [])
        report = json.loads(outcome.output)
        errors = [it for it in report["diagnostics"] if it["severity"] == "error"]
        places: dict[Place, set[Place]] = {place_of(it): set() for it in errors}
        for error in errors:
            # A caller's line is in the backtrace of every trap below it, and would excuse them all.
            if error.get("related") and error["related"]["message"] != "in this call":
                places[place_of(error)].add(place_of(error["related"]))
        refused = [it for it in errors if outcome.status == 2 or it["kind"] == "unsupported"]
        return Verdict(
            outcome,
            places,
            {place_of(it) for it in errors if it["kind"] == "aliasing"},
            {place_of(it) for it in errors if it["kind"] == "exception"},
            report["obligations"]["total"],
            report["obligations"]["proved"],
            {place_of(it): f"{it['message']}: {self.line(place_of(it))}" for it in refused},
            [(place_of(it), it["stdin"]) for it in errors if it["stdin"] is not None],
        )


def place_of(diagnostic: dict[str, Any]) -> Place:
    return Path(diagnostic["file"]).name, diagnostic["line"]


def refused_lines(compilation: Outcome) -> set[int]:
    found = re.findall(r"main\.pas\((\d+)(?:,\d+)?\) (?:Error|Fatal)", compilation.output)
    return {int(line) for line in found}
