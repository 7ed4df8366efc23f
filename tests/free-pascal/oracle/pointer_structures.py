"""Generates programs on textbook structures, from the parts in pointer_structures.txt."""

import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from random import Random
from textwrap import indent

from pointer_sample import Sample

CHOICES = re.compile(r"\[\[(.*?)\]\]")
SLIPS = re.compile(r"<<(.*?)>>")
COUNTS_OF_VALUES = [0, 1, 3, 6]

# The texts that there are for each part.
Structure = dict[str, list[str]]


@cache
def structures() -> dict[str, Structure]:
    found: dict[str, Structure] = {}
    for section in Path(__file__).with_suffix(".txt").read_text().split("\n== ")[1:]:
        name, *parts = section.rstrip().split("\n-- ")
        found[name] = defaultdict(list)
        for part in parts:
            title, _, text = part.partition("\n")
            found[name][title].append(text + "\n")
    return found


def with_choices(random: Random, text: str) -> str:
    def choose(found: re.Match[str]) -> str:
        # A bar within a slip does not part the choices.
        return random.choice(re.split(r"\|(?![^<]*>>)", found[1]))

    return CHOICES.sub(choose, text)


def with_slip(random: Random, text: str) -> tuple[str, str]:
    found = random.choice(list(SLIPS.finditer(text)))
    correct, *slips = found[1].split("|")
    slip = random.choice(slips)
    return text[: found.start()] + slip + text[found.end() :], f"`{slip}` for `{correct}`"


def without_slips(text: str) -> str:
    return SLIPS.sub(lambda found: found[1].split("|")[0], text)


def main_block(random: Random, structure: Structure, *, has_ending: bool) -> str:
    parts = [*structure["start"], random.choice(structure["build"])]
    parts += random.sample(structure["step"], random.choice([1, 1, 2, 3]))
    parts += [random.choice(structure["ending"])] * has_ending
    return f"begin\n  Read(n, x, y);\n{indent(''.join(parts), '  ')}end.\n"


def with_routines(random: Random, structure: Structure, code: str, *, has_spare: bool) -> str:
    """Adds the routines that the code calls and lacks. A spare one is one that only a slip calls."""
    for title in reversed(structure):
        kind, _, name = title.partition(" ")
        calls = re.search(rf"\b{name}\(", code if has_spare else without_slips(code))
        if kind == "routine" and calls and not re.search(rf"(procedure|function) {name}\(", code):
            code = with_choices(random, structure[title][0]) + code
    return code


def draw_input(random: Random, count: int) -> str:
    return " ".join(map(str, [count, *random.choices(range(6), k=count + 2)])) + "\n"


def generate(random: Random, *, forbids_leaks: bool, has_slip: bool) -> Sample:
    name = random.choice([*structures(), "lists", "lists", "lists", "trees"])
    structure, slip = structures()[name], None
    main = main_block(random, structure, has_ending=forbids_leaks or random.random() < 0.3)
    has_spare = random.random() < 0.2
    code = with_routines(random, structure, with_choices(random, main), has_spare=has_spare)
    if has_slip:
        code, slip = with_slip(random, code)
    code = without_slips(with_routines(random, structure, code, has_spare=False))
    declarations = with_choices(random, structure["declarations"][0])
    integers = "    n: Byte;\n    x, y, i, value: LongInt;\n"
    source = f"{{$mode objfpc}}\nprogram Structure;\n{declarations}{integers}{code}"
    inputs = [draw_input(random, count) for count in COUNTS_OF_VALUES]
    return Sample(name, source, inputs, forbids_leaks, slip)
