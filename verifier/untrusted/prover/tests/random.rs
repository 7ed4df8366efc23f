//! Random small units, compared with brute force. The checker sees every proof.

mod support;

use std::cell::RefCell;

use pasver_certificates::{Item, Op, Sort, Table, Term, Unit};
use pasver_prover::{Cancel, Prover, Settings, prove_guided};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use support::{Builder, assert_accepted, letter, prove_checked, verdicts};

/// Writes random formulas. Each choice uses up a byte, so shrinking the bytes shrinks the formula.
struct Writer<'a> {
    bytes: std::slice::Iter<'a, u8>,
    /// `i`ntegers, `n`on-linear terms, `f`unctions, `u`ninterpreted sorts, `a`rrays, `q`uantifiers,
    /// and `w`ild: unbounded values and array equations, which brute force cannot follow.
    features: &'a str,
    bound: usize,
}

impl Writer<'_> {
    fn pick(&mut self, count: usize) -> usize {
        usize::from(self.bytes.next().copied().unwrap_or(0)) % count
    }

    /// Picks one of the templates whose feature is on, and fills in its holes.
    fn choose(&mut self, depth: u32, leaves: usize, templates: &[(char, &str)]) -> String {
        let allowed = &templates[..if depth == 0 { leaves } else { templates.len() }];
        let is_on = |entry: &&(char, &str)| entry.0 == ' ' || self.features.contains(entry.0);
        let allowed: Vec<&str> = allowed.iter().filter(is_on).map(|entry| entry.1).collect();
        let (template, depth) = (allowed[self.pick(allowed.len())], depth.saturating_sub(1));
        let fill = |hole: char| match hole {
            'F' => self.formula(depth),
            'I' => self.integer(depth),
            'U' => self.element(depth),
            'A' => self.array(depth),
            'D' => self.flags(depth),
            'M' => self.matrix(depth),
            'N' => (self.pick(7) as i32 - 3).to_string(),
            'P' => ["2", "3", "-2", "5"][self.pick(4)].to_owned(),
            'V' if self.bound > 0 && self.pick(2) == 0 => format!("k{}", self.pick(self.bound)),
            'V' => ["x", "y", "z"][self.pick(3)].to_owned(),
            'Q' => {
                let limits = ["-1 1", "x y", "0 z", "(- x 1) 2"][self.pick(4)];
                self.bound += 1;
                let body = self.formula(depth.max(1));
                self.bound -= 1;
                format!("(all k{} {limits} {body})", self.bound)
            }
            other => other.to_string(),
        };
        template.chars().map(fill).collect()
    }

    fn formula(&mut self, depth: u32) -> String {
        let templates = [
            (' ', "p"),
            (' ', "(not q)"),
            ('i', "(<= V V)"),
            ('u', "(= U U)"),
            ('a', "(select D V)"),
            (' ', "(or F F)"),
            (' ', "(or F F F)"),
            (' ', "(and F F)"),
            (' ', "(not F)"),
            (' ', "(= F F)"),
            (' ', "(ite F F F)"),
            ('i', "(<= I I)"),
            ('i', "(< I I)"),
            ('i', "(= I I)"),
            ('i', "(!= I I)"),
            ('u', "(= U U)"),
            ('u', "(!= U U)"),
            ('u', "(pu U)"),
            ('f', "(pi I)"),
            ('f', "(pb F)"),
            ('a', "(select D I)"),
            ('q', "Q"),
            ('q', "(not Q)"),
            ('w', "(= A A)"),
            ('w', "(= D D)"),
            ('w', "(= M M)"),
            ('w', "(pa A)"),
        ];
        self.choose(depth, 5, &templates)
    }

    fn integer(&mut self, depth: u32) -> String {
        let templates = [
            (' ', "V"),
            (' ', "V"),
            (' ', "N"),
            (' ', "(+ I I)"),
            (' ', "(- I N)"),
            (' ', "(+ (* P I) (* N V))"),
            (' ', "(ite F I I)"),
            ('n', "(div I P)"),
            ('n', "(mod I P)"),
            ('n', "(* I I)"),
            ('n', "(* V V)"),
            ('n', "(div I (+ (* 2 V) 1))"),
            ('n', "(mod I (+ z 3))"),
            ('f', "(ite (<= (f I) 0) 0 1)"),
            ('a', "(ite (<= (select A I) 0) 0 1)"),
            ('w', "(g I I)"),
            ('w', "(select A I)"),
            ('w', "(select A I)"),
        ];
        self.choose(depth, 3, &templates)
    }

    fn element(&mut self, depth: u32) -> String {
        let templates = ["u", "u1", "u2", "(h U)", "(h2 U u)", "(ite F U U)"];
        self.choose(depth, 3, &templates.map(|template| (' ', template)))
    }

    fn array(&mut self, depth: u32) -> String {
        let templates = [
            "a",
            "b",
            "(store A I I)",
            "(store A V V)",
            "(ite F A A)",
            "(fill I)",
        ];
        self.choose(depth, 2, &templates.map(|template| (' ', template)))
    }

    fn flags(&mut self, depth: u32) -> String {
        let templates = [
            "d",
            "(store D V F)",
            "(fill F)",
            "(ite F D D)",
            "(select M V)",
        ];
        self.choose(depth, 1, &templates.map(|template| (' ', template)))
    }

    fn matrix(&mut self, depth: u32) -> String {
        let templates = ["m", "(store M V D)", "(fill D)"];
        self.choose(depth, 1, &templates.map(|template| (' ', template)))
    }
}

