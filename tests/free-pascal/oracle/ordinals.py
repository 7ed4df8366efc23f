"""The integer types, and their values at which something changes."""

from dataclasses import dataclass
from random import Random


@dataclass(frozen=True)
class Range:
    name: str
    low: int
    high: int

    def holds(self, value: int) -> bool:
        return self.low <= value <= self.high


def subrange(low: int, high: int) -> Range:
    return Range(f"{low}..{high}", low, high)


SHORT_INT = Range("ShortInt", -(2**7), 2**7 - 1)
BYTE = Range("Byte", 0, 2**8 - 1)
SMALL_INT = Range("SmallInt", -(2**15), 2**15 - 1)
WORD = Range("Word", 0, 2**16 - 1)
LONG_INT = Range("LongInt", -(2**31), 2**31 - 1)
CARDINAL = Range("Cardinal", 0, 2**32 - 1)
INT_64 = Range("Int64", -(2**63), 2**63 - 1)
QWORD = Range("QWord", 0, 2**64 - 1)
WHOLE = [SHORT_INT, BYTE, SMALL_INT, WORD, LONG_INT, CARDINAL, INT_64, QWORD]
SUBRANGES = [
    subrange(*bounds)
    for bounds in [
        (0, 100), (1, 10), (-5, 5), (0, 200), (-1, 200), (0, 1000), (100, 40000), (0, 100000),
        (-100000, 7), (0, 2**31), (-9, -2),
    ]
]  # fmt: skip
EDGES = [
    sign * 2**bits + step
    for bits in (7, 8, 15, 16, 31, 32, 63, 64)
    for sign in (1, -1)
    for step in (-2, -1, 0, 1)
]


def any_type(random: Random) -> Range:
    return random.choice(WHOLE if random.random() < 0.8 else SUBRANGES)


def any_value(random: Random, kind: Range, landmarks: list[int]) -> int:
    """Often an end of the type, a small number, or next to one of the landmarks."""
    while True:
        draw = random.random()
        if draw < 0.25:
            value = random.choice([kind.low, kind.high, kind.high, kind.low + 1, kind.high - 1])
        elif draw < 0.5:
            value = random.randint(-3, 9)
        elif draw < 0.75 and landmarks:
            value = random.choice(landmarks) + random.choice([-1, 0, 0, 1])
        elif draw < 0.85:
            value = random.choice(EDGES)
        else:
            value = random.randint(kind.low, kind.high) >> random.choice([0, 0, 4, 16, 33])
        if kind.holds(value):
            return value


def literal(value: int) -> str:
    return f"({value})" if value < 0 else str(value)
