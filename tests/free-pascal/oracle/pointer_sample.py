"""What both generators of pointer programs make."""

from dataclasses import dataclass


@dataclass
class Sample:
    family: str
    source: str
    inputs: list[str]
    forbids_leaks: bool
    # What was changed in a correct program, if anything.
    slip: str | None

    def __str__(self) -> str:
        leaks = ", with --leaks" if self.forbids_leaks else ""
        return f"{self.source}// {self.family}{leaks}; slip: {self.slip}; inputs: {self.inputs}\n"
