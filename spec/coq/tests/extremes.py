"""Certificates for what no theorem covers: the stack, SHA-256 and UTF-8."""

from collections.abc import Iterator
from itertools import pairwise, product

from assembler import BOOL, INT, TRUE, Op, Unit
from encoding import folded
from steps import Rule

# At 16 bytes a frame, recursion this deep overflows the stack that compare.py allows.
LONG = 70_000


def long_clauses() -> Unit:
    unit = Unit()
    atoms = [unit.constant(BOOL) for _ in range(LONG)]
    conjunction = unit.term(Op.AND, *atoms)
    unit.step(Rule.DEFINE, [conjunction], [0])
    unit.step(Rule.RESOLVE, [conjunction, *(atom ^ 1 for atom in atoms)], [0])
    for index in range(1, LONG + 1):
        unit.step(Rule.DEFINE, [conjunction], [index])
    unit.step(Rule.RESOLVE, [conjunction ^ 1, conjunction], range(LONG + 1))
    return unit


def long_chain_of_equations() -> Unit:
    unit = Unit()
    xs = [unit.constant(INT) for _ in range(LONG)]
    links = [unit.term(Op.EQUAL, a, b) ^ 1 for a, b in pairwise(xs)]
    function = unit.symbol([INT] * LONG, INT)
    calls = [unit.term(Op.APPLY, *row, fields=[function]) for row in (xs, xs[::-1])]
    pairs = [x for x in xs for _ in range(2)] + calls
    same = unit.term(Op.EQUAL, *calls)
    unit.step(Rule.CONGRUENCE, [*links, same], [], pairs)
    ordered = unit.term(Op.AT_MOST, xs[0], xs[-1])
    unit.step(Rule.RESIDUE, [*links, ordered], [folded(1)] * LONG)
    return unit


def deep_terms() -> Unit:
    unit = Unit()
    scope, one, x = unit.scope([INT]), unit.numeral(1), unit.constant(INT)
    ground, pattern = x, unit.term(Op.VARIABLE, fields=[scope, 0])
    for _ in range(LONG):
        ground, pattern = (unit.term(Op.ADD, part, one) for part in (ground, pattern))
    instance, body = (unit.term(Op.AT_MOST, x, sum) for sum in (ground, pattern))
    every = unit.term(Op.FORALL, fields=[scope, unit.back(body)])
    unit.step(Rule.INSTANTIATE, [every ^ 1, instance])
    unit.step(Rule.RESIDUE, [instance], [folded(1)])
    flat = unit.term(Op.ADD, x, *[one] * LONG)
    unit.step(Rule.EXPAND, [unit.term(Op.EQUAL, ground, flat)])
    return unit


def long_scope() -> Unit:
    unit = Unit()
    scope, zero = unit.scope([BOOL] * (LONG + 1)), unit.numeral(0)
    variables = [unit.term(Op.VARIABLE, fields=[scope, n]) for n in range(LONG + 1)]
    body, given = unit.term(Op.AND, *variables), [TRUE] * LONG
    every = unit.term(Op.FORALL, *given, fields=[scope, unit.back(body)])
    fields = [scope, unit.back(body), unit.back(zero), LONG]
    witness = unit.term(Op.WITNESS, *given, fields=fields)
    instance = unit.term(Op.AND, *given, witness)
    unit.step(Rule.WITNESS, [every, instance ^ 1], [], [witness])
    return unit


def deep_sort() -> Unit:
    """Written out as a tree, it would have more than 2 ** LONG nodes."""
    unit = Unit()
    unit.sorts = [[1, sort, sort] for sort in range(1, LONG + 1)]
    a = unit.constant(LONG + 1)
    unit.step(Rule.CONGRUENCE, [unit.term(Op.EQUAL, a, a)])
    return unit


def large() -> Iterator[tuple[str, bytes]]:
    """All are valid."""
    for build in long_clauses, long_chain_of_equations, deep_terms, long_scope, deep_sort:
        yield build.__name__.replace("_", " "), build().certificate()
    yield "many goals", Unit().certificate(goals=LONG)
    yield "long lists in the claim", Unit().certificate(copies=LONG)
    yield "a long text", Unit().certificate(text="aé€𝄞" * LONG)


def texts() -> Iterator[tuple[str, bytes]]:
    """Claims of each length around SHA-256's blocks, and the edges of UTF-8's ranges."""
    for length in range(130):
        yield f"a text of {length} bytes", Unit().certificate(text="a" * length)
    firsts = bytes.fromhex("7f 80 c1 c2 df e0 e1 ec ed ee ef f0 f1 f3 f4 f5")
    seconds = bytes.fromhex("7f 80 8f 90 9f a0 bf c0")
    for first, second, tails in product(firsts, seconds, range(3)):
        raw = bytes([first, second] + [0x80] * tails)
        text = raw.decode(errors="surrogateescape")
        yield f"the text {raw.hex()}", Unit().certificate(text=text)
