"""Programs that call each library and built-in routine with mixes of argument types."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from generator import calls_of
from library_models import routines
from numerals import any_numeral
from ordinals import BYTE, WHOLE, any_value
from program import Case, Program
from sequence_cases import any_text

CASES_OF_A_PROGRAM = 24
INTEGERS = {it.name: it for it in WHOLE}
TEXTS = ["Char", "ShortString", "string[3]", "AnsiString"]
REALS = ["Single", "Double", "Extended"]
# A `count` is an integer that stays small, since it costs memory or digits.
CHOICES = {
    "integer": list(INTEGERS),
    "count": list(INTEGERS),
    "text": TEXTS,
    "string": TEXTS[1:],
    "numeral": TEXTS[1:],
    "char": ["Char"],
    "real": [*REALS, "LongInt", "Int64"],
    "fraction": REALS,
}
PROBED = [*INTEGERS, "Char", "ShortString", "AnsiString", "Boolean"]
# Their results differ from run to run, or name the program, so only their types are compared.
UNREPEATABLE = {"Random", "ParamStr"}
# The interpreter has no clock.
CLOCKS = {"GetTickCount64", "Now"}


@dataclass(frozen=True)
class Usage:
    """In `text`, {0} is the first argument. A statement changes `s`, a copy of that one."""

    text: str
    sorts: tuple[str, ...]
    shows: str = "value and type"
    unit: str = "system"
    raises: tuple[str, ...] = ()
    # The types of the `out` arguments, which are called `out0` and so on.
    outputs: tuple[str, ...] = ()


BUILT_IN = [
    *(
        Usage(name + "({0})", ("integer",))
        for name in ("abs", "sqr", "odd", "ord", "chr", "succ", "pred", "lo", "hi", "SizeOf")
    ),
    *(Usage(name + "({0})", ("real",)) for name in ("trunc", "round")),
    *(Usage(name + "({0})", ("fraction",), "real") for name in ("abs", "sqr")),
    *(Usage(name + "({0})", ("string",)) for name in ("Length", "Low", "High")),
    Usage("Concat({0}, {1})", ("text", "text")),
    Usage("({0} + {1})", ("text", "text")),
    Usage("({0} < {1})", ("text", "text")),
    Usage("Copy({0}, {1}, {2})", ("string", "integer", "integer")),
    Usage("Delete(s, {1}, {2})", ("string", "integer", "integer"), "statement"),
    Usage("Insert({1}, s, {2})", ("string", "text", "integer"), "statement"),
    Usage("Str({1}, s)", ("string", "integer"), "statement"),
    Usage("Str({1}:{2}, s)", ("string", "integer", "count"), "statement"),
    Usage("Str({1}:{2}:2, s)", ("string", "fraction", "count"), "statement"),
    Usage("write({0}:{1})", ("text", "count"), "statement"),
    Usage("write({0}:{1}, odd({0}):{1})", ("integer", "count"), "statement"),
    Usage("Format('%d|%12d', [{0}, {0}])", ("integer",), unit="sysutils"),
    Usage("Format('%s%%%5s', [{0}, {0}])", ("text",), unit="sysutils"),
    Usage("Format('%f %8.3f', [{0}, {0}])", ("fraction",), unit="sysutils"),
]


def usages() -> list[Usage]:
    found = list(BUILT_IN)
    for routine in routines():
        if routine.unit in ("runtime", "crt") or routine.name in CLOCKS:
            continue
        if not routine.result and not routine.raises:
            continue
        is_real = routine.result in ("Extended", "TDateTime")
        sort_of = {"Char": "char", "ShortString": "text", "AnsiString": "text", "Extended": "real"}
        if routine.parses:
            sort_of["AnsiString"] = "numeral"
        number = "count" if is_real or routine.name == "StringOfChar" else "integer"
        sorts = tuple(
            "count" if name == "digits" else sort_of.get(kind, number)
            for name, kind in routine.parameters.items()
        )
        shows = "real" if is_real else "value and type"
        if routine.name in UNREPEATABLE:
            shows = "nothing" if is_real else "type"
        elif not routine.result:
            shows = "ending"
        elif routine.result == "TValueSign":
            shows = "value"  # No form of `kind` has exactly this type.
        for count in range(routine.required, len(sorts) + 1):
            holes = [f"{{{k}}}" for k in range(count)]
            holes += [f"out{k}" for k in range(len(routine.outputs))]
            text = f"{routine.name}({', '.join(holes)})"
            raises, outputs = tuple(routine.raises), tuple(routine.outputs.values())
            found.append(Usage(text, sorts[:count], shows, routine.unit, raises, outputs))
    return [it for it in dict.fromkeys(found) if it.shows != "nothing"]


def argument(case: Case, sort: str, kind: str) -> str:
    if kind in REALS:
        return case.given(kind, lambda random: str(random.randint(-10, 14) / 4))
    if kind == "Char":
        name = case.variable(kind)
        code = case.given("Byte", lambda random: any_value(random, BYTE, [65, 90, 97, 98, 122]))
        case.say(f"{name} := chr({code});")
        return name
    if kind in TEXTS:
        return case.given(kind, any_numeral if sort == "numeral" else any_text)
    if sort == "integer":
        return case.integer(INTEGERS[kind])
    return case.given(kind, lambda random: random.randint(max(INTEGERS[kind].low, -2), 7))


def fill(case: Case, usage: Usage, kinds: tuple[str, ...]) -> None:
    case.landmarks += [1, 2, 4, 8, 32]
    names = [argument(case, sort, kind) for sort, kind in zip(usage.sorts, kinds, strict=True)]
    call = usage.text.format(*names)
    case.variables += [f"out{k}: {kind};" for k, kind in enumerate(usage.outputs)]
    case.say(*["try"] * bool(usage.raises))
    if usage.shows == "ending":
        case.say(f"{call};")
    elif usage.shows == "statement":
        case.variables.append(f"s: {kinds[0]};")
        case.say(f"s := {names[0]};", f"{call};", "writeln('[', s, ']');")
    elif usage.shows == "real" and "numeral" in usage.sorts:
        case.say(f"writeln({call} > 1.25, {call} = 3);")  # Some are too large to round.
    elif usage.shows == "real":
        case.say(f"writeln(round({call} * 64 + 0.123));")
    elif usage.shows == "value":
        case.say(f"writeln({call});")
    else:
        value = f", ' [', {call}, ']'" * (usage.shows != "type")
        case.say(f"writeln(kind({call}){value});")
    case.say(*(f"writeln(out{k});" for k in range(len(usage.outputs))))
    if usage.raises:
        case.say("except", *(f"on e: {it} do writeln(e.ClassName);" for it in usage.raises), "end;")


def programs(seed: int, mixes_of_a_routine: int) -> Iterator[Program]:
    random = Random(seed)
    probes = [
        f"function kind(x: {kind}): ShortString; overload; begin kind := '{kind}' end;"
        for kind in PROBED
    ]
    for unit in sorted({it.unit for it in usages()}):
        mode = "iso" if unit == "iso7185" else "objfpc"
        work: list[tuple[Usage, tuple[str, ...]]] = []
        for usage in (it for it in usages() if it.unit == unit):
            mixes = list(itertools.product(*(CHOICES[sort] for sort in usage.sorts)))
            work += [
                (usage, it) for it in random.sample(mixes, min(len(mixes), mixes_of_a_routine))
            ]
        for start in range(0, len(work), CASES_OF_A_PROGRAM):
            cases = []
            for number, (usage, kinds) in enumerate(work[start : start + CASES_OF_A_PROGRAM], 1):
                cases.append(Case(random, mode, number))
                cases[-1].uses += [unit] * (unit not in ("system", "objpas", "iso7185"))
                fill(cases[-1], usage, kinds)
            switches = random.choice(["{$H+}", "{$H-}"])
            yield Program(mode, switches, True, cases, calls_of(random, cases), probes)
