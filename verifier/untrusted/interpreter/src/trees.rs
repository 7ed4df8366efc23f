//! The lists and trees that pointers head.

use std::collections::VecDeque;
use std::sync::Arc;

use pasver_semantics::{CONTENTS, Int, VariableId};
use rustc_hash::FxHashSet;

use crate::machine::{Machine, Result};
use crate::value::Value;

/// An assertion seldom speaks of more roots.
const MOST_KEPT: usize = 8;

/// The cells that a pointer reaches; none if they form no list or tree.
type Tree = Option<Arc<FxHashSet<Int>>>;

/// The latest trees, each with all cells and its root. A quantifier asks about one again and again.
#[derive(Default)]
pub struct RecentTrees(VecDeque<(Value, Int, Tree)>);

/// Returns also how many cells it has met. A link that is not set is `nil`.
fn walk(cells: &Value, links: &[usize], root: Int) -> (Tree, usize) {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
    while let Some(pointer) = pending.pop() {
        if pointer == 0 {
            continue;
        } else if !seen.insert(pointer) {
            return (None, seen.len());
        }
        let contents = cells.part(pointer).part(CONTENTS as Int);
        for &link in links {
            if let Value::Scalar(next) = contents.part(link as Int) {
                pending.push(*next);
            }
        }
    }
    let count = seen.len();
    (Some(Arc::new(seen)), count)
}

impl Machine<'_> {
    pub fn tree_from(&mut self, heap: VariableId, cells: &Value, root: Int) -> Result<Tree> {
        // Parts that are shared are copied before they change, so the same address means the same cells.
        let is_same = |kept: &Value| matches!((kept, cells), (Value::Parts(a), Value::Parts(b)) if Arc::ptr_eq(a, b));
        let recent = &mut self.recent_trees.0;
        let found = recent.iter().find(|it| it.1 == root && is_same(&it.0));
        if let Some((_, _, tree)) = found {
            return Ok(tree.clone());
        }
        let (tree, count) = walk(cells, &self.program.links(heap), root);
        recent.truncate(MOST_KEPT - 1);
        recent.push_front((cells.clone(), root, tree.clone()));
        self.spend(count as u64 / 4)?;
        Ok(tree)
    }
}
