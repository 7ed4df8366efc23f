"""Cases about statements, calls, units and input."""

from data_cases import SMALL, within
from integer_cases import RELATIONS, expression, operands
from ordinals import WHOLE, any_type, literal, subrange
from program import Case


def flow(case: Case) -> None:
    """Nested statements that leave a trace of their path."""
    a, b = case.integer(SMALL), case.integer(SMALL)
    counters = ["i", "j"]

    def test(names: list[str]) -> str:
        return f"{case.pick(*names)} {case.pick(*RELATIONS)} {case.pick('0', '2', '3', *names[:2])}"

    def statement(depth: int, names: list[str], *, in_loop: bool) -> str:
        def inner(names: list[str] = names, *, in_loop: bool = in_loop) -> str:
            count = case.random.randint(1, 2)
            parts = [statement(depth - 1, names, in_loop=in_loop) for _ in range(count)]
            return f"begin {'; '.join(parts)} end"

        if depth == 0 or case.chance(0.15):
            digit = case.random.randint(1, 9)
            if case.chance(0.5):
                return f"begin write('{digit}'); trace := {digit} end"
            jumps = ["exit", f"exit({digit})", "goto 9", *["break", "continue"] * 3 * in_loop]
            return f"if {test(names)} then {case.pick(*jumps)}"
        if not counters or case.chance(0.45):
            if case.chance(0.5):
                return f"if {test(names)} then {inner()} else {inner()}"
            rest = case.pick("", f" else {inner()}")
            return f"case {case.pick(*names)} of -1, 1: {inner()}; 2..4: {inner()};{rest} end"
        k = counters.pop()
        body = inner([*names, k], in_loop=True)
        return case.pick(
            f"for {k} := {case.pick('1', 'a')} to {case.pick('3', 'b')} do {body}",
            f"for {k} := a downto 1 do {body}",
            f"begin {k} := 0; while {k} < b do begin inc({k}); {body} end end",
            f"begin {k} := a; repeat dec({k}); {body} until {k} <= 0 end",
        )

    case.declare(
        "function path~(a, b: ShortInt): LongInt; label 9; var i, j, trace: LongInt;",
        "begin trace := 0; path~ := -1;",
        statement(2, ["a", "b"], in_loop=False) + ";",
        f"trace := trace + 10; 9: path~ := 100 div (trace - {case.random.randint(0, 22)}) end;",
    )
    case.say(f"{case.result()} := path~({a}, {b});")


def counted(case: Case) -> None:
    """The bounds of a FOR loop at the ends of its variable's type."""
    kind = case.random.choice([*WHOLE, subrange(1, 10)])
    k, given, result = case.variable(kind.name), case.integer(SMALL), case.result()
    end = literal(case.random.choice([max(kind.low, -(2**62)), 1, min(kind.high, 2**62) - 3]))
    direction = case.pick(f"{end} to {end} + {given}", f"{end} + {given} downto {end}")
    case.say(f"if {within(case, given, 0, 3)} then")
    case.say(f"for {k} := {direction} do begin write({k}:1, ' '); {result} := {k} end;")
    if case.chance(0.3):
        case.say(f"for {k} := 1 to 5 do if {k} >= {given} then break;")
        case.say(f"if {given} <= {case.near(5)} then {result} := {k};")


def jumped_back(case: Case) -> None:
    case.declare(
        "function again~(n: ShortInt): LongInt; label 1, 2; var seen: array[0..3] of Byte; k: Byte;",
        f"begin k := 0; 1: seen[k] := k; if (k >= n) or (k = {case.near(3)}) then goto 2;",
        "inc(k); goto 1; 2: again~ := k end;",
    )
    case.say(f"{case.result()} := again~({case.integer(SMALL)});")


def ended(case: Case) -> None:
    given, result = case.integer(subrange(-2, 30)), case.result()
    ending = case.pick("halt", "halt(0)", "RunError(204)")
    case.say(f"if {given} = {case.near(4)} then {ending};", f"{result} := 12 div ({given} - 4);")


def parameters(case: Case) -> None:
    kind = case.random.choice(WHOLE[:6])
    output = case.pick("var", "out") if case.has_result else "var"
    case.declare(
        f"type pair~ = array[0..1] of {kind.name}; var shared~: pair~;",
        f"procedure swap~(var a, b: {kind.name}); var t: {kind.name};",
        "begin t := a; a := b; b := t end;",
        f"procedure split~(const p: pair~; n: {kind.name}; {output} r: {kind.name});",
        f"begin n := n div 2; r := n; if p[0] {case.pick(*RELATIONS)} p[1] then r := p[1] end;",
        f"procedure clear~({case.pick('', 'var ')}p: pair~); begin p[0] := 0; write(p[1]:1) end;",
    )
    a, b, i = case.integer(kind), case.integer(kind), case.integer(subrange(0, 1))
    pair, lone = case.variable("pair~"), case.result(kind.name)
    case.say(f"{pair}[0] := {a}; {pair}[1] := {b}; shared~ := {pair};")
    steps = [
        f"swap~({pair}[{i}], {lone});",
        f"swap~({pair}[{i}], {pair}[{case.pick(f'1 - {i}', '0')}]);",
        f"split~({pair}, {a}, {lone});",
        f"split~(shared~, {lone}, {pair}[{i}]);",
        f"clear~({pair});",
    ]
    case.say(*case.random.sample(steps, 2), f"writeln({pair}[0]:12, {pair}[1]:12);")


