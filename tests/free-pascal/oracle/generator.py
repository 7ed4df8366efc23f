"""Makes the program of a seed."""

from collections.abc import Callable
from random import Random

import control_cases
import data_cases
import integer_cases
import real_cases
import sequence_cases
from program import MODES, Call, Case, Program

CALLS_OF_A_CASE = 8


def families(mode: str) -> list[Callable[[Case], None]]:
    everywhere: list[Callable[[Case], None]] = [
        *integer_cases.FAMILIES * 3,
        *data_cases.FAMILIES,
        *control_cases.FAMILIES,
        *real_cases.FAMILIES,
    ]
    return everywhere + ([] if mode == "iso" else [*sequence_cases.FAMILIES, control_cases.units])


def generate(seed: int) -> Program:
    random = Random(seed)
    mode = random.choice([*MODES, "objfpc", "delphi"])
    repeats = random.random() < 0.85
    cases = [Case(random, mode, number) for number in range(1, 9 if repeats else 3)]
    for case in cases:
        random.choice(families(mode))(case)
    switches = random.choice(["", "", "{$H+}", "{$H-}"]) if mode != "iso" else ""
    return Program(mode, switches, repeats, cases, calls_of(random, cases))


def calls_of(random: Random, cases: list[Case]) -> list[Call]:
    calls = [
        Call(case.number, tuple(given.draw(random) for given in case.inputs))
        for _ in range(CALLS_OF_A_CASE)
        for case in cases
    ]
    return list(dict.fromkeys(calls))
