"""The stream `goals` as steps, so that a mutant can change one and still be well formed."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

from encoding import folded, pack, unfolded, unpack


class Rule(IntEnum):
    RESOLVE = 0
    DEFINE = 1
    CONGRUENCE = 2
    RESIDUE = 3
    EXPAND = 10
    PRODUCT = 11
    INSTANTIATE = 12
    WITNESS = 13
    INDUCT = 14


@dataclass
class Step:
    """A reference is its code, so `r ^ 1` is its negation."""

    rule: int
    literals: list[int]
    # The hints, the index or the weights, as in the stream.
    numbers: list[int]
    # The pairs, one after another, or the witness term.
    terms: list[int]


# None stands for an open goal.
Goal = list[Step] | None


def write_goals(goals: list[Goal]) -> bytes:
    stream: list[int] = []
    previous = 0

    def write_near(references: list[int]) -> None:
        nonlocal previous
        for reference in references:
            stream.append(folded(reference - previous))
            previous = reference

    for goal in goals:
        stream.append(0 if goal is None else 1 + len(goal))
        for step in goal or []:
            stream.append(16 * len(step.literals) + step.rule)
            write_near(step.literals)
            if step.rule == Rule.RESOLVE:
                stream.append(len(step.numbers))
            if step.rule == Rule.CONGRUENCE:
                stream.append(len(step.terms) // 2)
            stream.extend(step.numbers)
            write_near(step.terms)
    return pack(stream)


def read_goals(packed: bytes) -> list[Goal]:
    """Reads as much as there is of a stream that is cut short."""
    stream = iter(unpack(packed))
    previous = 0

    def read_near(count: int) -> Iterator[int]:
        nonlocal previous
        for difference in islice(stream, count):
            previous += unfolded(difference)
            yield previous

    def read_step(header: int) -> Step:
        step = Step(header % 16, list(read_near(header // 16)), [], [])
        match step.rule:
            case Rule.RESOLVE:
                step.numbers += islice(stream, next(stream, 0))
            case Rule.DEFINE:
                step.numbers += islice(stream, 1)
            case Rule.CONGRUENCE:
                step.terms += read_near(2 * next(stream, 0))
            case Rule.RESIDUE:
                step.numbers += islice(stream, len(step.literals))
            case Rule.WITNESS | Rule.INDUCT:
                step.terms += read_near(1)
        return step

    return [
        [read_step(header) for header in islice(stream, count - 1)] if count else None
        for count in stream
    ]
