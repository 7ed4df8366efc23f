"""Random SMT-LIB scripts with scopes, quantifiers, datatypes and uninterpreted theories.

There are few names, and binders reuse them, so that shadowing is common. Many queries assert that
a formula differs from its twin, in which one name is replaced. A reader that confuses the two says
unsat.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass

CHECK = "(check-sat"
NAMES = ["a", "b", "c", "x", "y"]
FUNCTION_NAMES = ["f", "g", "h"]
BITS = "(_ BitVec 2)"


@dataclass(frozen=True)
class Function:
    name: str
    arguments: tuple[str, ...]
    result: str
    is_defined: bool = False
    is_bound: bool = False


@dataclass(frozen=True)
class Constructor:
    name: str
    # Each selector, with its sort.
    fields: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Theory:
    declaration: str
    # The constructors of each sort, if it is a datatype.
    sorts: dict[str, list[Constructor]]
    functions: tuple[Function, ...] = ()


def list_of(element: str) -> list[Constructor]:
    return [Constructor("empty"), Constructor("add", (("hd", element), ("tl", f"(L {element})")))]


def constants(sort: str, *texts: str) -> tuple[Function, ...]:
    return tuple(Function(text, (), sort) for text in texts)


def operators(names: str, arguments: tuple[str, ...], result: str) -> tuple[Function, ...]:
    return tuple(Function(name, arguments, result) for name in names.split())


CORE = (
    *constants("Bool", "true", "false"),
    *constants("Int", "0", "1", "2", "(- 1)"),
    *operators("not", ("Bool",), "Bool"),
    *operators("and or => xor", ("Bool", "Bool"), "Bool"),
    *operators("=>", ("Bool", "Bool", "Bool"), "Bool"),
    *operators("< <= > >=", ("Int", "Int"), "Bool"),
    *operators("+ -", ("Int", "Int"), "Int"),
    *operators("- abs", ("Int",), "Int"),
)

THEORIES = [
    Theory("(declare-sort S 1)", {"(S Int)": [], "(S Bool)": []}),
    Theory(
        "(declare-datatypes ((Colour 0)) (((red) (green) (blue))))",
        {"Colour": [Constructor("red"), Constructor("green"), Constructor("blue")]},
    ),
    Theory(
        "(declare-datatype Pair ((pair (left Bool) (right Bool))))",
        {"Pair": [Constructor("pair", (("left", "Bool"), ("right", "Bool")))]},
    ),
    Theory(
        "(declare-datatypes ((L 1)) ((par (T) ((empty) (add (hd T) (tl (L T)))))))",
        {"(L Int)": list_of("Int")},
    ),
    Theory(
        "(declare-datatypes () ((Even zero (up (odd Odd))) (Odd (on (even Even) (mark Int)))))",
        {
            "Even": [Constructor("zero"), Constructor("up", (("odd", "Odd"),))],
            "Odd": [Constructor("on", (("even", "Even"), ("mark", "Int")))],
        },
    ),
    Theory(
        "(define-sort Map (T) (Array Int T))",
        {"(Map Int)": []},
        (
            Function("select", ("(Map Int)", "Int"), "Int"),
            Function("store", ("(Map Int)", "Int", "Int"), "(Map Int)"),
            Function("(as const (Map Int))", ("Int",), "(Map Int)"),
        ),
    ),
    Theory("", {}, operators("* div mod", ("Int", "Int"), "Int")),
    Theory(
        "",
        {"Real": []},
        (
            *constants("Real", "0.5", "0.50", "1.0"),
            *operators("+ - /", ("Real", "Real"), "Real"),
            *operators("+", ("Int", "Real"), "Real"),
            *operators("< <= > >=", ("Real", "Real"), "Bool"),
            *operators("< >", ("Int", "Real", "Int"), "Bool"),
            *operators("=", ("Real", "Int"), "Bool"),
            Function("to_real", ("Int",), "Real"),
            Function("to_int", ("Real",), "Int"),
        ),
    ),
    Theory(
        "",
        {BITS: []},
        (
            *constants(BITS, "#b01", "(_ bv1 2)", "#b10", "((_ extract 1 0) #x6)"),
            *constants(BITS, "((_ extract 2 1) #x6)", "(concat #b1 #b0)"),
            *operators("bvadd bvsub", (BITS, BITS), BITS),
            *operators("bvult bvslt", (BITS, BITS), "Bool"),
        ),
    ),
]

# What each name stands for; an inner binder replaces an outer one.
Scope = dict[str, Function]


def call(head: str, arguments: list[str]) -> str:
    return f"({head} {' '.join(arguments)})" if arguments else head


def binding(scope: Scope, variables: dict[str, str]) -> Scope:
    return scope | {name: Function(name, (), it, is_bound=True) for name, it in variables.items()}


def listed(variables: dict[str, str]) -> str:
    return "(" + " ".join(f"({name} {sort})" for name, sort in variables.items()) + ")"


class Writer:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        # How many names have been written, and which of them a twin replaces.
        self.written = 0
        self.replaced: int | None = None
        self.theories = self.random.sample(THEORIES, self.random.randint(0, 2))
        self.sorts: dict[str, list[Constructor]] = {"Bool": [], "Int": []}
        self.functions = list(CORE)
        for theory in self.theories:
            self.sorts |= theory.sorts
            self.functions += theory.functions
        for sort, constructors in self.sorts.items():
            for constructor in constructors:
                self.add_constructor(sort, constructor)
        self.favourite = self.random.choice([*self.sorts])
        # Each sort has a constant that no binder hides, so a term can always end.
        self.anchors = {sort: f"k{number}" for number, sort in enumerate(self.sorts)}
        self.functions += [Function(name, (), sort) for sort, name in self.anchors.items()]

    def add_constructor(self, sort: str, constructor: Constructor) -> None:
        name, fields = constructor.name, constructor.fields
        head = name if fields else f"(as {name} {sort})"
        self.functions.append(Function(head, tuple(field for _, field in fields), sort))
        self.functions.append(Function(f"(_ is {name})", (sort,), "Bool"))
        self.functions += [Function(selector, (sort,), field) for selector, field in fields]

    def sort(self) -> str:
        return self.favourite if self.random.random() < 0.6 else self.random.choice([*self.sorts])

    def variables(self) -> dict[str, str]:
        return {name: self.sort() for name in self.random.sample(NAMES, self.random.randint(1, 2))}

    def term(self, sort: str, scope: Scope, depth: int) -> str:
        forms: list[Callable[[str, Scope, int], str]] = [self.application] * 6
        if depth > 0:
            forms += [self.choice, self.let, self.match]
        if depth > 0 and sort == "Bool":
            forms += [self.equation] * 4 + [self.quantifier] * 3
        return self.random.choice(forms)(sort, scope, depth - 1)

    def application(self, sort: str, scope: Scope, depth: int) -> str:
        fitting = [
            function
            for function in [*self.functions, *list(scope.values()) * 3]
            if function.result == sort and (depth >= 0 or not function.arguments)
        ]
        bound = [it for it in scope.values() if it.is_bound and it.result == sort]
        function = self.random.choice(bound if bound and self.random.random() < 0.5 else fitting)
        if self.written == self.replaced:
            alike = [it for it in fitting if it.arguments == function.arguments and it != function]
            alike = [it for it in alike if it.is_bound == function.is_bound] or alike or [function]
            function = random.Random(self.written + len(scope)).choice(alike)
        self.written += 1
        return call(function.name, [self.term(it, scope, depth) for it in function.arguments])

    def choice(self, sort: str, scope: Scope, depth: int) -> str:
        return call("ite", [self.term(it, scope, depth) for it in ("Bool", sort, sort)])

    def equation(self, _: str, scope: Scope, depth: int) -> str:
        sides = [self.sort()] * self.random.choice([2, 2, 2, 3])
        head = self.random.choice(["=", "=", "distinct"])
        return call(head, [self.term(it, scope, depth) for it in sides])

    def let(self, sort: str, scope: Scope, depth: int) -> str:
        variables = self.variables()
        values = {name: self.term(it, scope, min(depth, 1)) for name, it in variables.items()}
        return f"(let {listed(values)} {self.term(sort, binding(scope, variables), depth)})"

    def quantifier(self, _: str, scope: Scope, depth: int) -> str:
        variables = self.variables()
        inner = binding(scope, variables)
        body = self.term("Bool", inner, depth)
        heads = [it for it in inner.values() if it.arguments and not it.is_defined]
        if heads and self.random.random() < 0.4:
            head = self.random.choice(heads)
            pattern = call(head.name, [self.term(it, inner, 0) for it in head.arguments])
            body = f"(! {body} :pattern ({pattern}))"
        return f"({self.random.choice(['forall', 'exists'])} {listed(variables)} {body})"

    def match(self, sort: str, scope: Scope, depth: int) -> str:
        subject = self.sort()
        constructors = self.random.sample(self.sorts[subject], len(self.sorts[subject]))
        if not constructors:
            return self.application(sort, scope, depth)
        cases: list[tuple[str, dict[str, str]]] = []
        for constructor in constructors:
            if cases and self.random.random() < 0.3:
                # z3 takes any declared name for a constructor here.
                cases.append(("other", {"other": subject}))
                break
            names = self.random.sample(NAMES, len(constructor.fields))
            sorts = [field for _, field in constructor.fields]
            cases.append((call(constructor.name, names), dict(zip(names, sorts, strict=True))))
        bodies = {case: self.term(sort, binding(scope, bound), depth) for case, bound in cases}
        return f"(match {self.term(subject, scope, min(depth, 1))} {listed(bodies)})"

    def twins(self, scope: Scope) -> list[str]:
        state, depth, self.written = self.random.getstate(), 1 + self.written % 3, 0
        formula = self.term("Bool", scope, depth)
        self.replaced, self.written = self.random.randrange(self.written), 0
        self.random.setstate(state)
        twin = self.term("Bool", scope, depth)
        self.replaced = None
        return ["(push 1)", f"(assert (xor {formula} {twin}))", f"{CHECK})", "(pop 1)"]

    def declaration(self, scope: Scope) -> str:
        name = self.random.choice([it for it in NAMES + FUNCTION_NAMES if it not in scope])
        variables = {} if name in NAMES else self.variables()
        is_defined = self.random.random() < 0.35
        function = Function(name, tuple(variables.values()), self.sort(), is_defined)
        if is_defined:
            body = self.term(function.result, binding(scope, variables), 2)
            text = f"(define-fun {name} {listed(variables)} {function.result} {body})"
        else:
            text = f"(declare-fun {name} ({' '.join(function.arguments)}) {function.result})"
        scope[name] = function
        return text

    def commands(self) -> list[str]:
        commands = [theory.declaration for theory in self.theories if theory.declaration]
        commands += [f"(declare-const {name} {sort})" for sort, name in self.anchors.items()]
        levels: list[Scope] = [{}]
        for _ in range(self.random.randint(6, 16)):
            scope, dice = levels[-1], self.random.random()
            if self.random.random() < 0.3:
                commands += self.twins(scope)
            elif dice < 0.3 and len(scope) < len(NAMES + FUNCTION_NAMES):
                commands.append(self.declaration(scope))
            elif dice < 0.5:
                commands.append(f"(assert {self.term('Bool', scope, self.random.randint(2, 4))})")
            elif dice < 0.7:
                count = self.random.randint(1, 2)
                levels += [dict(scope) for _ in range(count)]
                commands.append(f"(push {count})")
            elif dice < 0.89 and len(levels) > 1:
                count = self.random.randint(1, len(levels) - 1)
                del levels[-count:]
                commands += [f"{CHECK})", f"(pop {count})"]
            else:
                literal = self.random.choice(["k0", "(not k0)"])
                commands.append(f"{CHECK}-assuming ({literal}))")
        return [*commands, f"{CHECK})"]


def script(seed: int) -> list[str]:
    """The commands of the script with this seed."""
    return Writer(seed).commands()
