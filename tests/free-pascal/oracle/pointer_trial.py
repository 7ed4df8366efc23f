"""Compares what pasver says of one pointer program with what its runs do."""

import json
import re
import resource
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pointer_detector import ENDLESS, Detector, Observation
from pointer_sample import Sample
from tools import HUNG, Outcome, Tools, place_of

INTERPRETER_STEPS = 20_000
# The limit is on processor time. The clock only ends a hang, and allows for a busy machine.
CLOCK_FACTOR = 6
LENT = "hold a VAR argument of a running call"

Diagnostic = dict[str, Any]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def has_aliasing(errors: list[Diagnostic]) -> bool:
    """The interpreter does not stop at such a check, and the model is wrong beyond one that fails."""
    return any(it["kind"] == "aliasing" for it in errors)


def uses_lent_cell(errors: list[Diagnostic], sample: Sample, given: str) -> bool:
    """Nor does it stop where a callee uses, under another name, the cell of a VAR argument."""
    if sample.uses_of_lent_cells is None:
        return may_use_lent_cell(errors, sample.source)
    lines = sample.source.splitlines()
    doubts = [it for it in errors if it["kind"] == "pointer" and "is live" in it["message"]]
    statements = {re.sub(r"(;| begin)$", "", lines[it["line"] - 1].strip()) for it in doubts}
    return not statements.isdisjoint(sample.uses_of_lent_cells.get(given, ()))


def may_use_lent_cell(errors: list[Diagnostic], source: str) -> bool:
    """A guess from the text, for a program whose runs the generator does not follow."""
    borrowers = re.findall(r"(?:procedure|function) (\w+)\([^)]*\bvar ", source)
    lends = any(re.search(rf"\b{name}\([^;]*\^", source) for name in borrowers)
    in_callees = [it for it in errors if it["kind"] == "pointer" and it["related"]]
    return lends and any(LENT in (it["reason"] or "") for it in in_callees)


@dataclass
class Findings:
    sample: Sample
    verdict: str = "not judged"
    misbehaves: bool = False
    # Why it is not verified.
    reason: str = ""
    verifier_seconds: float = 0
    # The details of each kind of disagreement.
    failures: dict[str, str] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)


