//! A hash table whose entries leave in the reverse of the order they came in.
//!
//! An entry is not removed when a merge outdates it. It just stops matching, and matches again
//! after the merge is undone.

use super::Node;

const END: u32 = u32::MAX;

/// A symbol and the classes of its two arguments. With more arguments, the last word is a hash.
pub type Signature = [u32; 3];

struct Entry {
    signature: Signature,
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
    fn bucket(&self, [symbol, first, second]: Signature) -> usize {
        let word = u64::from(first) << 21 ^ u64::from(second) ^ u64::from(symbol) << 42;
        let hash = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (hash >> (64 - self.buckets.len().trailing_zeros())) as usize
    }

    #[inline]
    pub fn find(&self, signature: Signature, matches: impl Fn(Node) -> bool) -> Option<Node> {
        let mut at = self.buckets[self.bucket(signature)];
        while let Some(entry) = self.entries.get(at as usize) {
            if entry.signature == signature && matches(entry.node) {
                return Some(entry.node);
            }
            at = entry.next;
        }
        None
    }

    #[inline]
    pub fn push(&mut self, signature: Signature, node: Node) {
        self.entries.push(Entry {
            signature,
            node,
            next: END,
        });
        if 2 * self.entries.len() > self.buckets.len() {
            self.buckets = vec![END; 4 * self.buckets.len()];
            (0..self.entries.len() - 1).for_each(|at| self.link(at));
        }
        self.link(self.entries.len() - 1);
    }

    #[inline]
    fn link(&mut self, at: usize) {
        let bucket = self.bucket(self.entries[at].signature);
        self.entries[at].next = std::mem::replace(&mut self.buckets[bucket], at as u32);
    }

    pub fn truncate(&mut self, length: usize) {
        for at in (length..self.entries.len()).rev() {
            let bucket = self.bucket(self.entries[at].signature);
            self.buckets[bucket] = self.entries[at].next;
        }
        self.entries.truncate(length);
    }
}
