//! The triggers of quantifiers over cells.
//!
//! An atom matches only while its value leaves the instance something to say. A link is read only
//! from cells that already have one read, so no trigger walks down a list.

use pasver_certificates::{Op, Sort, Table, Term};

use super::{Guard, Query, query};
use crate::quantifier::pattern::Pattern;
use crate::quantifier::schema::{Kind, Part, Schema};
use crate::quantifier::triggers::{Trigger, combinations};

/// The value that a term must have if the body is to depend on its other parts; none if either will do.
fn critical_value(table: &Table, body: Term, atom: Term) -> Option<bool> {
    let (mut signs, mut todo) = ([false; 2], vec![!body]);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(literal) = todo.pop() {
        if !table.is_open(literal) || !seen.insert(literal) {
            continue;
        }
        signs[usize::from(literal.is_negated())] |= literal.positive() == atom;
        for &part in table.arguments(literal) {
            match table.op(literal) {
                Op::And => todo.push(part.negated_if(literal.is_negated())),
                _ if table.sort(part) == Sort::BOOL => todo.extend([part, !part]),
                _ => todo.push(part),
            }
        }
    }
    (table.sort(atom) == Sort::BOOL && signs[0] != signs[1]).then_some(signs[0])
}

fn with_value(part: &Part, truth: Option<bool>) -> Pattern {
    let mut pattern = part.patterns[0].clone();
    if let Pattern::Apply(it) = &mut pattern {
        it.truth = truth;
    }
    pattern
}

fn trigger(patterns: Vec<Pattern>, guard: Guard) -> Trigger {
    Trigger {
        patterns,
        cost: 1,
        is_patient: false,
        guard,
    }
}

struct Chooser<'a> {
    table: &'a Table,
    schema: &'a Schema,
    /// The applications and reads.
    parts: Vec<&'a Part>,
}

pub fn choose(table: &Table, schema: &Schema) -> Vec<Trigger> {
    let is_usable = |it: &&Part| {
        matches!(it.kind, Kind::Application | Kind::Read)
            && !it.patterns[0].any(|it| matches!(it, Pattern::Any | Pattern::Sum(_)))
    };
    let mut parts = Vec::from_iter(schema.parts.iter().filter(is_usable));
    if parts.iter().any(|it| !it.is_inner) {
        parts.retain(|it| !it.is_inner);
    }
    let chooser = Chooser {
        table,
        schema,
        parts,
    };
    let mut triggers = match table.op(schema.body) {
        _ if !schema.is_law_of_cells => chooser.of_clause(),
        Op::Equal => chooser.of_definition(),
        _ => chooser.of_law(),
    };
    let holds = |it: &Trigger, slot| {
        let mut patterns = it.patterns.iter();
        patterns.any(|it| it.any(|it| *it == Pattern::Slot(slot)))
    };
    triggers.retain(|it| schema.bound.clone().all(|slot| holds(it, slot)));
    triggers
}