fn random_unit(features: &str, bytes: &[u8]) -> (Unit, Vec<String>) {
    let mut writer = Writer {
        bytes: bytes.iter(),
        features,
        bound: 0,
    };
    let (mut builder, mut texts) = (Builder::default(), Vec::new());
    if !features.contains('w') {
        builder.assume("(and (in x -2 2) (in y -2 2) (in z -2 2))");
    }
    for index in 0..6 {
        let depth = if features.contains('w') { 4 } else { 3 };
        let text = writer.formula(depth);
        match index % 2 {
            0 => builder.assume(&text),
            _ => builder.goal(&text),
        }
        texts.push(text);
    }
    (builder.unit, texts)
}

/// Goes through all interpretations, choosing the value of each point when it is first needed.
struct BruteForce<'a> {
    table: &'a Table,
    /// Each point with its value and its greatest value, in the order in which they were met.
    points: Vec<((Op, Vec<i64>), i64, i64)>,
}

impl BruteForce<'_> {
    fn point(&mut self, term: Term, arguments: Vec<i64>) -> i64 {
        let key = (self.table.op(term), arguments);
        if let Some(known) = self.points.iter().find(|point| point.0 == key) {
            return known.1;
        }
        let is_named = |op: Op| match op {
            Op::Apply(symbol) => self.table.signature(symbol).name.starts_with(['u', 'h']),
            _ => false,
        };
        let named = self.points.iter().filter(|point| is_named(point.0.0));
        let (low, high) = match is_named(key.0) {
            true => (0, named.map(|point| point.1 + 1).max().unwrap_or(0)),
            false if self.table.sort(term) == Sort::INT && key.1.is_empty() => (-2, 2),
            false => (0, 1),
        };
        self.points.push((key, low, high));
        low
    }

    /// A term's value; for an array, that of its element at `indices`, innermost first.
    fn value(&mut self, term: Term, variables: &[i64], indices: &[i64]) -> i64 {
        let (op, parts) = (self.table.op(term), self.table.arguments(term));
        let mut part = |i: usize, indices: &[i64]| self.value(parts[i], variables, indices);
        let plain = match op {
            Op::And => (0..parts.len()).all(|i| part(i, &[]) == 1).into(),
            Op::Ite => {
                let branch = 2 - part(0, &[]) as usize;
                part(branch, indices)
            }
            Op::Select => {
                let indices = [indices, &[part(1, &[])]].concat();
                part(0, &indices)
            }
            Op::Store if indices.last() != Some(&part(1, &[])) => part(0, indices),
            Op::Store | Op::Fill(_) => part(parts.len() - 1, &indices[..indices.len() - 1]),
            _ => {
                let values: Vec<i64> = (0..parts.len()).map(|i| part(i, &[])).collect();
                self.apply(term, [&values, indices].concat(), variables)
            }
        };
        plain ^ i64::from(term.is_negated())
    }

    fn apply(&mut self, term: Term, values: Vec<i64>, variables: &[i64]) -> i64 {
        match self.table.op(term) {
            Op::True => 1,
            Op::Numeral(n) => self.table.numeral_value(n).try_into().expect("it is small"),
            Op::Equal => (values[0] == values[1]).into(),
            Op::AtMost => (values[0] <= values[1]).into(),
            Op::Add => values.iter().sum(),
            Op::Subtract => values[0] - values[1],
            Op::Multiply => values[0] * values[1],
            Op::Div => values[0].div_euclid(values[1]),
            Op::Mod => values[0].rem_euclid(values[1]),
            Op::Variable(_, position) => variables[position as usize],
            Op::Forall { body, .. } => {
                let holds = |k| self.value(body, &[&values[..], &[k]].concat(), &[]) == 1;
                (-3..=2).all(holds).into()
            }
            _ => self.point(term, values),
        }
    }

    /// Whether some interpretation makes all formulas true; none if there are too many to try.
    fn satisfies(&mut self, formulas: &[Term]) -> Option<bool> {
        for _ in 0..5000 {
            if formulas.iter().all(|&f| self.value(f, &[], &[]) == 1) {
                return Some(true);
            }
            while self.points.pop_if(|point| point.1 == point.2).is_some() {}
            match self.points.last_mut() {
                Some(point) => point.1 += 1,
                None => return Some(false),
            }
        }
        None
    }
}

