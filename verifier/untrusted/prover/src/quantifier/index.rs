//! The matcher's view of the e-graph: the relevant terms by symbol, the triggers that wait for
//! them, and the matches that have been found. All of it is undone with the search.
//!
//! A trigger is tried in full once, when its quantifier becomes true. After that it is tried only
//! at *anchors*: terms that are new, or below which classes have merged.

use std::rc::Rc;

use pasver_certificates::{Op, Sort, Table, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Candidate;
use super::pattern::Pattern;
use super::schema::Schema;
use crate::egraph::{Egraph, NONE, Node, Symbol};
use crate::tuning::instances::{FREE_INSTANCES, FREE_TOTAL};

/// A closed term, and its node if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ground {
    pub term: Term,
    pub node: Node,
}

/// What a term is listed under: its symbol, and its sort.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Head(usize);

impl Head {
    pub fn symbol(symbol: Symbol) -> Head {
        Head(2 * symbol as usize)
    }

    pub fn sort(sort: Sort) -> Head {
        Head(2 * sort.0 as usize + 1)
    }

    pub fn of(schema: &Schema, pattern: &Pattern) -> Head {
        match pattern {
            Pattern::Apply(it) => Head::symbol(it.symbol),
            Pattern::Slot(slot) => Head::sort(schema.sorts[*slot]),
            _ => unreachable!("a trigger holds applications and variables"),
        }
    }
}

/// A true quantifier, with its slots as a match starts.
pub struct Enabled {
    pub quantifier: Term,
    pub schema: Rc<Schema>,
    pub slots: Vec<Option<Ground>>,
}

/// One pattern of one trigger of an enabled quantifier.
#[derive(Clone, Copy)]
pub struct Waiter {
    pub enabled: usize,
    pub trigger: usize,
    pub pattern: usize,
}

#[derive(Default)]
struct Shelf {
    terms: Vec<Ground>,
    waiters: Vec<Waiter>,
    /// Whether some pattern has had this symbol below another.
    is_inner: bool,
    /// A bit for each symbol that some pattern has had directly below this one.
    below: u64,
}

#[derive(Clone, Default)]
struct Entry {
    /// The listed applications that have this node as an argument.
    uses: SmallVec<[Node; 2]>,
    is_listed: bool,
    /// Whether some pattern has compared arguments with this node.
    is_compared: bool,
    /// The last search for anchors that took it.
    stamp: u32,
}

enum Change {
    Shelved(Head),
    Listed(Node, SmallVec<[Node; 4]>),
    Waits(Head),
    Matched(u64),
    Instantiated(usize, bool),
}

/// How far the relevant terms, the relevant quantifiers and the merges have been read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Heads {
    pub terms: usize,
    pub quantifiers: usize,
    pub merges: usize,
    /// Of the trail, if some triggers depend on the values of atoms.
    pub literals: usize,
}

#[derive(Clone, Copy)]
struct Frame {
    level: u32,
    heads: Heads,
    changes: usize,
    enabled: usize,
    waiting: usize,
}

#[derive(Default)]
pub struct Index {
    shelves: Vec<Shelf>,
    entries: Vec<Entry>,
    pub enabled: Vec<Enabled>,
    /// Matches whose instances were not made at once.
    pub waiting: Vec<Candidate>,
    /// Hashes of quantifiers with the classes of their matches.
    matched: FxHashSet<u64>,
    /// By schema: how many instances were made at once.
    instance_counts: Vec<u32>,
    unguided_count: u32,
    deepest_pattern: usize,
    pub heads: Heads,
    changes: Vec<Change>,
    frames: Vec<Frame>,
    stamp: u32,
}

fn bit(symbol: Symbol) -> u64 {
    1 << (symbol % 64)
}

impl Index {
    /// Starts changes that belong to this level.
    pub fn enter(&mut self, level: u32) {
        if self.frames.last().is_none_or(|frame| frame.level < level) {
            self.frames.push(Frame {
                level,
                heads: self.heads,
                changes: self.changes.len(),
                enabled: self.enabled.len(),
                waiting: self.waiting.len(),
            });
        }
    }

