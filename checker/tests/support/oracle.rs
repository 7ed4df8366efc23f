//! The meaning of terms, as `spec/logic.md` gives it, and a search of all small interpretations.
//!
//! A counterexample that is found is real. Where exact evaluation is impossible, as for a
//! quantifier over the integers, the interpretation is passed over.

use std::collections::BTreeMap;

use num_bigint::{BigInt, Sign};
use pascheck::{Certificate, Event, Op, Ref, Sort, Terms};

const SMALL_INTEGERS: [i32; 4] = [0, 1, -1, 2];
const NAMED_SORT_SIZE: usize = 2;
const MAX_INTERPRETATIONS: usize = 5000;
const MAX_EVALUATIONS: usize = 200_000;
const MAX_DEPTH: usize = 100;

/// A truth value is 0 or 1, and an element of a named sort is its number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Number(BigInt),
    /// The usual element, which is the first if the index sort is finite, and the others.
    Array(Box<Value>, BTreeMap<Value, Value>),
}

fn number(value: impl Into<BigInt>) -> Value {
    Value::Number(value.into())
}

/// Describes something that the checker let pass although an interpretation makes it false.
pub fn unsoundness(bytes: &[u8]) -> Option<String> {
    let certificate = Certificate::read(bytes).ok()?;
    let mut found = None;
    for unit in 0..certificate.units.len() {
        let mut assumed = Vec::new();
        // What passed before a refusal must hold too.
        let _ = certificate.check_unit(unit, |terms, event| {
            let is_false = match event {
                Event::Assumption(literal) | Event::Goal(literal, _, false) => {
                    return assumed.push(literal);
                }
                Event::Goal(literal, _, true) => can_falsify(terms, &assumed, &[literal]),
                Event::Step(step) if step.rule() == "resolve" => {
                    can_falsify(terms, &assumed, &step.literals)
                }
                Event::Step(step) => can_falsify(terms, &[], &step.literals),
            };
            if is_false {
                found.get_or_insert(format!("{event:?}"));
            }
        });
    }
    found
}

/// Whether some goal is false in an interpretation of the assumptions before it.
pub fn has_false_goal(bytes: &[u8]) -> bool {
    let certificate = Certificate::read(bytes).into_iter().collect::<Vec<_>>();
    let units = certificate
        .iter()
        .flat_map(|c| c.units.iter().map(|unit| c.statement(unit)));
    units.flatten().any(|(terms, items)| {
        let literals: Vec<Ref> = items.iter().map(|item| item.literal).collect();
        let mut goals = (0..items.len()).filter(|&at| items[at].goal.is_some());
        goals.any(|at| can_falsify(&terms, &literals[..at], &[literals[at]]))
    })
}

fn can_falsify(terms: &Terms, assumed: &[Ref], clause: &[Ref]) -> bool {
    let mut world = Interpretation {
        terms,
        choices: Vec::new(),
        used: 0,
        points: BTreeMap::new(),
        evaluations: 0,
        depth: 0,
    };
    let wanted = || clause.iter().map(|&l| !l).chain(assumed.iter().copied());
    for _ in 0..MAX_INTERPRETATIONS {
        if wanted().all(|literal| world.value(literal, &[]) == Some(number(1))) {
            return true;
        }
        if !world.advance() {
            break;
        }
    }
    false
}

/// Choices are made when evaluation first needs them, and are counted through like an odometer.
struct Interpretation<'a> {
    terms: &'a Terms,
    /// Each choice, and how many there are to choose from.
    choices: Vec<(usize, usize)>,
    used: usize,
    /// The results chosen for an open function: its operator, as text, and its arguments.
    points: BTreeMap<(String, Vec<Value>), Value>,
    evaluations: usize,
    depth: usize,
}

