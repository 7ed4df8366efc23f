"""Cases about integer expressions. They know nothing of the compiler's rules for types."""

from ordinals import EDGES, INT_64, QWORD, WHOLE, Range, any_type, any_value, literal
from program import Case

MASKS = [1, 3, 7, 15, 31, 63, 127, 240, 255, 0xFF00, 0xFFFF, 0x55555555, 0x7FFFFFFF, 0xFFFFFFFF]
RELATIONS = ["=", "<>", "<", "<=", ">", ">="]
SWITCHES = ["", "", "", "{$R-}{$Q-}", "{$R-}{$Q-}", "{$R-}", "{$Q-}", "{$R+}", "{$Q+}", "{$R+,Q-}"]


def constant(case: Case) -> str:
    random = case.random
    edges = [it for it in EDGES if INT_64.low < it <= QWORD.high]
    value = random.choice(random.choice([edges, MASKS, [-3, -2, -1, 1, 2, 3, 4, 8, 10, 200] * 2]))
    case.landmarks.append(value)
    if case.chance(0.15):
        return f"{random.choice([it for it in WHOLE if it.holds(value)]).name}({value})"
    if case.chance(0.06):
        return f"{case.pick('High', 'Low', 'SizeOf')}({random.choice(WHOLE).name})"
    if case.chance(0.03):
        return case.pick("MaxInt", "0")
    return f"${value:X}" if value > 0 and case.chance(0.2) else literal(value)


def expression(case: Case, leaves: list[str], depth: int) -> str:
    if depth == 0:
        return case.random.choice(leaves)

    def operand() -> str:
        return expression(case, leaves, case.random.randrange(depth))

    def maybe_constant() -> str:
        if case.chance(0.05):
            return expression(case, [constant(case)], 1)
        return constant(case) if case.chance(0.35) else operand()

    draw = case.random.random()
    if draw < 0.6:
        operator = case.pick("+", "+", "-", "-", "*", "div", "mod", "and", "and", "or", "xor")
        left, right = operand(), maybe_constant()
        if operator == "mod" and right == "1":
            right = "2"  # The compiler drops this operation, so it is unsupported.
        if case.chance(0.3):
            left, right = right, left
        return f"({left} {operator} {right})"
    if draw < 0.7 and case.mode != "iso":
        count = case.pick("0", "1", "4", "8", "24", "31", f"({operand()} and 31)", "32")
        return f"({maybe_constant()} {case.pick('shl', 'shr')} {count})"
    if draw < 0.8:
        return f"{case.random.choice(WHOLE).name}({operand()})"
    if draw < 0.83:
        return f"ord({comparison(case, leaves, depth - 1)})"
    form = case.pick(
        "(-%)", "(-%)", "(not %)", "(not %)", "abs(%)", "sqr(%)", "succ(%)", "pred(%)",
        "ord(%)", "ord(odd(%))", "ord(chr(%))", "ord(Char(%))",
    )  # fmt: skip
    return form.replace("%", operand())


def comparison(case: Case, leaves: list[str], depth: int) -> str:
    left = expression(case, leaves, depth)
    right = constant(case) if case.chance(0.5) else expression(case, leaves, min(depth, 1))
    return f"{left} {case.random.choice(RELATIONS)} {right}"


def operands(case: Case) -> list[str]:
    case.switches = case.random.choice(SWITCHES)
    kinds = [any_type(case.random) for _ in range(2)]
    return [case.integer(case.random.choice(kinds)) for _ in range(case.random.randint(1, 3))]


def target(case: Case, kind: Range) -> str:
    return case.result(kind.name, literal(any_value(case.random, kind, [])))


def printed(case: Case) -> None:
    case.say(f"writeln({expression(case, operands(case), case.random.randint(1, 3))});")


def assigned(case: Case) -> None:
    value = expression(case, operands(case), case.random.randint(1, 3))
    kind = any_type(case.random)
    if kind in WHOLE and case.chance(0.4):
        value = f"{kind.name}({value})"
    case.say(f"{target(case, kind)} := {value};")


def compared(case: Case) -> None:
    test = comparison(case, operands(case), case.random.randint(0, 2))
    case.say(f"if {test} then {case.result()} := 1;")


def stepped(case: Case) -> None:
    kind = any_type(case.random)
    leaves = operands(case)
    step = (
        constant(case) if case.chance(0.3) else expression(case, leaves, case.random.randint(0, 1))
    )
    name = case.result(kind.name, case.integer(kind))
    forms = ["inc(%)", "dec(%)", "inc(%, ?)", "dec(%, ?)", "% += ?", "% -= ?", "% *= ?"]
    case.say(case.pick(*forms).replace("%", name).replace("?", step) + ";")


def guarded(case: Case) -> None:
    """A guard that keeps a result within its destination, or only just fails to."""
    source, kind = any_type(case.random), any_type(case.random)
    given, step = case.integer(source), case.random.randint(1, 9)
    low, high = (
        literal(min(max(case.near(it - step), source.low), source.high))
        for it in (kind.low, kind.high)
    )
    name = target(case, kind)
    case.say(f"if ({given} >= {low}) and ({given} <= {high}) then", f"{name} := {given} + {step};")


def halved(case: Case) -> None:
    """Trees with a division, which the compiler may narrow to 32 bits."""
    kinds = case.random.sample(WHOLE, 2)
    a, b, c = (case.integer(case.random.choice(kinds)) for _ in range(3))
    case.switches = case.pick("", "{$R-}{$Q-}", "{$R-}{$Q-}", "{$Q+}")
    divisor = case.pick(c, "2", "7", "65536")
    value = f"({a} {case.pick('+', '*', '-', 'xor')} {b}) {case.pick('div', 'mod')} {divisor}"
    value = case.pick(value, f"({value}) and 255", f"({c} + {value}) and $FFFF", f"{value} + 1")
    case.say(f"{target(case, case.random.choice(WHOLE))} := {value};")


def passed(case: Case) -> None:
    kind = case.random.choice(WHOLE)
    case.declare(f"function same~(x: {kind.name}): {kind.name}; begin same~ := x end;")
    leaves = operands(case)
    call = f"same~({expression(case, leaves, 2)})"
    case.say(f"writeln({expression(case, [call, *leaves], 1)});")


def halves(case: Case) -> None:
    given = case.integer(case.random.choice([WHOLE[3], WHOLE[5]]))
    half = f"{case.pick('lo', 'hi')}({given})"
    case.say(f"writeln({expression(case, [half], case.random.randint(0, 1))});")


FAMILIES = [
    printed,
    printed,
    assigned,
    assigned,
    compared,
    stepped,
    guarded,
    halved,
    passed,
    halves,
]
