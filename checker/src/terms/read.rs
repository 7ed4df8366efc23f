//! Decoding a `tables` stream, and checking the sorts and scopes of its terms.

use alloc::{vec, vec::Vec};

use super::{BOOL, INT, Node, Op, Ref, Sort, Symbol, Terms};
use crate::error::{Fault::Malformed, Result};
use crate::stream::Stream;

impl Terms {
    /// The entries that every unit starts with.
    pub(crate) fn initial() -> Terms {
        let truth = Node {
            op: Op::True,
            arguments: 0..0,
            sort: BOOL,
            scope: None,
        };
        Terms {
            sorts: vec![Sort::Bool, Sort::Int],
            nodes: vec![truth],
            ..Terms::default()
        }
    }

    /// Adds the entries of a stream, for a claim with this many names.
    pub(crate) fn read(&mut self, bytes: &[u8], names: usize) -> Result {
        let input = &mut Stream::new(bytes);
        for _ in 0..input.nat()? {
            let sort = match input.nat()? {
                0 => Sort::Named(input.index(names)?),
                1 => Sort::Array(self.read_sort(input)?, self.read_sort(input)?),
                _ => return Err(Malformed.because("a kind of sort is unknown")),
            };
            self.sorts.push(sort);
        }
        for _ in 0..input.nat()? {
            self.scopes.push(self.read_sorts(input)?);
        }
        for _ in 0..input.nat()? {
            self.symbols.push(Symbol {
                name: input.index(names)?,
                arguments: self.read_sorts(input)?,
                result: self.read_sort(input)?,
            });
        }
        for _ in 0..input.nat()? {
            self.read_term(input)?;
        }
        input.finish()
    }

    fn read_sort(&self, input: &mut Stream) -> Result<u32> {
        input.index(self.sorts.len())
    }

    fn read_sorts(&self, input: &mut Stream) -> Result<Vec<u32>> {
        let (count, mut sorts) = (input.nat()? as usize, Vec::new());
        input.repeat(count, &mut sorts, |input| self.read_sort(input))?;
        Ok(sorts)
    }

    fn read_back(&self, input: &mut Stream) -> Result<Ref> {
        let back = i64::from(input.nat()?);
        self.reference(self.code_count() as i64 - 2 - (back - back % 2) + back % 2)
    }

    /// A body or a measure.
    fn read_inner(&self, input: &mut Stream, scope: u32, sort: u32) -> Result<Ref> {
        let inner = self.read_back(input)?;
        let node = &self.nodes[inner.index()];
        let fits = node.sort == sort && node.scope.is_none_or(|own| own == scope);
        Malformed.unless(fits, "a body or measure has the wrong sort or scope")?;
        Ok(inner)
    }

    fn read_op(&mut self, input: &mut Stream, code: u32) -> Result<Op> {
        Ok(match code {
            0 => Op::And,
            1 => Op::Equal,
            2 => Op::Ite,
            3 => {
                self.numerals.push(input.int()?);
                Op::Numeral(self.numerals.len() as u32 - 1)
            }
            4 => Op::Add,
            5 => Op::Subtract,
            6 => Op::Multiply,
            7 => Op::Div,
            8 => Op::Mod,
            9 => Op::AtMost,
            10 => Op::Select,
            11 => Op::Store,
            12 => Op::Fill(self.read_sort(input)?),
            13 => Op::Differ,
            14 => Op::Apply(input.index(self.symbols.len())?),
            15..=17 => {
                let scope = input.index(self.scopes.len())?;
                let variables = self.scopes[scope as usize].len();
                if code == 15 {
                    return Ok(Op::Variable(scope, input.index(variables)?));
                }
                let body = self.read_inner(input, scope, BOOL)?;
                if code == 16 {
                    return Ok(Op::Forall(scope, body));
                }
                let measure = self.read_inner(input, scope, INT)?;
                Op::Witness(scope, body, measure, input.index(variables)?)
            }
            _ => return Err(Malformed.because("an operator is unknown")),
        })
    }

    /// Every term and argument takes a byte of a file below 1 GiB, so places fit in 31 bits.
    fn read_term(&mut self, input: &mut Stream) -> Result {
        let header = input.nat()?;
        let op = self.read_op(input, header % 32)?;
        let start = self.arguments.len();
        let mut scope = match op {
            Op::Variable(scope, _) => Some(scope),
            _ => None,
        };
        for _ in 0..header / 32 {
            let argument = self.read_back(input)?;
            if let Some(own) = self.nodes[argument.index()].scope {
                Malformed.unless(*scope.get_or_insert(own) == own, "a term mixes two scopes")?;
            }
            self.arguments.push(argument);
        }
        let sort = self.result_sort(op, &self.arguments[start..]);
        self.nodes.push(Node {
            op,
            arguments: start as u32..self.arguments.len() as u32,
            sort: sort.ok_or(Malformed.because("a term's arguments do not fit its operator"))?,
            scope,
        });
        Ok(())
    }

    /// The table of terms in `spec/logic.md`.
    fn result_sort(&self, op: Op, arguments: &[Ref]) -> Option<u32> {
        let sort = |position: usize| arguments.get(position).map(|&a| self.sort(a));
        let sorts = || arguments.iter().map(|&argument| self.sort(argument));
        let takes = |wanted: &[u32], result| sorts().eq(wanted.iter().copied()).then_some(result);
        let all = |wanted: u32| sorts().all(|sort| sort == wanted).then_some(wanted);
        let parts = |array: u32| match self.sorts[array as usize] {
            Sort::Array(index, element) => Some((array, index, element)),
            _ => None,
        };
        // The sort of a variable that the arguments leave bound.
        let bound = |scope: u32, position: usize| {
            let (given, bound) = self.scopes[scope as usize].split_at_checked(arguments.len())?;
            takes(given, *bound.get(position.checked_sub(given.len())?)?)
        };
        match op {
            Op::True => takes(&[], BOOL),
            Op::And => all(BOOL),
            Op::Equal => takes(&[sort(0)?, sort(0)?], BOOL),
            Op::Ite => takes(&[BOOL, sort(1)?, sort(1)?], sort(1)?),
            Op::Numeral(_) => takes(&[], INT),
            Op::Add => all(INT),
            Op::Subtract | Op::Multiply | Op::Div | Op::Mod => takes(&[INT, INT], INT),
            Op::AtMost => takes(&[INT, INT], BOOL),
            Op::Select => parts(sort(0)?).and_then(|(a, i, e)| takes(&[a, i], e)),
            Op::Store => parts(sort(0)?).and_then(|(a, i, e)| takes(&[a, i, e], a)),
            Op::Fill(array) => parts(array).and_then(|(a, _, e)| takes(&[e], a)),
            Op::Differ => parts(sort(0)?).and_then(|(a, i, _)| takes(&[a, a], i)),
            Op::Apply(symbol) => {
                let symbol = &self.symbols[symbol as usize];
                takes(&symbol.arguments, symbol.result)
            }
            Op::Variable(scope, position) => {
                takes(&[], self.scopes[scope as usize][position as usize])
            }
            Op::Forall(scope, _) => bound(scope, arguments.len()).and(Some(BOOL)),
            Op::Witness(scope, _, _, position) => bound(scope, position as usize),
        }
    }
}
