"""Cases about text and typed files. Each name is bare, so the file lies in the run's own folder."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from data_cases import SMALL
from exception_cases import ThrowingFlow
from flows import WITNESSES, Flow, Lines, Scope
from integer_cases import RELATIONS
from program import Case

# An item's type, a statement that sets `%` from `#`, and a number that tells what `%` holds.
ITEMS = [
    ("LongInt", "% := #", "%"),
    ("Byte", "% := abs(#)", "%"),
    ("Char", "% := chr(70 + #)", "ord(%)"),
    ("record n: SmallInt; even: Boolean end", "%.n := #; %.even := not odd(#)", "%.n"),
    ("array[1..2] of Int64", "%[1] := 0; %[2] := #", "%[2]"),
]


def wants_global_file(case: Case) -> bool:
    """Seldom beneath the loop over the cases, where inference tends to lose the file's mode."""
    return case.is_in_main_block or case.chance(0.1)


@dataclass
class Visits(ABC):
    """Opens, uses and closes one file several times, each with its own way to meet failures."""

    case: Case
    file: str = ""
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    # That a file can be opened is an assumption, unless the failure is handled.
    may_be_missing: bool = False

    @abstractmethod
    def openings(self) -> list[str]: ...

    @abstractmethod
    def steps(self, opening: str) -> Lines:
        """Statements that suit a file that was opened so."""

    @abstractmethod
    def bare_steps(self) -> Lines:
        """Single operations, without regard to the file's state."""

    def failing_steps(self) -> Lines:
        """Those that break an assumption unless their failure is handled."""
        return []

    def given(self) -> str:
        return self.case.pick(*self.inputs)

    def output(self) -> str:
        return self.case.pick(*self.outputs)

    def test(self) -> str:
        return f"{self.given()} {self.case.pick(*RELATIONS)} {self.case.random.randint(0, 5)}"

    def mark(self) -> str:
        return f"{self.output()} := {self.case.random.randint(1, 9)};"

    def use(self, opening: str, *, may_reopen: bool = True) -> Lines:
        case, lines = self.case, []
        for _ in range(case.random.randint(1, 3)):
            if may_reopen and case.chance(0.12):
                opening = case.pick(*self.openings())
                lines.append(f"{opening}({self.file});")
            step = case.pick(*self.steps(opening))
            if case.slips(0.3):
                step = case.pick(*self.bare_steps(), f"Close({self.file});")
            lines.append(f"if {self.test()} then begin {step} end;" if case.chance(0.2) else step)
        return lines

    def named(self) -> str:
        return f"Assign({self.file}, 'data~');"

    def perhaps_misnamed(self) -> str:
        wrong = f"if {self.test()} then Assign({self.file}, 'absent~');"
        return f"{self.named()} {wrong}"

    def plain(self, opening: str = "") -> Lines:
        opening = "Rewrite" if self.may_be_missing else opening or self.case.pick(*self.openings())
        self.may_be_missing = False
        lines = [self.named(), f"{opening}({self.file});", *self.use(opening)]
        return [*lines, f"Close({self.file});"]

    def tested(self) -> Lines:
        opening = self.case.pick(*self.openings())
        relation = ">=" if self.case.slips() else "="
        return [
            self.perhaps_misnamed(),
            f"{{$I-}} {opening}({self.file}); {{$I+}}",
            f"if IOResult {relation} 0 then begin",
            *self.use(opening, may_reopen=relation == "="),
            f"Close({self.file}) end else {self.mark()}",
        ]

    def unchecked(self) -> Lines:
        """Anything may be tried, and an earlier failure blocks what follows."""
        case = self.case
        opening = case.pick(*self.openings())
        taken = case.pick(f"{self.output()} := IOResult;", "write(IOResult, ' ');")
        others = [f"{it}({self.file});" for it in (*self.openings(), "Close")]
        steps = [
            case.pick(*self.bare_steps() * 2, *self.failing_steps() * 3, *others, taken)
            for _ in range(3)
        ]
        return [
            self.perhaps_misnamed(),
            "{$I-}",
            f"{opening}({self.file});",
            *steps[: case.random.randint(1, 3)],
            taken,
            f"Close({self.file});",
            "" if case.slips() else f"{self.output()} := ord(IOResult = 0);",
            "{$I+}",
        ]

    def handled(self) -> Lines:
        case = self.case
        case.uses.append("SysUtils")
        opening = case.pick(*self.openings())
        handler = case.pick("on EInOutError do", "on e: EInOutError do", "on Exception do", "")
        return [
            self.perhaps_misnamed(),
            f"try {opening}({self.file});",
            "try",
            *self.use(opening),
            case.pick(*self.steps(opening), *self.failing_steps() * 6 * (opening == "Reset")),
            f"finally Close({self.file}) end;",
            self.mark(),
            f"except {handler} {self.mark()} end;",
        ]

    def erased(self) -> Lines:
        erase = f"if {self.test()} then Erase({self.file});"
        if self.may_be_missing or self.case.chance(0.4):
            erase = f"{{$I-}} {erase} {{$I+}} {self.output()} := IOResult;"
        self.may_be_missing = True
        return [self.named(), erase]

    def write(self, kind: str) -> None:
        case = self.case
        case.witnesses = WITNESSES
        case.declare(f"type store~ = {kind};")
        if wants_global_file(case):
            case.declare("var file~: store~;")
            self.file = "file~"
        else:
            self.file = case.variable("store~")
        self.inputs = [case.integer(SMALL), case.integer(SMALL)]
        self.outputs = [case.result(), case.result(), case.result()]
        case.say(*self.plain("Rewrite"))
        ways = [self.plain, self.plain, self.tested, self.unchecked, self.unchecked, self.erased]
        for _ in range(case.random.randint(1, 2)):
            case.say(*case.random.choice(ways + [self.handled] * 3 * case.has_result)())


