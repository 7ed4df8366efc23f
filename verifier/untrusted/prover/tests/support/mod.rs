//! Units written as S-expressions, and proving with every proof checked.

#![allow(dead_code, reason = "each test file uses its own part")]

use std::collections::HashMap;

use pasver_certificates::{
    BigInt, Claim, Goal, Item, Op, Position, Sort, Source, Symbol, Table, Term, Unit,
    write_certificate,
};
use pasver_prover::{Attempt, Outcome, Settings, prove};

/// Builds a unit. A name's first letter gives its sort:
///
/// | Letters | Sort |
/// |---|---|
/// | `p`, `q` | `Bool` |
/// | `a`, `b` | `Array(Int, Int)` |
/// | `d` | `Array(Int, Bool)` |
/// | `m` | `Array(Int, Array(Int, Bool))` |
/// | `u`, `h` | a named sort |
/// | others | `Int` |
///
/// A name with arguments is a function. `(all k low high body)` is a bounded quantifier.
#[derive(Default)]
pub struct Builder {
    pub unit: Unit,
    symbols: HashMap<String, Symbol>,
    /// Abbreviations, and the bound variables in scope.
    names: HashMap<String, Term>,
    bound: Vec<String>,
    named_sort: Option<Sort>,
}

type Tokens<'a> = std::iter::Peekable<std::str::SplitWhitespace<'a>>;

impl Builder {
    pub fn term(&mut self, text: &str) -> Term {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        self.read(&mut spaced.split_whitespace().peekable())
    }

    /// Makes `name` stand for a term from now on.
    pub fn set(&mut self, name: &str, text: &str) {
        let term = self.term(text);
        self.names.insert(name.to_owned(), term);
    }

    pub fn assume(&mut self, text: &str) {
        let formula = self.term(text);
        self.unit.items.push(Item {
            formula,
            goal: None,
        });
    }

    pub fn goal(&mut self, text: &str) {
        let goal = Some(Goal {
            kind: "test".into(),
            position: Position::default(),
        });
        let formula = self.term(text);
        self.unit.items.push(Item { formula, goal });
    }

    fn read(&mut self, tokens: &mut Tokens) -> Term {
        let token = tokens.next().expect("a term");
        if token != "(" {
            return self.apply(token, &[]);
        }
        let head = tokens.next().expect("an operator");
        if head == "all" {
            return self.quantifier(tokens);
        }
        let mut arguments = Vec::new();
        while tokens.next_if_eq(&")").is_none() {
            arguments.push(self.read(tokens));
        }
        self.apply(head, &arguments)
    }

    /// Captures the outer bound variables; other terms stand in the body directly.
    fn quantifier(&mut self, tokens: &mut Tokens) -> Term {
        let outer = self.names.clone();
        let captured: Vec<Term> = self.bound.iter().map(|name| outer[name]).collect();
        self.bound.push(tokens.next().expect("a name").to_owned());
        let scope = self.unit.table.scope(&vec![Sort::INT; self.bound.len()]);
        let mut variable = Term::TRUE;
        for (position, name) in (0..).zip(&self.bound) {
            variable = self.unit.table.make(Op::Variable(scope, position), &[]);
            self.names.insert(name.clone(), variable);
        }
        let [low, high, property] = [(); 3].map(|()| self.read(tokens));
        assert_eq!(tokens.next(), Some(")"));
        self.bound.pop();
        self.names = outer;
        let table = &mut self.unit.table;
        let guards = [[low, variable], [variable, high]].map(|s| table.make(Op::AtMost, &s));
        let body = !table.make(Op::And, &[guards[0], guards[1], !property]);
        table.make(Op::Forall { scope, body }, &captured)
    }

