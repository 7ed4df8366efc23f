"""Writing a certificate whose goals are all `true`, to carry steps."""

import hashlib
from collections.abc import Sequence
from enum import IntEnum

from encoding import Item, encode, folded, pack
from steps import Goal, Rule, Step, write_goals

BOOL, INT = 0, 1
TRUE = 0


class Op(IntEnum):
    AND = 0
    EQUAL = 1
    NUMERAL = 3
    ADD = 4
    SUBTRACT = 5
    MULTIPLY = 6
    AT_MOST = 9
    APPLY = 14
    VARIABLE = 15
    FORALL = 16
    WITNESS = 17


class Unit:
    def __init__(self) -> None:
        self.sorts: list[list[int]] = []
        self.scopes: list[list[int]] = []
        self.symbols: list[list[int]] = []
        self.terms: list[list[int]] = []
        self.steps: list[Step] = []

    def scope(self, sorts: Sequence[int]) -> int:
        self.scopes.append([len(sorts), *sorts])
        return len(self.scopes) - 1

    def symbol(self, arguments: Sequence[int], result: int) -> int:
        self.symbols.append([0, len(arguments), *arguments, result])
        return len(self.symbols) - 1

    def back(self, reference: int) -> int:
        """How the next term cites this one."""
        return 2 * (len(self.terms) - reference // 2) + reference % 2

    def term(self, op: Op, *arguments: int, fields: Sequence[int] = ()) -> int:
        header = 32 * len(arguments) + op
        self.terms.append([header, *fields, *map(self.back, arguments)])
        return 2 * len(self.terms)

    def numeral(self, value: int) -> int:
        return self.term(Op.NUMERAL, fields=[folded(value)])

    def constant(self, sort: int) -> int:
        return self.term(Op.APPLY, fields=[self.symbol([], sort)])

    def step(
        self,
        rule: Rule,
        literals: Sequence[int],
        numbers: Sequence[int] = (),
        terms: Sequence[int] = (),
    ) -> None:
        self.steps.append(Step(rule, [*literals], [*numbers], [*terms]))

    def certificate(self, goals: int = 1, copies: int = 1, text: str = "") -> bytes:
        """The first goal has all the steps. `copies` repeats each list of the claim."""
        tables = b"".join(
            pack([len(table)]) + b"".join(map(pack, table))
            for table in (self.sorts, self.scopes, self.symbols, self.terms)
        )
        items = pack([goals] + [1, 0, 0, 0, 0] * goals)
        others: list[Goal] = [[]] * (goals - 1)
        unit: Item = ["unit", tables, items]
        proof: Item = [bytes(4), write_goals([self.steps, *others])]
        option: Item = ["name", "value"]
        source: Item = ["main", "name", hashlib.sha256().digest(), b""]
        annotation: Item = [0, 1, 1, "text"]
        claim: Item = [
            text,
            "language",
            [option] * copies,
            [source] * copies,
            [annotation] * copies,
            ["name"] * copies,
            [unit] * copies,
        ]
        return encode(["pcert", 1, claim, [proof] * copies])
