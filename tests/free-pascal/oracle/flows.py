"""Random routines of nested statements, labels and calls, which print the path that they take.

Their checks hold by construction unless the case slips. The witnesses test the rest: a path or a
change that the verifier overlooks makes a result look impossible.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace

from data_cases import SMALL
from integer_cases import RELATIONS
from program import Case

Lines = list[str]
WITNESSES = 3
DEPTH = 3
# How many statements that hold others a case may have.
COMPOUNDS = 6


@dataclass
class Block:
    """The declarations of a routine, which grow with its body."""

    labels: list[str] = field(default_factory=list)
    counters: list[str] = field(default_factory=list)
    routines: Lines = field(default_factory=list)

    def declarations(self) -> Lines:
        labels = [f"label {', '.join(self.labels)};"] if self.labels else []
        return [*labels, *(f"var {it}: LongInt;" for it in self.counters), *self.routines]


@dataclass(frozen=True)
class Scope:
    block: Block
    depth: int
    # Small numbers that no statement changes.
    constants: tuple[str, ...]
    targets: tuple[str, ...]
    # Statements after which the next one does not run.
    exits: tuple[str, ...] = ()
    labels_ahead: tuple[str, ...] = ()
    labels_behind: tuple[str, ...] = ()

    def without_labels(self, kept: Collection[str] = ()) -> "Scope":
        ahead = tuple(it for it in self.labels_ahead if it in kept)
        behind = tuple(it for it in self.labels_behind if it in kept)
        return replace(self, labels_ahead=ahead, labels_behind=behind)


Maker = Callable[[Scope], Lines]


@dataclass
class Flow:
    case: Case
    # Further simple statements, such as those on a file.
    extras: list[Maker] = field(default_factory=list)
    # The name and type of each further variable of the case that those use.
    lent: dict[str, str] = field(default_factory=dict)
    # Those that a nested routine may jump to.
    far_labels: set[str] = field(default_factory=set)
    compounds_left: int = COMPOUNDS
    names_made: int = 0

    def fresh(self, prefix: str) -> str:
        self.names_made += 1
        return f"{prefix}{self.names_made:02}"

    def digit(self) -> int:
        return self.case.random.randint(1, 9)

    def value(self, scope: Scope) -> str:
        return self.case.pick(*scope.constants * 2, *scope.targets)

    def test(self, scope: Scope) -> str:
        relation = self.case.pick(*RELATIONS)
        return f"{self.value(scope)} {relation} {self.case.random.randint(0, 5)}"

    def outside_row(self, name: str) -> str:
        return f"({name} < {self.case.edge(0)}) or ({name} > {self.case.edge(3)})"

    def ways_out(self, scope: Scope) -> list[str]:
        return [*scope.exits, *(f"goto {it}" for it in scope.labels_ahead * 3)]

    def mark(self, scope: Scope) -> Lines:
        target, digit = self.case.pick(*scope.targets), self.digit()
        change = self.case.pick(
            *[f"{target} := {digit}"] * 3,
            f"{target} := {self.value(scope)}",
            f"if {target} < 9 then inc({target})",
        )
        return [f"write('{digit}'); {change};"]

    def leave(self, scope: Scope) -> Lines:
        if scope.labels_behind and self.case.chance(0.5):
            jump = f"begin inc(turns~); goto {self.case.pick(*scope.labels_behind)} end"
            return [f"if (turns~ < 3) and ({self.test(scope)}) then {jump} {{back}};"]
        ways = self.ways_out(scope)
        return [f"if {self.test(scope)} then {self.case.pick(*ways)};"] if ways else []

    def guarded(self, scope: Scope) -> Lines:
        """A subscript that is safe only because control has left."""
        if not (ways := self.ways_out(scope)):
            return []
        index, target = self.value(scope), self.case.pick(*scope.targets)
        guard = f"if {self.outside_row(index)} then {self.case.pick(*ways)};"
        return [guard, f"{target} := row~[{index}];"]

    def gamble(self, scope: Scope) -> Lines:
        if not self.case.slips():
            return self.mark(scope)
        target = self.case.pick(*scope.targets)
        return [f"assert({target} <> {self.digit()});"]

    def branch(self, scope: Scope) -> Lines:
        if self.case.chance(0.7):
            first, second = f"if {self.test(scope)} then begin", "end else begin"
            return [first, *self.sequence(scope), second, *self.sequence(scope), "end;"]
        first, second = f"case {self.value(scope)} of -1, 1..3: begin", "end; else"
        return [first, *self.sequence(scope), second, *self.sequence(scope), "end;"]

    def loop(self, scope: Scope) -> Lines:
        k, bound = self.fresh("k~_"), self.case.pick("2", *scope.constants)
        scope.block.counters.append(k)
        head, foot = self.case.random.choice(
            [
                (f"for {k} := 1 to {bound} do begin", "end;"),
                (f"for {k} := {bound} downto 1 do begin", "end;"),
                (f"{k} := 0; while {k} < {bound} do begin inc({k});", "end;"),
                (f"{k} := 0; repeat if {k} > 8 then break; inc({k});", f"until {k} >= {bound};"),
            ]
        )
        exits = (*scope.exits, "break", "continue")
        inner = replace(scope, constants=(*scope.constants, k), exits=exits)
        return [head, *self.loop_body(inner), foot]

    def loop_body(self, scope: Scope) -> Lines:
        return self.sequence(scope)

    def opened(self, scope: Scope) -> Lines:
        if "part~" in scope.targets:
            return self.branch(scope)
        inner = replace(scope, targets=(*scope.targets, "part~"))
        return ["with whole~ do begin", *self.sequence(inner), "end;"]

    def labelled(self, scope: Scope) -> Lines:
        labels = [self.fresh("~") for _ in range(self.case.random.randint(1, 2))]
        scope.block.labels += labels
        # Only a block's outermost list may be jumped to from a routine.
        is_outermost = scope.depth == DEPTH and not self.case.is_in_main_block
        if self.case.mode == "iso" and is_outermost:
            self.far_labels.update(labels)
        lines: Lines = []
        for passed in range(len(labels) + 1):
            ahead = (*scope.labels_ahead, *labels[passed:])
            behind = (*scope.labels_behind, *labels[:passed])
            lines += self.sequence(replace(scope, labels_ahead=ahead, labels_behind=behind))
            lines += [f"{it}: ;" for it in labels[passed : passed + 1]]
        return lines if scope.depth == DEPTH else ["begin", *lines, "end;"]

    def body(self, scope: Scope) -> tuple[str, Lines]:
        """A routine's contract and statements."""
        return "", self.sequence(scope)

    def call(self, scope: Scope) -> Lines:
        """Declares a nested routine for this one call, so that it knows the labels around that."""
        name, passed = self.fresh("inner~_"), self.case.pick(*scope.targets)
        number, changed, is_function = f"{name}n", f"{name}v", self.case.chance(0.4)
        seen = tuple(it for it in scope.targets if it not in (passed, "part~"))
        inner = replace(
            scope.without_labels(kept=self.far_labels),
            block=Block(),
            constants=(*scope.constants[:2], number),
            targets=seen if is_function and seen else (*seen, changed),
            exits=("exit",),
        )
        contract, statements = self.body(inner)
        argument = self.case.pick(*scope.constants)
        if changed in inner.targets:
            heading = f"procedure {name}({number}: LongInt; var {changed}: LongInt);"
            call = f"{name}({argument}, {passed});"
        else:
            heading = f"function {name}({number}: LongInt): LongInt;"
            statements = [f"{name} := {self.digit()};", *statements, f"{name} := {number};"]
            call = f"{passed} := {name}({argument});"
        if any(f"goto {it}" in "".join(statements) for it in scope.labels_ahead):
            heading += " {jumps out}"
        if any(f"goto {it}" in "".join(statements) for it in scope.labels_behind):
            heading += " {jumps out and back}"
        declared = inner.block.declarations()
        scope.block.routines += [heading, contract, *declared, "begin", *statements, "end;"]
        return [call]

    def simple_makers(self) -> list[Maker]:
        own = [self.mark, self.mark, self.leave, self.leave, self.leave, self.guarded, self.gamble]
        return [*own, *self.extras]

    def compound_makers(self) -> list[Maker]:
        calls = [self.call] * (5 if self.case.mode == "iso" else 1)
        return [self.branch, self.loop, self.loop, self.opened, *[self.labelled] * 2, *calls]

    def sequence(self, scope: Scope) -> Lines:
        lines: Lines = []
        for _ in range(self.case.random.randint(1, 2)):
            if scope.depth and self.compounds_left and self.case.chance(0.2 * scope.depth):
                self.compounds_left -= 1
                maker = self.case.random.choice(self.compound_makers())
                lines += maker(replace(scope, depth=scope.depth - 1))
            else:
                lines += self.case.random.choice(self.simple_makers())(scope)
        return lines

    def outermost(self, scope: Scope) -> Lines:
        return self.labelled(scope)

    def start(self) -> Lines:
        """Declares the routines, and gives the statements that run them and keep their results."""
        case = self.case
        case.witnesses = WITNESSES
        case.declare(
            "const row~: array[0..3] of Byte = (4, 0, 7, 2);",
            "var turns~, shared~: LongInt; whole~: record part~: LongInt end;",
        )
        a, b, first, second = case.integer(SMALL), case.integer(SMALL), case.result(), case.result()
        scope = Scope(Block(), DEPTH, ("a~", "b~"), ("x~", "y~", "shared~"))
        is_main = case.is_in_main_block
        statements = [
            "x~ := 0;",
            "" if case.slips() else "y~ := 1;",
            *self.outermost(scope if is_main else replace(scope, exits=("exit",))),
            "last~ := x~; other~ := y~;",
        ]
        case.declare("var last~, other~: LongInt;")
        if self.far_labels and not case.slips(2):
            # A far jump leaves undefined what no other routine uses, as that may be in a register.
            scope.block.routines.append("procedure show~; begin write(a~:3, b~:3, x~:3, y~:3) end;")
            statements.append("show~;")
        if is_main:
            case.declare("var a~, b~, x~, y~: LongInt;", *scope.block.declarations())
            statements.insert(0, f"a~ := {a}; b~ := {b};")
        else:
            more = "".join(f"; var {name}: {kind}" for name, kind in self.lent.items())
            case.declare(f"procedure walk~(a~, b~: LongInt{more}); var x~, y~: LongInt;")
            case.declare(*scope.block.declarations(), "begin", *statements, "end;")
            statements = [f"walk~({', '.join([a, b, *self.lent])});"]
        case.results += ["shared~", "whole~.part~"]
        case.say("turns~ := 0; shared~ := 2; whole~.part~ := 3; last~ := -1; other~ := -1;")
        return [*statements, f"{first} := last~; {second} := other~;"]


def jumps(case: Case) -> None:
    case.say(*Flow(case).start())


def abandoned(case: Case) -> None:
    """A jump out of two routines to the end of the main block, as after a fatal error."""
    case.declare(
        "label ~99; procedure quit~; begin writeln('quit'); goto ~99 end;",
        "function index~(n: LongInt): LongInt;",
        f"begin if (n < {case.edge(0)}) or (n > {case.edge(3)}) then quit~; index~ := n end;",
        "const row~: array[0..3] of Byte = (4, 0, 7, 2);",
    )
    case.say(f"{case.result()} := row~[index~({case.integer(SMALL)})];")
    case.epilogue.append("~99: ;")
