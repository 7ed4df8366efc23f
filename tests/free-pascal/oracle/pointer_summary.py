"""Counts the results of a round of pointer programs."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from statistics import mean

from pointer_trial import Findings

REASONS_SHOWN = 12


def share_verified(correct: list[Findings]) -> str:
    verified = sum(it.verdict == "verified" for it in correct)
    return f"{verified} of {len(correct)} ({verified / max(len(correct), 1):.0%})"


@dataclass
class Summary:
    findings: dict[int, Findings] = field(default_factory=dict)

    def add(self, seed: int, found: Findings) -> None:
        self.findings[seed] = found

    def correct(self) -> dict[int, Findings]:
        return {seed: it for seed, it in self.findings.items() if it.sample.slip is None}

    def show_counts(self) -> None:
        every = self.findings.values()
        slipped = [it for it in every if it.sample.slip is not None]
        counts = {
            "programs": len(every),
            "with --leaks": sum(it.sample.forbids_leaks for it in every),
            "correct": len(self.correct()),
            "faulty": sum(it.misbehaves for it in slipped),
            "faulty, and verified": sum(it.misbehaves and it.verdict == "verified" for it in every),
            "with a slip that no run shows": sum(not it.misbehaves for it in slipped),
            "unsupported": sum(it.verdict == "unsupported" for it in every),
            **dict(sorted(sum((it.counts for it in every), Counter[str]()).items())),
            **Counter(f"FAILED: {kind}" for it in every for kind in it.failures),
        }
        for name, count in counts.items():
            print(f"{count:9}  {name}")

    def show_shares(self) -> None:
        correct = list(self.correct().values())
        print(f"Correct programs that are verified: {share_verified(correct)}")
        for family in sorted({it.sample.family for it in correct}):
            members = [it for it in correct if it.sample.family == family]
            seconds = mean(it.verifier_seconds for it in members)
            print(f"  {family}: {share_verified(members)}, in {seconds:.2f} s each")
        print(
            f"  with --leaks: {share_verified([it for it in correct if it.sample.forbids_leaks])}"
        )

    def show_reasons(self) -> None:
        seeds: dict[str, list[int]] = defaultdict(list)
        for seed, found in self.correct().items():
            if found.reason:
                seeds[found.reason].append(seed)
        print("Why the others are not, by the first error, with the seed of the shortest")
        for reason in sorted(seeds, key=lambda it: -len(seeds[it]))[:REASONS_SHOWN]:
            shortest = min(seeds[reason], key=lambda it: len(self.findings[it].sample.source))
            print(f"{len(seeds[reason]):9}  {reason} [{shortest}]")

    def show(self, processor_seconds: float) -> None:
        self.show_counts()
        self.show_shares()
        self.show_reasons()
        if seconds := {seed: it.verifier_seconds for seed, it in self.findings.items()}:
            slowest = max(seconds, key=seconds.__getitem__)
            print(
                f"Processor time for each program: {processor_seconds / len(seconds):.2f} s, of which "
                f"{sum(seconds.values()) / len(seconds):.2f} s to verify it. "
                f"The slowest to verify takes {seconds[slowest]:.1f} s [{slowest}]"
            )
