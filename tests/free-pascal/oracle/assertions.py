"""Evaluates a clause of a library contract on exact values, apart from pasver's own reading of it."""

import math
import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

Values = dict[str, Any]
Term = Callable[[Values], Any]

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "Length": len, "Trunc": math.trunc, "abs": abs, "max": max, "min": min, "ord": ord,
}  # fmt: skip
CONSTANTS = {"MaxLongInt": 2**31 - 1, "True": True, "False": False}
STRICT: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "+": operator.add, "-": operator.sub, "*": operator.mul,
    "mod": lambda a, b: a - b * math.trunc(Fraction(a, b)),
}  # fmt: skip
LEVELS = [["implies"], ["=", "<>", "<", "<=", ">", ">="], ["+", "-", "or"], ["*", "mod", "and"]]


def binary(name: str, a: Term, b: Term) -> Term:
    match name:
        case "implies":
            return lambda values: not a(values) or b(values)
        case "and":
            return lambda values: a(values) and b(values)
        case "or":
            return lambda values: a(values) or b(values)
    return lambda values: STRICT[name](a(values), b(values))


def character(text: str, position: int) -> str:
    if not 1 <= position <= len(text):
        raise IndexError(position)
    return text[position - 1]


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [*re.findall(r"\d+\.\d+|\w+|'.'|\.\.|<>|<=|>=|\S", text), ""]

    def takes(self, token: str) -> bool:
        found = self.tokens[0] == token
        if found:
            self.tokens.pop(0)
        return found

    def before(self, token: str) -> Term:
        term = self.expression()
        if not self.takes(token):
            raise ValueError(f"expected {token!r} at {self.tokens}")
        return term

    def expression(self, level: int = 0) -> Term:
        if level == len(LEVELS):
            return self.factor()
        term = self.expression(level + 1)
        while self.tokens[0] in LEVELS[level]:
            term = binary(self.tokens.pop(0), term, self.expression(level + 1))
        return term

    def factor(self) -> Term:
        token = self.tokens.pop(0)
        if token == "(":
            return self.before(")")
        if token == "-":
            return binary("-", lambda _: 0, self.factor())
        if token == "if":
            test, yes, no = self.before("then"), self.before("else"), self.expression()
            return lambda values: yes(values) if test(values) else no(values)
        if token == "for":
            name, _colon = self.tokens.pop(0), self.tokens.pop(0)
            low, high = self.before(".."), self.expression()
            quantifier, body = {"all": all, "some": any}[self.tokens.pop(0)], self.expression()
            return lambda values: quantifier(
                body(values | {name: k}) for k in range(low(values), high(values) + 1)
            )
        if token[0].isdigit():
            return lambda _: int(token) if token.isdigit() else Fraction(token)
        if token[0] == "'":
            return lambda _: token[1]
        return self.named(token)

    def named(self, name: str) -> Term:
        if self.takes("."):
            name += "." + self.tokens.pop(0)
        if self.takes("["):
            position = self.before("]")
            return lambda values: character(values[name], position(values))
        if self.takes("("):
            terms = [self.before(",")] if name in ("min", "max") else []
            terms.append(self.before(")"))
            return lambda values: FUNCTIONS[name](*(term(values) for term in terms))
        return lambda values: CONSTANTS[name] if name in CONSTANTS else values[name]


@cache
def parsed(clause: str) -> Term:
    return Parser(clause).before("")


def holds(clause: str, values: Values) -> bool:
    try:
        return bool(parsed(clause)(values))
    except IndexError:
        return False
