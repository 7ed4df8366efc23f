"""Cases about what a call leaves behind when it throws."""

from data_cases import SMALL
from flows import WITNESSES
from numerals import any_numeral
from program import Case


def conversions(case: Case) -> None:
    case.uses.append("SysUtils")
    case.witnesses = WITNESSES
    text, number, failed = case.given("AnsiString", any_numeral), case.result(), case.result()
    call = f"{number} := {case.pick('StrToInt', 'StrToInt64')}({text})"
    parsed, k = case.variable("LongInt"), case.variable("LongInt")
    handler = "EAbort" if case.slips() else case.pick("EConvertError", "Exception")
    digit = f"({text}[1] >= '0') and ({text}[1] <= '{'A' if case.slips() else '9'}')"
    case.say(
        case.pick(
            f"try {call}; {failed} := 2 except on {handler} do {failed} := 1 end;",
            f"if (Length({text}) = 1) and {digit} then {call};",
            f"if TryStrToInt({text}, {parsed}) then {number} := {parsed} else {failed} := 1;",
            f"for {k} := 1 to 3 do try {number} := StrToInt(Copy({text}, {k}, 2)); break"
            f" except on {handler} do {failed} := {k} end;",
        )
    )


def half_done(case: Case) -> None:
    """A procedure that has changed some of its outputs when it throws."""
    case.uses.append("SysUtils")
    case.witnesses = WITNESSES
    limit = case.random.randint(1, 4)
    contract = case.pick(
        "",
        *[f"{{@ exit stage~ = 2; raises EStop~: n > {case.edge(limit)}; abrupt stage~ = 1; }}"] * 2,
        f"{{@ raises EStop~: (n >= {case.edge(limit + 1)}) and (stage~ = 1); }}",
    )
    case.declare(
        "type EStop~ = class(Exception); var stage~: LongInt;",
        f"procedure work~(n: LongInt; {case.pick('var', 'out')} early, late: LongInt);",
        contract,
        "begin stage~ := 1; early := n;",
        f"if n > {limit} then raise EStop~.Create('stop');",
        "late := n; stage~ := 2 end;",
    )
    given = case.integer(SMALL)
    early, late, seen = case.result("LongInt"), case.result("LongInt", "7"), case.result()
    call = f"work~({given}, {early}, {late})"
    divided = f"{seen} := 6 div (stage~ - {case.edge(2)})"
    case.say(
        "stage~ := 0;",
        case.pick(
            f"try {call} except on EStop~ do {divided} end;",
            f"try try {call} finally {seen} := stage~ end except on EStop~ do {late} := 5 end;",
            f"if {given} <= {case.edge(limit)} then {call};"
            if contract
            else f"try {call} except end;",
        ),
    )


def half_built(case: Case) -> None:
    """A function that throws when part of its result is built, perhaps in the target itself."""
    case.uses.append("SysUtils")
    case.witnesses = WITNESSES
    kind, start, measure = case.random.choice(
        [
            *[("LongInt", "% := #", "%")] * 2,
            ("record n, m, k: Int64 end", "%.n := #; %.m := 0; %.k := 0", "%.n"),
            ("array[0..1] of Byte", "%[0] := #; %[1] := 0", "%[0]"),
            ("string[9]", "% := Copy('abcdefgh', 1, #)", "Length(%)"),
            ("AnsiString", "% := StringOfChar('a', #)", "Length(%)"),
            ("array of Byte", "% := nil; SetLength(%, #)", "Length(%)"),
        ]
    )

    def filled(name: str, number: int) -> str:
        return start.replace("%", name).replace("#", str(number)) + ";"

    is_inline = kind == "LongInt" and case.chance(0.5)
    case.declare(
        f"type built~ = {kind}; function build~(n: LongInt): built~;{' inline;' * is_inline}",
        f"begin {filled('Result', 2)} if n > 3 then Abort; {filled('Result', 5)} end;",
    )
    given, target, seen = case.integer(SMALL), case.variable("built~"), case.result()
    repair = "" if case.chance(0.3) else filled(target, 1)
    case.depends_on_build = not repair and (is_inline or kind != "LongInt")
    case.say(
        filled(target, 7),
        f"try {target} := build~({given}) except on EAbort do begin {repair} end end;",
        f"{seen} := {measure.replace('%', target)};",
    )


FAMILIES = [conversions, half_done, half_done, half_built]