@dataclass
class Trial:
    tools: Tools
    detector: Detector
    findings: Findings
    # One for the round, so that the laws of reachability are proved once.
    cache: Path
    time_limit: int
    uses_valgrind: bool

    def fail(self, kind: str, details: str) -> None:
        self.findings.failures.setdefault(kind, details)

    def run(self) -> Findings:
        sample = self.findings.sample
        self.tools.write({"main.pas": sample.source})
        if (compilation := self.detector.build()).status:
            self.fail("fpc refuses the program", str(compilation))
            return self.findings
        errors = self.verify()
        runs = {given: self.detector.observe(given) for given in sample.inputs}
        for given in dict.fromkeys(it["stdin"] for it in errors if it["stdin"] is not None):
            runs[given] = self.replay(given)
        self.findings.counts["runs"] += len(runs)
        for given, seen in runs.items():
            if seen.misbehaves:
                self.misbehaviour(f"on {given!r} it {seen.complaint}")
        self.ask_interpreter(runs, errors)
        if self.uses_valgrind:
            self.ask_valgrind(runs)
        return self.findings

    def misbehaviour(self, details: str) -> None:
        self.findings.misbehaves = True
        if self.findings.verdict == "verified":
            self.fail("a verified program misbehaves", details)
        if self.findings.sample.slip is None:
            self.fail("a program with no slip misbehaves", details)

    def pasver(self, arguments: list[str], given: str) -> Outcome | None:
        leaks = ["--leaks"] * self.findings.sample.forbids_leaks
        command = [str(self.tools.pasver), *arguments, *leaks, "main.pas"]
        start = children_seconds()
        outcome = self.tools.execute(command, given, CLOCK_FACTOR * self.time_limit)
        seconds = children_seconds() - start
        if outcome.status == HUNG or seconds > self.time_limit:
            self.fail("pasver takes too long", f"{' '.join(command)}: {seconds:.1f} s")
        elif outcome.status not in (0, 1, 2):
            self.fail("pasver crashes", f"{' '.join(command)} on {given!r}: {outcome}")
        else:
            return outcome
        return None

    def verify(self) -> list[Diagnostic]:
        options = ["--cache", str(self.cache), "--jobs", "1", "--format", "json"]
        options += ["--budget", str(self.tools.budget)]
        start = children_seconds()
        outcome = self.pasver(options, "")
        self.findings.verifier_seconds = children_seconds() - start
        if outcome is None:
            return []
        if outcome.status == 2:
            self.fail("pasver rejects the program", str(outcome))
            return []
        report = json.loads(outcome.output)
        errors = [it for it in report["diagnostics"] if it["severity"] == "error"]
        self.findings.verdict = report["verdict"]
        if report["unsupported"]:
            self.findings.verdict = "unsupported"
            self.findings.reason = f"unsupported: {report['unsupported'][0]['construct']}"
        elif errors:
            first = min(errors, key=lambda it: it["line"])
            wording = re.sub(r"`[^`]*`", "…", first["message"])
            self.findings.reason = f"{first['kind']}, {first['outcome']}: {wording}"
        return errors

    def replay(self, given: str) -> Observation:
        self.findings.counts["inputs given for bugs"] += 1
        seen = self.detector.observe(given)
        if not seen.misbehaves:
            self.fail("the detector accepts a bug's input", repr(given))
        return seen

    def ask_interpreter(self, runs: dict[str, Observation], errors: list[Diagnostic]) -> None:
        """It is stricter than the detector, as with an unset value that is only copied.

        One run that it stops is enough for a program, and those that misbehave go first.
        """
        if self.findings.verdict in ("unsupported", "not judged"):
            return
        for given, seen in sorted(runs.items(), key=lambda run: not run[1].misbehaves):
            outcome = self.pasver(["run", "--steps", str(INTERPRETER_STEPS)], given)
            if outcome is None:
                return
            if outcome.status == 2:
                self.findings.counts["programs that the interpreter refuses"] += 1
                return
            self.findings.counts["runs of the interpreter"] += 1
            details = f"on {given!r} the build prints {seen.output[:200]!r}; pasver run: {outcome}"
            if outcome.status == 1:
                self.findings.counts[
                    "programs that only the interpreter stops"
                ] += not self.findings.misbehaves
                self.misbehaviour(details)
                self.locate(given, outcome, errors, details)
                return
            if seen.complaint == ENDLESS or "still running" in outcome.errors:
                self.findings.counts["runs that do not end"] += 1
            elif has_aliasing(errors):
                self.findings.counts["runs that are not compared, for an aliasing error"] += 1
            elif seen.misbehaves:
                self.fail("only the detector objects", f"it {seen.complaint}; {details}")
            elif outcome.output != seen.output:
                self.fail("the build differs from pasver run", details)

    def locate(self, given: str, trap: Outcome, errors: list[Diagnostic], details: str) -> None:
        """A false alarm elsewhere must not hide that the check which fails has a proof."""
        if not errors or has_aliasing(errors):
            return
        places = errors + [it["related"] for it in errors if it["related"]]
        if trap.reported_places() & set(map(place_of, places)):
            return
        if uses_lent_cell(errors, self.findings.sample, given):
            self.findings.counts["traps that are put down to the use of a lent cell"] += 1
        else:
            found = [(it["line"], it["message"]) for it in errors]
            self.fail("a run fails where no error is reported", f"{details}errors: {found}")

    def ask_valgrind(self, runs: dict[str, Observation]) -> None:
        if (compilation := self.detector.build_for_valgrind()).status:
            self.fail("fpc refuses the program", str(compilation))
            return
        for given, seen in runs.items():
            if seen.complaint == ENDLESS:
                continue
            complaint = self.detector.valgrind_complaint(given)
            if complaint:
                self.misbehaviour(f"on {given!r} valgrind says: {complaint}")
            objectors = ["valgrind"] * bool(complaint) + ["the detector"] * seen.misbehaves
            name = f"runs under valgrind, faulted by {' and '.join(objectors) or 'neither'}"
            self.findings.counts[name] += 1
