//! New equations that shorten explanations.
//!
//! If explanations join two nodes now by one middle node and now by another, clauses over the given
//! equations must list every combination of routes, of which there can be exponentially many. An
//! equation between the two nodes lets one clause cover them all. The same goes for two
//! applications that are often congruent, whose arguments may be equal for many reasons.

use pasver_certificates::Term;
use rustc_hash::FxHashMap;

use super::{Egraph, FALSE, Link, Node};
use crate::context::{Context, Terms};
use crate::tuning::shortcuts::{ALLOWANCE, NEW_WAY_SCORE, WORTHWHILE_SCORE};

#[derive(Default)]
struct Route {
    middle: Node,
    score: u32,
    equation: Option<Term>,
}

#[derive(Default)]
pub struct Shortcuts {
    routes: FxHashMap<(Node, Node), Route>,
    /// How many equations span one edge, and two.
    made: [usize; 2],
    /// The number of nodes without arguments.
    pub(super) leaves: usize,
    /// Equations that are in the table but have yet to be encoded.
    pub wanted: Vec<Term>,
}

impl Egraph {
    /// A true equation that spans the start of a path, and the number of edges that it spans.
    #[inline]
    pub(super) fn shortcut(
        &mut self,
        cx: &mut Context,
        path: &[Node],
        before: u32,
    ) -> Option<(Term, usize)> {
        if self.root(path[0]) <= FALSE {
            return None;
        }
        let is_given = |a, b| {
            matches!(
                self.nodes[self.lower_end(a, b) as usize].link,
                Link::Literal(_)
            )
        };
        let (start, middle, end, length) = match *path {
            [a, b, ..] if !is_given(a, b) => (a, a, b, 1),
            [a, b, c, ..] if is_given(a, b) && is_given(b, c) => (a, b, c, 2),
            _ => return None,
        };
        let key = (start.min(end), start.max(end));
        let route = self.shortcuts.routes.entry(key).or_default();
        if let Some(equation) = route.equation {
            let is_known = !self.shortcuts.wanted.contains(&equation) && cx.trail.is_true(equation);
            return (is_known && cx.trail.position(equation) < before)
                .then_some((equation, length));
        }
        let is_new_way = std::mem::replace(&mut route.middle, middle) != middle;
        route.score += if length == 1 {
            1
        } else {
            u32::from(is_new_way) * NEW_WAY_SCORE
        };
        let made = &mut self.shortcuts.made[length - 1];
        let allowed = ALLOWANCE + (length - 1) * self.shortcuts.leaves;
        if route.score >= WORTHWHILE_SCORE && *made < allowed {
            *made += 1;
            let [start, end] = [start, end].map(|node| self.nodes[node as usize].term);
            let equation = cx.table.equal(start, end);
            route.equation = Some(equation);
            self.shortcuts.wanted.push(equation);
        }
        None
    }
}
