"""How soon `pasver lsp` answers an edit in a program of 2,000 lines."""

import ctypes
import json
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import programs
from measure import best

# Each edit is made in these routines in turn, so that no answer is remembered.
PLACES = (11, 23, 35)


def free_pascal(count: int) -> str:
    """Sets of four routines with no clause. They need contracts, and are all one group."""
    text = """{$mode objfpc}
program Sample;
type Gauges = array [0..49] of Byte;
var choice: LongInt;
"""
    for n in range(count):
        text += f"""
function Next{n}(at: LongInt): LongInt;
begin
  if at >= {10 + n % 40} then
    Result := 0
  else
    Result := at + 1
end;

procedure Fill{n}(var g: Gauges; count: LongInt);
var i: LongInt;
begin
  i := 0;
  while i < count do begin
    g[i] := {n} + i;
    i := i + 1
  end
end;

function Sum{n}(const g: Gauges; count: LongInt): LongInt;
var i, sum: LongInt;
begin
  sum := {n};
  for i := 0 to 49 do
    if (i < count) and (g[i] > {n}) then
      sum := sum + g[i];
  Result := sum
end;

procedure Step{n};
var readings: Gauges;
    used, place: LongInt;
begin
  ReadLn(used);
  if (used < 0) or (used > 50) then Exit;
  for place := 0 to 49 do readings[place] := 0;
  Fill{n}(readings, used);
  place := Next{n}(used);
  WriteLn(readings[place], Sum{n}(readings, used) div {n + 2})
end;
"""
    calls = "".join(f"    {n}: Step{n};\n" for n in range(count))
    return f"{text}\nbegin\n  ReadLn(choice);\n  case choice of\n{calls}  end\nend.\n"


def without_states(text: str) -> str:
    lines = text.splitlines(keepends=True)
    return "".join(it for it in lines if not it.lstrip().startswith(("state(", "acc >=")))


@dataclass
class Cost:
    """In seconds. Other load on the machine does not disturb the processor's time."""

    cpu: float
    wall: float

    def __sub__(self, earlier: "Cost") -> "Cost":
        return Cost(self.cpu - earlier.cpu, self.wall - earlier.wall)

    def against(self, full: "Cost") -> str:
        processor = f"{self.cpu * 1000:.1f} ms of processor time ({self.cpu / full.cpu:.3f})"
        return f"{processor}, {self.wall * 1000:.1f} ms of wall time ({self.wall / full.wall:.3f})"


def middle(costs: list[Cost]) -> Cost:
    return Cost(median(it.cpu for it in costs), median(it.wall for it in costs))


@dataclass
class Edit:
    """Replaces the first `old` after the name of a routine."""

    name: str
    routine: str
    old: str
    new: str
    is_fault: bool = False

    def apply(self, text: str, place: int) -> str:
        start = text.index(f" {self.routine}{place}(")
        return text[:start] + text[start:].replace(self.old, self.new, 1)


FREE_PASCAL_EDITS = (
    Edit("a changed statement", "Fill", " + i;", " + 2 * i;"),
    Edit("a new loop", "Sum", "  Result :=", "  for i := 1 to 9 do sum := sum + i;\n  Result :="),
    Edit("a fault in a loop", "Fill", "g[i] :=", "g[i + 1] :=", is_fault=True),
    Edit("a fault that a caller meets", "Next", "Result := 0", "Result := 50", is_fault=True),
)
PASCAL_F_EDITS = (
    Edit("a changed statement", "settle", "g[n] > 150", "g[n] > 160"),
    Edit("a fault in a loop", "settle", "acc + g[n]", "acc + g[n + 1]", is_fault=True),
)


class Editor:
    """A client with one open file. The server starts work at once, without its usual delay."""

    def __init__(self, pasver: Path, path: Path, text: str) -> None:
        pipe = subprocess.PIPE
        self.server = subprocess.Popen([pasver, "lsp"], stdin=pipe, stdout=pipe)
        self.uri, self.version = path.as_uri(), 0
        self.send("initialize", {"capabilities": {}, "initializationOptions": {"delay": 0}}, id=1)
        document = {"uri": self.uri, "version": 0, "text": text}
        self.send("textDocument/didOpen", {"textDocument": document})

    def send(self, method: str, params: object, **more: int) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Any:
        assert self.server.stdout
        header = self.server.stdout.readline()
        if not header:
            raise EOFError("the server has ended")
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(int(header.split()[1])))

    def clocks(self) -> Cost:
        clock = ctypes.c_int()
        ctypes.CDLL(None).clock_getcpuclockid(self.server.pid, ctypes.byref(clock))
        return Cost(time.clock_gettime(clock.value), time.perf_counter())

    def answer(self, start: Cost) -> tuple[Cost, Cost, str]:
        """The cost until every routine has a result, and until the last word; and that word."""
        first = None
        while True:
            message = self.receive()
            status = message["params"] if message.get("method") == "pasver/status" else None
            if status and status["version"] == self.version and status["state"] != "waiting":
                cost = self.clocks() - start
                first = first or cost
                if status["done"]:
                    return first, cost, status["state"]

    def change(self, text: str) -> tuple[Cost, Cost, str]:
        self.version += 1
        document = {"uri": self.uri, "version": self.version}
        start, changes = self.clocks(), [{"text": text}]
        self.send("textDocument/didChange", {"textDocument": document, "contentChanges": changes})
        return self.answer(start)

    def close(self) -> None:
        self.send("exit", None)
        self.server.communicate()


def compare(pasver: Path, folder: Path, expect: Callable[[bool, str], None]) -> None:
    """A full run is that of the command, with no cache, on the text before the edit."""
    for name, text, edits in (
        ("bare.pas", free_pascal(49), FREE_PASCAL_EDITS),
        ("bare.pf", without_states(programs.program("routines", 118)), PASCAL_F_EDITS),
        ("annotated.pf", programs.program("routines", 105), PASCAL_F_EDITS),
    ):
        path = folder / name
        path.write_text(text)
        result = best([pasver, path, "--no-cache", "-o", folder / "out.pcert"])
        full = Cost(result.cpu, result.wall)
        expect(result.status == 0, f"{name} does not verify")
        print(f"{name}, {len(text.splitlines())} lines; a full run: {full.against(full)}")
        editor = Editor(pasver, path, text)
        editor.answer(editor.clocks())
        for edit in edits:
            answers = []
            for place in PLACES:
                answers.append(editor.change(edit.apply(text, place)))
                expect(editor.change(text)[2] == "verified", f"{name}: undoing {edit.name}")
            wanted = "failed" if edit.is_fault else "verified"
            expect(all(it[2] == wanted for it in answers), f"{name}: {edit.name} is not {wanted}")
            first, last = middle([it[0] for it in answers]), middle([it[1] for it in answers])
            print(f"  {edit.name}\n    answered: {first.against(full)}")
            print(f"    complete: {last.against(full)}", flush=True)
        editor.close()
