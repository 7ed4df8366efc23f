"""Generates tangles: random statements and routines over a few pointers that share their cells.

Only the signs of two inputs matter, so a tangle has four runs. The generator follows all four, and
keeps a statement only if each survives it. A slip then adds, drops or swaps a statement.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from random import Random

import pointer_syntax as syntax
from pointer_memory import NIL, FalseAssertion, Fault, Memory, Value, require
from pointer_sample import Sample
from pointer_syntax import (
    KIND_OF_FIELD,
    POINTER_KINDS,
    TYPE_OF_KIND,
    Block,
    Expression,
    Parameter,
    Place,
    Routine,
    Statement,
    constant,
    variable,
)

INPUTS = [(0, 0), (1, 0), (0, 1), (1, 1)]
TRIES = 30
DEEPEST = 2
# Each optional field with its share of the programs.
EXTRAS = {"count": 0.3, "other": 0.25, "ref": 0.3, "name": 0.15, "row": 0.2}
VARIABLES = {"number": "n", "node": "pqr", "scalar": "uv", "text": "s", "row": "ab"}
CHOSEN_INDEX = Expression("Ord(x > 0)", lambda memory: memory.values[("x",)])


@dataclass
class Scope:
    """A point of the program: what can be named there, and the runs that get there."""

    roots: list[Place]
    runs: list[Memory]
    depth: int = 0

    def inner(self, names: list[Place]) -> "Scope":
        # The new names are listed thrice, so that the body is about them.
        runs = [it.copy() for it in self.runs]
        return replace(self, roots=self.roots + names * 3, runs=runs, depth=self.depth + 1)

    def values(self, expression: Expression) -> list[Value]:
        return [expression.value(memory) for memory in self.runs]


def input_test(name: str, is_positive: bool) -> Expression:
    text = f"{name} {'>' if is_positive else '<='} 0"
    return Expression(text, lambda memory: memory.values[(name,)] == is_positive)


@dataclass
class Tangle:
    random: Random
    forbids_leaks: bool
    fields: list[str]
    variables: list[Place]
    has_slots: bool
    routines: list[Routine] = field(default_factory=list)
    routines_begun: int = 0
    blocks: list[Block] = field(default_factory=list)
    # Statements that are harmless where they could stand, and are left out: block and position.
    spares: list[tuple[Block, int, list[Statement]]] = field(default_factory=list)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def kind(self) -> str:
        return KIND_OF_FIELD[self.random.choice(self.fields)]

    def index(self) -> Expression:
        return self.random.choice([constant(0), constant(1), CHOSEN_INDEX])

    def step_into(self, place: Place) -> Place | None:
        if place.kind in POINTER_KINDS:
            return place.target()
        if place.kind == "record":
            return place.part(self.random.choice(self.fields))
        return place.item(self.index()) if place.kind == "row" else None

    def place(self, scope: Scope, kind: str, *, is_read: bool = False) -> Place:
        """A place that every run can find, and seldom one that no pointer leads to."""
        for _ in range(TRIES):
            place: Place | None = self.random.choice(scope.roots)
            while place and (place.kind != kind or kind == "node" and self.chance(0.3)):
                place = self.step_into(place)
            if place is None or place.text.count("^") > 2 or place.is_constant and not is_read:
                continue
            if place.text in ("n", "s") and self.chance(0.8):
                continue
            try:
                for memory in scope.runs:
                    address = place.address(memory)
                    require(not is_read or kind == "record" or address in memory.values)
            except Fault:
                continue
            return place
        raise Fault

    def source(self, scope: Scope, kind: str) -> Expression:
        if self.chance({"number": 0.7, "text": 0.5, "row": 0.05}.get(kind, 0.15)):
            number = self.random.randrange(1, 100)
            literals: dict[str, Value] = {"number": number, "text": f"t{number}"}
            return constant(literals.get(kind, NIL), kind)
        place = self.place(scope, kind, is_read=True)
        contents = place.contents
        if kind == "number" and self.chance(0.5):
            return Expression(f"{contents.text} + 1", lambda it: int(contents.value(it)) + 1)
        if kind == "row" and self.chance(0.25):
            text = f"Copy({contents.text})"
            return Expression(text, lambda it: it.new_row(it.items(contents.value(it))), place)
        return contents

    def condition(self, scope: Scope) -> Expression:
        if self.chance(0.5):
            return input_test(self.random.choice("xy"), self.chance(0.7))
        pointer = self.place(scope, "node", is_read=True)
        is_set = syntax.equality(pointer, constant(NIL, "node"), is_equal=False)
        if self.chance(0.3):
            return replace(is_set, text=f"Assigned({pointer.text})")
        if self.chance(0.3):
            key = pointer.target().part("key")
            test = syntax.equality(key, self.source(scope, "number"), is_equal=False)
            return syntax.both(is_set, test)
        return syntax.equality(pointer, self.source(scope, "node"), is_equal=self.chance(0.5))

    def assign(self, scope: Scope) -> list[Statement]:
        kind = self.kind()
        target, source = self.place(scope, kind), self.source(scope, kind)
        require(target.text != source.text)
        return [syntax.assignment(target, source)]

    def allocate(self, scope: Scope) -> list[Statement]:
        kind = self.kind()
        require(kind in (*POINTER_KINDS, "row"))
        pointer = self.place(scope, kind)
        if kind == "row":
            return [syntax.resizing(pointer, self.random.randint(1, 3))]
        cell = pointer.target()
        parts = [cell.part(it) for it in self.fields] if kind == "node" else [cell]
        filling = [syntax.assignment(it, self.source(scope, it.kind)) for it in parts]
        return [syntax.allocation(pointer), *(it for it in filling if self.chance(0.95))]

    def dispose(self, scope: Scope) -> list[Statement]:
        kind = self.kind()
        pointer = self.place(scope, kind if kind in POINTER_KINDS else "node", is_read=True)
        clearing = syntax.assignment(pointer, constant(NIL, pointer.kind))
        is_cleared = self.chance(0.5) and not pointer.is_constant
        return [syntax.disposal(pointer)] + [clearing] * is_cleared

    def copy_record(self, scope: Scope) -> list[Statement]:
        target, source = self.place(scope, "record"), self.place(scope, "record", is_read=True)
        require(target.text != source.text)
        return [syntax.record_copy(target, source, self.fields)]

    def observe(self, scope: Scope) -> list[Statement]:
        place = self.place(scope, self.kind(), is_read=True)
        if place.kind in POINTER_KINDS:
            other = self.source(scope, place.kind)
            require(place.text != other.text)
            is_equal = scope.values(place.contents)[0] == scope.values(other)[0]
            return [syntax.assertion(syntax.equality(place, other, is_equal=is_equal))]
        shown = place.contents
        if place.kind == "row":
            text = f"Length({place.text})"
            shown = Expression(text, lambda it: len(it.items(place.contents.value(it))))
        if self.chance(0.2):
            return [syntax.printing(shown)]
        values = list(dict.fromkeys(scope.values(shown)))
        cases = [f"{shown.text} = {value!r}" for value in values]
        text = cases[0] if len(cases) == 1 else " or ".join(f"({it})" for it in cases)
        return [syntax.assertion(Expression(text, lambda it: shown.value(it) in values))]

    def branch(self, scope: Scope) -> list[Statement]:
        condition, inner = self.condition(scope), scope.inner([])
        inner.runs = [memory for memory in inner.runs if condition.value(memory)]
        require(bool(inner.runs))
        return [syntax.conditional(condition, self.block(inner, self.random.randint(1, 2)))]

    def repeat(self, scope: Scope) -> list[Statement]:
        require(scope.depth == 0)
        body = self.block(scope.inner([]), self.random.randint(1, 3))
        return [syntax.repetition("i", self.random.randint(2, 3), body)]

    def open_record(self, scope: Scope) -> list[Statement]:
        record = self.place(scope, "record")
        inner = scope.inner([variable(it, KIND_OF_FIELD[it]) for it in self.fields])
        for memory in inner.runs:
            syntax.open_record(memory, record, self.fields)
        body = self.block(inner, self.random.randint(1, 3))
        return [syntax.with_statement(record, self.fields, body)]

    def parameter(self, name: str) -> Parameter:
        kind = "record" if self.chance(0.15) else self.kind()
        passings = {"record": ["var", "const"], "number": ["var"], "text": ["var", ""]}
        passing = self.random.choice(passings.get(kind, ["var", "var", "", "", "const"]))
        return Parameter(passing, variable(name, kind, is_constant=passing == "const"))

    def arguments(self, scope: Scope, routine: Routine) -> list[Place]:
        parameters = routine.parameters
        return [self.place(scope, it.place.kind, is_read=it.passing != "var") for it in parameters]

    def new_routine(self, scope: Scope) -> tuple[Routine, list[Place]]:
        """Writes the body for the states of its first call."""
        self.routines_begun += 1
        number = self.routines_begun
        name, local = f"Step{number}", variable(f"t{number}", "node")
        parameters = [self.parameter(f"{it}{number}") for it in "fg"[: self.random.randint(1, 2)]]
        kind = self.random.choice([None, None, None, "node", "number"])
        returned = variable(name, kind) if kind else None
        routine = Routine(name, parameters, local, returned, self.fields)
        arguments = self.arguments(scope, routine)
        seen = self.random.sample(self.variables, self.random.choice([0, 0, 1, 3]))
        inner = replace(scope, roots=[*seen, local])
        inner = inner.inner([it.place for it in parameters])
        for memory in inner.runs:
            routine.enter(memory, arguments)
        routine.body = self.block(inner, self.random.randint(1, 3))
        if routine.result:
            result = self.source(inner, routine.result.kind)
            routine.body.statements.append(syntax.assignment(routine.result, result))
        self.routines.append(routine)
        return routine, arguments

    def call(self, scope: Scope) -> list[Statement]:
        if self.routines and self.chance(0.4):
            routine = self.random.choice(self.routines)
            arguments = self.arguments(scope, routine)
        else:
            routine, arguments = self.new_routine(scope)
        call = routine.call(arguments)
        if routine.result:
            return [syntax.assignment(self.place(scope, routine.result.kind), call)]
        return [syntax.call_statement(call)]

    def change(self, scope: Scope) -> list[Statement]:
        makers = [self.assign] * 6 + [self.allocate] * 3 + [self.dispose, self.copy_record]
        if scope.depth < DEEPEST:
            makers += [self.branch, self.open_record, self.call]
        if scope.depth == 0:
            makers += [self.branch, self.repeat, self.repeat] + [self.call] * 5
        return self.random.choice(makers)(scope)

    def attempt(
        self, scope: Scope, make: Callable[[Scope], list[Statement]]
    ) -> tuple[list[Statement], list[Memory]]:
        """Statements that every run survives, and the runs after them."""
        for _ in range(TRIES):
            try:
                statements = make(scope)
                runs = [memory.copy() for memory in scope.runs]
                for memory in runs:
                    Block(statements).run(memory)
                    if self.forbids_leaks and scope.depth == 0:
                        self.ways_to_cells(memory)
            except Fault:
                continue
            return statements, runs
        return [], scope.runs

    def extend(self, block: Block, scope: Scope, make: Callable[[Scope], list[Statement]]) -> None:
        statements, scope.runs = self.attempt(scope, make)
        block.statements += statements

    def block(self, scope: Scope, changes: int, block: Block | None = None) -> Block:
        block = block or Block()
        for _ in range(changes):
            self.extend(block, scope, self.change)
            if scope.depth == 0 or self.chance(0.3):
                spare, _ = self.attempt(scope, self.change if scope.depth == 0 else self.assign)
                self.spares.append((block, len(block.statements), spare))
            if self.chance(0.4):
                self.extend(block, scope, self.observe)
        require(bool(block.statements))
        self.blocks.append(block)
        return block

    def ways_to_cells(self, memory: Memory) -> list[Place]:
        """A pointer to each live cell, after those that lead to it. Faults if a cell is lost."""
        missing, ways = memory.cells_to_dispose(), []
        pending = list(self.variables)
        for place in pending:
            if place.kind == "record":
                pending += [place.part(it) for it in self.fields]
            elif place.kind in POINTER_KINDS:
                cell = memory.values.get(place.address(memory))
                if cell in missing:
                    missing.remove(int(cell))
                    ways.append(place)
                    pending.append(place.target())
        require(not missing)
        return ways

    def clean_up(self, runs: list[Memory]) -> list[Statement]:
        endings = [
            Block([syntax.disposal(it) for it in reversed(self.ways_to_cells(memory))])
            for memory in runs
        ]
        self.blocks += endings
        if len(set(map(str, endings))) == 1:
            return endings[0].statements
        tests = [syntax.both(input_test("x", x > 0), input_test("y", y > 0)) for x, y in INPUTS]
        return [syntax.conditional(*it) for it in zip(tests, endings, strict=True)]

    def start(self) -> list[Memory]:
        runs = [Memory({("x",): x, ("y",): y}) for x, y in INPUTS]
        for memory in runs:
            for root in self.variables:
                for place in [root.part(it) for it in self.fields if root.kind == "record"] or [
                    root
                ]:
                    place.store(memory, "" if place.kind == "text" else NIL)
        return runs

    def main(self) -> Block:
        roots = self.variables + ([syntax.slot(CHOSEN_INDEX)] if self.has_slots else [])
        scope, block = Scope(roots, self.start()), Block()
        for _ in range(self.random.randint(2, 3)):
            self.extend(block, scope, self.allocate)
        self.block(scope, self.random.randint(2, 6), block)
        for _ in range(self.random.randint(2, 4)):
            self.extend(block, scope, self.observe)
        if self.forbids_leaks:
            block.statements += self.clean_up(scope.runs)
        return block

    def fault(self, main: Block) -> Fault | None:
        try:
            for memory in self.start():
                main.run(memory)
                require(not (self.forbids_leaks and memory.cells_to_dispose()))
        except Fault as fault:
            return fault
        return None

    def uses_of_lent_cells(self, main: Block) -> list[frozenset[str]]:
        """For each run, up to its first fault."""
        runs = self.start()
        for memory in runs:
            with suppress(Fault):
                main.run(memory)
        return [memory.uses_of_lent_cells for memory in runs]

    def edit(self, how: str) -> tuple[Block, list[Statement], list[Statement]]:
        """A block, its statements after a slip, and those that the slip is about."""
        if how == "added":
            block, at, spare = self.random.choice(self.spares)
            return block, block.statements[:at] + spare + block.statements[at:], spare
        sizes = [len(it.statements) for it in self.blocks]
        [block] = self.random.choices(self.blocks, sizes)
        old, at = block.statements, self.random.randrange(len(block.statements))
        if how == "dropped":
            return block, old[:at] + old[at + 1 :], old[at : at + 1]
        return block, old[:at] + old[at : at + 2][::-1] + old[at + 2 :], old[at : at + 2]

    def slip(self, main: Block) -> str | None:
        # Most edits would only follow `nil`, so first try for one that changes a value.
        subtle = [(how, FalseAssertion) for how in ("added", "swapped", "added", "dropped")]
        plain = [(how, Fault) for how in ("added", "swapped", "dropped")]
        self.random.shuffle(plain)
        for how, wanted in [*subtle * self.random.choice([0, 8]), *plain * TRIES]:
            block, edited, concerned = self.edit(how)
            original, block.statements = block.statements, edited
            if isinstance(self.fault(main), wanted):
                return f"{how} `{'; '.join(it.text for it in concerned)}`"
            block.statements = original
        return None

    def text(self, main: Block) -> str:
        code = f"begin\n  ReadLn(x, y);\n{main}end.\n"
        for routine in reversed(self.routines):
            if f"{routine.name}(" in code:
                code = f"{routine}{code}"
        fields = "; ".join(f"{it}: {TYPE_OF_KIND[KIND_OF_FIELD[it]]}" for it in self.fields)
        declared = {it.text: TYPE_OF_KIND[it.kind] for it in self.variables if "[" not in it.text}
        declared |= {"slots": "array [0..1] of PNode", "i": "LongInt"}
        used = set(re.findall(r"\w+", code))
        variables = "".join(f"  {name}: {ty};\n" for name, ty in declared.items() if name in used)
        types = {
            "ref": "PNumber = ^LongInt",
            "name": f"TText = {self.random.choice(['AnsiString', 'string[7]'])}",
            "row": "TRow = array of LongInt",
        }
        extras = "".join(f"  {text};\n" for name, text in types.items() if name in self.fields)
        return (
            f"{{$mode {self.random.choice(['objfpc', 'objfpc', 'delphi', 'fpc'])}}}\n"
            f"program Tangle;\ntype\n{extras}  PNode = ^TNode;\n  TNode = record {fields} end;\n"
            f"var\n  x, y: LongInt;\n{variables}{code}"
        )


def generate(random: Random, *, forbids_leaks: bool, has_slip: bool) -> Sample:
    fields = ["key", "next", *(name for name, share in EXTRAS.items() if random.random() < share)]
    kinds = dict.fromkeys(KIND_OF_FIELD[it] for it in fields)
    variables = [variable(name, kind) for kind in kinds for name in VARIABLES[kind]]
    if random.random() < 0.25:
        variables.append(variable("whole", "record"))
    if has_slots := random.random() < 0.25:
        variables += [syntax.slot(constant(index)) for index in range(2)]
    tangle = Tangle(random, forbids_leaks, fields, variables, has_slots)
    main = tangle.main()
    slip = tangle.slip(main) if has_slip else None
    inputs = [f"{x} {y}\n" for x, y in INPUTS]
    family = "tangles with dynamic arrays" if "row" in fields else "tangles"
    uses = dict(zip(inputs, tangle.uses_of_lent_cells(main), strict=True))
    return Sample(family, tangle.text(main), inputs, forbids_leaks, slip, uses)
