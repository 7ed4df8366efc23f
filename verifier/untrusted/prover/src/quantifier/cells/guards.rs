//! Conditions on a match that no pattern can state. They keep instances from breeding cells.

use pasver_certificates::{Op, Sort, Term};

use super::{Query, query};
use crate::egraph::Node;
use crate::model::range_of;
use crate::quantifier::index::{Ground, Head, Index};
use crate::quantifier::pattern::Pattern;
use crate::quantifier::schema::Schema;
use crate::solver::Solver;
use crate::tuning::cells::{DEEPEST_LINKS, DEEPEST_WITNESSES};

/// Each but the first includes `Shallow`. *The cell* is the first that the quantifier binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    None,
    /// No value is far from the statement's terms.
    Shallow,
    /// The cell is not one that an instance has brought as its witness.
    AtOwnCell,
    AtNil,
    /// Or, once all else is consistent, the cell is not known to be acyclic.
    AtNilOrUnknown,
    /// As `AtOwnCell`. The second set of maps does not come from the first by stores. Until all else is
    /// consistent, it has to look like the later one.
    AcrossMaps,
    /// As `AtOwnCell`, for a law about a store to this link at the second cell. The store is the last
    /// of those to any link, and not at the cell itself, where the definitions say more.
    AtStore {
        link: usize,
    },
}

/// How many witnesses and how many reads lie between a term and those of the statement.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    witnesses: u32,
    links: u32,
}

impl Solver {
    pub(in crate::quantifier) fn admits(
        &mut self,
        index: &Index,
        schema: &Schema,
        guard: Guard,
        values: &[Option<Ground>],
        is_final: bool,
    ) -> bool {
        if guard == Guard::None {
            return true;
        }
        let values = smallvec::SmallVec::<[Ground; 8]>::from_iter(values.iter().flatten().copied());
        let is_map = |it: &&Ground| self.cx.table.sort(it.term) != Sort::INT;
        let (maps, cells) = values.split_at(values.iter().take_while(is_map).count());
        let Some(&cell) = cells.first() else {
            return true;
        };
        for it in cells {
            let depth = self.depth(it.term);
            if depth.witnesses > DEEPEST_WITNESSES || depth.links > DEEPEST_LINKS {
                return false;
            }
        }
        match guard {
            Guard::None | Guard::Shallow => true,
            Guard::AtNil => self.is_nil(cell.term),
            Guard::AtNilOrUnknown if self.is_nil(cell.term) => true,
            _ if self.depth(cell.term).witnesses > 0 => false,
            Guard::AtOwnCell => true,
            Guard::AtStore { link } => {
                let parts = [maps[link], cells[1], cells[2]].map(|it| it.term);
                let own = self.cx.table.find(Op::Store, &parts);
                let is_later = |at: usize| at != link && self.store_in(maps[at].term) > own;
                self.egraph.class(cell.term) != self.egraph.class(cells[1].term)
                    && (own.is_none() || !(0..maps.len()).any(is_later))
            }
            Guard::AtNilOrUnknown => is_final && !self.is_acyclic(index, schema, maps, cell),
            Guard::AcrossMaps => {
                let (before, after) = maps.split_at(maps.len() / 2);
                let is_unrelated = |(was, is): (&Ground, &Ground)| {
                    self.store_in(is.term).is_none()
                        && self.first_map(was.term) != self.egraph.class(is.term)
                };
                let is_forward = |(was, is): (&Ground, &Ground)| {
                    self.oldest_equal(was.term) < self.oldest_equal(is.term)
                };
                let pairs = || before.iter().zip(after);
                !self.is_nil(cell.term)
                    && pairs().any(is_unrelated)
                    && (is_final || pairs().any(is_forward))
            }
        }
    }

    fn depth(&mut self, term: Term) -> Depth {
        if self.quantifiers.is_stated(term) {
            return Depth::default();
        }
        if let Some(&known) = self.quantifiers.depths.get(&term) {
            return known;
        }
        let (mut depth, arguments) = (Depth::default(), self.cx.table.arguments(term).to_vec());
        for &argument in &arguments {
            let inner = self.depth(argument);
            depth.witnesses = depth.witnesses.max(inner.witnesses);
            depth.links = depth.links.max(inner.links);
        }
        match self.cx.table.op(term) {
            Op::Select => depth.links += 1,
            Op::Witness { scope, body, .. } => {
                let quantifier = self.cx.table.find(Op::Forall { scope, body }, &arguments);
                let is_stated = quantifier.is_some_and(|it| self.quantifiers.is_stated(it));
                // A subscript's witness is no cell.
                match range_of(&self.cx.table, Op::Forall { scope, body }, arguments.len()) {
                    Some(_) => depth = Depth::default(),
                    None => depth.witnesses += u32::from(!is_stated),
                }
            }
            _ => {}
        }
        self.quantifiers.depths.insert(term, depth);
        depth
    }

    fn is_nil(&self, cell: Term) -> bool {
        let nil = self.quantifiers.nil;
        let class = self.egraph.class(cell);
        nil.is_some_and(|nil| cell == nil || (class.is_some() && class == self.egraph.class(nil)))
    }

    fn is_acyclic(&self, index: &Index, schema: &Schema, maps: &[Ground], cell: Ground) -> bool {
        let mut parts = schema.parts.iter();
        let part = parts.find(|it| query(&self.cx.table, it.term) == Some(Query::Acyclic));
        let Some(Pattern::Apply(acyclic)) = part.map(|it| &it.patterns[0]) else {
            return true;
        };
        let wanted = || {
            maps.iter()
                .chain([&cell])
                .map(|it| self.egraph.root(it.node))
        };
        index.terms(Head::symbol(acyclic.symbol)).iter().any(|it| {
            let arguments = self.egraph.arguments(it.node).iter();
            self.cx.trail.is_true(it.term) && wanted().eq(arguments.map(|&it| self.egraph.root(it)))
        })
    }

    /// A store that equals the map.
    pub(super) fn store_in(&self, map: Term) -> Option<Term> {
        let members = self.egraph.members(self.egraph.class(map)?);
        let terms = members.map(|it| self.egraph.term(it));
        terms.filter(|&it| self.cx.table.op(it) == Op::Store).min()
    }

    /// Terms are mostly numbered in the order of the program's statements.
    fn oldest_equal(&self, map: Term) -> Option<Term> {
        let members = self.egraph.members(self.egraph.class(map)?);
        members.map(|it| self.egraph.term(it)).min()
    }

    /// The class of the map under all stores.
    fn first_map(&self, mut map: Term) -> Option<Node> {
        while let Some(store) = self.store_in(map)
            && self.cx.table.arguments(store)[0] < map
        {
            map = self.cx.table.arguments(store)[0];
        }
        self.egraph.class(map)
    }
}