    /// Undoes the changes of this level and above.
    pub fn undo_from(&mut self, level: u32) {
        let kept = self.frames.partition_point(|frame| frame.level < level);
        let Some(&frame) = self.frames.get(kept) else {
            return;
        };
        self.frames.truncate(kept);
        self.heads = frame.heads;
        self.enabled.truncate(frame.enabled);
        self.waiting.truncate(frame.waiting);
        for change in self.changes.drain(frame.changes..) {
            match change {
                Change::Shelved(head) => drop(self.shelves[head.0].terms.pop()),
                Change::Waits(head) => drop(self.shelves[head.0].waiters.pop()),
                Change::Matched(hash) => drop(self.matched.remove(&hash)),
                Change::Instantiated(schema, is_guided) => {
                    self.instance_counts[schema] -= 1;
                    self.unguided_count -= u32::from(!is_guided);
                }
                Change::Listed(node, arguments) => {
                    self.entries[node as usize].is_listed = false;
                    for argument in arguments {
                        self.entries[argument as usize].uses.pop();
                    }
                }
            }
        }
    }

    pub fn grow(&mut self, egraph: &Egraph) {
        self.entries.resize_with(egraph.len(), Entry::default);
    }

    fn shelf(&mut self, head: Head) -> &mut Shelf {
        if self.shelves.len() <= head.0 {
            self.shelves.resize_with(head.0 + 1, Shelf::default);
        }
        &mut self.shelves[head.0]
    }

    #[inline]
    pub fn terms(&self, head: Head) -> &[Ground] {
        self.shelves.get(head.0).map_or(&[], |shelf| &shelf.terms)
    }

    #[inline]
    pub fn waiters(&self, head: Head) -> &[Waiter] {
        self.shelves.get(head.0).map_or(&[], |shelf| &shelf.waiters)
    }

    #[inline]
    pub fn is_listed(&self, node: Node) -> bool {
        self.entries[node as usize].is_listed
    }

    #[inline]
    pub fn uses(&self, node: Node) -> &[Node] {
        &self.entries[node as usize].uses
    }

    /// Whether the match is new, which it is not afterwards.
    pub fn note_match(&mut self, hash: u64) -> bool {
        let is_new = self.matched.insert(hash);
        self.changes.extend(is_new.then_some(Change::Matched(hash)));
        is_new
    }

    pub fn has_match(&self, hash: u64) -> bool {
        self.matched.contains(&hash)
    }

    /// By how many generations a schema's matches are delayed, since there have been so many.
    pub fn crowding(&self, schema: &Schema) -> u32 {
        let own = self.instance_counts.get(schema.number).unwrap_or(&0) / FREE_INSTANCES;
        let all = self.unguided_count / FREE_TOTAL * u32::from(!schema.is_guided);
        (own + 1).ilog2() + (all + 1).ilog2()
    }

    pub fn note_instance(&mut self, schema: &Schema) {
        let length = self.instance_counts.len().max(schema.number + 1);
        self.instance_counts.resize(length, 0);
        self.instance_counts[schema.number] += 1;
        self.unguided_count += u32::from(!schema.is_guided);
        (self.changes).push(Change::Instantiated(schema.number, schema.is_guided));
    }

    fn shelve(&mut self, head: Head, ground: Ground, anchors: &mut Vec<(Head, Ground)>) {
        let shelf = self.shelf(head);
        shelf.terms.push(ground);
        anchors.extend((!shelf.waiters.is_empty()).then_some((head, ground)));
        self.changes.push(Change::Shelved(head));
    }

    /// Lists terms that have become relevant, and notes which nodes have changed their class.
    /// Returns the anchors.
    pub fn catch_up(
        &mut self,
        table: &Table,
        egraph: &Egraph,
        terms: &[Term],
        moved: &[Node],
    ) -> Vec<(Head, Ground)> {
        self.stamp += 1;
        let (mut anchors, mut changed) = (Vec::new(), Vec::new());
        for &term in terms {
            let (op, sort) = (table.op(term), table.sort(term));
            let node = egraph.node(term);
            if sort != Sort::BOOL && op != Op::Ite {
                self.shelve(Head::sort(sort), Ground { term, node }, &mut anchors);
            }
            if node == NONE || op == Op::Equal || egraph.arguments(node).is_empty() {
                continue;
            }
            let head = Head::symbol(egraph.symbol_of(node));
            self.shelve(head, Ground { term, node }, &mut anchors);
            let entry = &mut self.entries[node as usize];
            (entry.is_listed, entry.stamp) = (true, self.stamp);
            for &argument in egraph.arguments(node) {
                self.entries[argument as usize].uses.push(node);
            }
            (self.changes).push(Change::Listed(node, egraph.arguments(node).into()));
            changed.push(node);
        }
        if !self.enabled.is_empty() {
            self.climb(egraph, moved, changed, &mut anchors);
        }
        anchors
    }

