"""Cases about reals.

The interpreter computes in Doubles, so values are small multiples of 1/4, on which every precision
agrees, or else are printed to few digits.
"""

from data_cases import SMALL
from integer_cases import RELATIONS
from ordinals import BYTE, subrange
from program import Case

REAL_TYPES = ["Single", "Double", "Real", "Extended"]


def exact(case: Case, leaves: list[str], depth: int) -> str:
    if depth == 0:
        return case.pick(*leaves)
    a = exact(case, leaves, depth - 1)
    b = case.pick(*leaves, "0.5", "2.0", "3", "(-1.25)", "1e1")
    return case.pick(
        f"({a} + {b})", f"({a} - {b})", f"({a} * {b})", f"({a} / 2)", f"(-{a})", f"abs({a})",
        f"Int({a})", f"Frac({a})", f"sqr({case.pick(*leaves)})",
    )  # fmt: skip


def quarters(case: Case) -> str:
    name = case.variable(case.pick(*REAL_TYPES))
    case.say(f"{name} := {case.integer(subrange(-12, 12))} / 4;")
    return name


def rounded(case: Case) -> None:
    leaves = [quarters(case), quarters(case)]
    result = case.result(case.pick("Int64", "ShortInt", "Byte"))
    case.say(f"{result} := {case.pick('round', 'trunc')}({exact(case, leaves, 2)});")
    case.say(
        f"{case.result()} := ord({exact(case, leaves, 1)} {case.pick(*RELATIONS)} {leaves[0]});"
    )


def divided(case: Case) -> None:
    x = case.given(case.pick(*REAL_TYPES), lambda it: it.choice(["0", "-0.5", "1", "2.25", "4e0"]))
    guard, value = case.random.choice(
        [("<>", f"9 / {x}"), (">=", f"Sqrt({x})"), (">", f"Ln({x})"), (">", f"Exp(1 / {x})")]
    )
    guard = case.pick(guard, guard, guard, ">=", "<>")
    case.say(f"if {x} {guard} 0 then writeln({value}:8:2);")


def scaled(case: Case) -> None:
    given, result = case.integer(BYTE), case.result("Byte")
    offset = case.pick("0.25", "0.5", "0.75", "1")
    case.say(f"{result} := {case.pick('round', 'trunc')}({given} {case.pick('+', '-')} {offset});")
    case.say(f"writeln(Sin({case.integer(SMALL)} * Pi / 7) + 2:6:2);")


FAMILIES = [rounded, rounded, divided, scaled]
