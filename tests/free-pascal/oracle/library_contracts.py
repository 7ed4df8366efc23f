"""Calls each compiled library routine, and checks that within its ENTRY it meets its contract."""

import itertools
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from random import Random

from assertions import Values, holds
from library_models import Routine, routines
from numerals import any_numeral
from ordinals import WHOLE, any_value, subrange
from sequence_cases import any_text
from tools import BUILDS, TOOL_SECONDS, Tools

INTEGERS = {it.name: it for it in WHOLE} | {"TCrtCoord": subrange(1, 255)}
REAL_TYPES = {"Single": 38, "Double": 308, "Extended": 4900}
REALS = [
    "0", "1", "2", "0.5", "0.25", "3", "0.9999999", "1.0000001", "1.9999999", "2.5", "1e-30",
    "0.99999999999999999995", "1.0000000000000000002", "1.5707963267948966192", "3.14159265358979",
    "1000000", "16777216", "2147483520", "2147483519.5", "2147483648", "1e19", "1e37", "1e-44",
    "1e300", "1e-320", "1e4899", "1e-4899", "11356", "700",
]  # fmt: skip
# These parameters cost memory or time in proportion to their value.
LIMITS = {
    ("StringOfChar", "count"): 300,
    ("Sleep", "milliseconds"): 1,
    ("Delay", "milliseconds"): 1,
}

# What a program writes to reach each routine of runtime.pas that has a contract.
BUILT_IN = {
    "IntegerText": "Str(value:width, return)",
    "UnsignedText": "Str(value:width, return)",
    "RealText": "Str(value:width:precision, return)",
    "RealSquare": "return := sqr(x)",
    "UncutString": "return := ShortString(s)",
    "Deleted": "return := s; Delete(return, index, count)",
    "Inserted": "return := s; Insert(part, return, index)",
}
# These contracts state the assumption about input, which the generated programs exercise.
READERS = {"ReadInteger", "ReadUnsigned", "ReadText", "FailedInteger", "FailedUnsigned"}
# These only carry a check of the front end, and the compiler has nothing that matches them.
CHECKS = {"CountItems", "Dispose", "SetTag", "UseWholeCell"}
# The global variable that a routine's contract names, with its type.
GLOBALS = {"IOResult": {"InOutRes": "Word"}}

# Each value goes to the error stream, which Crt leaves alone, as one word.
PRELUDE = """{$mode objfpc}{$H+}
uses Iso7185, SysUtils, Math%s;
procedure ShowText(const s: AnsiString); var c: Char;
begin write(StdErr, ' t'); for c in s do write(StdErr, HexStr(ord(c), 2)) end;
procedure ShowReal(x: Extended);
var parts: packed record digits: QWord; scale: Word end absolute x;
begin write(StdErr, ' r', parts.digits, ':', parts.scale) end;
"""


def argument(random: Random, routine: Routine, name: str, kind: str) -> str:
    if kind in INTEGERS:
        limit = (
            300
            if name in ("width", "precision", "digits")
            else LIMITS.get((routine.name, name), 2**64)
        )
        value = any_value(random, INTEGERS[kind], [8, 32, 255, 1900, 2000, 2**24])
        return str(min(value, limit))
    if kind in REAL_TYPES:
        fitting = [it for it in REALS if Decimal(it).adjusted() < REAL_TYPES[kind]]
        size = random.choice(fitting) if random.random() < 0.7 else f"{random.uniform(0, 40):.6f}"
        return random.choice(["", "", "-"]) + size
    if kind == "Boolean":
        return "false"
    if kind == "Char":
        return f"#{random.choice([64, 65, 90, 91, 96, 97, 122, 123, random.randrange(256)])}"
    text = (
        any_numeral(random, 0.5) if routine.parses and random.random() < 0.8 else any_text(random)
    )
    return "".join(f"#{ord(it)}" for it in text[:200]) or "''"


def shown(name: str, kind: str) -> str:
    if kind in ("Char", "ShortString", "AnsiString"):
        return f"ShowText({name});"
    if kind in (*REAL_TYPES, "TDateTime"):
        return f"ShowReal({name});"
    return f"write(StdErr, ' i', ord({name}));"


def decoded(word: str) -> int | str | Fraction | None:
    """None is a real that is infinite or not a number."""
    if word[0] == "i":
        return int(word[1:])
    if word[0] == "t":
        return bytes.fromhex(word[1:]).decode("latin-1")
    digits, scale = map(int, word[1:].split(":"))
    if scale & 0x7FFF == 0x7FFF:
        return None
    size = digits * Fraction(2) ** (max(scale & 0x7FFF, 1) - 16383 - 63)
    return -size if scale >> 15 else size


