//! Congruence closure that can be undone and explained.
//!
//! An equation is a node too, congruent to another if their sides are equal in either order. That
//! propagates disequalities. Nodes live for good; one that was made above level 0 is attached
//! again after each backtrack.

mod explain;
mod shortcut;
mod signatures;
mod view;

use pasver_certificates::{Op, Sort, Table, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::context::Context;
use crate::proof::Fact;
use crate::sat::Cause;
use signatures::Signatures;

/// An index into the e-graph's nodes.
pub type Node = u32;

/// A number for an operator.
pub type Symbol = u32;

pub const NONE: Node = u32::MAX;
const TRUE: Node = 0;
const FALSE: Node = 1;
/// The symbol of all equations.
const EQUATION: u32 = 0;
/// The symbol of nodes without arguments.
const LEAF: u32 = u32::MAX;

/// Why two nodes were joined.
#[derive(Clone, Copy, Debug)]
enum Link {
    Literal(Term),
    /// Their arguments are equal.
    Congruence {
        /// Orders such links by when they were made.
        age: u32,
        /// For equations: the left side of one equals the right side of the other.
        crossed: bool,
    },
    /// One is `true`, and the other is this equation, whose sides are equal.
    Sides(Node),
}

/// A node as its arguments' classes list it, with all that its signature needs.
#[derive(Clone, Copy)]
struct Parent {
    node: Node,
    symbol: u32,
    /// The first argument and the last.
    ends: [Node; 2],
    /// Whether there are arguments between those.
    is_long: bool,
}

struct Data {
    term: Term,
    symbol: u32,
    arguments: SmallVec<[Node; 4]>,
    /// The next member of the class, in a ring.
    next: Node,
    /// At a root: the size of the class, and the nodes that have an argument in it.
    size: u32,
    parents: Vec<Parent>,
    /// The edge towards the root of the explanation tree.
    target: Node,
    link: Link,
}

enum Change {
    Merged {
        absorbed: Node,
        edge: (Node, Node),
        parent_count: u32,
    },
    Attached(Node),
}

/// The nodes of one term: itself, and as a `Bool` argument, plain and negated. An argument has a
/// node of its own, so that explanations name its value and never compare two equations.
type Roles = [Node; 3];

#[derive(Default)]
pub struct Egraph {
    nodes: Vec<Data>,
    roots: Vec<Node>,
    roles: Vec<Roles>,
    symbols: FxHashMap<(Op, usize, Option<Sort>), Symbol>,
    signatures: Signatures,
    pending: Vec<(Node, Node, Link)>,
    detached: Vec<Node>,
    changes: Vec<Change>,
    /// The lengths of `changes`, `signatures` and `moved` at the start of each level.
    levels: Vec<[usize; 3]>,
    /// The nodes that merges have given another root, in order, once a matcher wants to know.
    pub moved: Vec<Node>,
    pub notes_moves: bool,
    /// Integer terms that congruence has joined, of which arithmetic must be told.
    pub joined_integers: Vec<(Term, Term)>,
    explainer: explain::Explainer,
    pub shortcuts: shortcut::Shortcuts,
}

impl Egraph {
    pub fn new() -> Egraph {
        let mut egraph = Egraph::default();
        egraph.push_node(Term::TRUE, LEAF, SmallVec::new());
        egraph.push_node(Term::FALSE, LEAF, SmallVec::new());
        egraph.detached.clear();
        egraph.roles.push([NONE, TRUE, FALSE]);
        egraph.symbols.insert((Op::Equal, 2, None), EQUATION);
        egraph
    }

    pub fn grow(&mut self, terms: usize) {
        self.roles.resize(terms, [NONE; 3]);
    }

    fn push_node(&mut self, term: Term, symbol: u32, arguments: SmallVec<[Node; 4]>) -> Node {
        let node = self.nodes.len() as Node;
        self.nodes.push(Data {
            term,
            symbol,
            arguments,
            next: node,
            size: 1,
            parents: Vec::new(),
            target: NONE,
            link: Link::Sides(NONE),
        });
        self.roots.push(node);
        node
    }

    /// Adds an application or an equation. Its arguments that are applications must be in already.
    pub fn add(&mut self, table: &Table, term: Term) {
        let arguments = table.arguments(term).iter();
        let arguments = arguments.map(|&part| self.argument(table, part)).collect();
        let symbol = self.symbol(table, term);
        let node = self.push_node(term, symbol, arguments);
        self.roles[term.index()][0] = node;
        self.detached.push(node);
    }

    /// The node that a term has as an argument. An application must be in already.
    pub fn argument(&mut self, table: &Table, term: Term) -> Node {
        let is_bool = table.sort(term) == Sort::BOOL;
        let role = usize::from(is_bool) + usize::from(term.is_negated());
        if self.roles[term.index()][role] == NONE {
            let node = self.push_node(term, LEAF, SmallVec::new());
            self.roles[term.index()][role] = node;
            self.shortcuts.leaves += 1;
            if is_bool {
                self.detached.push(node);
            }
        }
        self.roles[term.index()][role]
    }

    #[inline]
    pub fn root(&self, node: Node) -> Node {
        self.roots[node as usize]
    }

    /// The class of a term that is not a `Bool`, if the term is in the e-graph.
    #[inline]
    pub fn class(&self, term: Term) -> Option<Node> {
        let node = self.roles[term.index()][0];
        (node != NONE).then(|| self.root(node))
    }

    /// Takes note of a true literal; `propagate` draws the consequences.
    #[inline]
    pub fn assert(&mut self, cx: &Context, literal: Term) {
        let is_own = cx.trail.cause(literal) == Cause::Equality;
        let [own, plain, negated] = self.roles[literal.index()];
        for node in [own, plain, negated] {
            // A literal that the e-graph implied tells it nothing.
            if node != NONE && !(is_own && node == own) {
                self.assert_node(node, literal);
            }
        }
    }

    fn assert_node(&mut self, node: Node, literal: Term) {
        let data = &self.nodes[node as usize];
        let is_true = data.term == literal;
        let constant = if is_true { TRUE } else { FALSE };
        if is_true && data.symbol == EQUATION {
            let (left, right) = (data.arguments[0], data.arguments[1]);
            self.pending.push((left, right, Link::Literal(literal)));
        }
        self.pending.push((node, constant, Link::Literal(literal)));
    }

    pub fn has_work(&self) -> bool {
        !self.pending.is_empty() || !self.detached.is_empty()
    }

    /// Closes the classes under congruence, and implies the literals that get a value.
    pub fn propagate(&mut self, cx: &mut Context) -> Result<(), Fact> {
        while let Some(node) = self.detached.pop() {
            self.attach(cx, node);
        }
        let mut done = 0;
        while let Some(&(left, right, link)) = self.pending.get(done) {
            done += 1;
            self.merge(cx, left, right, link)?;
        }
        self.pending.clear();
        Ok(())
    }

    fn attach(&mut self, cx: &mut Context, node: Node) {
        cx.budget.spend(4);
        self.changes.push(Change::Attached(node));
        let Data { term, symbol, .. } = self.nodes[node as usize];
        if cx.trail.is_assigned(term) {
            self.assert_node(node, term.negated_if(cx.trail.is_false(term)));
        }
        if symbol == LEAF {
            return;
        }
        let arguments = self.nodes[node as usize].arguments.clone();
        let parent = Parent {
            node,
            symbol,
            ends: [arguments.first(), arguments.last()].map(|end| *end.unwrap_or(&TRUE)),
            is_long: arguments.len() > 2,
        };
        for argument in arguments {
            let root = self.root(argument);
            self.nodes[root as usize].parents.push(parent);
        }
        self.enter_signature(parent);
    }

    fn argument_classes(&self, node: Node) -> impl Iterator<Item = Node> {
        let arguments = self.nodes[node as usize].arguments.iter();
        arguments.map(|&argument| self.root(argument))
    }

    /// Enters a node under its arguments' classes. Returns false if another stands for it there.
    #[inline(always)]
    fn enter_signature(&mut self, parent: Parent) -> bool {
        let Parent { node, symbol, .. } = parent;
        let [first, last] = parent.ends.map(|end| self.root(end));
        let mut signature = [symbol, first, last];
        if symbol == EQUATION {
            if first == last {
                if self.root(node) != TRUE {
                    self.pending.push((node, TRUE, Link::Sides(node)));
                }
                return false;
            }
            signature = [symbol, first.min(last), first.max(last)];
        } else if parent.is_long {
            let mix =
                |hash: u32, class: u32| (hash.rotate_left(11) ^ class).wrapping_mul(0x9e37_79b9);
            signature[2] = self.argument_classes(node).fold(0, mix);
        }
        let matches = |other: Node| {
            !parent.is_long || self.argument_classes(node).eq(self.argument_classes(other))
        };
        let Some(twin) = self.signatures.find(signature, matches) else {
            self.signatures.push(signature, node);
            return true;
        };
        if self.root(twin) != self.root(node) {
            let crossed = self.argument_classes(twin).next() != Some(first);
            (self.pending).push((node, twin, Link::Congruence { age: 0, crossed }));
        }
        false
    }

    fn merge(&mut self, cx: &mut Context, a: Node, b: Node, mut link: Link) -> Result<(), Fact> {
        if self.root(a) == self.root(b) {
            return Ok(());
        }
        let weight = |node: Node| {
            let root = self.root(node);
            let data = &self.nodes[root as usize];
            (root <= FALSE, data.size as usize + data.parents.len())
        };
        let (from, to) = if weight(a) > weight(b) {
            (b, a)
        } else {
            (a, b)
        };
        let (absorbed, root) = (self.root(from), self.root(to));
        if let Link::Congruence { age, .. } = &mut link {
            *age = self.changes.len() as u32;
            let terms = (self.nodes[a as usize].term, self.nodes[b as usize].term);
            if root > FALSE && cx.table.sort(terms.0) == Sort::INT {
                self.joined_integers.push(terms);
            }
        }
        self.add_edge(from, to, link);
        if absorbed <= FALSE {
            let conflict = self.explain_conflict(cx);
            self.nodes[from as usize].target = NONE;
            return Err(conflict);
        }
        self.changes.push(Change::Merged {
            absorbed,
            edge: (from, to),
            parent_count: self.nodes[root as usize].parents.len() as u32,
        });
        let mut member = absorbed;
        loop {
            self.roots[member as usize] = root;
            let data = &self.nodes[member as usize];
            if root <= FALSE {
                cx.imply(data.term.negated_if(root == FALSE), Cause::Equality);
            }
            if self.notes_moves && (root > FALSE || data.symbol == LEAF) {
                self.moved.push(member);
            }
            member = data.next;
            if member == absorbed {
                break;
            }
        }
        self.splice(absorbed, root);
        let size = self.nodes[absorbed as usize].size;
        self.nodes[root as usize].size += size;
        let parents = std::mem::take(&mut self.nodes[absorbed as usize].parents);
        cx.budget.spend(3 + size as usize + 2 * parents.len());
        for &parent in &parents {
            if self.enter_signature(parent) {
                self.nodes[root as usize].parents.push(parent);
            }
        }
        self.nodes[absorbed as usize].parents = parents;
        Ok(())
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, a: Node, b: Node) {
        let after_a = self.nodes[a as usize].next;
        self.nodes[a as usize].next = std::mem::replace(&mut self.nodes[b as usize].next, after_a);
    }

    /// Makes `from` the root of its explanation tree, and hangs it under `to`.
    fn add_edge(&mut self, from: Node, to: Node, link: Link) {
        let (mut node, mut target, mut link) = (from, to, link);
        while node != NONE {
            let data = &mut self.nodes[node as usize];
            link = std::mem::replace(&mut data.link, link);
            (node, target) = (std::mem::replace(&mut data.target, target), node);
        }
    }

    pub fn open_level(&mut self) {
        let lengths = [self.changes.len(), self.signatures.len(), self.moved.len()];
        self.levels.push(lengths);
    }

    pub fn backtrack(&mut self, level: u32) {
        let [changes, signatures, moved] = self.levels[level as usize];
        self.moved.truncate(moved);
        self.levels.truncate(level as usize);
        self.signatures.truncate(signatures);
        self.pending.clear();
        self.joined_integers.clear();
        while self.changes.len() > changes
            && let Some(change) = self.changes.pop()
        {
            self.undo(change);
        }
    }

    fn undo(&mut self, change: Change) {
        match change {
            Change::Attached(node) => {
                for position in 0..self.nodes[node as usize].arguments.len() {
                    let root = self.root(self.nodes[node as usize].arguments[position]);
                    self.nodes[root as usize].parents.pop();
                }
                self.detached.push(node);
            }
            Change::Merged {
                absorbed,
                edge: (from, to),
                parent_count,
            } => {
                let (root, size) = (self.root(absorbed), self.nodes[absorbed as usize].size);
                let data = &mut self.nodes[root as usize];
                data.parents.truncate(parent_count as usize);
                data.size -= size;
                self.splice(absorbed, root);
                let mut member = absorbed;
                for _ in 0..size {
                    self.roots[member as usize] = absorbed;
                    member = self.nodes[member as usize].next;
                }
                // Later merges may have turned the edge round.
                let is_turned = self.nodes[from as usize].target != to;
                self.nodes[if is_turned { to } else { from } as usize].target = NONE;
            }
        }
    }
}
