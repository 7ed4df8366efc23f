"""Checks that each list of names beside a model is what the compiled unit exports.

It also checks which of a model's other names for a type the compiler tells apart.
"""

import re
from pathlib import Path

from library_models import LIBRARY
from tools import TOOL_SECONDS, Tools

# Those that the front end knows of.
TWINS = {"NativeInt", "NativeUInt", "Real", "TDateTime", "RawByteString"}


def twins(tools: Tools) -> set[str]:
    tests = [
        f"if TypeInfo({unit}.{name}) <> TypeInfo({other}) then writeln('{name}');"
        for unit in ("system", "objpas", "sysutils", "math")
        for name, other in re.findall(r"^  (\w+) = ([A-Z]\w*);$", types_of(unit), re.MULTILINE)
    ]
    tools.write({"main.pas": f"{{$mode objfpc}} uses SysUtils, Math; begin {' '.join(tests)} end."})
    tools.compile("unchecked")
    return set(tools.run("unchecked", "").output.split())


def types_of(unit: str) -> str:
    return (LIBRARY / f"{unit}.pas").read_text().split("\ntype\n")[1].split("\n\n")[0]


def exported(tools: Tools, compiled_unit: Path) -> set[str]:
    dump = tools.execute(["ppudump", "-VS", str(compiled_unit)], "", TOOL_SECONDS).output
    symbols = re.findall(r"^(\w[\w ]*?) symbol (\w+)", dump, re.MULTILINE | re.IGNORECASE)
    return {name.lower() for kind, name in symbols if kind != "Unit"}


def check(tools: Tools) -> list[str]:
    lists = sorted(LIBRARY.glob("*.names"))
    log = ""
    for heading in ("{$mode objfpc} uses SysUtils, Math, Crt;", "{$mode iso}"):
        tools.write({"main.pas": f"{heading} begin end."})
        log += tools.execute(["fpc", "-vt", "main.pas"], "", TOOL_SECONDS).output
    paths = {Path(it).stem: Path(it) for it in re.findall(r"PPU Loading (\S+)", log)}
    faults = []
    for file in lists:
        real = exported(tools, paths[file.stem])
        first, *listed = file.read_text().splitlines()
        if first or real != set(listed):
            missing, spare = sorted(real - set(listed)), sorted(set(listed) - real)
            faults.append(f"{file.name} lacks {missing} and has too many {spare}")
    if (found := twins(tools)) != TWINS:
        faults.append(f"the compiler tells apart {sorted(found)}")
    return faults