def trial(random: Random, number: int, routine: Routine, real: str, count: int) -> str:
    kinds = {
        name: real if kind == "Extended" else kind for name, kind in routine.parameters.items()
    }
    lines = [f"procedure trial{number};"]
    for name, kind in kinds.items():
        values = ", ".join(argument(random, routine, name, kind) for _ in range(count))
        lines.append(f"const all_{name}: array[1..{count}] of {kind} = ({values});")
        lines.append(f"var {name}: {kind};")
    lines += [f"var {name}: {kind};" for name, kind in routine.outputs.items()]
    call = f"{routine.unit}.{routine.name}({', '.join([*kinds, *routine.outputs])})"
    if routine.result:
        lines.append(f"var return: {routine.result};")
        call = BUILT_IN.get(routine.name, f"return := {call}")
        call += "; " + shown("return", routine.result)
    for name, kind in GLOBALS.get(routine.name, {}).items():
        # It is read before anything is written, since output depends on it.
        lines.append(f"var before, after: {kind};")
        call = (
            f"before := k mod 3 * 51; {name} := before; return := {routine.name}; after := {name};"
            f"{shown('return', kind)} {shown('before', kind)} {shown('after', kind)}"
        )
    lines.append(f"var k: LongInt; begin for k := 1 to {count} do begin write(StdErr, {number});")
    lines += [f"{name} := all_{name}[k]; {shown(name, kind)}" for name, kind in kinds.items()]
    # Flags left by an earlier call would decide the class of an exception.
    lines.append("ClearExceptions(false); SetMXCSR(DefaultMXCSR);")
    lines.append(f"try {call} except on e: Exception do write(StdErr, ' !', e.ClassName) end;")
    return "\n".join([*lines, "writeln(StdErr) end end;\n"])


def faults(routine: Routine, words: list[str], counts: Counter[str]) -> Iterator[str]:
    names = [*routine.parameters, "return"]
    names += [form for it in GLOBALS.get(routine.name, {}) for form in (f"{it}.old", it)]
    values: Values = {k: decoded(it) for k, it in zip(names, words, strict=False) if it[0] != "!"}
    error = next((it for it in words if it[0] == "!"), None)
    # That no real overflows is a stated assumption.
    if not all(holds(clause, values) for clause in routine.entry) or error == "!EOverflow":
        return
    counts[str(routine)] += 1
    if error and (condition := routine.raises.get(error[1:])):
        counts[f"{routine} raises {error[1:]}"] += 1
        if not holds(condition, values):
            yield f"it raises {error[1:]} though `{condition}` is false"
    elif error or None in values.values():
        yield f"ENTRY allows {error or 'a result that is not finite'}"
    else:
        yield from (f"EXIT `{it}` is false" for it in routine.exit if not holds(it, values))


def check(tools: Tools, seed: int, count: int) -> tuple[Counter[str], list[str]]:
    """How many calls of each routine were within its ENTRY, and an example of each fault."""
    random = Random(seed)
    counts: Counter[str] = Counter()
    found: dict[str, str] = {}
    tested = [
        it
        for it in routines()
        if it.unit != "runtime" or ((it.entry or it.exit) and it.name not in READERS | CHECKS)
    ]
    for is_crt, build in itertools.product([False, True], BUILDS):
        trials = [
            (routine, real)
            for routine in tested
            for real in (REAL_TYPES if "Extended" in routine.parameters.values() else [""])
            if (routine.unit == "crt") == is_crt
        ]
        text = PRELUDE % (", Crt" * is_crt)
        text += "".join(
            trial(random, k, *it, 9 if is_crt else count) for k, it in enumerate(trials)
        )
        calls = "".join(f"trial{k};\n" for k in range(len(trials)))
        tools.write({"main.pas": f"{text}begin\n{calls}end.\n"})
        outcome = tools.compile(build)
        if not outcome.status:
            outcome = tools.execute([f"./{build}"], "x" * 100, TOOL_SECONDS)
        if outcome.status:
            return counts, [f"the {build} build of the library's trials fails: {outcome}"]
        for line in outcome.errors.splitlines():
            number, *words = line.split()
            routine, real = trials[int(number)]
            for fault in faults(routine, words, counts):
                found.setdefault(f"{routine}: {fault}", f"{build} {real} {readable(words)}")
    untried = [f"{it}: no call was within its ENTRY" for it in tested if not counts[str(it)]]
    raising = [f"{it} raises {name}" for it in tested for name in it.raises]
    untried += [f"in no call {it}" for it in raising if not counts.pop(it, 0)]
    return counts, untried + [f"{fault}: {example}" for fault, example in found.items()]


def readable(words: list[str]) -> str:
    def one(word: str) -> str:
        value = word if word[0] == "!" else decoded(word)
        if isinstance(value, Fraction):
            return f"{Decimal(value.numerator) / value.denominator:.21g}"
        return repr(value)

    return " ".join(map(one, words))
