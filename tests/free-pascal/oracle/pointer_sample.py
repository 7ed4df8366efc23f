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
    # For each input, the statements that use a pointer to a cell while it holds a VAR argument.
    # None if the generator does not follow the runs.
    uses_of_lent_cells: dict[str, frozenset[str]] | None = None

    def __str__(self) -> str:
        leaks = ", with --leaks" if self.forbids_leaks else ""
        return f"{self.source}// {self.family}{leaks}; slip: {self.slip}; inputs: {self.inputs}\n"
