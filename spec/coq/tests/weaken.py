#!/usr/bin/env python3
"""Weakens one side condition of each rule in turn, in a copy of spec/coq.

The proof must then fail. The weakened checker must also build and accept a false clause, which
shows that the change is a fault and no mere rewording.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

HOME = Path(__file__).resolve().parents[1]
ARCHIVE = HOME.parents[1] / "tests/archive"


@dataclass(frozen=True)
class Weakening:
    # An invalid vector whose clause is false. Its name starts with the rule's.
    vector: str
    file: str
    old: str
    new: str

    @property
    def rule(self) -> str:
        return self.vector.split("-")[0]

    @property
    def source(self) -> Path:
        return Path("checker", f"{self.file}.v")


WEAKENINGS = [
    Weakening(
        "resolve-a-hint-with-two-open-literals",
        "Boolean",
        "| Several => fail StepRefused",
        "| Several => Ok budget",
    ),
    Weakening("define-equal-on-integers", "Boolean", "if is_of_sort T Bool a", "if true"),
    Weakening(
        "congruence-only-the-first-argument-agrees",
        "Congruence",
        "pairwise (same_class K) xs ys",
        "pairwise (same_class K) (firstn 1 xs) (firstn 1 ys)",
    ),
    Weakening("residue-a-cut-that-rounds-too-far", "Residue", "0 <? constant", "0 <=? constant"),
    Weakening(
        "choose-the-first-branch-under-the-wrong-polarity",
        "Shape",
        "(guard == opposite c)",
        "(place guard =? place c)",
    ),
    Weakening(
        "antisymmetry-a-third-term-in-a-bound",
        "Shape",
        "is_term T AtMost [t; s] (opposite not_above)",
        "binary T AtMost (opposite not_above) (fun lower _ => lower == t)",
    ),
    Weakening(
        "divide-the-guard-compares-with-1",
        "Shape",
        "(s == d) && is_zero T zero",
        "(s == d) && true",
    ),
    Weakening("read_store-the-new-value-at-another-index", "Shape", "(j == i)", "true"),
    Weakening("read_fill-another-value", "Shape", "Some v => found == v", "Some v => true"),
    Weakening(
        "extensionality-any-index",
        "Shape",
        "is_term T Differ [a; b] i && is_term T Differ [a; b] j",
        "((i == j) || is_term T Differ [a; b] i) && ((i == j) || is_term T Differ [a; b] j)",
    ),
    Weakening(
        "expand-a-constant-is-left",
        "Polynomial",
        "| Unknown => fail StepRefused",
        "| Unknown => match factors with [] => Ok P | _ => fail StepRefused end",
    ),
    Weakening(
        "product-an-equation-as-the-conclusion",
        "Polynomial",
        "(slack c)",
        "(match sides T Equal c with Some (s, t) => Some [([t], 1); ([s], -1)]"
        " | None => slack c end)",
    ),
    Weakening(
        "instantiate-two-values-for-one-variable", "Instance", "ensure v == found", "ensure true"
    ),
    Weakening(
        "witness-a-constant-as-the-value",
        "Quantifier",
        "given (is_member F)",
        "given (fun _ _ => true)",
    ),
    Weakening(
        "induct-an-unknown-lower-bound", "Quantifier", "ensure is_zero T zero", "ensure true"
    ),
]


def make(folder: Path, target: str) -> subprocess.CompletedProcess[str]:
    command = ["make", "-C", str(folder), f"ARCHIVE={ARCHIVE}", target]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def broken_lemma(folder: Path) -> str | None:
    """The lemma at which Coq refuses the proof."""
    place = re.search(
        r'File "\./(proof/\w+\.v)", line (\d+).*\nError', make(folder, "proof").stderr
    )
    if not place:
        return None
    lines = (folder / place[1]).read_text().splitlines()[: int(place[2])]
    names: list[str] = re.findall(r"(?:Lemma|Theorem) (\w+)", "\n".join(lines))
    return names[-1]


def accepts(folder: Path, vector: str) -> bool:
    command = [folder / "_build/pascheck-coq", ARCHIVE / f"format-1/invalid/{vector}.pcert"]
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def is_caught(weakening: Weakening) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(HOME, Path(scratch) / "coq")
        file = folder / weakening.source
        file.write_text(file.read_text().replace(weakening.old, weakening.new))
        built = make(folder, "_build/pascheck-coq")
        if built.returncode != 0:
            sys.exit(f"{weakening.rule}: the weakened checker does not build\n{built.stderr}")
        lemma, is_accepted = broken_lemma(folder), accepts(folder, weakening.vector)
    proof = f"the proof fails in {lemma}" if lemma else "NO LEMMA FAILS"
    print(f"{weakening.vector}: {'accepted' if is_accepted else 'REFUSED'}; {proof}", flush=True)
    return is_accepted and lemma is not None


def main() -> int:
    known = {weakening.rule: weakening for weakening in WEAKENINGS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", nargs="*", default=list(known), help="by default, all")
    rules = parser.parse_args().rules
    if unknown := set(rules) - set(known):
        parser.error(f"there is no rule {min(unknown)}")
    if make(HOME, "all").returncode != 0:
        sys.exit("spec/coq does not build as it is")
    for weakening in WEAKENINGS:
        if (HOME / weakening.source).read_text().count(weakening.old) != 1:
            sys.exit(f"{weakening.source} does not have `{weakening.old}` exactly once")
        if accepts(HOME, weakening.vector):
            sys.exit(f"the checker accepts {weakening.vector} as it is")
    caught = sum(is_caught(known[rule]) for rule in rules)
    print(f"{caught} of {len(rules)} weakenings are caught")
    return 0 if caught == len(rules) else 1


if __name__ == "__main__":
    sys.exit(main())
