"""For each limit of spec/format.md, certificates that pass it as a number grows."""

from collections.abc import Callable, Iterator
from functools import partial

from assembler import BOOL, INT, TRUE, Op, Unit
from encoding import folded
from steps import Rule

Family = Callable[[int], bytes]


def wide_numeral(sign: int, size: int) -> bytes:
    unit = Unit()
    unit.numeral(sign * (2**8192 - 100 + size))
    return unit.certificate()


def wide_product(size: int) -> bytes:
    unit = Unit()
    bound = unit.term(Op.AT_MOST, unit.numeral(2**8000), unit.numeral(0))
    unit.step(Rule.RESIDUE, [bound ^ 1], [folded(2**size)])
    return unit.certificate()


def wide_sum(size: int) -> bytes:
    unit = Unit()
    zero, total = unit.numeral(0), unit.numeral(1)
    for _ in range(size):
        total = unit.term(Op.ADD, total, total)
    bound = unit.term(Op.AT_MOST, total, zero)
    unit.step(Rule.RESIDUE, [bound ^ 1], [folded(2**8100)])
    return unit.certificate()


def high_degree(size: int) -> bytes:
    unit = Unit()
    zero = unit.numeral(0)
    power = x = unit.constant(INT)
    for _ in range(size):
        power = unit.term(Op.MULTIPLY, power, x)
    product = unit.term(Op.MULTIPLY, power, zero)
    unit.step(Rule.EXPAND, [unit.term(Op.EQUAL, product, zero)])
    return unit.certificate()


def many_monomials(size: int) -> bytes:
    unit = Unit()
    zero, zeros = unit.numeral(0), [unit.numeral(0) for _ in range(size)]
    unit.step(Rule.EXPAND, [unit.term(Op.EQUAL, zero, unit.term(Op.ADD, *zeros))])
    return unit.certificate()


def sample_steps(unit: Unit) -> dict[Rule, Callable[[], None]]:
    """For each rule that is charged, a function that adds a step of it."""
    term = unit.term
    x, y, p = unit.constant(INT), unit.constant(INT), unit.constant(BOOL)
    zero, large = unit.numeral(0), unit.numeral(2**130)
    plus, minus = term(Op.ADD, x, y), term(Op.SUBTRACT, x, y)
    scaled = term(Op.MULTIPLY, large, term(Op.ADD, plus, minus))
    linear = term(Op.AT_MOST, scaled, term(Op.MULTIPLY, x, unit.numeral(2**131)))
    squares = term(Op.SUBTRACT, term(Op.MULTIPLY, x, x), term(Op.MULTIPLY, y, y))
    identity = term(
        Op.EQUAL,
        term(Op.MULTIPLY, large, term(Op.MULTIPLY, plus, minus)),
        term(Op.MULTIPLY, squares, large),
    )
    signs = [term(Op.AT_MOST, zero, x) ^ 1, term(Op.AT_MOST, y, zero)]
    monotone = [*signs, term(Op.AT_MOST, x, term(Op.MULTIPLY, x, y))]

    scope = unit.scope([INT, INT])
    given, bound = (term(Op.VARIABLE, fields=[scope, position]) for position in (0, 1))
    body = term(Op.AT_MOST, given, term(Op.ADD, bound, bound))
    every = term(Op.FORALL, x, fields=[scope, unit.back(body)])
    least = term(Op.WITNESS, x, fields=[scope, unit.back(body), unit.back(bound), 1])
    at_y, at_least = (term(Op.AT_MOST, x, term(Op.ADD, n, n)) for n in (y, least))
    induction = [at_y, term(Op.AT_MOST, zero, y) ^ 1, term(Op.AT_MOST, least, y)]

    conjunction = term(Op.AND, p, p, p)
    unit.step(Rule.RESOLVE, [TRUE, TRUE ^ 1, p, p ^ 1], [0])
    step = unit.step
    return {
        Rule.RESOLVE: lambda: step(Rule.RESOLVE, [TRUE, p, p ^ 1], [0, 0]),
        Rule.DEFINE: lambda: step(Rule.DEFINE, [conjunction], [0]),
        Rule.CONGRUENCE: lambda: step(Rule.CONGRUENCE, [TRUE], [], [plus, plus]),
        Rule.RESIDUE: lambda: step(Rule.RESIDUE, [linear], [folded(2**63)]),
        Rule.EXPAND: lambda: step(Rule.EXPAND, [identity]),
        Rule.PRODUCT: lambda: step(Rule.PRODUCT, monotone),
        Rule.INSTANTIATE: lambda: step(Rule.INSTANTIATE, [every ^ 1, at_y]),
        Rule.WITNESS: lambda: step(Rule.WITNESS, [every, at_least ^ 1], [], [least]),
        Rule.INDUCT: lambda: step(Rule.INDUCT, induction, [], [least]),
    }


def much_work(rule: Rule, size: int) -> bytes:
    """One more of `size` earns 1,024 and costs 17 × 64, which leaves 64 less.

    So the edge moves if each of the 64 sample steps is charged just 1 more or less.
    """
    unit = Unit()
    add_sample = sample_steps(unit)[rule]
    for _ in range(64):
        add_sample()
    wide = unit.term(Op.AND, *[unit.constant(BOOL)] * size)
    for _ in range(17):
        unit.step(Rule.DEFINE, [wide], [0])
    return unit.certificate()


def families() -> Iterator[tuple[str, Family, int]]:
    """Each is valid at 0, and unreadable at the number that comes with it."""
    yield "width of a positive numeral", partial(wide_numeral, 1), 200
    yield "width of a negative numeral", partial(wide_numeral, -1), 200
    yield "width of a product", wide_product, 300
    yield "width of a sum", wide_sum, 200
    yield "degree", high_degree, 100
    yield "pending monomials", many_monomials, 5000
    for rule in Rule:
        yield f"work of {rule.name.lower()}", partial(much_work, rule), 30_000
