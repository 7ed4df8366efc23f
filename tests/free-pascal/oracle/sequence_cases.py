"""Cases about short and long strings, and open and dynamic arrays."""

from random import Random

from integer_cases import RELATIONS
from ordinals import INT_64, LONG_INT, subrange
from program import Case

POSITION = subrange(-2, 7)
STRING_TYPES = ["string", "string[3]", "string[5]", "ShortString", "AnsiString", "AnsiString"]


def any_text(random: Random) -> str:
    length = random.choice([0, 0, 1, 1, 2, 3, 3, 4, 5, 6, 7])
    if random.random() < 0.03:
        length = random.choice([130, 255, 256])
    return "".join(random.choice("aabbZz 1\t\xe9") for _ in range(length))


def position(case: Case) -> str:
    case.landmarks += [0, 1, 3, 5]
    return case.integer(case.random.choice([POSITION, POSITION, POSITION, LONG_INT, INT_64]))


def holds(case: Case, index: str, first: int, last: str) -> str:
    return f"({index} >= {case.near(first)}) and ({index} <= {last} + {case.near(0)})"


def text_expression(case: Case, names: list[str], numbers: list[str], depth: int) -> str:
    if depth == 0:
        return case.pick(*names, *names, "'ab'", "'x'", "''", "#65'''b'")
    a, b = (text_expression(case, names, numbers, case.random.randrange(depth)) for _ in range(2))
    i, j = (case.pick(*numbers, "1", "2") for _ in range(2))
    name = case.pick(*names)
    return case.pick(
        f"({a} + {b})",
        f"({name} + {b})",
        f"Concat({a}, {b}, {name})",
        f"Copy({name}, {i}, {j})",
        f"Copy({a} + {name}, {i}, {j})",
        f"{case.pick('UpCase', 'LowerCase')}({name})",
        f"(StringOfChar('-', {case.pick('2', '2', '254')}) + {a})",
    )


def strings(case: Case) -> None:
    names = [case.variable(case.pick(*STRING_TYPES)) for _ in range(2)]
    given, numbers = (
        case.given(case.pick(*STRING_TYPES), any_text),
        [position(case), position(case)],
    )
    k, letter, result = case.variable("LongInt"), case.variable("Char"), case.result()
    case.say(f"{names[0]} := {given};", f"{names[1]} := 'ba';")
    for _ in range(2):
        s, t = case.random.sample(names, 2)
        i, j = case.random.sample(numbers, 2)
        value = text_expression(case, [*names, given], numbers, case.random.randint(1, 2))
        case.say(
            case.pick(
                f"{s} := {value};",
                f"{s} := {value};",
                f"{s} += {t};",
                f"{result} := Length({value});",
                f"writeln({value} {case.pick(*RELATIONS)} {case.pick(t, given)});",
                f"if {holds(case, i, 1, f'Length({s})')} then {s}[{i}] := '!';",
                f"if {holds(case, i, 1, f'Length({s})')} then {result} := ord({s}[{i}]);",
                f"{k} := Pos({case.pick(t, repr('a'))}, {s}); if {k} > 0 then write({s}[{k}]);",
                f"Delete({s}, {i}, {j});",
                f"Insert({case.pick(t, s, repr('x'), value)}, {s}, {i});",
                f"if {holds(case, i, 0, f'Length({s})')} then SetLength({s}, {i});",
                f"SetLength({s}, 3); {s}[3] := 'q'; {s}[2] := 'p'; {s}[1] := 'o';",
                f"Str({i}{case.pick('', ':4')}, {s});",
                f"for {letter} in {s} do if {letter} = 'a' then write('*');",
                f"for {k} := Length({s}) downto {case.near(1)} do write({s}[{k}]);",
                f"writeln(Low({s}), ' ', High({s}), {s}:6);",
                f"{t} := {s}; if {s} <> '' then {s}[1] := '#';",
            )
        )
    case.say(f"writeln('[', {names[0]}, '][', {names[1]}, ']');")
    case.say(f"{case.result()} := Length({names[0]}) + 1000 * Length({names[1]});")


def overlong(case: Case) -> None:
    """Sums around 255 characters, whose length shows whether they are short or long."""
    a, b = (case.variable(case.pick("string", "ShortString", "AnsiString")) for _ in range(2))
    size = case.integer(subrange(126, 129))
    case.say(f"{a} := StringOfChar('a', {size});", f"{b} := {a};")
    parts = [a, *(case.pick(a, b, b, "'xy'", "'z'", f"Copy({b}, 2, 200)") for _ in range(2))]
    case.say(f"{case.result()} := Length({' + '.join(case.random.sample(parts, 3))});")


