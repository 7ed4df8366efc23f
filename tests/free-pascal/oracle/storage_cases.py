"""Cases that treat storage in bulk or in two ways: bytes, `pack`, and variants without a tag."""

from data_cases import SMALL
from ordinals import WHOLE
from program import Case


def inside(case: Case, name: str, low: int, high: int) -> str:
    return f"({name} >= {case.edge(low)}) and ({name} <= {case.edge(high)})"


def packing(case: Case) -> None:
    low, kind = case.random.choice([0, 1, -2]), case.pick("Char", "Byte", "0..9", "LongInt")
    loose = case.variable(f"array[{low}..{low + 5}] of {kind}")
    tight = case.variable(f"packed array[1..3] of {kind}")
    k, a, b = case.variable("LongInt"), case.integer(SMALL), case.integer(SMALL)
    item = f"chr({k} + 70)" if kind == "Char" else f"{k} + 2"
    case.say(
        f"for {k} := {low} to {low + 5 - case.slips()} do {loose}[{k}] := {item};",
        f"pack({loose}, {low}, {tight});",
        f"if {inside(case, a, low, low + 3)} then pack({loose}, {a}, {tight});",
        f"if {inside(case, b, low, low + 3)} then unpack({tight}, {loose}, {b});",
        f"{case.result()} := ord({tight}[2]); {case.result()} := ord({loose}[{low + 3}]);",
    )


def filled(case: Case) -> None:
    first, second = case.random.choice(WHOLE[:7]).name, case.random.choice(WHOLE[:7]).name
    packed = case.pick("", "packed ")
    case.declare(
        f"type cell~ = {packed}record c: Char; m: {first}; n: array[0..2] of {second} end;"
    )
    cell, byte = case.variable("cell~"), case.pick("0", "1", "128", "255", "'a'")
    copy = case.variable("cell~")
    case.say(
        f"FillChar({cell}, SizeOf({cell}), {byte});",
        f"Move({cell}, {copy}, SizeOf({copy}));",
        f"{case.result()} := SizeOf(cell~); {case.result()} := ord({cell}.c);",
        f"{case.result()} := {copy}.m; {case.result()} := {copy}.n[2];",
    )


def moved(case: Case) -> None:
    kind = case.random.choice(WHOLE[:7]).name
    row, other = (case.variable(f"array[0..5] of {kind}") for _ in range(2))
    k, start, count = case.variable("LongInt"), case.integer(SMALL), case.integer(SMALL)
    size = f"{count} * SizeOf({kind})" + " - 1" * case.slips()
    fits = (
        f"{inside(case, start, 0, 5)} and ({count} >= 0) and ({start} + {count} <= {case.edge(6)})"
    )
    step = case.pick(
        f"FillChar({row}[{start}], {size}, {case.pick('0', '1', '255')})",
        f"Move({other}, {row}[{start}], {size})",
        f"Move({row}[0], {row}[{start}], {size})",
        f"Move({row}[{start}], {row}[0], {size})",
    )
    case.say(
        f"for {k} := 0 to 5 do begin {row}[{k}] := {k}; {other}[{k}] := 10 + {k} end;",
        f"if {fits} then {step};",
        f"for {k} := 0 to 5 do write({row}[{k}]:1, ' ');",
        f"{case.result()} := {row}[0]; {case.result()} := {row}[3];",
    )


def untagged(case: Case) -> None:
    case.declare(
        "type either~ = record both: Byte; case Boolean of",
        "true: (n, m: SmallInt); false: (c: Char) end;",
    )
    either, copy = case.variable("either~"), case.variable("either~")
    given, out = case.integer(SMALL), case.result()
    case.say(
        f"{either}.both := 1; {either}.n := 4; {either}.m := 5;",
        f"if {given} > 2 then {either}.c := 'c';",
        f"if {given} > 6 then begin {either}.m := 6; {'' if case.slips() else f'{either}.n := 7'} end;",
        f"{copy} := {either};",
        f"if {inside(case, given, 3, 6)} then {out} := ord({copy}.c) else {out} := {copy}.n;",
    )