@dataclass
class TextVisits(Visits):
    # Otherwise a number is read only where a failure is handled.
    holds_only_numbers: bool = True

    def openings(self) -> list[str]:
        return ["Reset", "Reset", "Reset", "Rewrite", "Append"]

    def writes(self) -> Lines:
        f, given = self.file, self.given()
        numbers = [f"writeln({f}, abs({given}));", f"writeln({f}, 4, ' ', abs({given}):3);"]
        words = [f"write({f}, 'ab', {given});", f"writeln({f}, 'x y');", f"writeln({f});"]
        return numbers + words * (not self.holds_only_numbers)

    def steps(self, opening: str) -> Lines:
        f, out = self.file, self.output()
        if opening != "Reset":
            repeated = f"for count~ := 1 to {self.given()} do {self.case.pick(*self.writes())}"
            return [*self.writes(), repeated, f"Flush({f});"]
        numbers = [
            f"read({f}, number~); {out} := number~;",
            f"while not Eof({f}) do begin readln({f}, number~); write(number~, ' ') end;",
        ]
        return numbers * self.holds_only_numbers + [
            f"read({f}, letter~); {out} := ord(letter~);",
            f"readln({f}, line~); write('[', line~, ']'); {out} := Length(line~);",
            f"readln({f});",
            f"{out} := ord(Eof({f})) * 2 + ord(Eoln({f}));",
            f"while not Eof({f}) do begin readln({f}, line~); write(line~, '/') end;",
            f"while not Eoln({f}) do begin read({f}, letter~); write(letter~) end;",
        ]

    def failing_steps(self) -> Lines:
        out = self.output()
        return [f"{out} := 77; read({self.file}, {out});"]

    def bare_steps(self) -> Lines:
        f = self.file
        reads = [f"read({f}, letter~);", f"readln({f}, line~);", f"readln({f});"]
        return [*reads, *self.writes()[:2], *[f"read({f}, number~);"] * self.holds_only_numbers]


