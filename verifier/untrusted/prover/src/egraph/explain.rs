//! Explanations: the literals and congruent pairs on the path between two nodes of a class.

use pasver_certificates::Term;

use super::{EQUATION, Egraph, FALSE, Link, NONE, Node, TRUE};
use crate::context::Context;
use crate::proof::{Fact, Rule};

#[derive(Default)]
pub struct Explainer {
    /// By node: the last walk that passed it, and the last explanation that used its edge.
    stamps: Vec<(u64, u64)>,
    clock: u64,
    todo: Vec<(Node, Node)>,
    path: Vec<Node>,
    literals: Vec<Term>,
    /// Congruent terms, with the age of their link.
    pairs: Vec<(u32, Term, Term)>,
}

impl Egraph {
    /// The clause that implies a literal which this e-graph made true.
    pub fn explain_literal(&mut self, cx: &mut Context, literal: Term) -> Fact {
        let constant = if literal.is_negated() { FALSE } else { TRUE };
        self.explainer.literals.push(literal);
        let position = cx.trail.position(literal);
        self.explain(cx, self.roles[literal.index()][0], constant, position)
    }

    /// The false clause, once an edge connects `true` and `false`.
    pub(super) fn explain_conflict(&mut self, cx: &mut Context) -> Fact {
        self.explain(cx, TRUE, FALSE, u32::MAX)
    }

    /// Uses only literals that stand before this position on the trail.
    fn explain(&mut self, cx: &mut Context, left: Node, right: Node, before: u32) -> Fact {
        let mut explainer = std::mem::take(&mut self.explainer);
        explainer.stamps.resize(self.nodes.len(), (0, 0));
        explainer.clock += 1;
        let this_explanation = explainer.clock;
        explainer.todo.push((left, right));
        while let Some((left, right)) = explainer.todo.pop() {
            self.trace_path(&mut explainer, left, right);
            cx.budget.spend(4 * explainer.path.len());
            let mut at = 0;
            while at + 1 < explainer.path.len() {
                let shortcut = self.shortcut(cx, &explainer.path[at..], before);
                if let Some((literal, length)) = shortcut {
                    explainer.literals.push(!literal);
                    at += length;
                    continue;
                }
                let node = self.lower_end(explainer.path[at], explainer.path[at + 1]);
                let used = &mut explainer.stamps[node as usize].1;
                if std::mem::replace(used, this_explanation) != this_explanation {
                    self.explain_edge(&mut explainer, node);
                }
                at += 1;
            }
        }
        explainer.literals.sort_unstable();
        explainer.literals.dedup();
        explainer.pairs.sort_unstable();
        let pairs = explainer.pairs.drain(..);
        let payload = pairs.flat_map(|(_, left, right)| [left.code(), right.code()]);
        let fact = cx.log.add(Rule::Congruence, &explainer.literals, payload);
        explainer.literals.clear();
        self.explainer = explainer;
        fact
    }

    /// The end of an edge that holds its link.
    #[inline]
    pub(super) fn lower_end(&self, a: Node, b: Node) -> Node {
        if self.nodes[a as usize].target == b {
            a
        } else {
            b
        }
    }

    fn trace_path(&self, explainer: &mut Explainer, left: Node, right: Node) {
        let meeting = self.common_ancestor(explainer, left, right);
        let climb = |start: Node| {
            let up = |&node: &Node| Some(self.nodes[node as usize].target);
            std::iter::successors(Some(start), up).take_while(|&node| node != meeting)
        };
        let path = &mut explainer.path;
        path.clear();
        path.extend(climb(left));
        path.push(meeting);
        let turn = path.len();
        path.extend(climb(right));
        path[turn..].reverse();
    }

    /// Climbs from both nodes in turn, so that the cost is that of the path between them.
    fn common_ancestor(&self, explainer: &mut Explainer, mut a: Node, mut b: Node) -> Node {
        explainer.clock += 1;
        loop {
            if a != NONE {
                let passed = &mut explainer.stamps[a as usize].0;
                if std::mem::replace(passed, explainer.clock) == explainer.clock {
                    return a;
                }
                a = self.nodes[a as usize].target;
            }
            debug_assert!(a != NONE || b != NONE, "the nodes are in one tree");
            (a, b) = (b, a);
        }
    }

    fn explain_edge(&self, explainer: &mut Explainer, node: Node) {
        let data = &self.nodes[node as usize];
        let other = &self.nodes[data.target as usize];
        match data.link {
            Link::Literal(literal) => explainer.literals.push(!literal),
            Link::Sides(equation) => {
                let sides = &self.nodes[equation as usize].arguments;
                explainer.todo.push((sides[0], sides[1]));
            }
            Link::Congruence { crossed, .. } if data.symbol == EQUATION => {
                // The checker needs no pair here: it compares the classes of an equation's sides.
                let first = usize::from(crossed);
                let (ours, theirs) = (&data.arguments, &other.arguments);
                let sides = [(ours[0], theirs[first]), (ours[1], theirs[1 - first])];
                explainer.todo.extend(sides);
            }
            Link::Congruence { age, .. } => {
                explainer.pairs.push((age, data.term, other.term));
                let theirs = other.arguments.iter().copied();
                let arguments = data.arguments.iter().copied().zip(theirs);
                explainer.todo.extend(arguments.filter(|(a, b)| a != b));
            }
        }
    }
}
