"""Cases about the files of ISO Pascal, with their buffer variables."""

from data_cases import SMALL
from file_cases import ITEMS, wants_global_file
from flows import WITNESSES, Lines
from program import Case


def file_variable(case: Case, kind: str) -> str:
    case.witnesses = WITNESSES
    if not wants_global_file(case):
        name = case.variable(kind)
        # No slip here: the name would be whatever is on the stack, perhaps one in another folder.
        case.say(f"Assign({name}, 'data~');")
        return name
    case.declare(f"var file~: {kind};")
    if case.chance(0.6):
        case.heading.append("file~")
    return "file~"


def generate_and_inspect(case: Case, file: str, first: str, writes: Lines, reads: Lines) -> None:
    """`first` keeps the file from being empty."""

    def some(fitting: Lines, others: Lines) -> Lines:
        count = case.random.randint(1, 3)
        return [case.pick(*others if case.slips(0.5) else fitting) for _ in range(count)]

    for _ in range(case.random.choice([1, 1, 2])):
        case.say(
            f"rewrite({file});", "" if case.slips() else first, *some(writes, [f"get({file});"])
        )
        for _ in range(case.random.choice([1, 1, 2])):
            case.say(f"reset({file});", *some(reads, writes))


def unless_at_end(case: Case, file: str, statements: str) -> str:
    return f"{'' if case.slips(0.5) else f'if not eof({file}) then '}begin {statements} end;"


def buffered_items(case: Case) -> None:
    kind, setter, measure = case.random.choice(ITEMS)
    case.declare(f"type element~ = {kind};")
    f, item = file_variable(case, "file of element~"), case.variable("element~")
    given, k = case.integer(SMALL), case.variable("LongInt")
    out, other = case.result(), case.result()

    def made(target: str, number: str) -> str:
        return setter.replace("%", target).replace("#", number)

    in_buffer, in_item = measure.replace("%", f"{f}^"), measure.replace("%", item)
    onward = f"read({f}, {item}); {other} := {in_item}"
    writes = [
        f"{made(f'{f}^', given)}; put({f});" + f" put({f});" * case.slips(),
        f"{made(item, given)}; write({f}, {item});",
        f"{made(item, '5')}; {f}^ := {item}; {other} := {in_buffer}; put({f});",
        f"for {k} := 1 to {given} do begin {made(f'{f}^', k)}; put({f}) end;",
    ]
    reads = [
        unless_at_end(case, f, f"{out} := {in_buffer}"),
        unless_at_end(case, f, f"get({f}); {other} := ord(eof({f}))"),
        unless_at_end(case, f, f"read({f}, {item}); {out} := {in_item}"),
        unless_at_end(case, f, f"{made(f'{f}^', '6')}; {out} := {in_buffer}; {onward}"),
        f"while not eof({f}) do begin write({in_buffer}:4); get({f}) end;",
        f"reset({f}); get({f}); {other} := ord(eof({f}));",
    ]
    generate_and_inspect(case, f, f"{made(item, '1')}; write({f}, {item});", writes, reads)


def buffered_text(case: Case) -> None:
    f, letter = file_variable(case, "Text"), case.variable("Char")
    given, k = case.integer(SMALL), case.variable("LongInt")
    out, other = case.result(), case.result()
    writes = [
        f"write({f}, 'ab', {given}:2);",
        f"writeln({f});",
        f"if {given} > 2 then writeln({f}, 'c');",
        f"for {k} := 1 to {given} do write({f}, 'd');",
    ]
    if case.chance(0.25):
        # The compiler's `put` writes some other character.
        case.depends_on_build = True
        writes += [f"{f}^ := chr(70 + {given}); put({f});" + f" put({f});" * case.slips()] * 3
    line = f"while not eoln({f}) do begin read({f}, {letter}); write({letter}) end; readln({f})"
    reads = [
        unless_at_end(case, f, f"{out} := ord({f}^)"),
        unless_at_end(case, f, f"get({f}); {other} := ord(eof({f}))"),
        unless_at_end(case, f, f"read({f}, {letter}); {out} := ord({letter})"),
        unless_at_end(case, f, f"{other} := ord(eoln({f}))"),
        unless_at_end(case, f, f"readln({f}); {other} := ord(eof({f}))"),
        f"while not eof({f}) do begin write(ord({f}^):4); get({f}) end;",
        f"while not eof({f}) do begin {line}; write('/') end;",
    ]
    generate_and_inspect(case, f, case.pick("", f"write({f}, 'z');"), writes, reads)


FAMILIES = [buffered_items, buffered_text]
