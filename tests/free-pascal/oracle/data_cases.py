"""Cases about characters, enumerations, sets, records and arrays, and how variables start."""

from integer_cases import MASKS, RELATIONS, expression
from ordinals import BYTE, LONG_INT, SHORT_INT, WHOLE, any_type, literal, subrange
from program import Case

SMALL = subrange(-2, 9)


def bounds(case: Case) -> tuple[int, int]:
    low = case.random.choice([0, 0, 1, 1, -2, 5, 126, 253])
    high = low + case.random.randint(1, 4)
    case.landmarks += [low, high]
    return low, high


def within(case: Case, name: str, low: int, high: int) -> str:
    return case.pick(
        f"({name} >= {case.near(low)}) and ({name} <= {case.near(high)})",
        f"not (({name} < {case.near(low)}) or ({name} > {case.near(high)}))",
        f"({name} > {case.near(low - 1)}) and ({case.near(high + 1)} > {name})",
    )


def subscripted(case: Case) -> None:
    low, high = bounds(case)
    table = case.variable(f"{case.pick('', 'packed ')}array[{low}..{high}] of Byte")
    index, k = case.integer(case.random.choice(WHOLE)), case.variable("LongInt")
    result = case.result()
    case.switches = case.pick("", "", "{$R-}", "{$B+}")
    first, last = case.pick(f"Low({table})", str(low)), case.pick(f"High({table})", str(high))
    first, last = first + case.pick(*[""] * 9, " + 1"), last + case.pick(*[""] * 9, " + 1")
    case.say(f"for {k} := {first} to {last} do {table}[{k}] := {k} and 7;")
    if case.chance(0.5):
        case.say(f"if {within(case, index, low, high)} then", f"{result} := {table}[{index}];")
    else:
        test = f"{within(case, index, low, high)} and ({table}[{index}] > 1)"
        case.say(f"if {test} then {result} := Length({table});")


def masked(case: Case) -> None:
    mask, kind = case.random.choice(MASKS[:4]), case.random.choice(WHOLE)
    items = ", ".join(str(case.random.randint(0, 99)) for _ in range(mask + 1))
    case.declare(f"const table~: array[0..{mask}] of Byte = ({items});")
    a, b = case.integer(kind), case.integer(any_type(case.random))
    forms = [
        f"{expression(case, [a, b], 1)} and {case.near(mask)}",
        f"{a} mod {case.near(mask + 1)}",
        f"abs({a} mod {case.near(mask + 1)})",
        f"({a} and {mask}) {case.pick('or', 'xor', 'and')} ({b} and {case.near(mask)})",
        f"({a} and {mask}) and {b}",
        f"Byte({a}) div {case.near(256 // (mask + 1))}",
    ]
    if case.mode != "iso":
        forms.append(f"{a} shr {case.near(kind.high.bit_length() - mask.bit_length())}")
    case.say(f"{case.result()} := table~[{case.pick(*forms)}];")


def characters(case: Case) -> None:
    code, letter, result = case.integer(BYTE), case.variable("Char"), case.result()
    case.landmarks += [48, 57, 65, 97, 122]
    case.declare("const digits~: array['0'..'9'] of Char = 'abcdefghij';")
    case.say(f"{letter} := chr({code});")
    steps = [
        f"if {letter} in ['0'..'{chr(case.near(57))}'] then {letter} := digits~[{letter}];",
        f"if {letter} < #{min(255, case.near(255))} then {letter} := succ({letter});",
        f"if {letter} > #0 then dec({letter}{case.pick('', '', ', 2')});",
        f"if {letter} >= 'a' then {letter} := chr(ord({letter}) - {case.near(97)});",
        f"{letter} := Char(ord({letter}) + 200);",
        f"{letter} := UpCase({letter});",
        f"case {letter} of 'a'..'z', '_': write('l'); '0': write('0') else write('?') end;",
    ]
    case.say(*case.random.sample(steps, 3), f"{result} := ord({letter});")