impl Interpretation<'_> {
    fn advance(&mut self) -> bool {
        self.used = 0;
        self.points.clear();
        while let Some((choice, count)) = self.choices.pop() {
            if choice + 1 < count {
                self.choices.push((choice + 1, count));
                return self.evaluations < MAX_EVALUATIONS;
            }
        }
        false
    }

    fn choose(&mut self, count: usize) -> usize {
        if self.used == self.choices.len() {
            self.choices.push((0, count));
        }
        self.used += 1;
        self.choices[self.used - 1].0
    }

    /// All values of a sort, if it is `Bool` or named.
    fn members(&self, sort: u32) -> Option<Vec<Value>> {
        match self.terms.sorts[sort as usize] {
            Sort::Bool => Some(vec![number(0), number(1)]),
            Sort::Named(_) => Some((0..NAMED_SORT_SIZE).map(number).collect()),
            Sort::Int | Sort::Array(..) => None,
        }
    }

    fn any_value(&mut self, sort: u32) -> Option<Value> {
        let values = match self.terms.sorts[sort as usize] {
            Sort::Int => SMALL_INTEGERS.map(number).to_vec(),
            Sort::Array(_, element) if element < 8 => {
                let (usual, at_one) = (self.any_value(element)?, self.any_value(element)?);
                return self.array(sort, usual, [(number(1), at_one)].into());
            }
            _ => self.members(sort)?,
        };
        Some(values[self.choose(values.len())].clone())
    }

    /// The one value that stands for this array.
    fn array(&self, sort: u32, usual: Value, others: BTreeMap<Value, Value>) -> Option<Value> {
        let Sort::Array(index, _) = self.terms.sorts[sort as usize] else {
            unreachable!("the checker let an ill-sorted term pass");
        };
        let element = |at: &Value| others.get(at).unwrap_or(&usual).clone();
        let (usual, places) = match self.terms.sorts[index as usize] {
            Sort::Int => (usual.clone(), others.keys().cloned().collect()),
            _ => (element(&number(0)), self.members(index)?),
        };
        let elements = places.iter().map(|at| (at.clone(), element(at)));
        let unusual = elements.filter(|(_, value)| *value != usual).collect();
        Some(Value::Array(Box::new(usual), unusual))
    }

    fn open_point(&mut self, term: Ref, arguments: &[Value]) -> Option<Value> {
        let key = (format!("{:?}", self.terms.term(term).0), arguments.to_vec());
        if !self.points.contains_key(&key) {
            let value = self.any_value(self.terms.sort(term))?;
            self.points.insert(key.clone(), value);
        }
        Some(self.points[&key].clone())
    }

    fn value(&mut self, term: Ref, variables: &[Value]) -> Option<Value> {
        self.evaluations += 1;
        if self.evaluations > MAX_EVALUATIONS || self.depth > MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let parts = self.terms.term(term).1.iter();
        let arguments: Option<Vec<Value>> = parts.map(|&a| self.value(a, variables)).collect();
        let value = arguments.and_then(|arguments| self.apply(term, &arguments, variables));
        self.depth -= 1;
        match term.is_negated() {
            true => Some(number(value? == number(0))),
            false => value,
        }
    }

    fn apply(&mut self, term: Ref, arguments: &[Value], variables: &[Value]) -> Option<Value> {
        use Value::{Array, Number};
        let sort = self.terms.sort(term);
        Some(match (self.terms.term(term).0, arguments) {
            (Op::True | Op::And, all) => number(all.iter().all(|value| *value == number(1))),
            (Op::Equal, [s, t]) => number(s == t),
            (Op::Ite, [c, s, t]) => if *c == number(1) { s } else { t }.clone(),
            (Op::Numeral(_), []) => number(self.terms.numeral(term)?.clone()),
            (Op::Add, all) => number(all.iter().map(integer).sum::<BigInt>()),
            (Op::Subtract, [Number(s), Number(t)]) => number(s - t),
            (Op::Multiply, [Number(s), _]) if s.bits() > 1 << 14 => return None,
            (Op::Multiply, [Number(s), Number(t)]) => number(s * t),
            (Op::Div | Op::Mod, [_, d]) if *d == number(0) => self.open_point(term, arguments)?,
            (Op::Div, [Number(n), Number(d)]) => number((n - remainder(n, d)) / d),
            (Op::Mod, [Number(n), Number(d)]) => number(remainder(n, d)),
            (Op::AtMost, [Number(s), Number(t)]) => number(s <= t),
            (Op::Select, [array, at]) => element(array, at).clone(),
            (Op::Store, [Array(usual, others), at, new]) => {
                let mut others = others.clone();
                others.insert(at.clone(), new.clone());
                self.array(sort, (**usual).clone(), others)?
            }
            (Op::Fill(_), [usual]) => self.array(sort, usual.clone(), BTreeMap::new())?,
            (Op::Differ, [a @ Array(_, xs), b @ Array(_, ys)]) => {
                let listed = xs.keys().chain(ys.keys()).cloned();
                let mut places = listed.chain((0..=xs.len() + ys.len()).map(number));
                let place = places.find(|at| element(a, at) != element(b, at));
                place.unwrap_or(number(0))
            }
            (Op::Apply(_), _) => self.open_point(term, arguments)?,
            (Op::Variable(_, position), []) => variables[position as usize].clone(),
            (Op::Forall(scope, body), given) => {
                number(self.counterexamples(scope, body, given)?.is_empty())
            }
            (Op::Witness(scope, body, measure, position), given) => {
                let mut ranked = Vec::new();
                for tuple in self.counterexamples(scope, body, given)? {
                    let size = self.value(measure, &tuple)?;
                    ranked.push((size < number(0), size, tuple[position as usize].clone()));
                }
                let least = ranked
                    .into_iter()
                    .min_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
                least.map_or(number(0), |(_, _, value)| value)
            }
            _ => unreachable!("the checker let an ill-sorted term pass"),
        })
    }

    fn counterexamples(
        &mut self,
        scope: u32,
        body: Ref,
        given: &[Value],
    ) -> Option<Vec<Vec<Value>>> {
        let bound = &self.terms.scopes[scope as usize][given.len()..];
        let mut tuples = (bound.len() <= 4).then(|| vec![given.to_vec()])?;
        for &sort in bound {
            let members = self.members(sort)?;
            let longer = |tuple: &Vec<Value>| {
                let with = |member| [&tuple[..], std::slice::from_ref(member)].concat();
                members.iter().map(with).collect::<Vec<_>>()
            };
            tuples = tuples.iter().flat_map(longer).collect();
        }
        let mut found = Vec::new();
        for tuple in tuples {
            if self.value(body, &tuple)? == number(0) {
                found.push(tuple);
            }
        }
        Some(found)
    }
}

fn integer(value: &Value) -> &BigInt {
    match value {
        Value::Number(value) => value,
        Value::Array(..) => unreachable!("the checker let an ill-sorted term pass"),
    }
}

fn element<'a>(array: &'a Value, at: &Value) -> &'a Value {
    match array {
        Value::Array(usual, others) => others.get(at).unwrap_or(usual),
        Value::Number(_) => unreachable!("the checker let an ill-sorted term pass"),
    }
}

fn remainder(n: &BigInt, d: &BigInt) -> BigInt {
    let size = BigInt::from_biguint(Sign::Plus, d.magnitude().clone());
    (n % &size + &size) % size
}