def formatted(case: Case) -> None:
    case.uses.append("SysUtils")
    number, text = position(case), case.given(case.pick(*STRING_TYPES), any_text)
    joined = case.variable("AnsiString")
    width = case.pick("", "3", "12")
    case.say(
        f"{joined} := Format('%{width}d%%%{width}s', [{number}, {text}]) + IntToStr({number});"
    )
    case.say(f"writeln(Trim({joined}));", f"{case.result()} := Length({joined});")


def dynamic(case: Case) -> None:
    case.declare(f"type list~ = array of {case.pick('Byte', 'LongInt', '0..9', '1..9')};")
    a, b, k = case.variable("list~"), case.variable("list~"), case.variable("LongInt")
    size, i, result = case.integer(subrange(-1, 5)), position(case), case.result()
    case.say(
        f"{a} := nil; {b} := nil;", f"if {size} >= {case.near(0)} then SetLength({a}, {size});"
    )
    steps = [
        f"for {k} := Low({a}) to {case.pick('High', 'High', 'Length')}({a}) do {a}[{k}] := 3;",
        f"if {holds(case, i, 0, f'High({a})')} then {a}[{i}] := 7;",
        f"if {holds(case, i, 0, f'Length({a}) - 1')} then {result} := {a}[{i}];",
        f"{b} := Copy({a}); if Length({b}) > {case.near(0)} then {b}[0] := 5;",
        f"if {i} >= {case.near(0)} then {b} := Copy({a}, {i}, {case.pick('2', size)});",
        f"SetLength({a}, Length({a}) + 1); {a}[High({a})] := 2;",
        f"if Length({a}) > 0 then SetLength({a}, Length({a}) - {case.near(1)});",
        f"{b} := [4, 5, 6];",
    ]
    case.say(*case.random.sample(steps, 3), f"for {k} in {case.pick(a, b)} do write({k}:2);")
    case.say(f"{case.result()} := Length({a}) + 10 * Length({b});")


def jagged(case: Case) -> None:
    grid = case.variable("array of array of Byte")
    rows, i, j = case.integer(subrange(0, 3)), position(case), position(case)
    result = case.result()
    case.say(f"{grid} := nil;", f"SetLength({grid}, {rows}, 2);")
    if case.chance(0.6):
        case.say(f"if {rows} > {case.near(1)} then SetLength({grid}[1], {case.pick('1', '4')});")
    last = case.pick(f"High({grid}[{i}])", f"High({grid}[{i}])", "1")
    case.say(
        f"if {holds(case, i, 0, f'High({grid})')} and {holds(case, j, 0, last)} then",
        f"begin inc({grid}[{i}, {j}]); {result} := {grid}[{i}][{j}] + Length({grid}[0]) end;",
    )


def opened(case: Case) -> None:
    passing = case.pick("", "const ", "var ")
    change = "" if passing == "const " else "a[i] := 9;"
    case.declare(
        f"function item~({passing}a: array of Byte; i: Int64): LongInt;",
        f"begin item~ := High(a); if {holds(case, 'i', 0, 'High(a)')} then",
        f"begin item~ := a[i] + Length(a); {change} end end;",
    )
    fixed, growing = case.variable("array[3..5] of Byte"), case.variable("array of Byte")
    i, size = position(case), case.integer(subrange(0, 3))
    case.say(f"{fixed}[3] := 1; {fixed}[4] := 2; {fixed}[5] := 3;")
    case.say(f"{growing} := nil; SetLength({growing}, {size});")
    arguments = [fixed, growing] + [f"[1, {size}]", "[]"] * (passing != "var ")
    case.say(f"{case.result()} := item~({case.pick(*arguments)}, {i});")
    case.say(f"writeln({fixed}[3], {fixed}[5]); if {size} > 0 then writeln({growing}[0]);")


def returned(case: Case) -> None:
    kind, passing = case.pick(*STRING_TYPES), case.pick("", "const ")
    case.declare(
        f"type text~ = {kind}; bytes~ = array of Byte;",
        f"function doubled~({passing}s: text~): text~; begin doubled~ := s + s end;",
        "function filled~(n: Byte): bytes~; var made: bytes~;",
        "begin SetLength(made, n); if n > 0 then made[n - 1] := n; filled~ := made end;",
    )
    given, size = case.given(case.pick(*STRING_TYPES), any_text), case.integer(subrange(0, 3))
    made = case.variable("bytes~")
    case.say(f"writeln(doubled~({given}));", f"{made} := filled~({size});")
    case.say(f"if Length({made}) > {case.near(0)} then writeln({made}[High({made})]);")


FAMILIES = [
    strings,
    strings,
    strings,
    strings,
    overlong,
    formatted,
    dynamic,
    dynamic,
    jagged,
    opened,
    returned,
]
