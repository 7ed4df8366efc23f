//! The append-only log of clauses with their justifications.
//!
//! It is also where conflict analysis reads reasons, so deleting a learned clause from the watch
//! lists never invalidates one. Dependencies on level-0 literals are not recorded: trimming
//! recovers them.

use pasver_certificates::{BigInt, Shape, Term};

use crate::context::term_with_code;
use crate::number::Int;

/// A clause in the log. Later facts compare greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact(pub u32);

/// Why a fact holds, and what its payload is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The clause `true`.
    True,
    /// An item; the payload is its index.
    Item,
    /// The payload is the connective and the index of its clause.
    Define,
    /// The payload is the hints.
    Resolve,
    /// The payload is the pairs.
    Congruence,
    /// The payload is the weights.
    Residue,
    /// The payload is the witness term.
    Witness,
    /// The payload is the witness term.
    Induct,
    Shape(Shape),
}

const RULES: [Rule; 17] = [
    Rule::Resolve,
    Rule::Residue,
    Rule::Congruence,
    Rule::Define,
    Rule::Item,
    Rule::True,
    Rule::Witness,
    Rule::Induct,
    Rule::Shape(Shape::Choose),
    Rule::Shape(Shape::Antisymmetry),
    Rule::Shape(Shape::Divide),
    Rule::Shape(Shape::ReadStore),
    Rule::Shape(Shape::ReadFill),
    Rule::Shape(Shape::Extensionality),
    Rule::Shape(Shape::Expand),
    Rule::Shape(Shape::Product),
    Rule::Shape(Shape::Instantiate),
];

/// A fact is the words: literal count, payload length, rule and flag; literals; payload.
const HEADER: usize = 3;
const USED: u32 = 1 << 31;
/// Two gibibytes. The search gives up here, long before an offset could overflow.
const MOST_WORDS: usize = 1 << 29;

#[derive(Default)]
pub struct Log {
    words: Vec<u32>,
    /// Weights that do not fit in a word of the payload.
    wide_weights: Vec<Int>,
}

impl Log {
    /// The fact that the next entry will be.
    #[inline]
    pub fn next(&self) -> Fact {
        Fact(self.words.len() as u32)
    }

    pub fn is_full(&self) -> bool {
        self.words.len() > MOST_WORDS
    }

    #[inline]
    pub fn add(
        &mut self,
        rule: Rule,
        literals: &[Term],
        payload: impl IntoIterator<Item = u32>,
    ) -> Fact {
        let fact = self.next();
        let code = RULES.iter().position(|&known| known == rule);
        let code = code.expect("every rule is listed") as u32;
        self.words.extend([literals.len() as u32, 0, code]);
        self.words.extend(literals.iter().map(|l| l.code()));
        let start = self.words.len();
        self.words.extend(payload);
        self.words[fact.0 as usize + 1] = (self.words.len() - start) as u32;
        fact
    }

    pub fn shape(&mut self, shape: Shape, literals: &[Term]) -> Fact {
        self.add(Rule::Shape(shape), literals, [])
    }

    pub fn define(&mut self, connective: Term, index: usize, literals: &[Term]) -> Fact {
        self.add(Rule::Define, literals, [connective.code(), index as u32])
    }

    pub fn resolve(&mut self, literals: &[Term], hints: &[Fact]) -> Fact {
        self.add(Rule::Resolve, literals, hints.iter().map(|hint| hint.0))
    }

    pub fn residue(&mut self, literals: &[Term], weights: &[Int]) -> Fact {
        let mut wide = std::mem::take(&mut self.wide_weights);
        let packed = weights.iter().map(|weight| match weight.small() {
            Some(small) if weight.width() < 30 => (small as u32) << 1,
            _ => {
                wide.push(weight.clone());
                (wide.len() as u32 - 1) << 1 | 1
            }
        });
        let fact = self.add(Rule::Residue, literals, packed);
        self.wide_weights = wide;
        fact
    }

    /// The weight that a word of a residue's payload stands for.
    pub fn weight(&self, word: u32) -> BigInt {
        match word & 1 {
            0 => BigInt::from(word as i32 >> 1),
            _ => self.wide_weights[word as usize >> 1].to_big(),
        }
    }

    #[inline]
    fn codes(&self, fact: Fact) -> &[u32] {
        let at = fact.0 as usize;
        &self.words[at + HEADER..][..self.words[at] as usize]
    }

    #[inline]
    pub fn literals(&self, fact: Fact) -> impl ExactSizeIterator<Item = Term> + Clone + '_ {
        self.codes(fact).iter().map(|&code| term_with_code(code))
    }

    #[inline]
    pub fn literal(&self, fact: Fact, position: usize) -> Option<Term> {
        self.codes(fact).get(position).copied().map(term_with_code)
    }

    pub fn payload(&self, fact: Fact) -> &[u32] {
        let at = fact.0 as usize;
        &self.words[at + HEADER + self.words[at] as usize..][..self.words[at + 1] as usize]
    }

    pub fn rule(&self, fact: Fact) -> Rule {
        RULES[(self.words[fact.0 as usize + 2] & !USED) as usize]
    }

    /// Notes that the clause took part in a conflict.
    #[inline]
    pub fn mark_used(&mut self, fact: Fact) {
        self.words[fact.0 as usize + 2] |= USED;
    }

    /// Whether the clause took part in a conflict since this was last asked.
    pub fn take_used(&mut self, fact: Fact) -> bool {
        let word = &mut self.words[fact.0 as usize + 2];
        let used = *word & USED != 0;
        *word &= !USED;
        used
    }
}
