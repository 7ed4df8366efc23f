"""Compares the two builds of one program with pasver's interpreter and its verifier."""

import re
from collections import Counter
from dataclasses import dataclass, field

from program import END_OF_CALL, RESULTS, Call, Case, Program, input_text
from tools import BUILDS, HUNG, Outcome, Tools, Verdict, refused_lines

# Starting the interpreter costs as much as hundreds of calls do.
INTERPRETER_RUNS = 2
# The interpreter gives up at some failures, even if the program handles them.
GIVES_UP = re.compile("allows only (input that is a value|files that the run has written)")

UNSUPPORTED = "programs with a case that is unsupported"


@dataclass
class Disagreement:
    kind: str
    calls: list[Call]
    details: str


@dataclass
class Comparison:
    tools: Tools
    program: Program
    interpreter_runs: int = INTERPRETER_RUNS
    counts: Counter[str] = field(default_factory=Counter)
    disagreements: list[Disagreement] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    agreed: dict[Call, str] = field(default_factory=dict)
    only_built: dict[Call, str] = field(default_factory=dict)
    interpreter_traps: list[tuple[list[Call], Outcome]] = field(default_factory=list)

    def run(self) -> "Comparison":
        if not self.build():
            return self
        self.counts["programs"] += 1
        self.counts["cases"] += len(self.program.cases)
        passing, traps = self.sift()
        loose = {case.number for case in self.program.cases if case.depends_on_build}
        self.compare_output([call for call in passing if call.case not in loose])
        for call in (it for it in passing if it.case in loose):
            self.keep_built(call)
        if traps:
            self.interpret_trap(*traps[len(passing) % len(traps)])
        if not self.disagreements:
            self.compare_verdict(traps)
        return self

    def disagree(self, kind: str, calls: list[Call], details: str) -> None:
        self.disagreements.append(Disagreement(kind, calls, details))

    def build(self) -> bool:
        """Leaves out the cases that the compiler refuses, as for a constant out of range."""
        while self.program.cases:
            source = self.program.source()
            self.tools.write(source.files)
            failure = next((it for it in map(self.tools.compile, BUILDS) if it.status), None)
            if failure is None:
                return True
            lines = refused_lines(failure) & source.case_of_line.keys()
            refused = {source.case_of_line[line] for line in lines}
            refused = refused or {case.number for case in self.program.cases}
            self.counts["cases that fpc refuses"] += len(refused)
            self.refusals.append("fpc: " + failure.output.partition("\n")[0])
            self.program = self.program.without(refused)
        return False

    def without_unsupported(self) -> "Comparison":
        """For programs that try more than is modelled, so that the rest is still compared."""
        if self.build():
            refusals, source = self.tools.verify().refusals, self.program.source()
            refused = {source.case_of_line[line] for _, line in refusals}
            self.counts["cases that are unsupported"] += len(refused)
            self.refusals += [f"pasver: {it}" for it in refusals.values()]
            self.program = self.program.without(refused)
        return self

    def execute(self, build: str, given: str) -> Outcome:
        return self.tools.run(build, given, *self.program.arguments)

    def batch(self, calls: list[Call]) -> list[Call]:
        return calls if self.program.repeats else calls[:1]

    def sift(self) -> tuple[list[Call], list[tuple[list[Call], Outcome]]]:
        """The calls that the checked build survives, and the inputs on which it traps."""
        passing: list[Call] = []
        traps: list[tuple[list[Call], Outcome]] = []
        pending = self.program.calls
        while batch := self.batch(pending):
            outcome = self.execute("checked", input_text(batch))
            if outcome.status == HUNG:
                self.counts["runs that hang"] += 1
                return passing + batch, traps
            done = outcome.output.count(END_OF_CALL)
            passing += batch[: done if outcome.has_failed else done + 1]
            if outcome.has_failed:
                traps.append((batch[: done + 1], outcome))
            pending = pending[min(done + 1, len(batch)) :]
        self.counts["traps of the checked build"] += len(traps)
        return passing, traps

    def interpret(self, calls: list[Call]) -> Outcome:
        outcome = self.tools.interpret(input_text(calls))
        if outcome.status not in (0, 1, 2):
            self.disagree("pasver run crashes", calls, str(outcome))
        elif outcome.status == 1:
            self.interpreter_traps.append((calls, outcome))
        elif outcome.status == 2:
            self.counts["runs that pasver refuses"] += 1
            self.refusals.append("pasver run: " + outcome.errors[:400])
        return outcome

    def compare_output(self, pending: list[Call]) -> None:
        for _ in range(self.interpreter_runs):
            if not (batch := self.batch(pending)):
                return
            outcome = self.interpret(batch)
            *finished, rest = outcome.output.split(END_OF_CALL + "\n")
            done = len(finished)
            if outcome.status == 0:
                self.expect(batch[: done + 1], outcome.output)
            elif finished:
                self.expect(batch[:done], outcome.output.removesuffix(rest))
            if outcome.status == 2 and GIVES_UP.search(outcome.errors):
                self.keep_built(batch[done])
            stopped = {call.case for call in batch[done : done + 1]}
            pending = pending[min(done + 1, len(batch)) :]
            pending.sort(key=lambda call: call.case in stopped)

    def keep_built(self, call: Call) -> None:
        """The builds take turns, since they may differ here."""
        build = list(BUILDS)[len(self.only_built) % len(BUILDS)]
        outcome = self.execute(build, input_text([call]))
        if not outcome.has_failed:
            self.counts["calls that only a build makes"] += 1
            self.only_built[call] = outcome.output.removesuffix(END_OF_CALL + "\n")

    def expect(self, calls: list[Call], output: str) -> None:
        wanted = output.split(END_OF_CALL + "\n")
        for build in BUILDS:
            outcome = self.execute(build, input_text(calls))
            if outcome.has_failed or outcome.output != output:
                printed = outcome.output.split(END_OF_CALL + "\n")
                pairs = enumerate(zip(wanted, printed, strict=False))
                first = next((k for k, (a, b) in pairs if a != b), 0)
                self.disagree(
                    f"the {build} build differs from pasver run",
                    calls[: first + 1],
                    f"pasver run:\n{wanted[first]}\n{build}: status {outcome.status}\n"
                    f"{printed[first]}{outcome.errors}",
                )
                return
        self.counts["calls with equal output"] += len(calls)
        self.agreed.update(zip(calls, wanted, strict=False))

    def interpret_trap(self, calls: list[Call], trap: Outcome) -> Outcome:
        if len(calls) > 1 and self.execute("checked", input_text(calls[-1:])).has_failed:
            calls = calls[-1:]
        outcome = self.interpret(calls)
        if outcome.status == 0:
            self.disagree("only the checked build traps", calls, f"{trap}\npasver run: {outcome}")
        return outcome

    def outputs(self) -> dict[Call, str]:
        return self.agreed | self.only_built

    def witnesses(self, case: Case) -> list[Call]:
        """Calls with different results, which have most likely taken different paths."""
        by_results = {
            output.rpartition(RESULTS)[2]: call
            for call, output in self.outputs().items()
            if call.case == case.number and RESULTS in output
        }
        return list(by_results.values())[-case.witnesses :]

    def compare_verdict(self, traps: list[tuple[list[Call], Outcome]]) -> None:
        cases = {case.number: case for case in self.program.cases}
        calls = {number: self.witnesses(case) for number, case in cases.items()}
        denials = {n: [denial(cases[n], it, self.outputs()[it]) for it in calls[n]] for n in cases}
        source = self.program.source(denials)
        main = self.tools.folder / "main.pas"
        main.write_text(source.files["main.pas"], encoding="latin-1")
        verdict = self.tools.verify()
        main.write_text(self.program.source().files["main.pas"], encoding="latin-1")
        if verdict.outcome.status not in (0, 1, 2):
            self.disagree("pasver crashes", [], str(verdict.outcome))
            return
        if verdict.refusals:
            self.counts[UNSUPPORTED] += 1
            self.refusals.append("pasver: " + "; ".join(verdict.refusals.values()))
            return
        # A check counts as true afterwards, and the interpreter does not stop at those of aliasing,
        # nor at an exception without a handler if a `finally` replaces it.
        passed = {source.case_of_line.get(line) for _, line in verdict.aliased | verdict.unhandled}
        proved: list[tuple[Call, str]] = []
        for number in cases:
            for k, (call, text) in enumerate(zip(calls[number], denials[number], strict=True)):
                place = ("main.pas", source.first_witness_lines[number] + k)
                if verdict.errors.pop(place, None) is None and number not in passed:
                    proved.append((call, text))
        open_cases = {source.case_of_line.get(line) for _, line in verdict.unproved}
        for call, text in proved:
            # Without the interpreter, nothing shows that the run meets the checks that are open.
            if call in self.agreed or not open_cases & {call.case, None}:
                self.disagree("a run that happens is proved impossible", [call], text)
        witnesses = sum(map(len, calls.values()))
        self.counts["witnesses"] += witnesses
        self.counts["checks"] += verdict.checks - witnesses
        self.counts["checks proved"] += verdict.proved
        self.counts["cases verified"] += len(cases.keys() - open_cases)
        self.counts["programs verified"] += not verdict.unproved
        self.locate(traps, verdict)
        self.replay(verdict)

    def replay(self, verdict: Verdict) -> None:
        """Each input that comes with an error has to stop the checked build."""
        for place, text in verdict.stopping_inputs:
            self.counts["inputs given for errors"] += 1
            # The report is in UTF-8, and the tools take one character for each byte.
            outcome = self.execute("checked", text.encode().decode("latin-1"))
            details = f"{place} on {text!r}\n{outcome}"
            if not outcome.has_failed or outcome.status == HUNG:
                self.disagree("the checked build survives an error's input", [], details)
            elif place in outcome.backtrace():
                self.counts["inputs that stop it on the error's line"] += 1

    def locate(self, traps: list[tuple[list[Call], Outcome]], verdict: Verdict) -> None:
        for calls, trap in traps:
            # The run may have passed an unproved check that the compiler does not make.
            # Then the interpreter stops there, and that place is judged below.
            if not trap.backtrace() & verdict.unproved:
                self.counts["traps placed by the interpreter"] += 1
                self.interpret_trap(calls, trap)
        for calls, trap in self.interpreter_traps:
            if not trap.reported_places() & verdict.unproved:
                done = trap.output.count(END_OF_CALL)
                self.disagree("a proved check fails", calls[: done + 1], str(trap))


def denial(case: Case, call: Call, output: str) -> str:
    """An assertion that the call never gives the results that it gave. It must stay unproved."""
    facts = ["true"]
    for given, value in zip(case.inputs, call.values, strict=True):
        if isinstance(value, int):
            facts.append(f"({given.name} = {value})")
    printed = output.rpartition(RESULTS)[2].split()
    facts += [f"({name} = {value})" for name, value in zip(case.results, printed, strict=True)]
    return f"{{@ assert(not ({' and '.join(facts)})) }}"