impl<'a> Chooser<'a> {
    fn those(&self, test: impl Fn(&Part) -> bool) -> Vec<&'a Part> {
        self.parts.iter().copied().filter(|it| test(it)).collect()
    }

    fn value(&self, part: &Part) -> Option<bool> {
        critical_value(self.table, self.schema.body, part.term)
    }

    fn pattern(&self, part: &Part) -> Pattern {
        with_value(part, self.value(part))
    }

    fn is(&self, part: &Part, kind: Query) -> bool {
        query(self.table, part.term) == Some(kind)
    }

    /// A program's own quantifier. If it reads values, only such a read or a failed check of a
    /// cell's flag matches, since its instance brings reads that others would match.
    fn of_clause(&self) -> Vec<Trigger> {
        let is_read = |it: &Part, sort| it.kind == Kind::Read && self.table.sort(it.term) == sort;
        let is_within = |inner: &Part, outer: &Part| {
            inner.term != outer.term && outer.patterns[0].any(|it| *it == inner.patterns[0])
        };
        let is_link = |it: &Part| self.schema.parts.iter().any(|outer| is_within(it, outer));
        let mut chosen = self.those(|it| is_read(it, Sort::INT) && is_link(it));
        if chosen.is_empty() {
            chosen = self.those(|it| is_read(it, Sort::INT));
        }
        match chosen.is_empty() {
            true => chosen.clone_from(&self.parts),
            false => chosen
                .extend(self.those(|it| is_read(it, Sort::BOOL) && self.value(it) == Some(false))),
        }
        let count = self.schema.bound.len();
        let (whole, partial): (Vec<&Part>, _) =
            chosen.iter().partition(|it| it.slots.len() == count);
        let mut sets = Vec::from_iter(whole.into_iter().map(|it| vec![it]));
        sets.extend(combinations(&partial, count));
        if count > 1 {
            sets.extend(combinations(
                &self.those(|it| self.value(it) == Some(true)),
                count,
            ));
        }
        let of_set = |set: Vec<&Part>| set.into_iter().map(|it| self.pattern(it)).collect();
        let triggers = sets
            .into_iter()
            .map(|it| trigger(of_set(it), Guard::Shallow));
        triggers.collect()
    }

    /// A definition is unfolded at a cell that has a link read, and upwards from what that reaches.
    fn of_definition(&self) -> Vec<Trigger> {
        let defined = self.table.arguments(self.schema.body)[0];
        let Some(head) = self.parts.iter().find(|it| it.term == defined) else {
            return Vec::new();
        };
        let (truth, guard) = match query(self.table, defined) {
            Some(Query::Acyclic) => (Some(false), Guard::AtNil),
            Some(Query::Reach) => (Some(true), Guard::AtNilOrUnknown),
            Some(Query::Size) => (None, Guard::AtNilOrUnknown),
            None => return Vec::new(),
        };
        let mut triggers = vec![trigger(vec![with_value(head, truth)], guard)];
        for link in self.those(|it| it.kind == Kind::Read) {
            let patterns = [*head, link].map(|it| with_value(it, None));
            triggers.push(trigger(patterns.into(), Guard::AtOwnCell));
        }
        for below in self.those(|it| it.term != defined && self.is(it, Query::Reach)) {
            triggers.push(trigger(
                vec![with_value(below, Some(true))],
                Guard::AtOwnCell,
            ));
        }
        triggers
    }

    fn of_law(&self) -> Vec<Trigger> {
        let queries = self.those(|it| query(self.table, it.term).is_some());
        let is_premise = |it: &Part| self.value(it) == Some(true);
        let premises = |kind| self.those(|it| self.is(it, kind) && is_premise(it));
        let patterns = |parts: &[&Part]| parts.iter().map(|it| self.pattern(it)).collect();
        let roots = premises(Query::Acyclic);
        let Some(&root) = roots.first() else {
            return Vec::new();
        };
        let maps = |it: &Part| {
            let arguments = self.table.arguments(it.term).iter().copied();
            Vec::from_iter(arguments.filter(|&it| self.table.sort(it) != Sort::INT))
        };
        // What is asked of changed maps is traced back to those before the change.
        if let Some(&changed) = queries.iter().find(|it| maps(it) != maps(root)) {
            let is_store = |&it: &Term| self.table.op(it) == Op::Store;
            return vec![match maps(changed).iter().position(is_store) {
                Some(link) => trigger(patterns(&[changed]), Guard::AtStore { link }),
                None => trigger(patterns(&[changed, root]), Guard::AcrossMaps),
            }];
        }
        let mut chosen = premises(Query::Reach);
        let joins_paths = chosen.len() > 1;
        chosen.extend(self.those(|it| self.is(it, Query::Size)));
        if chosen.is_empty() {
            chosen.push(root);
        }
        let cases = self.those(|it| self.is(it, Query::Reach) && !is_premise(it));
        // A path from a cell to itself adds nothing to another.
        let mut patterns: Vec<Pattern> = patterns(&chosen);
        for pattern in &mut patterns {
            if let Pattern::Apply(it) = pattern {
                it.is_proper = joins_paths;
            }
        }
        vec![Trigger {
            is_patient: cases.len() > 1,
            ..trigger(patterns, Guard::Shallow)
        }]
    }
}