/// For each goal, whether it is refutable; none where brute force gives up.
fn brute_force(unit: &Unit) -> Vec<Option<bool>> {
    let is_refutable = |index: usize| {
        let mut formulas: Vec<Term> = unit.items[..=index].iter().map(|i| i.formula).collect();
        formulas[index] = !formulas[index];
        let mut search = BruteForce {
            table: &unit.table,
            points: Vec::new(),
        };
        search.satisfies(&formulas)
    };
    let goals = (0..unit.items.len()).filter(|&index| unit.items[index].goal.is_some());
    goals.map(is_refutable).collect()
}

/// The verdicts of one prover that holds all items within a scope.
fn asked_in_a_scope(unit: &Unit) -> String {
    let (mut prover, mut found) = (
        Prover::new(unit.table.clone(), &Cancel::default()),
        String::new(),
    );
    prover.push();
    for item in &unit.items {
        if item.goal.is_some() {
            found.push(letter(&prover.ask(&[], item.formula, &Settings::default())));
        }
        prover.assume(item.formula);
    }
    found
}

/// The verdict on the last goal, by the strategies for scripts.
fn as_a_query(unit: &Unit) -> char {
    let mut query = unit.clone();
    let last = query.items.iter().rposition(|item| item.goal.is_some());
    query.items.truncate(1 + last.expect("there is a goal"));
    let mut goal = query.items.pop().expect("it is the last");
    query.items.iter_mut().for_each(|item| item.goal = None);
    let formula = !std::mem::replace(&mut goal.formula, Term::FALSE);
    query.items.extend([
        Item {
            formula,
            goal: None,
        },
        goal,
    ]);
    let attempt = prove_guided(&Cancel::default(), &query, &[], &Settings::default());
    let attempt = attempt.expect("nothing cancels it");
    assert_accepted(&query, &attempt);
    letter(&attempt.outcomes[0])
}

/// Runs `check` on random units and the prover's verdicts, none of which may be unknown.
fn for_random_units(features: &str, check: impl Fn(&Unit, &str, &[String])) {
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    });
    let result = runner.run(&prop::collection::vec(any::<u8>(), 400), |bytes| {
        let (unit, texts) = random_unit(features, &bytes);
        let found = verdicts(&prove_checked(&unit, &Settings::default()).0);
        assert!(!found.contains('U'), "{found} for {texts:#?}");
        assert_eq!(asked_in_a_scope(&unit), found, "{texts:#?}");
        assert!(found.ends_with(as_a_query(&unit)), "{found} for {texts:#?}");
        check(&unit, &found, &texts);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

fn agrees_with_brute_force(features: &str) {
    let all = RefCell::new(Vec::new());
    for_random_units(features, |unit, found, texts| {
        let expected = brute_force(unit);
        assert_eq!(found.len(), expected.len());
        for (verdict, is_refutable) in found.chars().zip(&expected) {
            let agrees = is_refutable.is_none_or(|it| it == (verdict == 'R'));
            assert!(agrees, "{found} for {texts:#?}");
        }
        all.borrow_mut().extend(expected);
    });
    // Agreement says little if brute force mostly gives up, or always gives the same answer.
    let all = all.into_inner();
    let share = |answer| all.iter().filter(|&&it| it == answer).count() * 100 / all.len();
    let [skipped, refuted, proved] = [None, Some(true), Some(false)].map(share);
    assert!(
        skipped <= 15 && refuted >= 10 && proved >= 10,
        "of the goals, {skipped}% are skipped, {refuted}% refuted and {proved}% proved"
    );
}

macro_rules! agreement {
    ($($name:ident: $features:literal,)*) => {
        $(
            #[test]
            fn $name() {
                agrees_with_brute_force($features);
            }
        )*
    };
}

agreement! {
    propositions: "",
    equality: "u",
    linear_arithmetic: "i",
    products_and_quotients: "in",
    functions_on_integers: "if",
    arrays: "ia",
    quantifiers: "iaq",
    everything_bounded: "infuaq",
}

#[test]
fn unbounded_mixtures_are_decided() {
    for_random_units("ifuaw", |_, _, _| {});
}