@dataclass
class ItemVisits(Visits):
    setter: str = ""
    measure: str = ""

    def openings(self) -> list[str]:
        return ["Reset", "Reset", "Reset", "Rewrite"]

    def put(self, number: str) -> str:
        made = self.setter.replace("%", "item~").replace("#", number)
        return f"{made}; write({self.file}, item~);"

    def steps(self, opening: str) -> Lines:
        case, f, out, given = self.case, self.file, self.output(), self.given()
        get = f"read({f}, item~); {out} := {self.measure.replace('%', 'item~')}"
        inside = f"({given} >= {case.edge(0)}) and ({given} < FileSize({f}) + {case.edge(0)})"
        return [
            self.put(given),
            f"for count~ := 1 to {given} do begin {self.put('count~')} end;",
            f"if not Eof({f}) then begin {get} end;",
            f"Seek({f}, 0); while not Eof({f}) do begin {get}; write({out}, ' ') end;",
            f"if {inside} then begin Seek({f}, {given}); {get} end;",
            f"Seek({f}, FileSize({f})); {self.put(given)}",
            f"{self.put('3')} Seek({f}, FilePos({f}) - {case.edge(1)}); {get};",
            f"{out} := FilePos({f}); {self.output()} := FileSize({f});",
        ]

    def bare_steps(self) -> Lines:
        return [f"read({self.file}, item~);", self.put(self.given())]


def text_file(case: Case) -> None:
    line = case.pick("string[2]", "ShortString", "AnsiString")
    case.variables.append(f"count~, number~: LongInt; letter~: Char; line~: {line};")
    TextVisits(case, holds_only_numbers=case.chance(0.5)).write("Text")


def typed_file(case: Case) -> None:
    kind, setter, measure = case.random.choice(ITEMS)
    case.declare(f"type element~ = {kind};")
    case.variables.append("count~: LongInt; item~: element~;")
    ItemVisits(case, setter=setter, measure=measure).write("file of element~")


def logged_flow(case: Case) -> None:
    """A flow that writes to a file on its way, wherever it is left."""
    is_iso, is_text = case.mode == "iso", case.chance(0.5)
    case.declare(f"type store~ = {'Text' if is_text else 'file of LongInt'}; var entry~: LongInt;")
    flow = ThrowingFlow(case) if case.has_result else Flow(case)
    if wants_global_file(case):
        case.declare("var log~: store~;")
    else:
        case.variables.append("log~: store~;")
        flow.lent["log~"] = "store~"

    def note(scope: Scope) -> Lines:
        if case.slips():
            return [f"if {flow.test(scope)} then Reset(log~);"]
        return [f"entry~ := {flow.value(scope)}; write{'ln' * is_text}(log~, entry~);"]

    flow.extras += [note] * 4
    statements, letter = flow.start(), case.variable("Char")
    is_nameless = is_iso and not flow.lent
    case.say("" if is_nameless else "Assign(log~, 'log~');", "Rewrite(log~);")
    case.say("entry~ := 0; write(log~, entry~);", *statements, "Reset(log~);")
    item, shown = (letter, f"ord({letter})") if is_text else ("entry~", "entry~")
    case.say(f"while not Eof(log~) do begin read(log~, {item}); write({shown}:3) end;")
    case.say("" if is_iso else "Close(log~);")


def opened_by_callee(case: Case) -> None:
    """The handler is in the caller, and the file is a parameter."""
    case.uses.append("SysUtils")
    case.witnesses = WITNESSES
    contract = case.pick("", "{@ raises EInOutError; }", "{@ raises EInOutError; raises EAbort; }")
    case.declare(
        "procedure load~(var f: Text; var n: LongInt);",
        "{@ raises EAbort; }" if case.slips(3) else contract,
        "begin n := 1; Reset(f);",
        "try n := 2; readln(f, n); if n = 4 then Abort finally Close(f) end end;"
        if "EAbort" in contract or not contract
        else "try n := 2; readln(f, n) finally Close(f) end end;",
    )
    file, given = case.variable("Text"), case.integer(SMALL)
    number, which = case.result("LongInt"), case.result()
    case.say(
        f"Assign({file}, 'data~'); Rewrite({file});",
        f"if {given} < 1 then writeln({file}, 'none') else writeln({file}, {given});",
        f"Close({file}); if {given} > 6 then Erase({file});",
        f"try load~({file}, {number})",
        f"except on EInOutError do {which} := 1; on EAbort do {which} := 2 end;",
    )