def defaults(case: Case) -> None:
    result = "Result" if case.has_result else "scaled~"
    default, short = (" = 3", "") if case.has_result else ("", ", 3")
    case.declare(
        f"function scaled~(n: ShortInt; by: Byte{default}): SmallInt;",
        f"begin {result} := n * by;",
        "" if case.mode in ("tp", "iso") else f"if {result} < 0 then {result} := -{result};",
        "end;",
    )
    given = case.integer(WHOLE[0])
    case.say(f"{case.result()} := scaled~({given}{short}) - scaled~({given}, 255);")


def overloaded(case: Case) -> None:
    kinds = [it.name for it in WHOLE] if case.chance(0.5) else [case.random.choice(WHOLE).name]
    for number, kind in enumerate([*kinds, "Char", "Boolean"]):
        head = f"function kind~(x: {kind}): Byte; overload;"
        case.declare(f"{head} begin kind~ := {number} end;")
    leaves = operands(case)
    argument = expression(case, leaves, case.random.randint(0, 1))
    case.say(f"writeln(kind~({argument}), kind~('c'), kind~(odd({leaves[0]})));")


def nested(case: Case) -> None:
    case.declare(
        "function outer~(n: ShortInt): LongInt; var total: 0..20;",
        f"procedure add(k: ShortInt); begin if {within(case, 'k', 0, 5)} then",
        "total := total mod 16 + k; outer~ := k end;",
        "begin total := 15; add(n); write(total:3); add(n div 2); write(total:3) end;",
    )
    case.say(f"{case.result()} := outer~({case.integer(SMALL)});")


def recursive(case: Case) -> None:
    case.declare(
        "function down~(n: Byte): Byte; forward;",
        f"function depth~(n: Byte): Byte; {{@ exit return <= n + {case.near(0)}; }}",
        f"begin if n <= {case.near(0)} then depth~ := 0 else depth~ := depth~(n - 1) + 1 end;",
        "function down~(n: Byte): Byte;",
        "begin if n < 2 then down~ := n else down~ := down~(n - 2) end;",
    )
    given = case.integer(subrange(0, 6))
    case.say(f"{case.result()} := depth~({given}) + down~({given});")


def units(case: Case) -> None:
    """A unit has its own mode, and so its own Integer."""
    first, second = (case.pick("fpc", "objfpc", "delphi", "tp") for _ in range(2))
    case.units["base~"] = (
        f"{{$mode {first}}} unit base~; interface\n"
        "type wide~ = Integer; const limit~ = 4; var level~: Integer;\n"
        "function top~: Int64;\n"
        "implementation\n"
        "function top~: Int64; begin top~ := MaxInt end;\n"
        f"{'begin' if first == 'tp' else 'initialization'} level~ := 2 end.\n"
    )
    case.units["upper~"] = (
        f"{{$mode {second}}} unit upper~; interface uses base~;\n"
        "const limit~ = 6; procedure raise~(by: Integer);\n"
        "implementation var hidden: Byte;\n"
        "procedure raise~(by: Integer);\n"
        f"begin if {within(case, 'by', 0, 255)} then hidden := by; level~ := hidden end;\n"
        "begin level~ := level~ * 3 end.\n"
    )
    case.uses += case.random.sample(["base~", "upper~"], 2)
    given, wide = case.integer(any_type(case.random)), case.variable("wide~")
    case.landmarks.append(32767)
    case.say("writeln(level~, ' ', limit~, ' ', base~.limit~, ' ', top~);")
    case.say(case.pick(f"raise~({given});", f"{wide} := {given};"), f"{case.result()} := level~;")


def console(case: Case) -> None:
    line = case.variable("Char")
    a, b = case.variable("Byte"), case.variable("Integer")
    width = case.integer(SMALL)
    case.supply(lambda random: random.choice(["12 7", " 3  -4x", "+5 6 tail", "255 2"]))
    case.say(f"read({a}); read({line}); read({line});", f"if not eoln then read({line});")
    case.say(f"{b} := ord({line}); readln;", "writeln(eof, eoln);")
    case.say(
        f"if {width} > 0 then writeln({a}:{width}, {line}:{width}, odd({b}):{width}, 'abc':{width});"
    )


FAMILIES = [
    flow, flow, flow, counted, jumped_back, ended, parameters, defaults, overloaded, nested,
    recursive, console,
]  # fmt: skip
