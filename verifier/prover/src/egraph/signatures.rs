//! A hash table whose entries leave in the reverse of the order they came in.
//!
//! An entry is not removed when a merge outdates it. It just stops matching, and matches again
//! after the merge is undone.

use super::Node;

const END: u32 = u32::MAX;

struct Entry {
    hash: u64,
    node: Node,
    next: u32,
}

pub struct Signatures {
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

impl Default for Signatures {
    fn default() -> Signatures {
        Signatures {
            buckets: vec![END; 64],
            entries: Vec::new(),
        }
    }
}

impl Signatures {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn bucket(&self, hash: u64) -> usize {
        (hash >> 32) as usize & (self.buckets.len() - 1)
    }

    #[inline]
    pub fn find(&self, hash: u64, matches: impl Fn(Node) -> bool) -> Option<Node> {
        let mut at = self.buckets[self.bucket(hash)];
        while let Some(entry) = self.entries.get(at as usize) {
            if entry.hash == hash && matches(entry.node) {
                return Some(entry.node);
            }
            at = entry.next;
        }
        None
    }

    #[inline]
    pub fn push(&mut self, hash: u64, node: Node) {
        let next = END;
        self.entries.push(Entry { hash, node, next });
        if 2 * self.entries.len() > self.buckets.len() {
            self.buckets = vec![END; 4 * self.buckets.len()];
            (0..self.entries.len() - 1).for_each(|at| self.link(at));
        }
        self.link(self.entries.len() - 1);
    }

    #[inline]
    fn link(&mut self, at: usize) {
        let bucket = self.bucket(self.entries[at].hash);
        self.entries[at].next = std::mem::replace(&mut self.buckets[bucket], at as u32);
    }

    pub fn truncate(&mut self, length: usize) {
        for at in (length..self.entries.len()).rev() {
            let bucket = self.bucket(self.entries[at].hash);
            self.buckets[bucket] = self.entries[at].next;
        }
        self.entries.truncate(length);
    }
}
