"""Cases about routines as parameters, and about methods."""

import known_faults
from data_cases import SMALL
from program import Case


def passed_routines(case: Case) -> None:
    caller = "once~" if known_faults.LOCALS_OF_PASSED_ROUTINES else case.pick("twice~", "relay~")
    case.declare(
        "var total~: LongInt;",
        "function half~(n: LongInt): LongInt; begin half~ := n div 2 end;",
        f"function share~(n: LongInt): LongInt; begin share~ := 12 div (n + {case.edge(3)}) end;",
        "function apply~(function f(n: LongInt): LongInt; n: LongInt): LongInt;",
        "begin apply~ := f(n) end;",
        "procedure once~(procedure p(n: LongInt); n: LongInt); begin p(n) end;"
        * (caller == "once~"),
        "procedure twice~(procedure p(n: LongInt); n: LongInt); begin p(n); p(1) end;",
        "procedure relay~(procedure p(n: LongInt); n: LongInt); begin twice~(p, n) end;",
        "procedure keep~(n: LongInt); begin write(n:3); total~ := n end;",
        "function local~(n: LongInt): LongInt; var most: LongInt;",
        "procedure note(k: LongInt); begin if k > most then most := k end;",
        f"begin most := 0; {caller}(note, n); local~ := most end;",
    )
    given, first, second = case.integer(SMALL), case.result(), case.result()
    steps = [
        f"{first} := apply~(half~, {given});",
        f"if {given} < 4 then {first} := apply~(share~, {given});",
        f"relay~(keep~, {given});",
        f"{second} := local~({given});",
    ]
    case.say("total~ := 0;", *case.random.sample(steps, len(steps)), f"{case.result()} := total~;")


def methods(case: Case) -> None:
    is_record = case.mode == "delphi"
    case.declare(
        f"type stack~ = {'record' if is_record else 'object'}",
        "items: array[1..3] of LongInt; count: 0..3;",
        "procedure Push(n: LongInt); function Top: LongInt;",
        "constructor Create(n: LongInt); class function Room: LongInt; static;" * is_record,
        "end;",
        "procedure stack~.Push(n: LongInt);",
        f"begin if count < {case.edge(3)} then begin inc(count); Self.items[count] := n end end;",
        "function stack~.Top: LongInt;",
        f"begin if count > {case.edge(0)} then Top := items[count] else Top := -1 end;",
    )
    stack, given, k = case.variable("stack~"), case.integer(SMALL), case.variable("LongInt")
    if is_record:
        case.declare(
            "constructor stack~.Create(n: LongInt);",
            "begin items[1] := n; items[2] := 0; items[3] := 0; count := 1 end;",
            "class function stack~.Room: LongInt; begin Result := 3 end;",
        )
        case.say(f"{stack} := stack~.Create(stack~.Room);")
    else:
        case.say(f"for {k} := 1 to 3 do {stack}.items[{k}] := 0;", f"{stack}.count := 0;")
    push = case.pick(f"{stack}.Push({k})", f"with {stack} do Push({k} + count)")
    case.say(f"for {k} := 1 to {given} do {push};")
    case.say(f"{case.result()} := {stack}.Top; {case.result()} := {stack}.count;")
