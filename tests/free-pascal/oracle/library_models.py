"""Reads the headings and contracts of the library's models."""

import re
from dataclasses import dataclass
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[3] / "verifier/trusted/fpc/library"
HEADING = re.compile(
    r"^(?:function|procedure) (\w+)(?:\((.*?)\))?(?:: (\w+))?;(.*)\n(?:\{@([^}]*)\})?", re.MULTILINE
)


@dataclass
class Routine:
    unit: str
    name: str
    parameters: dict[str, str]
    required: int
    result: str | None
    is_external: bool
    entry: list[str]
    exit: list[str]

    def __str__(self) -> str:
        return f"{self.unit}.{self.name}({', '.join(self.parameters.values())})"


def clauses(contract: str, word: str) -> list[str]:
    found = re.search(rf"\b{word}\b(.*?)(?:\bexit\b|$)", contract, re.DOTALL)
    return [" ".join(it.split()) for it in found[1].split(";") if it.strip()] if found else []


def routines() -> list[Routine]:
    found = []
    for file in sorted(LIBRARY.glob("*.pas")):
        interface = file.read_text().partition("\nimplementation")[0]
        for name, groups, result, directives, contract in HEADING.findall(interface):
            parameters: dict[str, str] = {}
            for group in filter(None, groups.split("; ")):
                names, kind = group.removeprefix("const ").split(": ")
                parameters |= dict.fromkeys(names.split(", "), kind.partition(" =")[0])
            found.append(
                Routine(
                    unit=file.stem,
                    name=name,
                    parameters=parameters,
                    required=len(parameters) - groups.count("="),
                    result=result or None,
                    is_external="external" in directives,
                    entry=clauses(contract, "entry"),
                    exit=clauses(contract, "exit"),
                )
            )
    return found