def enumerated(case: Case) -> None:
    case.declare(
        "type colour~ = (red~, green~, blue~, grey~); bright~ = green~..blue~;",
        "const weight~: array[colour~] of ShortInt = (3, -1, 4, 1);",
    )
    given, result = case.integer(SMALL), case.result()
    colour, bright, each = (case.variable(it) for it in ("colour~", "bright~", "colour~"))
    case.say(f"{colour} := Low(colour~);", f"{bright} := High(bright~);")
    case.say(f"if {within(case, given, 0, 3)} then {colour} := colour~({given});")
    steps = [
        f"if {colour} {case.pick('<', '<>', '<=')} grey~ then {colour} := succ({colour});",
        f"if {colour} > red~ then {case.pick('dec', 'dec', 'inc')}({colour});",
        f"if {colour} in [green~..{case.pick('blue~', 'blue~', 'grey~')}] then {bright} := {colour};",
        f"if odd({given}) then {bright} := {case.pick('pred', 'pred', 'succ')}({bright});",
        f"for {each} := {colour} downto red~ do write(weight~[{each}]:3);",
        f"for {each} in bright~ do write({each}, ' ');",
        f"writeln({colour}, {bright}:8, ord({colour} < {bright}):2);",
        f"if {within(case, given, 0, 1)} then writeln(Boolean({given}) xor ({colour} = red~));",
    ]
    if case.mode == "iso":  # Its library cannot write an enumeration.
        steps = [it for it in steps if f"write({each}," not in it and ":8" not in it]
    case.say(*case.random.sample(steps, 3), f"{result} := weight~[{colour}] + ord({bright});")


def sets(case: Case) -> None:
    low, high = case.random.choice([(0, 7), (1, 9), (0, 31), (3, 40), (0, 255), (250, 255)])
    case.declare(f"type members~ = set of {low}..{high};")
    a, b = case.variable("members~"), case.variable("members~")
    x, y = (case.integer(case.random.choice(WHOLE)) for _ in range(2))
    each, result = case.variable(f"{low}..{high}"), case.result()
    case.say(f"{a} := [{low}, {high - 2}..{high}];", f"{b} := [];")
    fits = within(case, x, low, high)
    steps = [
        f"if {fits} then {case.pick('include', 'exclude')}({a}, {x});",
        f"if {fits} then {b} := [{case.pick(x, f'{low}..{x}', f'{x}..{high - 1}')}];",
        f"{a} := {a} {case.pick('+', '-', '*')} {case.pick(b, f'[{low + 1}, {high}]')};",
        f"writeln({a} {case.pick('=', '<>', '<=', '>=')} {b});",
        f"if {y} in {case.pick(a, b, f'[{low}..{high}]', f'[{x}, 3]')} then inc({result});",
        f"if {y} in {a} then {each} := {y};",
    ]
    case.say(*(case.pick(*steps) for _ in range(3)))
    if high - low < 10:
        case.say(f"for {each} in {a} do write({each}:4);")


def records(case: Case) -> None:
    kind = any_type(case.random)
    case.declare(
        f"type point~ = {case.pick('', 'packed ')}record x: {kind.name}; y: ShortInt end;",
        "shape~ = record corner: array[Boolean] of point~; y: Byte end;",
        f"const unit~: point~ = (x: {literal(kind.high)}; y: -1);",
    )
    given, small = case.integer(kind), case.integer(SHORT_INT)
    p, shape, k = case.variable("point~"), case.variable("shape~"), case.variable("Boolean")
    result = case.result()
    case.say(f"{p}.x := {given};", f"{p}.y := {small};", f"{k} := odd({small});")
    case.say(f"{shape}.corner[false] := {p}; {shape}.corner[true] := unit~; {shape}.y := 7;")
    steps = [
        f"with {shape}.corner[{k}] do begin {k} := not {k}; y := y div 2 end;",
        f"with {shape}, corner[{k}] do if y < {min(127, case.near(127))} then inc(y);",
        f"with {p}, {shape} do y := y + {small};",
        f"{p} := {shape}.corner[not {k}];",
        f"{shape}.corner[{k}] := {shape}.corner[true];",
        f"with {p} do if x > {literal(kind.low)} then dec(x);",
    ]
    case.say(*case.random.sample(steps, 3))
    case.say(f"writeln({p}.x:1, {shape}.corner[true].y:5, {shape}.y:4);")
    case.say(f"{result} := {shape}.corner[false].y;")


