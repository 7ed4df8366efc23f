//! The meaning of `div` and `mod`, which is added in full when either is first met.

use pasver_certificates::{Op, Shape, Table, Term};

use super::Definition;
use crate::context::Terms;
use crate::solver::Solver;

/// The remainder, and the equation that relates it to the dividend.
pub fn division(table: &mut Table, dividend: Term, divisor: Term) -> (Term, Term) {
    let [quotient, remainder] = [Op::Div, Op::Mod].map(|op| table.make(op, &[dividend, divisor]));
    let product = table.make(Op::Multiply, &[divisor, quotient]);
    let sum = table.make(Op::Add, &[product, remainder]);
    (remainder, table.equal(dividend, sum))
}

impl Solver {
    pub fn encode_division(&mut self, term: Term) {
        let table = &mut self.cx.table;
        let [dividend, divisor] = table.parts(term);
        let quotient = table.make(Op::Div, &[dividend, divisor]);
        if term != quotient {
            self.encode(quotient);
            return self.add_companion(term, quotient);
        }
        let (remainder, law) = division(table, dividend, divisor);
        let zero = table.numeral(0);
        let by_zero = table.equal(divisor, zero);
        let mut lemmas = vec![
            [law, by_zero],
            [table.at_most(zero, remainder), by_zero],
            [
                !table.at_most(divisor, remainder),
                table.at_most(divisor, zero),
            ],
        ];
        let numeral = table.as_numeral(divisor);
        let is_constant = numeral.is_some();
        if numeral.is_none_or(num_traits::Signed::is_negative) {
            let shifted = table.make(Op::Add, &[remainder, divisor]);
            lemmas.push([!table.at_most(zero, shifted), table.at_most(zero, divisor)]);
        }
        for lemma in lemmas {
            self.add_definition(Shape::Divide, &lemma);
            if !is_constant {
                lemma.iter().for_each(|&l| self.add_companion(quotient, l));
            }
        }
        self.definitions.push(Definition::Quotient(quotient, law));
    }
}
