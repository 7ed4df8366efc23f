//! Sets of variables for effects, which can hold most of a program's variables in every block.

use std::collections::BTreeSet;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::program::VariableId;

/// A set of variables whose `|=`, `&` and `-` take 64 members at a step. It iterates in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VariableSet {
    /// Variable `n` is bit `n % 64` of the word with index `n / 64`. Indices rise and no word is
    /// zero, so equal sets look alike.
    words: Vec<(u32, u64)>,
}

impl VariableSet {
    fn find(&self, id: VariableId) -> Result<usize, usize> {
        self.words.binary_search_by_key(&(id.0 / 64), |it| it.0)
    }

    /// Applies an operation to the two words at each index. A missing word is zero.
    fn combine(&self, other: &VariableSet, operation: impl Fn(u64, u64) -> u64) -> VariableSet {
        let (mut mine, mut theirs) = (&self.words[..], &other.words[..]);
        let mut words = Vec::new();
        loop {
            let (index, a, b);
            (index, a, b, mine, theirs) = match (mine, theirs) {
                ([], []) => return VariableSet { words },
                ([(i, a), x @ ..], [(j, b), y @ ..]) if i == j => (*i, *a, *b, x, y),
                ([(i, a), x @ ..], y) if y.first().is_none_or(|(j, _)| i < j) => (*i, *a, 0, x, y),
                (x, y) => (y[0].0, 0, y[0].1, x, &y[1..]),
            };
            match operation(a, b) {
                0 => {}
                word => words.push((index, word)),
            }
        }
    }

    /// Whether the variable is a member.
    pub fn contains(&self, id: &VariableId) -> bool {
        self.find(*id)
            .is_ok_and(|at| self.words[at].1 & (1 << (id.0 % 64)) != 0)
    }

    /// Adds a member.
    pub fn insert(&mut self, id: VariableId) {
        let bit = 1 << (id.0 % 64);
        match self.find(id) {
            Ok(at) => self.words[at].1 |= bit,
            Err(at) => self.words.insert(at, (id.0 / 64, bit)),
        }
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// How many members there are.
    pub fn len(&self) -> usize {
        self.words.iter().map(|it| it.1.count_ones() as usize).sum()
    }

    /// The members.
    pub fn iter(&self) -> impl Iterator<Item = VariableId> + Clone {
        self.words.iter().flat_map(|&(index, word)| {
            let without_lowest = |&rest: &u64| Some(rest & (rest - 1)).filter(|&it| it != 0);
            let rests = std::iter::successors(Some(word), without_lowest);
            rests.map(move |rest| VariableId(index * 64 + rest.trailing_zeros()))
        })
    }

    /// Whether none of these is a member.
    pub fn is_disjoint<'a>(&self, others: impl IntoIterator<Item = &'a VariableId>) -> bool {
        !others.into_iter().any(|it| self.contains(it))
    }

    /// The members that pass a test. Those in `sure` are known to, and are not tested.
    pub fn passing(&self, test: impl Fn(&VariableId) -> bool, sure: &VariableSet) -> VariableSet {
        let mut passing = self & sure;
        passing.extend((self - sure).iter().filter(test));
        passing
    }
}

impl BitOr for &VariableSet {
    type Output = VariableSet;

    fn bitor(self, other: &VariableSet) -> VariableSet {
        self.combine(other, |a, b| a | b)
    }
}

impl BitOrAssign<&VariableSet> for VariableSet {
    fn bitor_assign(&mut self, other: &VariableSet) {
        *self = &*self | other;
    }
}

impl BitAnd for &VariableSet {
    type Output = VariableSet;

    fn bitand(self, other: &VariableSet) -> VariableSet {
        self.combine(other, |a, b| a & b)
    }
}

impl BitAnd<&BTreeSet<VariableId>> for &VariableSet {
    type Output = BTreeSet<VariableId>;

    fn bitand(self, other: &BTreeSet<VariableId>) -> BTreeSet<VariableId> {
        let common = other.iter().filter(|it| self.contains(it));
        common.copied().collect()
    }
}

impl Sub for &VariableSet {
    type Output = VariableSet;

    fn sub(self, other: &VariableSet) -> VariableSet {
        self.combine(other, |a, b| a & !b)
    }
}

impl Extend<VariableId> for VariableSet {
    fn extend<I: IntoIterator<Item = VariableId>>(&mut self, ids: I) {
        ids.into_iter().for_each(|id| self.insert(id));
    }
}

impl FromIterator<VariableId> for VariableSet {
    fn from_iter<I: IntoIterator<Item = VariableId>>(ids: I) -> VariableSet {
        let mut set = VariableSet::default();
        set.extend(ids);
        set
    }
}

impl IntoIterator for VariableSet {
    type Item = VariableId;
    type IntoIter = std::vec::IntoIter<VariableId>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter()).into_iter()
    }
}

impl IntoIterator for &VariableSet {
    type Item = VariableId;
    type IntoIter = std::vec::IntoIter<VariableId>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter()).into_iter()
    }
}

#[cfg(test)]
mod tests {
    use super::{BTreeSet, VariableId, VariableSet};

    #[test]
    fn it_agrees_with_a_tree() {
        let ids = [0, 1, 63, 64, 127, 4096].map(VariableId);
        let subset = |mask: usize| {
            let members = (0..ids.len()).filter(|k| mask >> k & 1 == 1);
            BTreeSet::from_iter(members.map(|k| ids[k]))
        };
        let packed = |tree: &BTreeSet<_>| VariableSet::from_iter(tree.iter().copied());
        for (a, b) in (0..64 * 64).map(|pair| (subset(pair / 64), subset(pair % 64))) {
            let (x, y) = (packed(&a), packed(&b));
            assert!(x.iter().eq(a.iter().copied()) && &x | &y == packed(&(&a | &b)));
            assert_eq!((x.len(), x.is_empty()), (a.len(), a.is_empty()));
            assert_eq!((&x & &y, &x - &y), (packed(&(&a & &b)), packed(&(&a - &b))));
            assert_eq!((&x & &b, x.is_disjoint(&b)), (&a & &b, a.is_disjoint(&b)));
            assert_eq!(x.passing(|it| b.contains(it), &packed(&(&b - &a))), &x & &y);
        }
    }
}