def variants(case: Case) -> None:
    case.declare(
        "type either~ = record case wide: Boolean of true: (w: Word); false: (b: Byte) end;"
    )
    given, either, result = case.integer(BYTE), case.variable("either~"), case.result()
    case.say(
        f"if odd({given}) then begin {either}.wide := true; {either}.w := {given} + 300 end",
        f"else begin {either}.wide := false; {either}.b := {given} end;",
        f"if {case.pick(f'{either}.wide', f'odd({given})', f'{given} > 3')} then",
        f"{result} := {either}.w else {result} := {either}.b;",
    )


def matrices(case: Case) -> None:
    low, high = bounds(case)
    grid = case.variable(f"array[{low}..{high}, 'a'..'b'] of SmallInt")
    given, result = case.integer(LONG_INT), case.result()
    k, letter = case.variable("LongInt"), case.variable("Char")
    case.say(
        f"for {k} := {low} to {high} do for {letter} := 'a' to 'b' do",
        f"{grid}[{k}, {letter}] := {k} + ord({letter});",
        f"if {within(case, given, low, high)} then",
        f"begin {grid}[{low}] := {grid}[{given}]; {result} := {grid}[{low}]['b'] end;",
    )


def starts(case: Case) -> None:
    """Zeroed globals, typed constants that keep a value, and initial values that come back."""
    kind = case.pick("Byte", "0..9", "-3..3", "1..10", "Int64")
    case.declare(
        f"type cell~ = record n: {kind}; f: Boolean end; row~ = array[1..2] of cell~;",
        f"var zeroed~: row~; {'const ' * (case.mode == 'tp')}primed~: {kind} = 2;",
        "function counted~: Byte;",
        f"const kept: Byte = 5; {'var ' * (case.mode != 'tp')}fresh: Byte = 3;",
        "begin kept := (kept + 1) mod 8; inc(fresh); counted~ := kept + fresh end;",
    )
    given, local, result = case.integer(SMALL), case.variable("row~"), case.result()
    steps = [
        f"{result} := zeroed~[2].n + ord(zeroed~[1].f);",
        f"if {within(case, given, 1, 3)} then zeroed~[2].n := {given};",
        f"{result} := 6 div (primed~ - {case.near(1)});",
        f"if {given} = 3 then primed~ := 1;",
        f"{result} := counted~;",
        f"FillChar({local}, SizeOf({local}), 0); {result} := {local}[1].n;",
        f"{local} := Default(row~); {result} := {local}[2].n;",
    ]
    case.say(*case.random.sample(steps, 3))


def booleans(case: Case) -> None:
    a, b, result = case.integer(SMALL), case.integer(SMALL), case.result()
    case.switches = case.pick("", "", "{$B+}", "{$B-}")

    def condition(depth: int) -> str:
        if depth == 0:
            return f"({case.pick(a, b)} {case.pick(*RELATIONS)} {case.pick('0', '1', a)})"
        operator = case.pick("and", "or", "xor", "=", "<", "and not")
        return f"({condition(depth - 1)} {operator} {condition(case.random.randrange(depth))})"

    guarded = case.pick(f"({b} <> 0) and ({a} div {b} > 1)", f"({b} = 0) or ({a} div {b} > 1)")
    case.say(f"{result} := ord({condition(2)});", f"if {guarded} then inc({result}, 2);")
    case.say(f"assert({result} <= {case.near(3)});")


FAMILIES = [
    subscripted, masked, masked, characters, enumerated, sets, sets, records, variants, matrices,
    starts, booleans,
]  # fmt: skip
