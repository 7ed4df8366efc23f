"""Checks that each list of names beside a model is what the compiled unit exports."""

import re
from pathlib import Path

from library_models import LIBRARY
from tools import TOOL_SECONDS, Tools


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
    return faults
