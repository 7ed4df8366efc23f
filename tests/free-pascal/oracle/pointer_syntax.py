"""The places and statements of tangled programs. Each has a text, and acts on a `Memory`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from textwrap import indent

from pointer_memory import NIL, Address, FalseAssertion, Memory, Value, require

TYPE_OF_KIND = {
    "number": "LongInt",
    "node": "PNode",
    "scalar": "PNumber",
    "text": "TText",
    "row": "TRow",
    "record": "TNode",
}
KIND_OF_FIELD = {
    "key": "number",
    "count": "number",
    "next": "node",
    "other": "node",
    "ref": "scalar",
    "name": "text",
    "row": "row",
}
POINTER_KINDS = ("node", "scalar")


@dataclass
class Expression:
    text: str
    value: Callable[[Memory], Value]
    # The argument, if this is a call of `Copy`.
    copied: "Place | None" = None


@dataclass
class Place:
    text: str
    kind: str
    address: Callable[[Memory], Address]
    is_constant: bool = False

    @property
    def contents(self) -> Expression:
        return Expression(self.text, lambda memory: memory.read(self.address(memory)))

    def store(self, memory: Memory, value: Value) -> None:
        memory.write(self.address(memory), value, self.kind)

    def target(self) -> "Place":
        kind = "record" if self.kind == "node" else "number"
        return Place(f"{self.text}^", kind, lambda it: (it.cell(self.contents.value(it)),))

    def part(self, name: str) -> "Place":
        text, kind = f"{self.text}.{name}", KIND_OF_FIELD[name]
        return Place(text, kind, lambda it: (*self.address(it), name), self.is_constant)

    def item(self, index: Expression) -> "Place":
        def address(memory: Memory) -> Address:
            row, position = self.contents.value(memory), int(index.value(memory))
            require(position < len(memory.items(row)))
            return row, position

        return Place(f"{self.text}[{index.text}]", "number", address, self.is_constant)


def variable(name: str, kind: str, *, is_constant: bool = False) -> Place:
    return Place(name, kind, lambda memory: memory.bound.get(name, (name,)), is_constant)


def slot(index: Expression) -> Place:
    return Place(f"slots[{index.text}]", "node", lambda memory: ("slots", index.value(memory)))


def constant(value: Value, kind: str = "number") -> Expression:
    return Expression(repr(value) if kind in ("number", "text") else "nil", lambda _: value)


def equality(left: Place, right: Expression, *, is_equal: bool) -> Expression:
    def value(memory: Memory) -> bool:
        sides = left.contents.value(memory), right.value(memory)
        if left.kind in POINTER_KINDS and right.text != "nil":
            for side in sides:
                if side != NIL:
                    memory.cell(side)
        return (sides[0] == sides[1]) == is_equal

    return Expression(f"{left.text} {'=' if is_equal else '<>'} {right.text}", value)


def both(left: Expression, right: Expression) -> Expression:
    text = f"({left.text}) and ({right.text})"
    return Expression(text, lambda memory: left.value(memory) and right.value(memory))


@dataclass(eq=False)
class Statement:
    """With a `body`, the text is what stands before it."""

    text: str
    run: Callable[[Memory], None]
    body: "Block | None" = None

    def __str__(self) -> str:
        if self.body is None:
            return f"{self.text};\n"
        return f"{self.text} begin\n{self.body}end;\n"


@dataclass(eq=False)
class Block:
    statements: list[Statement] = field(default_factory=list)

    def run(self, memory: Memory) -> None:
        outer = memory.statement
        for statement in self.statements:
            memory.statement = statement.text
            statement.run(memory)
        memory.statement = outer

    def __str__(self) -> str:
        return indent("".join(map(str, self.statements)), "  ")


def empties_its_source(memory: Memory, target: Place, source: Place) -> bool:
    """The compiler builds a `Copy` in a variable that its argument does not name, and clears it first."""
    is_variable = target.text.isidentifier() and target.text not in KIND_OF_FIELD
    is_alias = target.text != source.text and target.address(memory) == source.address(memory)
    return is_variable and is_alias and source.contents.value(memory) != NIL


def assignment(target: Place, source: Expression) -> Statement:
    def run(memory: Memory) -> None:
        require(not (source.copied and empties_its_source(memory, target, source.copied)))
        # The compiler may find the target before or after a call in the source.
        address, value = target.address(memory), source.value(memory)
        require(address == target.address(memory))
        target.store(memory, value)

    return Statement(f"{target.text} := {source.text}", run)


def record_copy(target: Place, source: Place, fields: list[str]) -> Statement:
    def run(memory: Memory) -> None:
        address = target.address(memory)
        for name, value in [(it, source.part(it).contents.value(memory)) for it in fields]:
            memory.write((*address, name), value, KIND_OF_FIELD[name])

    return Statement(f"{target.text} := {source.text}", run)


def allocation(pointer: Place) -> Statement:
    def run(memory: Memory) -> None:
        cell = memory.allocate(pointer.kind)
        memory.values[cell, "row"] = NIL
        pointer.store(memory, cell)

    return Statement(f"new({pointer.text})", run)


def disposal(pointer: Place) -> Statement:
    return Statement(f"dispose({pointer.text})", lambda it: it.dispose(pointer.contents.value(it)))


def resizing(row: Place, length: int) -> Statement:
    def run(memory: Memory) -> None:
        items = memory.items(row.contents.value(memory)) + [0] * length
        row.store(memory, memory.new_row(items[:length]))

    return Statement(f"SetLength({row.text}, {length})", run)


def assertion(condition: Expression) -> Statement:
    def run(memory: Memory) -> None:
        if not condition.value(memory):
            raise FalseAssertion

    return Statement(f"assert({condition.text})", run)


def printing(shown: Expression) -> Statement:
    def run(memory: Memory) -> None:
        shown.value(memory)

    return Statement(f"WriteLn({shown.text})", run)


def conditional(condition: Expression, body: Block) -> Statement:
    def run(memory: Memory) -> None:
        if condition.value(memory):
            body.run(memory)

    return Statement(f"if {condition.text} then", run, body)


def repetition(counter: str, circuits: int, body: Block) -> Statement:
    def run(memory: Memory) -> None:
        for _ in range(circuits):
            body.run(memory)

    return Statement(f"for {counter} := 1 to {circuits} do", run, body)


def open_record(memory: Memory, record: Place, fields: list[str]) -> None:
    address = record.address(memory)
    memory.bound = memory.bound | {name: (*address, name) for name in fields}


def with_statement(record: Place, fields: list[str], body: Block) -> Statement:
    def run(memory: Memory) -> None:
        outer = memory.bound
        open_record(memory, record, fields)
        body.run(memory)
        memory.bound = outer

    return Statement(f"with {record.text} do", run, body)


@dataclass
class Parameter:
    passing: str
    place: Place

    def __str__(self) -> str:
        return f"{self.passing} {self.place.text}: {TYPE_OF_KIND[self.place.kind]}".lstrip()


@dataclass
class Routine:
    """Its parameters and its local pointer have names that no other routine has."""

    name: str
    parameters: list[Parameter]
    local: Place
    result: Place | None
    fields: list[str]
    body: Block = field(default_factory=Block)

    def enter(self, memory: Memory, arguments: list[Place]) -> None:
        memory.values.pop((self.local.text,), None)
        memory.values.pop((self.name,), None)
        bound, lent = dict(memory.bound), memory.lent
        for parameter, argument in zip(self.parameters, arguments, strict=True):
            name, address = parameter.place.text, argument.address(memory)
            if parameter.passing == "var" or argument.kind == "record":
                require(memory.has_storage(address))
                bound[name] = address
                if memory.live.get(address[0] if isinstance(address[0], int) else NIL) == "row":
                    memory.borrowed |= {address[0]}
                if parameter.passing == "const":
                    # Like a value argument, it has to be wholly defined.
                    require(all((*address, it) in memory.values for it in self.fields))
                    memory.frozen |= {address[0]}
                else:
                    lent |= {address[0]}
            else:
                memory.values[(name,)] = memory.read(address)
                if parameter.passing == "const" and argument.kind == "row":
                    memory.borrowed |= {memory.read(address)}
        memory.bound, memory.lent = bound, lent

    def call(self, arguments: list[Place]) -> Expression:
        def value(memory: Memory) -> Value:
            outer = memory.bound, memory.frozen, memory.borrowed, memory.lent
            self.enter(memory, arguments)
            self.body.run(memory)
            memory.bound, memory.frozen, memory.borrowed, memory.lent = outer
            return self.result.contents.value(memory) if self.result else NIL

        return Expression(f"{self.name}({', '.join(it.text for it in arguments)})", value)

    def __str__(self) -> str:
        heading = f"{self.name}({'; '.join(map(str, self.parameters))})"
        if self.result:
            heading = f"function {heading}: {TYPE_OF_KIND[self.result.kind]}"
        else:
            heading = f"procedure {heading}"
        body = str(self.body)
        local = f"var {self.local.text}: PNode;\n" if self.local.text in body else ""
        return f"{heading};\n{local}begin\n{body}end;\n"


def call_statement(call: Expression) -> Statement:
    return Statement(call.text, printing(call).run)
