"""The modelled constructs, each with a pattern that finds it in the text of a case."""

import re

from ordinals import WHOLE
from program import MODES, Case

WORDS = """
    div mod and or xor not shl shr abs sqr odd ord chr succ pred inc dec lo hi Low High SizeOf MaxInt
    Length Copy Concat Pos Delete Insert SetLength Str Format ShortString AnsiString nil
    include exclude with case downto while repeat break continue goto exit halt RunError assert
    FillChar Default out Result overload forward packed initialization
    Single Double Extended round trunc Sqrt read readln eof eoln
"""
OPERATORS = "+ - * / = <> < <= > >= += -= *="
SWITCHES = "R- R+ Q- Q+ B- B+ H- H+"
PATTERNS = {
    **{word: rf"\b{word}\b" for word in WORDS.split()},
    **{f"mode {mode}": rf"\A{mode}\b" for mode in MODES},
    **{f"{it.name} variable": rf": {it.name};" for it in WHOLE},
    **{f"{it.name} cast": rf"\b{it.name}\(v" for it in WHOLE},
    **{f"operator {it}": f" {re.escape(it)} " for it in OPERATORS.split()},
    **{f"switch {it}": re.escape("{$" + it) for it in SWITCHES.split()},
    "negation": r"\(-v",
    "hexadecimal constant": r"\$[0-9A-F]+\)",
    "subrange": r": -?\d+\.\.-?\d+;",
    "Char cast": r"\bChar\(",
    "Boolean cast": r"\bBoolean\(",
    "enumeration": r"= \(red",
    "enumeration cast": r"colour\d+\(v",
    "set": r"set of",
    "set membership": r"if v\w+ in ",
    "record": r"record x",
    "variant record": r"record case",
    "array": r"array\[",
    "array of two dimensions": r"array\[[^]]*,",
    "typed constant": r"const \w+: array",
    "local typed constant": r"const kept",
    "initialised variable": r"var fresh: Byte =",
    "zeroed variable": r":= zeroed",
    "string of a stated capacity": r"string\[\d",
    "string by the mode": r": string;",
    "string function": r"function doubled",
    "open array": r"\((var |const )?a: array of",
    "open array constructor": r"item\d+\(\[",
    "dynamic array": r"= array of",
    "dynamic array of two dimensions": r"array of array of",
    "dynamic array constructor": r":= \[4, 5",
    "var parameter": r"\(var ",
    "const parameter": r"\(const ",
    "default argument": r": Byte = 3\)",
    "nested routine": r"procedure add\(",
    "recursion": r":= depth\d+\(n",
    "contract": r"\{@ exit",
    "exit with a value": r"exit\(",
    "backward goto": r"1: .*goto 1;",
    "case with a range": r"2\.\.4: ",
    "case with else": r"; else ",
    "for": r"for \w+ := ",
    "for in a type": r"for \w+ in bright",
    "for in a set": r"for \w+ in \w+ do write\(\w+:4\)",
    "for in a string": r"for \w+ in \w+ do if",
    "for in an array": r"for \w+ in \w+ do write\(\w+:2",
    "unit": r"\bunit \w+;",
    "qualified name": r"base\d+\.limit",
    "field width": r"write(ln)?\(\w+:",
}

CONTROL_WORDS = """
    raise try except finally CreateFmt ClassName Abort StrToInt raises abrupt
    Assign Reset Rewrite Append Close Erase Flush Seek FilePos FileSize Eof Eoln IOResult EInOutError
    get put pack unpack FillChar Move SizeOf object constructor static
"""
CONTROL_PATTERNS = {
    **{word: rf"\b{word}\b" for word in CONTROL_WORDS.split()},
    **{f"mode {mode}": rf"\A{mode}\b" for mode in MODES},
    **{f"{it} through finally": f"{{{it} in try}}" for it in ("exit", "break", "continue")},
    "forward goto": r"then goto \d+;",
    "backward goto": "{back}",
    "goto out of a routine": "{jumps out}",
    "backward goto out of a routine": "{jumps out and back}",
    "goto to the main block": r"then quit",
    "raise again": r"\braise;",
    "own class": r"raise E\w+\d\.",
    "handler for the rest": r"\nelse\n",
    "nested try": r"\btry\b((?!except|finally).)*\btry\b",
    "raises with a condition": r"raises \w+:",
    "call that throws within a statement": r"[\[ ]checked\d+\(\w+\)[],]",
    "text file": r"= Text;",
    "typed file": r"= file of",
    "switch I-": r"\{\$I-",
    "buffer of a text": r": Text;.*\^",
    "buffer of a typed file": r"file of element.*\^",
    "function as a parameter": r"apply\d+\((half|share)",
    "procedure as a parameter": r"relay\d+\(keep",
    "method": r"\.Push",
    "variant without a tag": r"case Boolean of",
}


def used(case: Case, switches: str, patterns: dict[str, str]) -> set[str]:
    text = f"{case.mode} {switches}\n{case.text()}"
    return {name for name, pattern in patterns.items() if re.search(pattern, text, re.DOTALL)}
