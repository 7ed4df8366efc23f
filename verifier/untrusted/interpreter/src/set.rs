//! Sets of integers. A computed set may span its whole family, so it is kept as intervals.

use std::sync::Arc;

use pasver_semantics::Int;

/// A finite set of integers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set {
    /// The points at which membership changes, in order.
    edges: Arc<[Int]>,
}

impl Set {
    /// The integers from `low` to `high`.
    pub fn range(low: Int, high: Int) -> Set {
        if low > high {
            return Set::default();
        }
        let edges = Arc::new([low, high.saturating_add(1)]);
        Set { edges }
    }

    pub(crate) fn contains(&self, member: Int) -> bool {
        self.edges.partition_point(|&edge| edge <= member) % 2 == 1
    }

    /// The set of what `keeps` accepts, given membership in each operand.
    pub(crate) fn combine(&self, other: &Set, keeps: impl Fn(bool, bool) -> bool) -> Set {
        let mut edges = [&self.edges[..], &other.edges[..]].concat();
        edges.sort_unstable();
        let mut is_inside = false;
        edges.retain(|&edge| {
            let is_member = keeps(self.contains(edge), other.contains(edge));
            std::mem::replace(&mut is_inside, is_member) != is_member
        });
        let edges = edges.into();
        Set { edges }
    }

    pub(crate) fn is_within(&self, other: &Set) -> bool {
        self.combine(other, |a, b| a && !b).edges.is_empty()
    }

    /// The first and last member of each run of members.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (Int, Int)> {
        let pairs = self.edges.chunks(2);
        pairs.map(|pair| (pair[0], pair[1] - 1))
    }
}

impl FromIterator<Int> for Set {
    fn from_iter<I: IntoIterator<Item = Int>>(members: I) -> Set {
        members.into_iter().fold(Set::default(), |set, member| {
            set.combine(&Set::range(member, member), |a, b| a || b)
        })
    }
}
