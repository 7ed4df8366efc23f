"""Correct Pascal-F programs of any size, in three shapes."""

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


SHAPES: dict[str, Callable[[int], str]] = {
    "routines": routines,
    "branches": branches,
    "stores": stores,
}


def program(shape: str, count: int) -> str:
    """A whole program."""
    return f"program sample;\n{SHAPES[shape](count)}begin end.\n"
