"""Random small changes to certificates.

Most keep the envelope intact and change a step or a number in a stream, so that they reach the rules.
"""

from collections.abc import Callable, Iterator
from random import Random

from encoding import Item, decode, encode, folded, pack, unpack
from steps import Goal, Rule, Step, read_goals, write_goals

EDGES = [0, 1, 23, 24, 127, 128, 255, 256, 2**16, 2**31, 2**32 - 1, 2**32, 2**56]


def members(item: Item) -> list[Item]:
    assert isinstance(item, list)
    return item


def change_bytes(data: bytes, random: Random) -> bytes:
    at, other = random.randrange(len(data) + 1), random.randbytes(1)
    before, here, after = data[:at], data[at : at + 1], data[at + 1 :]
    flipped = bytes(byte ^ 1 << random.randrange(8) for byte in here)
    return before + random.choice(
        [flipped + after, other + after, other + here + after, after, b""]
    )


def change_list(numbers: list[int], pool: list[int], random: Random) -> None:
    at, other = random.randrange(len(numbers)), random.randrange(len(numbers))
    match random.randrange(6):
        case 0:
            del numbers[at]
        case 1:
            numbers.insert(at, numbers[other])
        case 2:
            numbers[at], numbers[other] = numbers[other], numbers[at]
        case 3:
            numbers[at] = random.choice(pool)
        case _:
            numbers[at] = abs(numbers[at] + random.choice([-4, -2, -1, 1, 2, 4]))


def change_numbers(stream: bytes, random: Random) -> bytes:
    numbers = unpack(stream) or [0]
    change_list(numbers, EDGES, random)
    return pack(numbers)


def change_step(step: Step, others: list[Step], random: Random) -> None:
    match random.randrange(6):
        case 0 if not step.numbers and not step.terms and step.rule > Rule.RESIDUE:
            step.rule = random.randint(Rule.RESIDUE + 1, Rule.INSTANTIATE)
        case 1 | 2 if step.numbers:
            change_list(step.numbers, [0, 1, 2, 3, 4], random)
        case 1 | 2 if step.terms:
            change_list(step.terms, [r for s in others for r in s.terms], random)
        case 3 if step.literals:
            step.literals[random.randrange(len(step.literals))] ^= 1
        case _ if step.literals:
            change_list(step.literals, [r for s in others for r in s.literals], random)
            if step.rule == Rule.RESIDUE:
                step.numbers = [*step.numbers, folded(1)][: len(step.literals)]


def change_goals(stream: bytes, random: Random) -> bytes:
    goals: list[Goal] = read_goals(stream)
    steps = [step for goal in goals for step in goal or []]
    if steps and random.randrange(20):
        # Choosing the rule first keeps the rare ones from being crowded out.
        rule = random.choice(sorted({step.rule for step in steps}))
        change_step(random.choice([s for s in steps if s.rule == rule]), steps, random)
    elif goals:
        at = random.randrange(len(goals))
        goals[at] = random.choice([None, (goals[at] or [])[:-1]])
    return write_goals(goals)


def places(item: Item) -> Iterator[tuple[list[Item], int]]:
    if isinstance(item, list):
        for index, member in enumerate(item):
            yield item, index
            yield from places(member)


def change_envelope(certificate: Item, random: Random) -> None:
    holder, index = random.choice(list(places(certificate)))
    old = holder[index]
    if random.randrange(3) == 0:
        holder[index : index + 1] = [old] * random.choice([0, 2])
    elif isinstance(old, bytes):
        holder[index] = change_bytes(old, random)
    elif isinstance(old, str):
        changed = change_bytes(old.encode(), random)
        holder[index] = changed.decode(errors="surrogateescape")
    else:
        holder[index] = random.choice(EDGES)


def change_stream(
    choices: list[tuple[Item, int]],
    change: Callable[[bytes, Random], bytes],
    random: Random,
) -> None:
    sizes = [len(encode(members(holder)[index])) for holder, index in choices]
    [(holder, index)] = random.choices(choices, sizes)
    stream = members(holder)[index]
    assert isinstance(stream, bytes)
    members(holder)[index] = change(stream, random)


def mutant(original: bytes, random: Random) -> bytes:
    """The original must have a well-formed envelope."""
    kind = random.randrange(20)
    if kind == 0:
        return change_bytes(original, random)
    certificate, _ = decode(original)
    _, _, claim, proofs = members(certificate)
    units = members(members(claim)[6])
    if kind == 1 or not units:
        change_envelope(certificate, random)
    elif kind < 8:
        stated = [(unit, index) for unit in units for index in (1, 2)]
        proved = [(proof, index) for proof in members(proofs) for index in (0, 1)]
        change_stream(stated + proved, change_numbers, random)
    else:
        change_stream([(proof, 1) for proof in members(proofs)], change_goals, random)
    return encode(certificate)
