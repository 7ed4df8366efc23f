"""Makes the program of a seed."""

from collections.abc import Callable
from random import Random

import control_cases
import data_cases
import exception_cases
import file_cases
import flows
import integer_cases
import iso_file_cases
import real_cases
import routine_cases
import sequence_cases
import storage_cases
import throwing_call_cases
from program import MODES, Call, Case, Program

CALLS_OF_A_CASE = 8
MODES_IN_TURN = [("fpc", "tp"), ("objfpc",), ("delphi",), ("iso",)]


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


def control_families(mode: str) -> list[Callable[[Case], None]]:
    everywhere: list[Callable[[Case], None]] = [flows.jumps, file_cases.logged_flow]
    if mode == "iso":
        return [
            *everywhere,
            *[flows.jumps] * 2,
            flows.abandoned,
            *iso_file_cases.FAMILIES * 2,
        ]
    everywhere += [file_cases.text_file, file_cases.typed_file] * 2
    if mode in ("fpc", "tp"):
        return everywhere
    throwing = [*throwing_call_cases.FAMILIES, file_cases.opened_by_callee]
    return [*everywhere, *throwing, *[exception_cases.throwing] * 6]


def side_families(mode: str) -> list[Callable[[Case], None]]:
    if mode == "iso":
        return [storage_cases.packing, routine_cases.passed_routines, storage_cases.untagged]
    return [
        storage_cases.filled, storage_cases.moved, storage_cases.untagged,
        *[routine_cases.methods] * (3 if mode == "delphi" else 1),
    ]  # fmt: skip


def generate_control(seed: int) -> Program:
    """Two cases with jumps, files or exceptions, and often a third of another kind."""
    random = Random(seed)
    # Modes and first cases take turns, so that a short round meets each.
    turn, place = divmod(seed, len(MODES_IN_TURN))
    mode = random.choice(MODES_IN_TURN[place])
    repeats = random.random() < 0.8
    distinct = list(dict.fromkeys(control_families(mode)))
    makers = [distinct[turn % len(distinct)], random.choice(control_families(mode))]
    if random.random() < 0.85:
        makers.append(
            random.choice(side_families(mode) if random.random() < 0.75 else families(mode))
        )
    cases = []
    for number, maker in enumerate(makers, 1):
        cases.append(Case(random, mode, number, is_in_main_block=not repeats))
        maker(cases[-1])
    switches = random.choice(["", "{$H+}"]) if mode != "iso" else ""
    return Program(mode, switches, repeats, cases, calls_of(random, cases))


def calls_of(random: Random, cases: list[Case]) -> list[Call]:
    calls = [
        Call(case.number, tuple(given.draw(random) for given in case.inputs))
        for _ in range(CALLS_OF_A_CASE)
        for case in cases
    ]
    return list(dict.fromkeys(calls))
