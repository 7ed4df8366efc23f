"""Random SMT-LIB scripts that mix functions, integer arithmetic and arrays."""

import random

DECLARATIONS = """(declare-sort U 0)
(declare-const p Bool) (declare-const q Bool) (declare-const u U) (declare-const v U)
(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const w Int)
(declare-const a (Array Int Int)) (declare-const b (Array Int Int))
(declare-const d (Array Int Bool)) (declare-const e (Array U Int))
(declare-const m (Array Int (Array Int Int)))
(declare-fun f (Int) Int) (declare-fun g (Int Int) Int) (declare-fun h (U) U)
(declare-fun box (Int) U) (declare-fun size ((Array Int Int)) Int)
(declare-fun r (Int) Bool) (declare-fun s (U Bool) Bool)
(define-fun most ((i Int) (j Int)) Int (ite (< i j) j i))
"""

# A capital letter after $ is a hole. Each has its leaves, and then its compound forms.
GRAMMAR: dict[str, tuple[list[str], list[str]]] = {
    "F": (
        ["p", "(not q)", "(<= $I $I)", "(= $I $I)", "(= $U $U)"],
        ["(or $F $F)", "(and $F $F)", "(not $F)", "(=> $F $F)", "(xor $F $F)", "(ite $F $F $F)"]
        + ["(= $I $I)", "(= $I $I)", "(< $I $I)", "(>= $I $I)", "(<= $N $I $I)"]
        + ["(distinct $I $I)", "(distinct $I $I $I)", "(= $A $A)", "(distinct $A $A)"]
        + ["(= $U $U)", "(r $I)", "(s $U $F)", "(select (store d $I $F) $I)"]
        + ["(= m (store m $I $A))", "(let ((x $I) (y x)) $F)"],
    ),
    "I": (
        ["x", "y", "z", "w", "x", "y", "$N"],
        ["(+ $I $I)", "(- $I $I)", "(+ $I $N)", "(* $N $I)", "(+ (* $K $I) (* $N $I))", "(- $I)"]
        + ["(div $I $K)", "(mod $I $K)", "(abs $I)", "(most $I $I)", "(ite $F $I $I)"]
        + ["(f $I)", "(f $I)", "(g $I $I)", "(select $A $I)", "(select $A $I)", "(size $A)"]
        + ["(select (store e $U $I) $U)"],
    ),
    "A": (["a", "b"], ["(store $A $I $I)", "(store $A $I $I)", "(ite $F $A $A)", "(select m $I)"]),
    "U": (["u", "v"], ["(h $U)", "(box $I)", "(ite $F $U $U)"]),
    "N": (["0", "1", "2", "3", "(- 1)", "(- 2)", "7"], []),
    "K": (["2", "3", "5", "(- 4)", "12"], []),
}


def expand(hole: str, depth: int, chance: random.Random, used: dict[str, list[str]]) -> str:
    """Fill a hole. Reusing earlier terms makes the assertions bear on each other."""
    leaves, compounds = GRAMMAR[hole]
    if used.get(hole) and chance.random() < 0.3:
        return chance.choice(used[hole])
    is_leaf = depth <= 0 or not compounds or chance.random() < 0.15
    head, *rest = chance.choice(leaves if is_leaf else compounds).split("$")
    text = head + "".join(expand(part[0], depth - 1, chance, used) + part[1:] for part in rest)
    if not is_leaf and len(text) < 60:
        used.setdefault(hole, []).append(text)
    return text


def assertions(seed: int) -> str:
    """The assertions of one script; about half of all seeds give an unsatisfiable one."""
    chance = random.Random(seed)
    used: dict[str, list[str]] = {}
    formulas = [
        expand("F", chance.randint(1, 4), chance, used) for _ in range(chance.randint(4, 18))
    ]
    if chance.random() < 0.5:
        formulas += [f"(<= 0 {name} {chance.randint(1, 3)})" for name in "xyzw"]
    return "".join(f"(assert {formula})\n" for formula in formulas)


def script(seed: int) -> str:
    """A whole script."""
    return f"(set-logic QF_AUFLIA)\n{DECLARATIONS}{assertions(seed)}(check-sat)\n"