    fn apply(&mut self, head: &str, arguments: &[Term]) -> Term {
        let table = &mut self.unit.table;
        if let Ok(value) = head.parse::<BigInt>() {
            return table.numeral(value);
        }
        let op = match (head, arguments) {
            ("true" | "false", []) => return Term::from_bool(head == "true"),
            ("not", &[only]) => return !only,
            ("or", _) => return table.or(arguments),
            ("=>", &[premise, conclusion]) => return table.or(&[!premise, conclusion]),
            ("<", &[left, right]) => return !table.make(Op::AtMost, &[right, left]),
            ("!=", _) => return !table.make(Op::Equal, arguments),
            ("in", &[term, low, high]) => {
                let ends = [[low, term], [term, high]].map(|s| table.make(Op::AtMost, &s));
                return table.make(Op::And, &ends);
            }
            ("fill", &[element]) => Op::Fill(table.array_sort(Sort::INT, table.sort(element))),
            ("and", _) => Op::And,
            ("=", _) => Op::Equal,
            ("ite", _) => Op::Ite,
            ("+", _) => Op::Add,
            ("-", _) => Op::Subtract,
            ("*", _) => Op::Multiply,
            ("div", _) => Op::Div,
            ("mod", _) => Op::Mod,
            ("<=", _) => Op::AtMost,
            ("select", _) => Op::Select,
            ("store", _) => Op::Store,
            _ if self.names.contains_key(head) => return self.names[head],
            _ => Op::Apply(self.symbol(head, arguments)),
        };
        self.unit.table.make(op, arguments)
    }

    fn symbol(&mut self, name: &str, arguments: &[Term]) -> Symbol {
        let table = &mut self.unit.table;
        let flags = |table: &mut Table| table.array_sort(Sort::INT, Sort::BOOL);
        *self.symbols.entry(name.to_owned()).or_insert_with(|| {
            let result = match name.as_bytes()[0] {
                b'p' | b'q' => Sort::BOOL,
                b'a' | b'b' => table.array_sort(Sort::INT, Sort::INT),
                b'd' => flags(table),
                b'm' => {
                    let row = flags(table);
                    table.array_sort(Sort::INT, row)
                }
                b'u' | b'h' => *(self.named_sort).get_or_insert_with(|| table.declare_sort("U")),
                _ => Sort::INT,
            };
            let sorts: Vec<Sort> = arguments.iter().map(|&a| table.sort(a)).collect();
            table.declare(name, &sorts, result)
        })
    }
}

/// Proves a unit, has the checker accept the result, and returns the certificate's size too.
pub fn prove_checked(unit: &Unit, settings: &Settings) -> (Attempt, usize) {
    let attempt = prove(unit, settings);
    let size = assert_accepted(unit, &attempt);
    (attempt, size)
}

/// Has the checker accept just the goals that are claimed, and returns the certificate's size.
pub fn assert_accepted(unit: &Unit, attempt: &Attempt) -> usize {
    let claim = Claim {
        sources: vec![Source {
            role: "main".to_owned(),
            name: "test".to_owned(),
            content: Vec::new(),
        }],
        units: vec![unit.clone()],
        ..Claim::default()
    };
    let bytes = write_certificate(&claim, &[attempt.proof.pack(unit)]);
    let mut accepted = Vec::new();
    let certificate = pascheck::Certificate::read(&bytes).expect("the certificate is readable");
    let checked = certificate.check_unit(0, |_, event| {
        if let pascheck::Event::Goal(_, _, is_proved) = event {
            accepted.push(is_proved);
        }
    });
    checked.expect("the checker accepts every step");
    // A certificate may leave any goal open, so acceptance alone does not show a proof.
    let claimed = Vec::from_iter(verdicts(attempt).chars().map(|letter| letter == 'P'));
    assert_eq!(claimed, accepted, "the prover's proofs, and the checker's");
    bytes.len()
}

/// `P` proved, `R` refuted, `U` unknown.
pub fn letter(outcome: &Outcome) -> char {
    match outcome {
        Outcome::Proved => 'P',
        Outcome::Refuted(_) => 'R',
        Outcome::Unknown { .. } => 'U',
    }
}

/// One letter for each goal.
pub fn verdicts(attempt: &Attempt) -> String {
    attempt.outcomes.iter().map(letter).collect()
}
