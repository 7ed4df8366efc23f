"""Reads the headings and contracts of the library's models."""

import re
from dataclasses import dataclass
from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[3] / "verifier/trusted/fpc/library"
# No program can name its routines, or see the state that they speak of. The part `control` has them.
FILES = LIBRARY / "files.pas"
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
    # For each class that it may raise, what holds then.
    raises: dict[str, str]
    # The `out` parameters, which are not among `parameters`, and follow them.
    outputs: dict[str, str]

    @property
    def parses(self) -> bool:
        """Whether random letters would seldom get past its first test."""
        return "StrTo" in self.name

    def __str__(self) -> str:
        return f"{self.unit}.{self.name}({', '.join(self.parameters.values())})"


def clauses(contract: str, word: str) -> list[str]:
    found = re.search(rf"\b{word}\b(.*?)(?:\b(?:exit|raises)\b|$)", contract, re.DOTALL)
    return [" ".join(it.split()) for it in found[1].split(";") if it.strip()] if found else []


def raised(contract: str) -> dict[str, str]:
    found = re.findall(r"\braises (\w+)(?::([^;]*))?;", contract)
    return {name: " ".join(condition.split()) or "True" for name, condition in found}


def routines() -> list[Routine]:
    found = []
    for file in sorted(set(LIBRARY.glob("*.pas")) - {FILES}):
        interface = file.read_text().partition("\nimplementation")[0]
        for name, groups, result, directives, contract in HEADING.findall(interface):
            parameters: dict[str, str] = {}
            outputs: dict[str, str] = {}
            for group in filter(None, groups.split("; ")):
                names, kind = group.removeprefix("const ").removeprefix("out ").split(": ")
                into = outputs if group.startswith("out ") else parameters
                into.update(dict.fromkeys(names.split(", "), kind.partition(" =")[0]))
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
                    raises=raised(contract),
                    outputs=outputs,
                )
            )
    return found
