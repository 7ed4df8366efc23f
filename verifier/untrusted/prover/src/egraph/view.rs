//! What the matcher, and the check of invariants, read of the e-graph.

use pasver_certificates::{Op, Sort, Table, Term};

use rustc_hash::FxHashMap;

use super::{EQUATION, Egraph, FALSE, LEAF, NONE, Node, Symbol, TRUE};

impl Egraph {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Reads and stores have one for each sort of array, so that a match is always well sorted.
    pub fn symbol(&mut self, table: &Table, term: Term) -> Symbol {
        let (op, fresh) = (table.op(term), self.symbols.len() as Symbol);
        let array =
            matches!(op, Op::Select | Op::Store).then(|| table.sort(table.arguments(term)[0]));
        // Quantifiers with one scope and body can still bind different numbers of its variables.
        let arity = table.arguments(term).len();
        *self.symbols.entry((op, arity, array)).or_insert(fresh)
    }

    /// The term's own node, or `NONE`.
    #[inline]
    pub fn node(&self, term: Term) -> Node {
        self.roles.get(term.index()).map_or(NONE, |roles| roles[0])
    }

    /// The node that the term has as an argument, or `NONE`.
    #[inline]
    pub fn argument_node(&self, table: &Table, term: Term) -> Node {
        let role = usize::from(table.sort(term) == Sort::BOOL) + usize::from(term.is_negated());
        let roles = self.roles.get(term.index());
        roles.map_or(NONE, |roles| roles[role])
    }

    #[inline]
    pub fn term(&self, node: Node) -> Term {
        self.nodes[node as usize].term
    }

    #[inline]
    pub fn symbol_of(&self, node: Node) -> Symbol {
        self.nodes[node as usize].symbol
    }

    #[inline]
    pub fn arguments(&self, node: Node) -> &[Node] {
        &self.nodes[node as usize].arguments
    }

    /// The class of a node, starting with itself.
    #[inline]
    pub fn members(&self, node: Node) -> impl Iterator<Item = Node> {
        let next = move |&at: &Node| Some(self.nodes[at as usize].next).filter(|&it| it != node);
        std::iter::successors(Some(node), next)
    }

    #[inline]
    pub fn class_size(&self, root: Node) -> usize {
        self.nodes[root as usize].size as usize
    }

    /// The number of members and parents.
    #[inline]
    pub fn class_weight(&self, root: Node) -> usize {
        self.class_size(root) + self.nodes[root as usize].parents.len()
    }

    /// Rings, roots, sizes and explanation trees agree, and congruent nodes are in one class.
    pub fn assert_invariants(&self) {
        assert!(!self.has_work() && self.root(TRUE) == TRUE && self.root(FALSE) == FALSE);
        let mut signatures = FxHashMap::default();
        for (node, data) in (0..).zip(&self.nodes) {
            let root = self.root(node);
            assert!(self.root(data.next) == root && self.root(root) == root);
            assert!(data.target == NONE || self.root(data.target) == root);
            if node == root {
                let is_top = |&it: &Node| self.nodes[it as usize].target == NONE;
                assert_eq!(self.members(root).count(), self.class_size(root));
                assert_eq!(self.members(root).filter(is_top).count(), 1);
            }
            let mut classes = Vec::from_iter(self.argument_classes(node));
            if data.symbol == EQUATION {
                assert!(classes[0] != classes[1] || root == TRUE);
                classes.sort_unstable();
            }
            if data.symbol != LEAF {
                assert_eq!(
                    *signatures.entry((data.symbol, classes)).or_insert(root),
                    root
                );
            }
        }
    }
}
