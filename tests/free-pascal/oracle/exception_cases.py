"""Cases about exceptions: flows with `try` and `raise`, and calls that throw within statements."""

from dataclasses import dataclass, field, replace

from flows import Flow, Lines, Maker, Scope
from program import Case

PARENTS = {
    "EBase~": "Exception",
    "ELeaf~": "EBase~",
    "EOther~": "EConvertError",
    "EConvertError": "Exception",
    "EAbort": "Exception",
}
OWN_CLASSES = [it for it in PARENTS if it.endswith("~")]


def descends(name: str, ancestor: str) -> bool:
    return name == ancestor or (name in PARENTS and descends(PARENTS[name], ancestor))


@dataclass
class ThrowingFlow(Flow):
    # The classes that may leave the statements made so far.
    thrown: set[str] = field(default_factory=set)
    checker_class: str = ""

    def raising(self) -> str:
        name = self.case.pick(*PARENTS)
        if name == "EAbort":
            return "Abort"
        return f"raise {name}." + self.case.pick("Create('plain')", "CreateFmt('n%d', [turns~])")

    def ways_out(self, scope: Scope) -> list[str]:
        return [*super().ways_out(scope), *(self.raising() for _ in range(3))]

    def noted(self, lines: Lines) -> Lines:
        text = "".join(lines)
        self.thrown |= {it for it in PARENTS if f"raise {it}." in text}
        self.thrown |= {"EAbort"} if "Abort" in text else set()
        return lines

    def leave(self, scope: Scope) -> Lines:
        return self.noted(super().leave(scope))

    def guarded(self, scope: Scope) -> Lines:
        return self.noted(super().guarded(scope))

    def checker(self) -> str:
        """A function without effects, so that the order of two calls does not matter."""
        case = self.case
        if not self.checker_class:
            name = self.checker_class = case.pick(*OWN_CLASSES)
            promise = "exit return = n; n >= 0; n <= 3;"
            contract = case.pick(
                "", f"raises {name};", *[f"{promise} raises {name}: {self.outside_row('n')};"] * 2
            )
            case.declare(
                "function checked~(n: LongInt): LongInt;",
                f"{{@ {contract} }}" if contract else "",
                f"begin if {self.outside_row('n')} then raise {name}.Create('outside');",
                "checked~ := n end;",
            )
        self.thrown.add(self.checker_class)
        return "checked~"

    def interrupted(self, scope: Scope) -> Lines:
        checked, target = self.checker(), self.case.pick(*scope.targets)
        a, b = self.value(scope), self.value(scope)
        return [
            self.case.pick(
                f"{target} := {checked}({a}) + {checked}({b});",
                f"{target} := row~[{checked}({a})];",
                f"{target} := {checked}(row~[{checked}({a})]);",
                f"write('<', {checked}({a}), '>');",
                f"if ({self.test(scope)}) and ({checked}({a}) > 1) then {target} := 8;",
                f"{checked}({a}); {target} := row~[{a}];",
                f"case {checked}({a}) of 0, 1: {target} := 6 end;",
                f"{target} := StrToInt(Copy('12x4', {checked}({a}), 2)) mod 10;",
            )
        ]

    def converted(self, scope: Scope) -> Lines:
        text = self.case.pick(f"Copy('7-2x4', {self.value(scope)}, 2)", "'5'", "'five'")
        return [f"{self.case.pick(*scope.targets)} := StrToInt({text});"]

    def sequence(self, scope: Scope) -> Lines:
        lines = super().sequence(scope)
        self.thrown |= {"EConvertError"} if "StrToInt" in "".join(lines) else set()
        return lines

    def apart(self, scope: Scope) -> tuple[Lines, set[str]]:
        """Statements, and the classes that may leave just them."""
        around, self.thrown = self.thrown, set()
        lines = self.sequence(scope)
        within, self.thrown = self.thrown, around
        return lines, within

    def handler(self, scope: Scope, caught: set[str]) -> Lines:
        lines = [*self.mark(scope), *self.sequence(scope)]
        if self.case.chance(0.3):
            self.thrown |= caught
            lines.append(self.case.pick("raise;", f"if {self.test(scope)} then raise;"))
        return lines

    def handled(self, scope: Scope) -> Lines:
        scope = scope.without_labels()
        body, pending = self.apart(scope)
        lines = ["try", *body, *self.mark(scope), "except"]
        if self.case.chance(0.15):
            return [*lines, *self.handler(scope, pending), "end;"]
        for name in self.case.random.sample(
            [*PARENTS, "Exception"], self.case.random.randint(1, 3)
        ):
            caught = {it for it in pending if descends(it, name)}
            pending -= caught
            # The library's messages are not modelled.
            shown = "e.ClassName, e.Message" if descends(name, "EBase~") else "e.ClassName"
            head = self.case.pick(f"on {name} do begin", f"on e: {name} do begin write({shown});")
            lines += [head, *self.handler(replace(scope, depth=scope.depth // 2), caught), "end;"]
        if self.case.chance(0.25):
            return [*lines, "else", *self.handler(scope, pending), "end;"]
        self.thrown |= pending
        return [*lines, "end;"]

    def finished(self, scope: Scope) -> Lines:
        scope = scope.without_labels()
        body = self.sequence(scope)
        if scope.exits and self.case.chance(0.6):
            body += [f"if {self.test(scope)} then {self.case.pick(*scope.exits[-2:])};"]
            body += self.mark(scope)
        notes = [f"{{{it} in try}}" for it in scope.exits if f"then {it};" in "".join(body)]
        # The compiler lets no jump leave the second part.
        last = self.sequence(replace(scope, exits=())) if self.case.chance(0.5) else []
        return ["try", *body, " ".join(["finally", *notes]), *self.mark(scope), *last, "end;"]

    def body(self, scope: Scope) -> tuple[str, Lines]:
        lines, escaping = self.apart(scope)
        self.thrown |= escaping
        clauses = [f"raises {it};" for it in sorted(escaping) if not self.case.slips()]
        return f"{{@ {' '.join(clauses)} }}" if clauses and self.case.chance(0.5) else "", lines

    def simple_makers(self) -> list[Maker]:
        return [*super().simple_makers(), self.interrupted, self.interrupted, self.converted]

    def compound_makers(self) -> list[Maker]:
        return [*super().compound_makers(), *[self.handled, self.finished] * 4, *[self.call] * 2]

    def loop_body(self, scope: Scope) -> Lines:
        return self.finished(scope) if self.case.chance(0.5) else self.sequence(scope)

    def outermost(self, scope: Scope) -> Lines:
        makers = [self.handled, self.handled, self.finished, self.loop, self.loop, self.labelled]
        return self.case.random.choice(makers)(scope)

    def start(self) -> Lines:
        case = self.case
        case.uses.append("SysUtils")
        for name in OWN_CLASSES:
            case.declare(f"type {name} = class({PARENTS[name]}){case.pick('', ' end')};")
        # A handler for each class, and none for all, which would hide run-time errors.
        *statements, results = super().start()
        which = case.result()
        names = [it for it in reversed(PARENTS) if it in self.thrown and not case.slips()]
        names.sort(key=lambda it: not it.endswith("~"))
        handlers = [f"on {it} do {which} := {k};" for k, it in enumerate(names, 1)]
        return (
            ["try", *statements, "except", *handlers, "end;", results]
            if names
            else [*statements, results]
        )


def throwing(case: Case) -> None:
    case.say(*ThrowingFlow(case).start())
