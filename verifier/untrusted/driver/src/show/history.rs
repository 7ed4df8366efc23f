//! A unit's clauses, with the reasons that the file leaves unsaid.
//!
//! The checker drops a clause's false literals silently. A reader needs to see why they are false,
//! so this replays "Adding a clause" and `resolve` from `spec/logic.md` and keeps the causes.

use std::collections::{BTreeMap, BTreeSet};

use pascheck::{Certificate, Error, Event, Goal, Op, Ref, Step, Terms};

pub enum Origin {
    /// Clause 0.
    Truth,
    Assumption(Ref),
    Step(Step),
    /// Whether it is proved, and if so the clause that established it.
    Goal(Ref, Goal, Option<usize>),
}

pub struct Clause {
    pub origin: Origin,
    /// The distinct literals that were not false when it was added.
    pub remainder: Vec<Ref>,
    /// The clauses that made the others false.
    pub reducers: BTreeSet<usize>,
    /// For `resolve`, each hint that was used.
    pub propagations: Vec<Propagation>,
}

pub struct Propagation {
    pub hint: usize,
    /// Absent for the conflict.
    pub literal: Option<Ref>,
    /// The clauses outside the step that made the hint's other literals false.
    pub causes: BTreeSet<usize>,
}

pub struct History {
    pub terms: Terms,
    pub clauses: Vec<Clause>,
    /// The first clause that made each literal known.
    known: BTreeMap<Ref, usize>,
    contradiction: Option<usize>,
}

impl History {
    /// What passed the checker, if anything did, and the checker's verdict on the unit.
    pub fn of(certificate: &Certificate, unit: usize) -> (Option<History>, Result<(), Error>) {
        let mut history = None;
        let checked = certificate.check_unit(unit, |terms, event| {
            history
                .get_or_insert_with(|| History::new(terms))
                .add(event);
        });
        (history, checked)
    }

    fn new(terms: &Terms) -> History {
        let truth = Clause {
            origin: Origin::Truth,
            remainder: Vec::new(),
            reducers: BTreeSet::new(),
            propagations: Vec::new(),
        };
        History {
            terms: terms.clone(),
            clauses: vec![truth],
            known: BTreeMap::new(),
            contradiction: None,
        }
    }

    fn cause_of(&self, literal: Ref) -> Option<usize> {
        let is_true = self.terms.term(literal).0 == Op::True && !literal.is_negated();
        is_true.then_some(0).or(self.known.get(&literal).copied())
    }

    fn add(&mut self, event: Event) {
        let (number, mut propagations) = (self.clauses.len(), Vec::new());
        let (origin, literals) = match event {
            Event::Assumption(literal) => (Origin::Assumption(literal), vec![literal]),
            Event::Goal(literal, goal, is_proved) => {
                let cause = self.cause_of(literal).or(self.contradiction);
                (
                    Origin::Goal(literal, *goal, cause.filter(|_| is_proved)),
                    vec![literal],
                )
            }
            Event::Step(step) => {
                if step.rule() == "resolve" {
                    propagations = self.propagate(step);
                }
                (Origin::Step(step.clone()), step.literals.clone())
            }
        };
        let reducers = literals
            .iter()
            .filter_map(|&literal| self.cause_of(!literal))
            .collect();
        let open = literals
            .into_iter()
            .filter(|&literal| self.cause_of(!literal).is_none());
        let remainder: Vec<Ref> = open.collect::<BTreeSet<_>>().into_iter().collect();
        match remainder[..] {
            [] => drop(self.contradiction.get_or_insert(number)),
            [literal] => drop(self.known.entry(literal).or_insert(number)),
            _ => {}
        }
        self.clauses.push(Clause {
            origin,
            remainder,
            reducers,
            propagations,
        });
    }

    fn propagate(&self, step: &Step) -> Vec<Propagation> {
        let mut supposed: BTreeSet<Ref> = step.literals.iter().map(|&literal| !literal).collect();
        let lists_true = step
            .literals
            .iter()
            .any(|&literal| self.cause_of(literal) == Some(0));
        let mut propagations = Vec::new();
        for &hint in &step.numbers {
            let (mut literal, mut causes) = (None, BTreeSet::new());
            for &candidate in &self.clauses[hint].remainder {
                match self.cause_of(!candidate) {
                    _ if supposed.contains(&!candidate) => {}
                    Some(cause) => drop(causes.insert(cause)),
                    None => literal = Some(candidate),
                }
            }
            // Clause 0 yields nothing new. It is the conflict only if the step lists `true`.
            if hint == 0 && !lists_true {
                continue;
            }
            propagations.push(Propagation {
                hint,
                literal,
                causes,
            });
            match literal {
                Some(literal) => supposed.insert(literal),
                None => break,
            };
        }
        propagations
    }

    /// Each goal, with the number of its clause.
    pub fn goals(&self) -> impl Iterator<Item = (usize, &Goal)> {
        let numbered = self.clauses.iter().enumerate();
        numbered.filter_map(|(number, clause)| match &clause.origin {
            Origin::Goal(_, goal, _) => Some((number, goal)),
            _ => None,
        })
    }

    /// Which clauses the proofs of these goals rest on. Other goals count as given.
    pub fn used_by(&self, goals: &[usize]) -> Vec<bool> {
        let mut is_used = vec![false; self.clauses.len()];
        for &goal in goals {
            is_used[goal] = true;
            if let Origin::Goal(_, _, Some(cause)) = self.clauses[goal].origin {
                is_used[cause] = true;
            }
        }
        for (number, clause) in self.clauses.iter().enumerate().rev() {
            if is_used[number] {
                let hints = clause
                    .propagations
                    .iter()
                    .flat_map(|it| it.causes.iter().chain([&it.hint]));
                hints
                    .chain(&clause.reducers)
                    .for_each(|&used| is_used[used] = true);
            }
        }
        is_used
    }
}
