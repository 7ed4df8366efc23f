//! Which routines are recursive: the strongly connected components of the call graph.

use crate::program::{BlockId, Program};

pub(crate) fn find_cycles(program: &mut Program, callees: &[Vec<BlockId>]) {
    let index = |block: BlockId| block.0 as usize;
    let component = components(callees);
    for block in program.block_ids() {
        let own = component[index(block)];
        let is_recursive = callees[index(block)]
            .iter()
            .any(|&c| component[index(c)] == own);
        program[block].cycle = own.filter(|_| is_recursive);
    }
}

/// For each block, one member of its component: Kosaraju's algorithm, with explicit stacks because
/// call chains can be long.
pub(crate) fn components(callees: &[Vec<BlockId>]) -> Vec<Option<BlockId>> {
    let index = |block: BlockId| block.0 as usize;
    let blocks = || (0..callees.len() as u32).map(BlockId);
    let mut callers = vec![Vec::new(); callees.len()];
    for caller in blocks() {
        callees[index(caller)]
            .iter()
            .for_each(|&callee| callers[index(callee)].push(caller));
    }

    let (mut finished, mut is_seen) = (Vec::new(), vec![false; callees.len()]);
    let mut pending: Vec<(BlockId, bool)> = blocks().map(|b| (b, false)).collect();
    while let Some((block, is_done)) = pending.pop() {
        if is_done {
            finished.push(block);
        } else if !std::mem::replace(&mut is_seen[index(block)], true) {
            pending.push((block, true));
            pending.extend(callees[index(block)].iter().map(|&callee| (callee, false)));
        }
    }

    let mut component = vec![None; callees.len()];
    for &root in finished.iter().rev() {
        let mut pending = vec![root];
        while let Some(block) = pending.pop() {
            if component[index(block)].is_none() {
                component[index(block)] = Some(root);
                pending.extend(&callers[index(block)]);
            }
        }
    }

    component
}