    /// The listed atoms among these literals, which have just got their values.
    pub fn assigned(&self, egraph: &Egraph, literals: &[Term]) -> Vec<(Head, Ground)> {
        let anchor = |literal: &Term| {
            let (term, node) = (literal.positive(), egraph.node(*literal));
            (node != NONE && self.is_listed(node))
                .then(|| (Head::symbol(egraph.symbol_of(node)), Ground { term, node }))
        };
        literals.iter().filter_map(anchor).collect()
    }

    /// Adds the terms above moved and changed ones, as far as some pattern reaches.
    fn climb(
        &mut self,
        egraph: &Egraph,
        moved: &[Node],
        mut changed: Vec<Node>,
        anchors: &mut Vec<(Head, Ground)>,
    ) {
        // By class: the symbols of the members that may match anew.
        let mut classes: FxHashMap<Node, u64> = FxHashMap::default();
        let mut parents: Vec<Node> = Vec::new();
        for &node in moved {
            let entry = &self.entries[node as usize];
            parents.extend(&entry.uses);
            changed.extend(entry.is_listed.then_some(node));
            if entry.is_compared {
                classes.insert(egraph.root(node), u64::MAX);
            }
        }
        for _ in 0..self.deepest_pattern {
            for node in changed.drain(..) {
                let symbol = egraph.symbol_of(node);
                if self.shelves[Head::symbol(symbol).0].is_inner {
                    *classes.entry(egraph.root(node)).or_default() |= bit(symbol);
                }
            }
            for (root, symbols) in classes.drain() {
                let uses = egraph.members(root).flat_map(|member| self.uses(member));
                parents.extend(uses.filter(|&&parent| {
                    let shelf = &self.shelves[Head::symbol(egraph.symbol_of(parent)).0];
                    symbols == u64::MAX || shelf.below & symbols != 0
                }));
            }
            for node in parents.drain(..) {
                let stamp = &mut self.entries[node as usize].stamp;
                if std::mem::replace(stamp, self.stamp) != self.stamp {
                    let (head, term) = (Head::symbol(egraph.symbol_of(node)), egraph.term(node));
                    anchors.push((head, Ground { term, node }));
                    changed.push(node);
                }
            }
        }
    }

    /// Has a quantifier's triggers wait for anchors. `compared` are the nodes of its closed terms.
    pub fn enable(&mut self, enabled: Enabled, compared: &[Node]) {
        for &node in compared {
            self.entries[node as usize].is_compared = true;
        }
        for (trigger, it) in enabled.schema.triggers.iter().enumerate() {
            for (position, pattern) in it.patterns.iter().enumerate() {
                let head = Head::of(&enabled.schema, pattern);
                let waiter = Waiter {
                    enabled: self.enabled.len(),
                    trigger,
                    pattern: position,
                };
                self.shelf(head).waiters.push(waiter);
                self.changes.push(Change::Waits(head));
                self.note_shape(pattern, 1);
            }
        }
        self.enabled.push(enabled);
    }

    fn note_shape(&mut self, pattern: &Pattern, depth: usize) {
        let Pattern::Apply(outer) = pattern else {
            return;
        };
        self.deepest_pattern = self.deepest_pattern.max(depth);
        for argument in &outer.arguments {
            if let Pattern::Apply(inner) = argument {
                self.shelf(Head::symbol(outer.symbol)).below |= bit(inner.symbol);
                self.shelf(Head::symbol(inner.symbol)).is_inner = true;
                self.note_shape(argument, depth + 1);
            }
        }
    }
}
