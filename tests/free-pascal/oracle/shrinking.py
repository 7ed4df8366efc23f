"""Cuts a program down to the case and the lines that a disagreement needs."""

from dataclasses import replace

from comparison import Comparison, Disagreement
from program import Program, input_text
from tools import Tools


def report(tools: Tools, program: Program, found: Disagreement, *, shrinks_lines: bool) -> str:
    def keeps(smaller: Program) -> bool:
        nonlocal program, found
        for again in Comparison(tools, smaller).run().disagreements:
            if again.kind == found.kind:
                program, found = smaller, again
                return True
        return False

    numbers = {case.number for case in program.cases}
    if found.calls:
        last = found.calls[-1]
        alone = replace(program, calls=found.calls).without(numbers - {last.case})
        _ = keeps(replace(alone, calls=[last])) or keeps(alone)
    else:
        any(keeps(program.without(numbers - {number})) for number in sorted(numbers))
    if shrinks_lines and len(program.cases) == 1:
        for line in reversed(range(len(program.cases[0].statements))):
            case = program.cases[0]
            fewer = case.statements[:line] + case.statements[line + 1 :]
            keeps(replace(program, cases=[replace(case, statements=fewer)]))
        for line in reversed(range(len(program.cases[0].declarations))):
            case = program.cases[0]
            fewer = case.declarations[:line] + case.declarations[line + 1 :]
            keeps(replace(program, cases=[replace(case, declarations=fewer)]))
    files = "".join(program.source().files.values())
    return f"{found.kind}\n{files}input: {input_text(found.calls)!r}\n{found.details}\n"
