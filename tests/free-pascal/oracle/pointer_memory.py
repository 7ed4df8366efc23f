"""The state of one run of a generated pointer program, so that the generator knows what is true."""

from dataclasses import dataclass, field, replace

# A variable's name or a cell's number, and then fields and subscripts.
Address = tuple[str | int, ...]
Value = int | str
NIL = 0


class Fault(Exception):
    """The run does what a correct program may not."""


class FalseAssertion(Fault):
    pass


def require(condition: bool) -> None:
    if not condition:
        raise Fault


@dataclass
class Memory:
    values: dict[Address, Value]
    # The kind of pointer that leads to each cell that has not been disposed of.
    live: dict[int, str] = field(default_factory=dict)
    cells_made: int = 0
    # Where each name lies that a running call or WITH has bound.
    bound: dict[str, Address] = field(default_factory=dict)
    # Cells that are `const` arguments; dynamic arrays that are held with no counted reference.
    frozen: frozenset[str | int] = frozenset()
    borrowed: frozenset[Value] = frozenset()
    # Cells that hold a VAR argument of a running call.
    lent: frozenset[str | int] = frozenset()
    # The text of the running statement, and of each that has used a pointer to a lent cell.
    statement: str = ""
    uses_of_lent_cells: frozenset[str] = frozenset()

    def copy(self) -> "Memory":
        return replace(self, values=dict(self.values), live=dict(self.live), bound=dict(self.bound))

    def has_storage(self, address: Address) -> bool:
        return isinstance(address[0], str) or address[0] in self.live

    def read(self, address: Address) -> Value:
        require(self.has_storage(address) and address in self.values)
        return self.values[address]

    def write(self, address: Address, value: Value, kind: str) -> None:
        require(self.has_storage(address) and address[0] not in self.frozen)
        require(kind != "row" or self.values.get(address) not in self.borrowed)
        self.values[address] = value

    def allocate(self, kind: str) -> int:
        self.cells_made += 1
        self.live[self.cells_made] = kind
        return self.cells_made

    def cell(self, pointer: Value) -> int:
        require(pointer in self.live)
        if pointer in self.lent:
            self.uses_of_lent_cells |= {self.statement}
        return int(pointer)

    def dispose(self, pointer: Value) -> None:
        require(pointer not in self.frozen)
        require(self.values.get((pointer, "row")) not in self.borrowed)
        del self.live[self.cell(pointer)]

    def items(self, row: Value) -> list[Value]:
        length = int(self.values.get((row, "length"), 0))
        return [self.values[row, index] for index in range(length)]

    def new_row(self, items: list[Value]) -> int:
        if not items:
            return NIL
        row = self.allocate("row")
        self.values[row, "length"] = len(items)
        self.values.update({(row, index): item for index, item in enumerate(items)})
        return row

    def cells_to_dispose(self) -> set[int]:
        return {cell for cell, kind in self.live.items() if kind != "row"}
