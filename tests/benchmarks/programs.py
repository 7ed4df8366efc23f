"""Correct Pascal-F programs of any size, in seven shapes."""

from collections.abc import Callable


def routines(count: int) -> str:
    """Many procedures of about 20 lines, each with a loop, a contract and a call."""
    text = "type slot = 1..50;\n     level = 0..200;\n     gauges = array [slot] of level;\n"
    for number in range(count):
        floor, drop = 10 + number % 170, 1 + number // 170 % 9
        call = f"  settle{number - 1}(g, mean);\n" if number else ""
        text += f"""procedure settle{number}(var g: gauges; var mean: integer);
entry mean >= 0;
exit mean >= 0;
var n: slot;
    acc: integer;
begin
{call}  acc := mean mod {drop + 2};
  for n := 1 to 50 do begin
    if g[n] < {floor} then
      g[n] := {floor}
    else if g[n] > 150 then
      g[n] := g[n] - {drop};
    acc := acc + g[n];
    state(defined(g), defined(acc),
          acc >= 0, acc <= 200 * n + {drop + 1});
  end;
  mean := acc div 50;
end;
"""
    return text


def branches(count: int) -> str:
    """One procedure with this many IF statements in a row."""
    tests = (f"  if g[{n}] < {n % 190} then low := low + 1;\n" for n in range(1, count + 1))
    return f"""type gauges = array [1..{count}] of 0..200;
procedure countlow(g: gauges; var answer: integer);
exit answer >= 0; answer <= {count};
var low: integer;
begin
  low := 0;
{"".join(tests)}  answer := low;
end;
"""


def stores(count: int) -> str:
    """One procedure with this many stores, each of which reads the one before."""
    steps = (f"  g[{n}] := g[{n - 1}] - 1;\n" for n in range(2, count + 1))
    return f"""type gauges = array [1..{count}] of integer;
procedure descend(top: integer; var answer: integer);
entry top >= 0; top <= 50;
exit answer = top.old - {count - 1};
var g: gauges;
begin
  g[1] := top;
{"".join(steps)}  answer := g[{count}];
end;
"""


def loops(count: int) -> str:
    """One procedure with this many loops over one array, whose STATEs have to be inferred."""
    passes = (
        f"  acc := {n % 97};\n"
        "  for n := 1 to 40 do begin acc := acc + g[n]; g[n] := acc mod 201 end;\n"
        for n in range(count)
    )
    return f"""type gauges = array [1..40] of 0..200;
procedure stir(var g: gauges; var acc: integer);
var n: 1..40;
begin
{"".join(passes)}end;
"""


def table(count: int) -> str:
    """A falling table of this many constants, and a goal about any two neighbours."""
    levels = ",\n  ".join(str(5 * (count - n) + n % 4) for n in range(count))
    return f"""type ramp = array [1..{count}] of integer;
value levels = ramp({levels});
function fall(n: 2..{count}): 1..9;
begin fall := levels[n - 1] - levels[n] end;
"""


def filled(count: int) -> str:
    """An output array that this many stores define."""
    steps = (f"  g[{n}] := {n % 200};\n" for n in range(1, count + 1))
    return f"""type gauges = array [1..{count}] of 0..200;
procedure preset(var g: gauges);
begin
{"".join(steps)}end;
"""


def globals_chain(count: int) -> str:
    """A chain of calls in which each procedure assigns one more global."""
    names = "".join(f"var level{n}: 0..200;\n" for n in range(count))
    links = (
        f"procedure pass{n}; begin pass{n - 1}; level{n} := level{n - 1} end;\n"
        for n in range(1, count)
    )
    return f"{names}procedure pass0; begin level0 := 7 end;\n{''.join(links)}"


SHAPES: dict[str, Callable[[int], str]] = {
    "routines": routines,
    "branches": branches,
    "stores": stores,
    "loops": loops,
    "table": table,
    "filled": filled,
    "globals": globals_chain,
}


def program(shape: str, count: int) -> str:
    """A whole program."""
    return f"program sample;\n{SHAPES[shape](count)}begin end.\n"
