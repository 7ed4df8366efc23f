"""A generated program: independent cases, of which the input chooses one after another."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from random import Random

from ordinals import Range, any_value

MODES = ["fpc", "objfpc", "delphi", "tp", "iso"]
END_OF_CALL = "<end>"
RESULTS = "results:"
SLIP_CHANCE = 0.025


@dataclass
class Input:
    name: str
    draw: Callable[[Random], int | str]


@dataclass
class Case:
    """A procedure under construction. In its texts `~` stands for its number, to keep names apart.

    Its statements never assign an input, so that a witness can name the inputs at the end.
    """

    random: Random
    mode: str
    number: int
    inputs: list[Input] = field(default_factory=list)
    landmarks: list[int] = field(default_factory=list)
    uses: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    declarations: list[str] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)
    statements: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)
    switches: str = ""
    # The files that the program's heading names.
    heading: list[str] = field(default_factory=list)
    # How many of its runs the verifier is asked to deny.
    witnesses: int = 1
    is_in_main_block: bool = False
    # Its results are up to the compiler, so `pasver run` need not match them, but each is a witness.
    depends_on_build: bool = False
    # Statements for the end of the main block.
    epilogue: list[str] = field(default_factory=list)

    @property
    def has_result(self) -> bool:
        """Whether the mode has `Result`, `out` and default arguments."""
        return self.mode in ("objfpc", "delphi")

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *options: str) -> str:
        return self.random.choice(options)

    def near(self, bound: int) -> int:
        """The bound that makes a guard exact, or sometimes one that is off by one."""
        self.landmarks.append(bound)
        return bound + self.random.choice([0, 0, 0, 0, 0, 1, -1])

    def slips(self, weight: float = 1) -> bool:
        """Whether to make a small mistake here."""
        return self.chance(SLIP_CHANCE * weight)

    def edge(self, bound: int) -> int:
        """As `near`, but seldom off, for cases with many guards."""
        self.landmarks.append(bound)
        return bound + (self.random.choice([1, -1]) if self.slips() else 0)

    def variable(self, kind: str) -> str:
        name = f"v~_{len(self.variables)}"
        self.variables.append(f"{name}: {kind};")
        return name

    def given(self, kind: str, draw: Callable[[Random], int | str]) -> str:
        name = self.variable(kind)
        self.inputs.append(Input(name, draw))
        return name

    def supply(self, draw: Callable[[Random], str]) -> None:
        """A last line of input, which the statements read themselves."""
        self.inputs.append(Input("", draw))

    def integer(self, kind: Range) -> str:
        return self.given(kind.name, lambda random: any_value(random, kind, self.landmarks))

    def result(self, kind: str = "Int64", start: str = "0") -> str:
        name = self.variable(kind)
        self.say(f"{name} := {start};")
        self.results.append(name)
        return name

    def declare(self, *lines: str) -> None:
        self.declarations.extend(lines)

    def say(self, *lines: str) -> None:
        self.statements.extend(lines)

    def named(self, text: str) -> str:
        return text.replace("~", str(self.number))

    def body(self, denials: list[str]) -> list[str]:
        reads = " ".join(f"readln({given.name});" for given in self.inputs if given.name)
        results = "".join(f", ' ', {name}:1" for name in self.results)
        # The lines are kept free, so that no other moves.
        spare = [""] * (self.witnesses - len(denials))
        return [reads, *self.statements, f"writeln('{RESULTS}'{results});", *denials, *spare]

    def text(self) -> str:
        parts = [self.switches, *self.units.values(), *self.declarations, *self.variables]
        return self.named("\n".join([*parts, *self.statements]))


@dataclass(frozen=True)
class Call:
    """One run of a case, with a value for each of its inputs."""

    case: int
    values: tuple[int | str, ...]


def input_text(calls: list[Call]) -> str:
    return "".join(f"{it}\n" for call in calls for it in (call.case, *call.values)) + "0\n"


@dataclass
class Source:
    files: dict[str, str]
    case_of_line: dict[int, int]
    first_witness_lines: dict[int, int]


@dataclass
class Program:
    """If it `repeats`, each case is a procedure that a loop calls.

    Otherwise one case runs, in the main block, so that the verifier knows how the globals start.
    """

    mode: str
    switches: str
    repeats: bool
    cases: list[Case]
    calls: list[Call]
    shared: list[str] = field(default_factory=list)

    @property
    def arguments(self) -> list[str]:
        """The names for the files of the heading, which would else be the standard ones."""
        return [case.named(it) for case in self.cases for it in case.heading]

    def without(self, numbers: set[int]) -> "Program":
        cases = [it for it in self.cases if it.number not in numbers]
        calls = [it for it in self.calls if it.case not in numbers]
        return replace(self, cases=cases, calls=calls)

    def source(self, denials: dict[int, list[str]] | None = None) -> Source:
        lines: list[str] = []
        source = Source({}, {}, {})

        def add(case: Case, texts: list[str]) -> None:
            for text in texts:
                lines.append(case.named(text))
                source.case_of_line[len(lines)] = case.number

        def add_body(case: Case, head: str) -> None:
            push, pop = ("{$push}" + case.switches, "{$pop}") if case.switches else ("", "")
            add(case, [push + head, *case.body((denials or {}).get(case.number, []))])
            source.first_witness_lines[case.number] = len(lines) - case.witnesses + 1
            add(case, ["end;" + pop])

        directives = f"{{$mode {self.mode}}}{{$goto on}}{self.switches}"
        files = "".join(f", {it}" for it in self.arguments)
        lines.append(f"{directives} program main(input, output{files});")
        uses = dict.fromkeys(case.named(unit) for case in self.cases for unit in case.uses)
        lines.append(f"uses {', '.join(uses)};" if uses else "")
        lines += self.shared
        for case in self.cases:
            for name, text in case.units.items():
                source.files[case.named(name) + ".pas"] = case.named(text)
            add(case, case.declarations)
            if self.repeats:
                add(case, ["procedure case~;"])
            if case.variables:
                add(case, ["var " + " ".join(case.variables)])
            if self.repeats:
                add_body(case, "begin")
        lines += ["var chosen: LongInt;", "begin", "repeat" * self.repeats]
        lines += ["readln(chosen);", "case chosen of", "0: ;"]
        for case in self.cases:
            if self.repeats:
                add(case, ["~: case~;"])
            else:
                add_body(case, "~: begin")
        lines += ["else end;", f"if chosen <> 0 then writeln('{END_OF_CALL}');"]
        lines.append("until chosen = 0;" * self.repeats)
        for case in self.cases:
            add(case, case.epilogue)
        lines += ["end.", ""]
        source.files["main.pas"] = "\n".join(lines)
        return source
