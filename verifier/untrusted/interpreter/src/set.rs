//! Sets of integers. A computed set may span its whole family, so it is kept as intervals.

use std::rc::Rc;

/// A finite set of integers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Set {
    /// The points at which membership changes, in order.
    edges: Rc<[i128]>,
}

impl Set {
    /// The integers from `low` to `high`.
    pub fn range(low: i64, high: i64) -> Set {
        if low > high {
            return Set::default();
        }
        let edges = Rc::new([low.into(), i128::from(high) + 1]);
        Set { edges }
    }

    pub(crate) fn contains(&self, member: i128) -> bool {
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
    pub(crate) fn runs(&self) -> impl Iterator<Item = (i64, i64)> {
        let pairs = self.edges.chunks(2);
        pairs.map(|pair| (pair[0] as i64, (pair[1] - 1) as i64))
    }
}

impl FromIterator<i64> for Set {
    fn from_iter<I: IntoIterator<Item = i64>>(members: I) -> Set {
        members.into_iter().fold(Set::default(), |set, member| {
            set.combine(&Set::range(member, member), |a, b| a || b)
        })
    }
}
