//! Reads a model off the assignment, the e-graph, the arithmetic values and the array graph.

use std::collections::BTreeMap;
use std::sync::Arc;

use pasver_certificates::{Op, Sort, SortKind, Term};
use rustc_hash::FxHashMap;

use super::unfold::without_measure;
use super::{ArrayValue, Model, Value};
use crate::combine::Key;
use crate::context::Terms;
use crate::number::Int;
use crate::relevance::Relevant;
use crate::solver::Solver;

/// The values given so far to classes that are neither integers nor truth values.
#[derive(Default)]
struct Classes {
    values: FxHashMap<Key, Value>,
    /// By named sort: how many elements are in use.
    elements: FxHashMap<Sort, u32>,
    /// No integer above this is in use.
    highest: Int,
}

impl Solver {
    /// Where two applications need one point to have two values, their array arguments only look
    /// different, and the search is made to decide whether they are equal.
    pub fn build_model(&mut self, relevant: &Relevant) -> Model {
        let mut classes = Classes::default();
        for at in 0..self.relevance.terms.len() * usize::from(self.opaque.is_wanted) {
            if let Key::Int(value) = self.key(self.relevance.terms[at]) {
                classes.highest = value.max(classes.highest);
            }
        }
        self.build_arrays(relevant, &mut classes);
        let mut model = Model {
            symbol_count: self.cx.table.signatures().len(),
            ..Model::default()
        };
        let mut owners: FxHashMap<(Op, Vec<Value>), Term> = FxHashMap::default();
        for &term in relevant.constants.iter().chain(&relevant.applications) {
            let (op, arguments) = (
                without_measure(self.cx.table.op(term)),
                self.cx.table.arguments(term).to_vec(),
            );
            let values = arguments.iter().map(|&a| self.model_value(a, &mut classes));
            let values: Vec<Value> = values.collect();
            let result = self.model_value(term, &mut classes);
            self.cx.budget.spend(30);
            let points = model.functions.entry(op).or_default();
            let is_consistent = *points.entry(values.clone()).or_insert(result.clone()) == result;
            if !arguments.is_empty() {
                let owner = *owners.entry((op, values)).or_insert(term);
                if !is_consistent {
                    self.identify_arguments(owner, term);
                }
            }
        }
        model
    }

    fn model_value(&mut self, term: Term, classes: &mut Classes) -> Value {
        let sort = self.cx.table.sort(term);
        match self.key(term) {
            Key::Truth(truth) => Value::Bool(truth),
            Key::Int(integer) => Value::Int(integer.to_big()),
            key => {
                let value = classes.values.entry(key).or_insert_with(|| {
                    if sort == Sort::INT {
                        classes.highest += &Int::ONE;
                        return Value::Int(classes.highest.to_big());
                    }
                    let SortKind::Named(_) = self.cx.table.sort_kind(sort) else {
                        return Value::plain(&self.cx.table, sort);
                    };
                    let count = classes.elements.entry(sort).or_default();
                    *count += 1;
                    Value::Element(*count - 1)
                });
                value.clone()
            }
        }
    }

    /// The array terms whose values the model is made of. A `store` is rarely among them.
    fn wanted_arrays(&self, relevant: &Relevant) -> Vec<Term> {
        let table = &self.cx.table;
        let mut terms = [
            &relevant.constants[..],
            &relevant.applications,
            &relevant.reads,
        ]
        .concat();
        for &term in relevant.applications.iter().chain(&relevant.fills) {
            terms.extend(table.arguments(term));
        }
        terms.extend(relevant.reads.iter().map(|&read| table.arguments(read)[1]));
        terms.retain(|&term| table.array_parts(table.sort(term)).is_some());
        // A sort comes after its parts, so inner arrays get their values first.
        terms.sort_by_key(|&term| table.sort(term));
        terms
    }

    fn build_arrays(&mut self, relevant: &Relevant, classes: &mut Classes) {
        let wanted = self.wanted_arrays(relevant);
        if wanted.is_empty() {
            return;
        }
        let mut graph = self.array_graph(relevant);
        let mut arrays = Vec::new();
        let mut arrivals: Vec<Option<Vec<Term>>> = vec![None; graph.vertices.len()];
        for term in wanted {
            let class = self.egraph.class(term);
            if let Some(&vertex) = class.and_then(|class| graph.by_class.get(&class))
                && arrivals[vertex].replace(Vec::new()).is_none()
            {
                arrays.push((term, vertex));
            }
        }
        let mut component_reads = vec![Vec::new(); graph.vertices.len()];
        for (index, reads) in std::mem::take(&mut graph.reads).into_iter().enumerate() {
            graph.start_round();
            for (read, vertex) in reads {
                if graph.is_visited(vertex) {
                    continue;
                }
                component_reads[graph.vertices[vertex].component].push(read);
                graph.flood(vertex, Some(read), index);
                self.cx.budget.spend(graph.reached.len());
                for &reached in &graph.reached {
                    arrivals[reached]
                        .iter_mut()
                        .for_each(|list| list.push(read));
                }
            }
        }
        let mut defaults: FxHashMap<usize, Value> = FxHashMap::default();
        for (term, vertex) in arrays {
            let component = graph.vertices[vertex].component;
            let default = defaults.entry(component).or_insert_with(|| {
                let reads = match relevant.quantifiers.is_empty() {
                    true => &[][..],
                    false => &component_reads[component],
                };
                let fill = graph.vertices[component].component_fill;
                self.default_element(term, fill, reads, classes)
            });
            let mut array = ArrayValue::filled(default.clone());
            for read in arrivals[vertex].take().unwrap_or_default() {
                let [_, index] = self.cx.table.parts(read);
                let index = self.model_value(index, classes);
                array.set(index, self.model_value(read, classes));
            }
            (classes.values).insert(self.key(term), Value::Array(Arc::new(array)));
        }
    }

    /// A fill's element, or else the commonest value of these reads: what a quantifier demands of
    /// the elements that were read, it probably demands of the others.
    fn default_element(
        &mut self,
        array: Term,
        fill: Option<Term>,
        reads: &[Term],
        classes: &mut Classes,
    ) -> Value {
        if let Some(fill) = fill {
            return self.model_value(self.cx.table.arguments(fill)[0], classes);
        }
        let mut counts: BTreeMap<Value, usize> = BTreeMap::new();
        for &read in reads {
            *counts.entry(self.model_value(read, classes)).or_default() += 1;
        }
        let commonest = counts.into_iter().max_by_key(|entry| entry.1);
        commonest.map(|entry| entry.0).unwrap_or_else(|| {
            let sorts = self.cx.table.array_parts(self.cx.table.sort(array));
            Value::plain(&self.cx.table, sorts.expect("it is an array").1)
        })
    }
}
