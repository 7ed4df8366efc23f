//! The rules that are given by the shape of their clauses.

use core::mem::discriminant;

use num_bigint::Sign;

use self::Pattern::{Is, Letter, Not, Zero};
use super::Context;
use crate::error::{Fault::Invalid, Result};
use crate::step::Step;
use crate::terms::Op::{self, *};
use crate::terms::{Ref, Terms};

const A: Pattern = Letter(0);
const B: Pattern = Letter(1);
const C: Pattern = Letter(2);
const D: Pattern = Letter(3);
const I: Pattern = Letter(4);
const J: Pattern = Letter(5);
const N: Pattern = Letter(6);
const V: Pattern = Letter(7);

/// `ite(c, a, b) = a, ¬c` or `ite(c, a, b) = b, c`.
pub fn choose(context: &mut Context, step: &mut Step) -> Result {
    const ITE: Pattern = Is(Ite, &[C, A, B]);
    let first = [Is(Equal, &[ITE, A]), Not(&C)];
    let second = [Is(Equal, &[ITE, B]), C];
    one_of(context, step, &[&first, &second])
}

/// `¬(a ≤ b), ¬(b ≤ a), a = b`.
pub fn antisymmetry(context: &mut Context, step: &mut Step) -> Result {
    let clause = [
        Not(&Is(AtMost, &[A, B])),
        Not(&Is(AtMost, &[B, A])),
        Is(Equal, &[A, B]),
    ];
    one_of(context, step, &[&clause])
}

/// `n = d × div(n, d) + mod(n, d)` and `0 ≤ mod(n, d) < abs(d)`, unless `d` is 0.
pub fn divide(context: &mut Context, step: &mut Step) -> Result {
    const MOD: Pattern = Is(Mod, &[N, D]);
    const RECOMBINED: Pattern = Is(Add, &[Is(Multiply, &[D, Is(Div, &[N, D])]), MOD]);
    let split = [Is(Equal, &[N, RECOMBINED]), Is(Equal, &[D, Zero])];
    let natural = [Is(AtMost, &[Zero, MOD]), Is(Equal, &[D, Zero])];
    let below_positive = [Not(&Is(AtMost, &[D, MOD])), Is(AtMost, &[D, Zero])];
    let below_negative = [
        Not(&Is(AtMost, &[Zero, Is(Add, &[MOD, D])])),
        Is(AtMost, &[Zero, D]),
    ];
    let clauses: [&[Pattern]; 4] = [&split, &natural, &below_positive, &below_negative];
    one_of(context, step, &clauses)
}

/// `select(store(a, i, v), i) = v` or `select(store(a, i, v), j) = select(a, j), i = j`.
pub fn read_store(context: &mut Context, step: &mut Step) -> Result {
    const STORE: Pattern = Is(Store, &[A, I, V]);
    let hit = [Is(Equal, &[Is(Select, &[STORE, I]), V])];
    let miss = [
        Is(Equal, &[Is(Select, &[STORE, J]), Is(Select, &[A, J])]),
        Is(Equal, &[I, J]),
    ];
    one_of(context, step, &[&hit, &miss])
}

/// `select(fill(v), i) = v`.
pub fn read_fill(context: &mut Context, step: &mut Step) -> Result {
    let clause = [Is(Equal, &[Is(Select, &[Is(Fill(0), &[V]), I]), V])];
    one_of(context, step, &[&clause])
}

/// `¬(select(a, differ(a, b)) = select(b, differ(a, b))), a = b`.
pub fn extensionality(context: &mut Context, step: &mut Step) -> Result {
    const PLACE: Pattern = Is(Differ, &[A, B]);
    const AGREE: Pattern = Is(Equal, &[Is(Select, &[A, PLACE]), Is(Select, &[B, PLACE])]);
    one_of(context, step, &[&[Not(&AGREE), Is(Equal, &[A, B])]])
}

enum Pattern {
    /// Any reference, the same one wherever the letter stands.
    Letter(usize),
    Zero,
    Not(&'static Pattern),
    /// A term that is not negated. The operator's fields are not compared.
    Is(Op, &'static [Pattern]),
}

type Letters = [Option<Ref>; 8];

fn one_of(context: &Context, step: &Step, clauses: &[&[Pattern]]) -> Result {
    let fits = |clause: &&[Pattern]| fit_all(context.terms, clause, &step.literals, [None; 8]);
    let holds = clauses.iter().find_map(fits).is_some();
    Invalid.unless(holds, "the clause does not have the rule's shape")
}

fn fit_all(terms: &Terms, patterns: &[Pattern], all: &[Ref], letters: Letters) -> Option<Letters> {
    let letters = (patterns.len() == all.len()).then_some(letters)?;
    let mut pairs = patterns.iter().zip(all);
    pairs.try_fold(letters, |letters, (p, &r)| fit(terms, p, r, letters))
}

/// Recurses on the patterns above, never on the input.
fn fit(terms: &Terms, pattern: &Pattern, found: Ref, mut letters: Letters) -> Option<Letters> {
    match *pattern {
        Letter(letter) => (*letters[letter].get_or_insert(found) == found).then_some(letters),
        Zero => (terms.numeral(found)?.sign() == Sign::NoSign).then_some(letters),
        Not(inner) => fit(terms, inner, !found, letters),
        Is(wanted, parts) => match terms.positive(found)? {
            (op, _) if discriminant(&op) != discriminant(&wanted) => None,
            (Equal, &[s, t]) => fit_all(terms, parts, &[s, t], letters)
                .or_else(|| fit_all(terms, parts, &[t, s], letters)),
            (_, arguments) => fit_all(terms, parts, arguments, letters),
        },
    }
}
